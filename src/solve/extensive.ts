import type { LpBackend } from '../lp/backend.js';
import { VerifiedLp } from '../lp/verification/verified-lp.js';
import { verdict } from '../lshaped/loop.js';
import type { Origin } from '../lshaped/master/cut-pool.js';
import type { Conflict } from '../lshaped/master/master.js';
import type { Ending } from '../lshaped/progress/ending.js';
import { stalled } from '../lshaped/progress/ending.js';
import { timed } from '../lshaped/progress/profile.js';
import type { Progress } from '../lshaped/progress/progress.js';
import type { LinearProgram } from '../model/linear-program.js';
import { leastAmount } from '../model/money.js';
import type { Problem } from '../model/problem.js';
import { absoluteDot, dot, multiply } from '../sparse/matrix.js';

/** Solves a minimisation as one program, its deterministic equivalent. */
export async function solveExtensive(
  problem: Problem,
  program: LinearProgram,
  backend: LpBackend,
  progress: Progress,
  gap: number,
): Promise<Ending> {
  const { bounds, profile, deadline } = progress;
  const lp = new VerifiedLp(backend, program);
  // A backend's gap leaves out the constant, so it is only safe to ask for one when there is none.
  const solution = await timed(profile, 'master', () =>
    lp.solve({ ...deadline.limits, gap: problem.constant ? 0 : gap }),
  );
  lp.dispose();
  profile.master.solves++;
  profile.master.pivots += solution.pivots;

  if (solution.status === 'failed')
    return stalled(`The deterministic equivalent could not be solved: ${solution.reason}.`);
  if (solution.status === 'unbounded') return { status: 'unbounded', reason: 'The objective improves without limit.' };
  if (solution.status === 'infeasible') {
    const conflict = conflictOf(problem, solution.dualRay);
    const unexplained = conflict.rows.length + conflict.origins.length === 0;
    return {
      status: 'infeasible',
      conflict,
      reason: unexplained ? 'No plan meets the rows, bounds and integer columns.' : undefined,
    };
  }
  const { values, bound = -Infinity } = solution;
  if (values) {
    const curvature = program.quadratic ? dot(values, multiply(program.quadratic, values)) / 2 : 0;
    const value = problem.constant + dot(program.cost, values) + curvature;
    const size = Math.abs(problem.constant) + absoluteDot(program.cost, values) + curvature;
    bounds.offer(values.slice(0, problem.first.cost.length), value, Math.max(size, leastAmount(problem)));
  }
  bounds.raise(problem.constant + bound);
  if (solution.status === 'stopped') return solution;
  await progress.completeIteration();
  return (
    verdict(bounds) ?? stalled('Rounding leaves the bounds of the deterministic equivalent further apart than the gap.')
  );
}

function conflictOf({ first, second }: Problem, ray: Float64Array): Conflict {
  const weighed = (from: number, count: number): Int32Array =>
    Int32Array.from({ length: count }, (_, row) => row).filter((row) => ray[from + row] !== 0);
  const origins: Origin[] = [];
  for (let from = first.matrix.rows, scenario = 0; from < ray.length; from += second.matrix.rows, scenario++) {
    const rows = weighed(from, second.matrix.rows);
    if (rows.length > 0) origins.push({ scenario, rows });
  }
  return { rows: [...weighed(0, first.matrix.rows)], origins };
}
