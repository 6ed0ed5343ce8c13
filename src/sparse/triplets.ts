import type { SparseMatrix } from './matrix.js';
import { transpose } from './matrix.js';

/** Collects entries in any order and compresses them. Entries for one place are summed, and zeros are kept. */
export class Triplets {
  #rows = new Int32Array(64);
  #columns = new Int32Array(64);
  #values = new Float64Array(64);
  #count = 0;

  get length(): number {
    return this.#count;
  }

  /** Keeps only the first so many entries. */
  truncate(length: number): void {
    this.#count = length;
  }

  add(row: number, column: number, value: number): void {
    if (this.#count === this.#values.length) this.#grow();
    this.#rows[this.#count] = row;
    this.#columns[this.#count] = column;
    this.#values[this.#count++] = value;
  }

  /** Adds a whole matrix, times `scale`, with its corner at the given place. */
  addBlock(block: SparseMatrix, firstRow: number, firstColumn: number, scale = 1): void {
    for (let i = 0; i < block.rows; i++) {
      for (let k = block.starts[i]; k < block.starts[i + 1]; k++) {
        this.add(firstRow + i, firstColumn + block.indices[k], scale * block.values[k]);
      }
    }
  }

  toMatrix(rows: number, columns: number): SparseMatrix {
    return sumRepeats(transpose(this.#byColumn(rows, columns)));
  }

  #byColumn(rows: number, columns: number): SparseMatrix {
    const count = this.#count;
    const starts = new Int32Array(columns + 1);
    for (let k = 0; k < count; k++) starts[this.#columns[k] + 1]++;
    for (let j = 0; j < columns; j++) starts[j + 1] += starts[j];
    const next = starts.slice();
    const indices = new Int32Array(count);
    const values = new Float64Array(count);
    for (let k = 0; k < count; k++) {
      const position = next[this.#columns[k]]++;
      indices[position] = this.#rows[k];
      values[position] = this.#values[k];
    }
    return { rows: columns, columns: rows, starts, indices, values };
  }

  #grow(): void {
    const size = 2 * this.#count;
    const [rows, columns, values] = [new Int32Array(size), new Int32Array(size), new Float64Array(size)];
    rows.set(this.#rows);
    columns.set(this.#columns);
    values.set(this.#values);
    [this.#rows, this.#columns, this.#values] = [rows, columns, values];
  }
}

/** Merges neighbours in the same column, reusing the arrays of `matrix`. */
function sumRepeats(matrix: SparseMatrix): SparseMatrix {
  const { starts, indices, values } = matrix;
  let kept = 0;
  let k = 0;
  for (let i = 0; i < matrix.rows; i++) {
    for (const end = starts[i + 1]; k < end; k++) {
      if (kept > starts[i] && indices[kept - 1] === indices[k]) values[kept - 1] += values[k];
      else {
        indices[kept] = indices[k];
        values[kept++] = values[k];
      }
    }
    starts[i + 1] = kept;
  }
  return kept === k ? matrix : { ...matrix, indices: indices.slice(0, kept), values: values.slice(0, kept) };
}
