import { refuse } from '../../base/errors.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { Triplets } from '../../sparse/triplets.js';
import { finite, isList } from './checks.js';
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

/** Numbers in some shape: nested arrays or typed arrays, a dense matrix, or one flat array with the last index fastest. */
export type ArrayInput = VectorInput | readonly ArrayInput[];

function isSequence(input: unknown): input is ArrayLike<unknown> {
  return isList(input) || (ArrayBuffer.isView(input) && 'length' in input);
}

function isDense(input: unknown): input is DenseMatrix {
  return typeof (input as Partial<DenseMatrix> | null | undefined)?.get === 'function';
}

function entriesOf(input: unknown, subject: string): ArrayLike<unknown> {
  if (isSequence(input)) return input;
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

/** Copies an array of the given shape into `target`, from `offset` on. `subject` names it, or a place in it, in an error. */
export function copyArray(
  input: unknown,
  shape: readonly number[],
  target: Float64Array,
  offset: number,
  subject: (place: string) => string,
): void {
  if (shape.length === 0) {
    target[offset] = finite(input, () => subject(''));
    return;
  }
  const size = shape.reduce((product, length) => product * length);
  const misfit = (found: string): never =>
    refuse(`${subject('')} must hold ${shape.join(' by ')} numbers, not ${found}.`);
  if (isDense(input)) {
    const { rows, columns } = input;
    // A vector may lie either way. Otherwise the rows are the first index, and the columns all the others.
    if (rows * columns !== size || (rows !== shape[0] && (shape.length > 1 || rows > 1)))
      misfit(`${rows} by ${columns}`);
    for (let i = 0; i < rows; i++)
      for (let j = 0; j < columns; j++)
        target[offset + i * columns + j] = finite(input.get(i, j), () => subject(`[${i}][${j}]`));
  } else if (!isSequence(input)) misfit(show(input));
  else if (shape.length === 1 || typeof input[0] === 'number') {
    if (input.length !== size) misfit(String(input.length));
    for (let k = 0; k < size; k++) target[offset + k] = finite(input[k], () => subject(`[${k}]`));
  } else {
    if (input.length !== shape[0]) misfit(`a list of ${input.length}`);
    const inner = shape.slice(1);
    for (let k = 0; k < shape[0]; k++)
      copyArray(input[k], inner, target, offset + (k * size) / shape[0], (place) => subject(`[${k}]${place}`));
  }
}

/** The length of an array's first index, where the others have `size` entries between them. */
export function countSlices(input: unknown, size: number, subject: string): number {
  if (isDense(input)) return size === 1 ? input.rows * input.columns : input.rows;
  if (!isSequence(input))
    return refuse(`${subject} must be an array with an entry for each scenario, not ${show(input)}.`);
  return typeof input[0] === 'number' ? Math.ceil(input.length / size) : input.length;
}
