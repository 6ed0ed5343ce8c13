import type { LinearProgram } from '../../../model/linear-program.js';
import type { GlpkBounds, GlpkProgram } from './instance.js';
import { GLPK } from './instance.js';

/** The names are generated: a long one aborts GLPK, and a column called `__proto__` vanishes from its answer. */
export const columnName = (column: number): string => `x${column}`;

/** See `columnName`. */
export const rowName = (row: number): string => `r${row}`;

/** Writes a program for glpk.js. It must have a column, and no bounds that cross. */
export function encode(program: LinearProgram): GlpkProgram {
  const { starts, indices, values } = program.matrix;
  const names = Array.from(program.cost, (_, j) => columnName(j));
  return {
    name: 'program',
    // Every column is listed here, with a zero cost too, so that GLPK numbers them in order.
    objective: {
      direction: GLPK.minimize,
      name: 'cost',
      vars: names.map((name, j) => ({ name, coef: program.cost[j] })),
    },
    subjectTo: Array.from(program.rowLower, (lower, i) => {
      const vars = [];
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        // An index that repeats or is out of range would abort GLPK, print, and in time spoil the instance.
        if (indices[k] <= (k > starts[i] ? indices[k - 1] : -1) || indices[k] >= names.length) {
          throw new RangeError(`The columns of row ${i} must ascend within the matrix`);
        }
        if (values[k] !== 0) vars.push({ name: names[indices[k]], coef: values[k] });
      }
      return { name: rowName(i), vars, bnds: encodeBounds(lower, program.rowUpper[i]) };
    }),
    bounds: names.map((name, j) => ({ name, ...encodeBounds(program.columnLower[j], program.columnUpper[j]) })),
    generals: names.filter((_, j) => program.integer?.[j]),
  };
}

/** The type has to be exact: GLPK refuses a double bound whose sides are equal or infinite. */
function encodeBounds(lower: number, upper: number): GlpkBounds {
  const { bounds } = GLPK;
  if (lower === -Infinity) {
    return upper === Infinity ? { type: bounds.free, lb: 0, ub: 0 } : { type: bounds.upper, lb: 0, ub: upper };
  }
  if (upper === Infinity) return { type: bounds.lower, lb: lower, ub: 0 };
  return { type: lower === upper ? bounds.fixed : bounds.double, lb: lower, ub: upper };
}
