/*
 * Bounds and right-hand sides that look like stand-ins for infinity. A simplex method that starts a column at one loses
 * every digit on the way back, GLPK's may cycle, and HiGHS's search tree may enter a loop that no limit ends. Most are
 * never reached, so the program is solved without them, and the answer stands if it keeps to them.
 */
import type { LinearProgram } from '../../model/linear-program.js';
import { maxNorm } from '../../sparse/matrix.js';
import { FAR_BOUND } from '../tolerances.js';
import { verifyPoint } from '../verification/certificates.js';
import type { Verdict } from '../verification/verifier.js';

/** One side's bounds, less those that are far in their units. They are the same array if none is. */
function opened(bounds: Float64Array, sign: number, unitOf: (k: number) => number): Float64Array {
  const isFar = (bound: number, k: number): boolean =>
    sign * bound >= FAR_BOUND && sign * bound < Infinity && sign * bound >= FAR_BOUND * unitOf(k);
  return bounds.some(isFar) ? bounds.map((bound, k) => (isFar(bound, k) ? sign * Infinity : bound)) : bounds;
}

/** The program less its columns' far bounds, if it has any. Those below `least` in size stay. */
export function withoutFarColumnBounds(program: LinearProgram, least = 0): LinearProgram | undefined {
  const unit = (): number => least / FAR_BOUND;
  const [columnLower, columnUpper] = [opened(program.columnLower, -1, unit), opened(program.columnUpper, 1, unit)];
  const same = columnLower === program.columnLower && columnUpper === program.columnUpper;
  return same ? undefined : { ...program, columnLower, columnUpper };
}

/** The program less its far bounds, if it has any. A row's is far if no single column reaches it with a nearer value. */
export function withoutFarBounds(program: LinearProgram): LinearProgram | undefined {
  const { starts, values } = program.matrix;
  const largestEntry = (row: number): number => maxNorm(values.subarray(starts[row], starts[row + 1]));
  const [rowLower, rowUpper] = [opened(program.rowLower, -1, largestEntry), opened(program.rowUpper, 1, largestEntry)];
  const near = withoutFarColumnBounds(program);
  const same = rowLower === program.rowLower && rowUpper === program.rowUpper;
  return same ? near : { ...(near ?? program), rowLower, rowUpper };
}

/** What a verdict on `withoutFarBounds(program)` proves of the program itself, if anything. */
export function withFarBounds(program: LinearProgram, verdict: Verdict): Verdict | undefined {
  if (verdict.status === 'unbounded') return undefined;
  if (verdict.status === 'infeasible') return verdict;
  const { columnLower, columnUpper } = program;
  const { values } = verdict;
  const within = values?.every((value, j) => value >= columnLower[j] && value <= columnUpper[j]);
  if (values && within && verifyPoint(program, values) instanceof Float64Array) return verdict;
  return verdict.status === 'stopped' ? { status: 'stopped', bound: verdict.bound } : undefined;
}
