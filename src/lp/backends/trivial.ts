import type { LinearProgram } from '../../model/linear-program.js';
import type { LpSolution } from '../backend.js';

/** Whether some row or column admits no value at all. */
export function hasCrossedBounds(program: LinearProgram): boolean {
  return crosses(program.columnLower, program.columnUpper) || crosses(program.rowLower, program.rowUpper);
}

function crosses(lower: Float64Array, upper: Float64Array): boolean {
  for (let k = 0, end = lower.length; k < end; k++) if (lower[k] > upper[k]) return true;
  return lower.includes(Infinity) || upper.includes(-Infinity);
}

/** Solves a program with no columns, where every row has the value zero. Solvers abort on these or ignore the rows. */
export function solveWithoutColumns(program: LinearProgram): LpSolution {
  const { rowLower, rowUpper } = program;
  const duals = new Float64Array(rowLower.length);
  if (hasCrossedBounds(program)) return { status: 'infeasible', dualRay: duals };
  const violated = rowLower.findIndex((lower, i) => lower > 0 || rowUpper[i] < 0);
  if (violated < 0) return { status: 'optimal', objective: 0, values: new Float64Array(0), duals };
  duals[violated] = rowLower[violated] > 0 ? 1 : -1;
  return { status: 'infeasible', dualRay: duals };
}

/** Whether a side or bound is NaN, or a cost or entry is not finite. Solvers have called such programs optimal. */
export function hasBadNumbers(program: LinearProgram): boolean {
  const bounds = [program.columnLower, program.columnUpper, program.rowLower, program.rowUpper];
  return (
    bounds.some((vector) => vector.includes(NaN)) ||
    [program.cost, program.matrix.values].some((vector) => !vector.every(Number.isFinite))
  );
}
