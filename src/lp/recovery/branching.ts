import { breathe } from '../../model/runtime/deadline.js';
import type { LinearProgram } from '../../model/linear-program.js';
import type { LpLimits, LpSolver } from '../backend.js';
import { objectiveAt } from '../scaling/rescale.js';
import { DUALITY_GAP } from '../tolerances.js';
import type { Box } from '../reduced-costs.js';
import { narrowByReducedCosts } from '../reduced-costs.js';
import { Rejection, verifyPoint } from '../verification/certificates.js';
import type { VerifiedSolution, Verdict } from '../verification/verifier.js';
import { infeasibleWithoutRay } from '../verification/verifier.js';
import type { Attempts } from './attempts.js';

/** With no cuts and no presolve, a tree that has grown to this many nodes will not end. */
const MOST_NODES = 50_000;

/** What the search needs of a checked program. */
interface Relaxation extends Pick<LpSolver, 'setColumnBounds'> {
  solve(limits: LpLimits): Promise<VerifiedSolution>;
}

/**
 * Depth-first branch and bound over the checked `relaxation` of an integer program. It suits only small trees:
 * it takes no fraction for a whole number, however large its coefficient, and every bound in it is proven.
 */
export async function branchAndBound(
  program: LinearProgram,
  relaxation: Relaxation,
  attempts: Attempts,
  mostNodes = MOST_NODES,
): Promise<Verdict | Rejection> {
  const columns = Int32Array.from(program.cost.keys());
  const open: (Box & { readonly bound: number })[] = [
    { lower: program.columnLower, upper: program.columnUpper, bound: -Infinity },
  ];
  let best: { objective: number; values: Float64Array } | undefined;
  let proven = Infinity;
  const close = (bound: number): boolean => {
    if (!best || best.objective - bound > Math.max(attempts.gap, DUALITY_GAP) * Math.abs(best.objective)) return false;
    proven = Math.min(proven, bound);
    return true;
  };

  for (let nodes = 0, box = open.pop(); box; box = open.pop()) {
    if (close(box.bound)) continue;
    await breathe();
    if (++nodes > mostNodes) return new Rejection('the search tree is too large');
    relaxation.setColumnBounds(columns, box.lower, box.upper);
    const solution = await relaxation.solve(attempts.limits);
    attempts.pivots += solution.pivots;
    if (solution.status === 'infeasible') continue;
    if (solution.status === 'stopped') return { status: 'stopped', values: best?.values };
    if (solution.status !== 'optimal') return new Rejection('a relaxation could not be solved');

    const { values, bound } = solution;
    const whole = verifyPoint(program, values);
    if (whole instanceof Float64Array && objectiveAt(program, whole) < (best?.objective ?? Infinity))
      best = { objective: objectiveAt(program, whole), values: whole };
    if (close(bound)) continue;
    const column = mostFractional(program, values);
    if (column < 0) {
      proven = Math.min(proven, bound);
      continue;
    }
    const { lower, upper, excluded } = narrowByReducedCosts(
      program,
      box,
      solution.reducedCosts,
      (best?.objective ?? Infinity) - bound,
    );
    proven = Math.min(proven, bound + excluded);
    const floor = Math.floor(values[column]);
    const down = { lower, upper: upper.with(column, floor), bound };
    const up = { lower: lower.with(column, floor + 1), upper, bound };
    open.push(...(values[column] - floor < 0.5 ? [up, down] : [down, up]));
  }
  if (!best) return proven === Infinity ? infeasibleWithoutRay(program) : new Rejection('no whole point passes');
  const [duals, reducedCosts] = [new Float64Array(program.matrix.rows), new Float64Array(columns.length)];
  return { status: 'optimal', ...best, bound: Math.min(proven, best.objective), duals, reducedCosts };
}

function mostFractional({ integer }: LinearProgram, values: Float64Array): number {
  let [column, largest] = [-1, 0];
  values.forEach((value, j) => {
    const fraction = integer?.[j] ? Math.abs(value - Math.round(value)) : 0;
    if (fraction > largest) [column, largest] = [j, fraction];
  });
  return column;
}
