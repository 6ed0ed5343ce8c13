/* The integer columns of a first stage at a point. */
import type { LinearProgram } from '../../model/linear-program.js';

/** Those that are further than `tolerance` from a whole number. */
export function fractionalColumns({ integer }: LinearProgram, x: Float64Array, tolerance: number): number[] {
  const columns = [];
  for (let j = 0; integer && j < x.length; j++)
    if (integer[j] && Math.abs(x[j] - Math.round(x[j])) > tolerance) columns.push(j);
  return columns;
}

export function rounded({ integer }: LinearProgram, x: Float64Array): Float64Array {
  return x.map((value, j) => (integer?.[j] ? Math.round(value) + 0 : value));
}
