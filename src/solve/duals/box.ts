import type { VerifiedLp } from '../../lp/verification/verified-lp.js';
import type { LinearProgram } from '../../model/linear-program.js';
import { maxNorm } from '../../sparse/matrix.js';

/** The first radius, as a share of a column's size. A plan within the default gap is seldom further from the optimum. */
export const FIRST_RADIUS = 1e-4;
/** A column at or near zero counts as this share of the plan's largest. */
const LEAST_SIZE = 1e-2;

/** Holds the leading columns of `lp` to their bounds in `first`, and to within `radius` times their size of `centre`. */
export function setBox(lp: VerifiedLp, first: LinearProgram, centre: Float64Array, radius: number): void {
  const least = LEAST_SIZE * (maxNorm(centre) || 1);
  const reach = (j: number): number => radius * Math.max(least, Math.abs(centre[j]));
  lp.setColumnBounds(
    Int32Array.from(centre.keys()),
    first.columnLower.map((bound, j) => Math.max(bound, centre[j] - reach(j))),
    first.columnUpper.map((bound, j) => Math.min(bound, centre[j] + reach(j))),
  );
}
