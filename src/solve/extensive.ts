import type { LpBackend } from '../lp/backend.js';
import { solveVerified } from '../lp/verification/once.js';
import { verdict } from '../lshaped/loop.js';
import type { Origin } from '../lshaped/master/cut-pool.js';
import type { Conflict } from '../lshaped/master/master.js';
import type { Ending } from '../lshaped/progress/ending.js';
import { stalled } from '../lshaped/progress/ending.js';
import { timed } from '../lshaped/progress/profile.js';
import type { Progress } from '../lshaped/progress/progress.js';
import { solveMeanValue } from '../lshaped/stabilization/start.js';
import { Deadline } from '../model/deadline.js';
import { placesInEquivalent } from '../model/extensive.js';
import type { LinearProgram } from '../model/linear-program.js';
import { leastAmount } from '../model/money.js';
import type { Problem } from '../model/problem.js';
import { countScenarios } from '../model/scenarios.js';
import { absoluteDot, dot, multiply } from '../sparse/matrix.js';

/** The seconds that a solve which was stopped with no bound may still spend on one. */
const LAST_BOUND_SECONDS = 0.2;

/** Solves a minimisation as one program, its deterministic equivalent. */
export async function solveExtensive(
  problem: Problem,
  program: LinearProgram,
  backend: LpBackend,
  progress: Progress,
  gap: number,
): Promise<Ending> {
  const { bounds, profile, deadline } = progress;
  // A backend's gap leaves out the constant, so it is only safe to ask for one when there is none.
  const solution = await timed(profile, 'master', () =>
    solveVerified(backend, program, { ...deadline.limits, gap: problem.constant ? 0 : gap }),
  );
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
  if (solution.status === 'stopped') return { status: 'stopped' };
  await progress.completeIteration();
  return (
    verdict(bounds) ?? stalled('Rounding leaves the bounds of the deterministic equivalent further apart than the gap.')
  );
}

/** A backend has no bound until it has solved the whole relaxation. The mean-value problem may give one in a moment. */
export async function raiseLastBound(
  problem: Problem,
  program: LinearProgram | undefined,
  backend: LpBackend,
  { bounds, profile }: Progress,
): Promise<void> {
  if (bounds.lower > -Infinity) return;
  const deadline = new Deadline({ timeLimit: LAST_BOUND_SECONDS });
  bounds.raise((await solveMeanValue(problem, { backend }, { deadline, profile })).bound);
  if (program && bounds.lower === -Infinity) bounds.raise(problem.constant + boundWithoutRows(program));
}

/** The least cost within the columns' bounds alone. A convex quadratic cost only adds to it. */
function boundWithoutRows({ cost, columnLower, columnUpper }: LinearProgram): number {
  let sum = 0;
  for (let j = 0; j < cost.length; j++)
    if (cost[j] !== 0) sum += cost[j] * (cost[j] > 0 ? columnLower : columnUpper)[j];
  return sum;
}

function conflictOf(problem: Problem, ray: Float64Array): Conflict {
  const origins: Origin[] = [];
  const placeOf = placesInEquivalent(problem);
  for (let scenario = 0, count = countScenarios(problem); scenario < count; scenario++) {
    const place = placeOf(scenario);
    const rows = place.rows.filter((_, k) => ray[place.firstRow + k] !== 0);
    if (rows.length > 0) origins.push({ scenario, rows });
  }
  return { rows: [...problem.first.rowLower.keys()].filter((row) => ray[row] !== 0), origins };
}
