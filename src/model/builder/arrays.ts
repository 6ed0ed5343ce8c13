import type { SparseMatrix } from '../../sparse/matrix.js';
import { Triplets } from '../../sparse/triplets.js';
import { finite, isList, refuse } from './checks.js';
import { show } from './expression.js';

/** A dense matrix with a getter, such as a `Matrix` of the package ml-matrix. */
interface DenseMatrix {
  readonly rows: number;
  readonly columns: number;
  get(row: number, column: number): number;
}

/** An array, a typed array, or a dense matrix of one row or one column. */
export type VectorInput = ArrayLike<number> | DenseMatrix;

/** An array of rows, a dense matrix, or `[row, column, value]` triplets, which count from 0 and add up if repeated. */
export type MatrixInput =
  | readonly ArrayLike<number>[]
  | DenseMatrix
  | { readonly triplets: readonly (readonly [row: number, column: number, value: number])[] };

function isDense(input: unknown): input is DenseMatrix {
  return typeof (input as Partial<DenseMatrix> | null | undefined)?.get === 'function';
}

function entriesOf(input: unknown, subject: string): ArrayLike<unknown> {
  if (isList(input) || (ArrayBuffer.isView(input) && 'length' in input)) return input as ArrayLike<unknown>;
  if (!isDense(input)) return refuse(`${subject} must be a list of numbers, not ${show(input)}.`);
  const { rows, columns } = input;
  if (rows !== 1 && columns !== 1) refuse(`${subject} is ${rows} by ${columns}, and must be one row or one column.`);
  return Array.from({ length: rows * columns }, (_, k) => (rows === 1 ? input.get(0, k) : input.get(k, 0)));
}

/** A copy of a vector. Its entries are finite, or equal to `openEnd`. */
export function toVector(input: unknown, subject: string, length?: number, openEnd?: number): Float64Array {
  const entries = entriesOf(input, subject);
  if (length !== undefined && entries.length !== length) {
    refuse(`${subject} has ${entries.length} entries where ${length} are needed.`);
  }
  return Float64Array.from(entries, (entry, k) =>
    openEnd !== undefined && entry === openEnd ? openEnd : finite(entry, () => `${subject}[${k}]`),
  );
}

/** A compressed copy of a matrix, which must have the given shape. */
export function toMatrix(input: unknown, subject: string, rows: number, columns: number): SparseMatrix {
  const entries = new Triplets();
  const add = (row: number, column: number, value: unknown): void => {
    if (value !== 0)
      entries.add(
        row,
        column,
        finite(value, () => `${subject}[${row}][${column}]`),
      );
  };
  const triplets = (input as { triplets?: unknown } | null | undefined)?.triplets;
  if (isList(input)) {
    if (input.length !== rows) refuse(`${subject} has ${input.length} rows where ${rows} are needed.`);
    for (let i = 0; i < rows; i++) {
      for (const [j, value] of toVector(input[i], `${subject}[${i}]`, columns).entries()) add(i, j, value);
    }
  } else if (isDense(input)) {
    if (input.rows !== rows || input.columns !== columns) {
      refuse(`${subject} is ${input.rows} by ${input.columns}, and must be ${rows} by ${columns}.`);
    }
    for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) add(i, j, input.get(i, j));
  } else if (isList(triplets)) {
    const within = (index: number, count: number): boolean => Number.isInteger(index) && index >= 0 && index < count;
    for (const [k, triplet] of triplets.entries()) {
      const [row, column, value] = toVector(triplet, `${subject}.triplets[${k}]`, 3);
      if (!within(row, rows) || !within(column, columns)) {
        refuse(`${subject} is ${rows} by ${columns}, counted from 0, so it has no entry [${row}][${column}].`);
      }
      add(row, column, value);
    }
  } else refuse(`${subject} must be a list of rows, { triplets } or an ml-matrix Matrix, not ${show(input)}.`);
  return entries.toMatrix(rows, columns);
}
