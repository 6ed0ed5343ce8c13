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

/** The program less its far bounds, if it has any. A row's is far if no single column reaches it with a nearer value. */
export function withoutFarBounds(program: LinearProgram): LinearProgram | undefined {
  const { starts, values } = program.matrix;
  let dropped = 0;
  const open = (bounds: Float64Array, sign: number, unitOf: (k: number) => number): Float64Array =>
    bounds.map((bound, k) => {
      if (!(sign * bound >= FAR_BOUND && sign * bound < Infinity && sign * bound >= FAR_BOUND * unitOf(k)))
        return bound;
      dropped++;
      return sign * Infinity;
    });
  const one = (): number => 1;
  const largestEntry = (row: number): number => maxNorm(values.subarray(starts[row], starts[row + 1]));
  const near = {
    ...program,
    columnLower: open(program.columnLower, -1, one),
    columnUpper: open(program.columnUpper, 1, one),
    rowLower: open(program.rowLower, -1, largestEntry),
    rowUpper: open(program.rowUpper, 1, largestEntry),
  };
  return dropped > 0 ? near : undefined;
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
