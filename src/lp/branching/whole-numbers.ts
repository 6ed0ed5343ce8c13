/* What the data of an integer program say about its columns and its objective, beyond its marks. */
import type { LinearProgram } from '../../model/linear-program.js';

/** Sums of whole numbers up to this size are exact, with digits to spare for telling a fraction. */
const LARGEST_WHOLE = 1e6;
/** Costs with more decimals than this have a step too small to close a node. */
const DECIMALS = 3;

const isWhole = (value: number): boolean => Number.isInteger(value) && Math.abs(value) <= LARGEST_WHOLE;
const isWholeSide = (side: number): boolean => isWhole(side) || Math.abs(side) === Infinity;

/**
 * The program with marks on the columns that some optimum has whole anyway. Such a column has whole bounds, and in each of
 * its rows it has the entry 1 or -1 and is the only continuous term among whole numbers.
 */
export function withImpliedIntegers(program: LinearProgram): LinearProgram {
  const { matrix, integer, rowLower, rowUpper, columnLower, columnUpper, quadratic } = program;
  if (!integer || quadratic) return program;
  const { starts, indices, values } = matrix;
  const marks = integer.map((mark, j) => mark || Number(isWholeSide(columnLower[j]) && isWholeSide(columnUpper[j])));
  for (let i = 0; i < matrix.rows; i++) {
    let whole = isWholeSide(rowLower[i]) && isWholeSide(rowUpper[i]);
    for (let k = starts[i], continuous = 0; whole && k < starts[i + 1]; k++) {
      const entry = Math.abs(values[k]);
      whole = integer[indices[k]] || entry === 0 ? isWhole(entry) : ++continuous === 1 && entry === 1;
    }
    for (let k = starts[i]; !whole && k < starts[i + 1]; k++) {
      if (values[k] !== 0) marks[indices[k]] = integer[indices[k]];
    }
  }
  return { ...program, integer: marks };
}

/** The largest number of which the objective is a multiple at every whole point, or 0 if there is none to speak of. */
export function objectiveStep({ cost, integer, quadratic }: LinearProgram): number {
  if (quadratic || cost.some((price, j) => price !== 0 && !integer?.[j])) return 0;
  for (let scale = 1; scale <= 10 ** DECIMALS; scale *= 10) {
    const units = cost.map((price) => Math.round(price * scale));
    if (units.every((unit, j) => Number.isSafeInteger(unit) && unit / scale === cost[j]))
      return units.reduce(greatestCommonDivisor, 0) / scale;
  }
  return 0;
}

function greatestCommonDivisor(a: number, b: number): number {
  while (b !== 0) [a, b] = [b, a % b];
  return Math.abs(a);
}
