/*
 * The kinds of integer program on which a MIP solver's search has been seen to go wrong: to call a feasible program
 * infeasible, to cut off the optimum, or never to return. No certificate shows such a fault, so `cross-check.ts` asks
 * for more than one search.
 */
import type { LinearProgram } from '../../model/linear-program.js';
import { isThin } from '../scaling/rescale.js';
import { UNEVEN_ENTRIES, WIDE_RANGE } from '../tolerances.js';

/** Whether a program has a wide or open integer column, a thin continuous one, or an uneven equation in general integers. */
export function isHazardous(program: LinearProgram): boolean {
  const { columnLower, columnUpper, integer, rowLower } = program;
  return (
    columnLower.some((lower, j) => (integer?.[j] ? isWide : isThin)(lower, columnUpper[j])) ||
    columnLower.some((_, j) => isOpenInteger(program, j)) ||
    rowLower.some((_, i) => isUnevenEquation(program, i))
  );
}

/** Whether an integer column's range is long, though finite. A missing bound does not make it so. */
export function isWide(lower: number, upper: number): boolean {
  const size = (bound: number): number => (Number.isFinite(bound) ? Math.abs(bound) : 0);
  return upper - lower > WIDE_RANGE && size(lower) + size(upper) > WIDE_RANGE;
}

/** Whether an integer column may have either sign, and lacks a bound. */
export function isOpenInteger({ integer, columnLower, columnUpper }: LinearProgram, column: number): boolean {
  const [lower, upper] = [columnLower[column], columnUpper[column]];
  return integer?.[column] === 1 && lower < 0 && upper > 0 && upper - lower === Infinity;
}

/** A presolve substitutes through such a row, which multiplies large entries until a whole unit is lost in rounding. */
function isUnevenEquation(program: LinearProgram, row: number): boolean {
  const { matrix, integer, columnLower, columnUpper, rowLower, rowUpper } = program;
  if (rowLower[row] !== rowUpper[row]) return false;
  let [generals, smallest, largest] = [0, 1, 0];
  for (let k = matrix.starts[row]; k < matrix.starts[row + 1]; k++) {
    const [j, entry] = [matrix.indices[k], Math.abs(matrix.values[k])];
    if (entry === 0) continue;
    if (integer?.[j] && columnUpper[j] - columnLower[j] > 1) generals++;
    [smallest, largest] = [Math.min(smallest, entry), Math.max(largest, entry)];
  }
  return generals > 1 && largest > UNEVEN_ENTRIES * smallest;
}
