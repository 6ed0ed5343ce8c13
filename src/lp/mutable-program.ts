import type { LinearProgram } from '../model/linear-program.js';
import type { SparseMatrix } from '../sparse/matrix.js';
import { findEntry } from '../sparse/matrix.js';

/** A copy of a program that takes the edits of `LpSolver`. An edit that is out of range throws and changes nothing. */
export class MutableProgram {
  #current: LinearProgram;
  // These have room to spare. The program holds views of the parts in use.
  #starts: Int32Array;
  #indices: Int32Array;
  #values: Float64Array;
  #rowLower: Float64Array;
  #rowUpper: Float64Array;

  constructor(program: LinearProgram) {
    const { matrix, integer, quadratic } = program;
    requireLengths(matrix.columns, program.cost, program.columnLower, program.columnUpper);
    requireLengths(matrix.rows, program.rowLower, program.rowUpper);
    const copy = copyMatrix(matrix);
    this.#starts = copy.starts;
    this.#indices = copy.indices;
    this.#values = copy.values;
    this.#rowLower = program.rowLower.slice();
    this.#rowUpper = program.rowUpper.slice();
    this.#current = {
      cost: program.cost.slice(),
      columnLower: program.columnLower.slice(),
      columnUpper: program.columnUpper.slice(),
      rowLower: this.#rowLower,
      rowUpper: this.#rowUpper,
      matrix: copy,
      ...(integer?.includes(1) && { integer: integer.slice() }),
      ...(quadratic?.values.some((value) => value !== 0) && { quadratic: copyMatrix(quadratic) }),
    };
  }

  /** The data, valid until the next edit. `matrix` is a new object whenever its entries have changed. */
  get current(): LinearProgram {
    return this.#current;
  }

  setColumnBounds(columns: Int32Array, lower: Float64Array, upper: Float64Array): void {
    requireLengths(columns.length, lower, upper);
    requireIndices(columns, this.#current.matrix.columns, 'column');
    scatter(this.#current.columnLower, columns, lower);
    scatter(this.#current.columnUpper, columns, upper);
  }

  setRowBounds(rows: Int32Array, lower: Float64Array, upper: Float64Array): void {
    requireLengths(rows.length, lower, upper);
    requireIndices(rows, this.#current.matrix.rows, 'row');
    scatter(this.#rowLower, rows, lower);
    scatter(this.#rowUpper, rows, upper);
  }

  setCosts(columns: Int32Array, costs: Float64Array): void {
    requireLengths(columns.length, costs);
    requireIndices(columns, this.#current.matrix.columns, 'column');
    scatter(this.#current.cost, columns, costs);
  }

  setCoefficients(rows: Int32Array, columns: Int32Array, values: Float64Array): void {
    const { matrix } = this.#current;
    requireLengths(rows.length, columns, values);
    requireIndices(rows, matrix.rows, 'row');
    if (rows.length === 0) return;
    const positions = rows.map((row, k) => findEntry(matrix, row, columns[k]));
    const missing = positions.indexOf(-1);
    if (missing >= 0) throw new RangeError(`Row ${rows[missing]} stores no entry in column ${columns[missing]}`);
    scatter(this.#values, positions, values);
    this.#publish(matrix.rows);
  }

  addRows(matrix: SparseMatrix, lower: Float64Array, upper: Float64Array): void {
    const { rows, columns } = this.#current.matrix;
    const [used, added] = [this.#starts[rows], matrix.starts[matrix.rows]];
    requireLengths(matrix.rows, lower, upper);
    if (matrix.columns !== columns) throw new RangeError(`The new rows have ${matrix.columns} columns, not ${columns}`);
    this.#indices = append(this.#indices, used, matrix.indices.subarray(0, added), Int32Array);
    this.#values = append(this.#values, used, matrix.values.subarray(0, added), Float64Array);
    this.#rowLower = append(this.#rowLower, rows, lower, Float64Array);
    this.#rowUpper = append(this.#rowUpper, rows, upper, Float64Array);
    const ends = matrix.starts.slice(1, matrix.rows + 1).map((end) => used + end);
    this.#starts = append(this.#starts, rows + 1, ends, Int32Array);
    this.#publish(rows + matrix.rows);
  }

  deleteRows(rows: Int32Array): void {
    const count = this.#current.matrix.rows;
    requireIndices(rows, count, 'row');
    if (rows.some((row, k) => k > 0 && row <= rows[k - 1])) throw new RangeError('The rows to delete must ascend');
    if (rows.length === 0) return;
    const starts = this.#starts;
    let kept = rows[0];
    // The run of rows between one deleted row and the next moves as a block.
    for (let k = 0; k < rows.length; k++) {
      const first = rows[k] + 1;
      const end = k + 1 < rows.length ? rows[k + 1] : count;
      if (first === end) continue;
      const shift = starts[first] - starts[kept];
      this.#indices.copyWithin(starts[kept], starts[first], starts[end]);
      this.#values.copyWithin(starts[kept], starts[first], starts[end]);
      this.#rowLower.copyWithin(kept, first, end);
      this.#rowUpper.copyWithin(kept, first, end);
      for (let i = first; i < end; i++) starts[++kept] = starts[i + 1] - shift;
    }
    this.#publish(kept);
  }

  #publish(rows: number): void {
    const used = this.#starts[rows];
    this.#current = {
      ...this.#current,
      rowLower: this.#rowLower.subarray(0, rows),
      rowUpper: this.#rowUpper.subarray(0, rows),
      matrix: {
        rows,
        columns: this.#current.matrix.columns,
        starts: this.#starts.subarray(0, rows + 1),
        indices: this.#indices.subarray(0, used),
        values: this.#values.subarray(0, used),
      },
    };
  }
}

function copyMatrix({ rows, columns, starts, indices, values }: SparseMatrix): SparseMatrix {
  const used = starts[rows];
  return {
    rows,
    columns,
    starts: starts.slice(0, rows + 1),
    indices: indices.slice(0, used),
    values: values.slice(0, used),
  };
}

/** Writes `tail` after the first `used` places, in an array of twice the size if there is no room. */
function append<Vector extends Int32Array | Float64Array>(
  array: Vector,
  used: number,
  tail: ArrayLike<number>,
  Kind: new (length: number) => Vector,
): Vector {
  const target = used + tail.length <= array.length ? array : new Kind(2 * used + tail.length);
  if (target !== array) target.set(array.subarray(0, used));
  target.set(tail, used);
  return target;
}

function scatter(target: Float64Array, indices: Int32Array, values: Float64Array): void {
  for (let k = 0, end = indices.length; k < end; k++) target[indices[k]] = values[k];
}

function requireLengths(length: number, ...arrays: ArrayLike<number>[]): void {
  for (const array of arrays) {
    if (array.length !== length) throw new RangeError(`Expected ${length} numbers, but got ${array.length}`);
  }
}

function requireIndices(indices: Int32Array, count: number, kind: string): void {
  for (let k = 0, end = indices.length; k < end; k++) {
    if (indices[k] < 0 || indices[k] >= count) throw new RangeError(`There is no ${kind} ${indices[k]} among ${count}`);
  }
}
