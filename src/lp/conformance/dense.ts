import type { LinearProgram } from '../../model/linear-program.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { Triplets } from '../../sparse/triplets.js';

/** A small program, written out in full. */
export interface DenseProgram {
  readonly cost: readonly number[];
  /** The lower side, the entries and the upper side of each row. */
  readonly rows: readonly (readonly [number, readonly number[], number])[];
  /** Each column is at least zero unless these are given. */
  readonly bounds?: readonly (readonly [number, number])[];
  readonly integer?: readonly number[];
  readonly quadratic?: readonly (readonly number[])[];
}

/** The sparse form of a small program. Its zeros stay stored, so that any entry can be changed. */
export function fromDense({ cost, rows, bounds, integer, quadratic }: DenseProgram): LinearProgram {
  return {
    cost: Float64Array.from(cost),
    columnLower: Float64Array.from(cost, (_, j) => bounds?.[j][0] ?? 0),
    columnUpper: Float64Array.from(cost, (_, j) => bounds?.[j][1] ?? Infinity),
    rowLower: Float64Array.from(rows, (row) => row[0]),
    rowUpper: Float64Array.from(rows, (row) => row[2]),
    matrix: denseMatrix(
      rows.map((row) => row[1]),
      cost.length,
    ),
    ...(integer && { integer: Uint8Array.from(integer) }),
    ...(quadratic && { quadratic: denseMatrix(quadratic, cost.length) }),
  };
}

/** A matrix that stores every entry of the given rows. */
export function denseMatrix(rows: readonly (readonly number[])[], columns: number): SparseMatrix {
  const entries = new Triplets();
  for (const [i, row] of rows.entries()) for (const [j, value] of row.entries()) entries.add(i, j, value);
  return entries.toMatrix(rows.length, columns);
}

/** Indices for an edit. */
export const at = (...indices: number[]): Int32Array => Int32Array.from(indices);

/** Numbers for an edit. */
export const numbers = (...values: number[]): Float64Array => Float64Array.from(values);
