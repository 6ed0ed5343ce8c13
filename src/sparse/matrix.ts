/**
 * A matrix compressed by rows: row `i` holds `values[k]` in column `indices[k]` for `starts[i] <= k < starts[i + 1]`.
 * Within a row the columns ascend and none repeats. A stored value may be zero.
 */
export interface SparseMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly starts: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

/** A matrix of zeros, with room for so many entries that the caller will fill in. */
export function emptyMatrix(rows: number, columns: number, entries = 0): SparseMatrix {
  const [indices, values] = [new Int32Array(entries), new Float64Array(entries)];
  return { rows, columns, starts: new Int32Array(rows + 1), indices, values };
}

/** Where an entry is stored in `values`, or -1. */
export function findEntry(matrix: SparseMatrix, row: number, column: number): number {
  let low = matrix.starts[row];
  let high = matrix.starts[row + 1] - 1;
  while (low <= high) {
    const middle = (low + high) >> 1;
    const found = matrix.indices[middle];
    if (found === column) return middle;
    if (found < column) low = middle + 1;
    else high = middle - 1;
  }
  return -1;
}

/** The value of an entry, stored or not. */
export function entryAt(matrix: SparseMatrix, row: number, column: number): number {
  const position = findEntry(matrix, row, column);
  return position < 0 ? 0 : matrix.values[position];
}

/** The transpose. Its rows come out in ascending order even where those of `matrix` are not. */
export function transpose(matrix: SparseMatrix): SparseMatrix {
  const count = matrix.starts[matrix.rows];
  const starts = new Int32Array(matrix.columns + 1);
  for (let k = 0; k < count; k++) starts[matrix.indices[k] + 1]++;
  for (let j = 0; j < matrix.columns; j++) starts[j + 1] += starts[j];
  const next = starts.slice();
  const indices = new Int32Array(count);
  const values = new Float64Array(count);
  for (let i = 0; i < matrix.rows; i++) {
    for (let k = matrix.starts[i]; k < matrix.starts[i + 1]; k++) {
      const position = next[matrix.indices[k]]++;
      indices[position] = i;
      values[position] = matrix.values[k];
    }
  }
  return { rows: matrix.columns, columns: matrix.rows, starts, indices, values };
}

/** `matrix * x`, written into `result`. */
export function multiply(
  matrix: SparseMatrix,
  x: Float64Array,
  result: Float64Array = new Float64Array(matrix.rows),
): Float64Array {
  const { starts, indices, values } = matrix;
  for (let i = 0; i < matrix.rows; i++) {
    let sum = 0;
    for (let k = starts[i]; k < starts[i + 1]; k++) sum += values[k] * x[indices[k]];
    result[i] = sum;
  }
  return result;
}

/** `transpose(matrix) * y`, written into `result`. */
export function multiplyTransposed(
  matrix: SparseMatrix,
  y: Float64Array,
  result: Float64Array = new Float64Array(matrix.columns),
): Float64Array {
  const { starts, indices, values } = matrix;
  result.fill(0);
  for (let i = 0; i < matrix.rows; i++) {
    const weight = y[i];
    if (weight === 0) continue;
    for (let k = starts[i]; k < starts[i + 1]; k++) result[indices[k]] += weight * values[k];
  }
  return result;
}

/** The inner product, over the length of `a`. */
export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let j = 0, end = a.length; j < end; j++) sum += a[j] * b[j];
  return sum;
}

/** `start` plus the inner product of `x` and the sparse vector that has `values` at `indices`. */
export function sparseDot(indices: Int32Array, values: Float64Array, x: Float64Array, start: number): number {
  let sum = start;
  for (let k = 0, end = values.length; k < end; k++) sum += values[k] * x[indices[k]];
  return sum;
}

/** The same with the magnitude of each product. */
export function absoluteSparseDot(indices: Int32Array, values: Float64Array, x: Float64Array, start: number): number {
  let sum = start;
  for (let k = 0, end = values.length; k < end; k++) sum += Math.abs(values[k] * x[indices[k]]);
  return sum;
}

/** The largest absolute value, or 0 for an empty vector. */
export function maxNorm(vector: Float64Array): number {
  let largest = 0;
  for (let j = 0, end = vector.length; j < end; j++) {
    const size = Math.abs(vector[j]);
    if (!(size <= largest)) largest = Math.max(largest, size);
  }
  return largest;
}

/** The nearest point within the bounds. */
export function clamp(values: Float64Array, lower: Float64Array, upper: Float64Array): Float64Array {
  const result = new Float64Array(lower.length);
  for (let j = 0, end = result.length; j < end; j++) result[j] = Math.min(upper[j], Math.max(lower[j], values[j]));
  return result;
}

/** The vectors end to end. */
export function concatenate(...vectors: ArrayLike<number>[]): Float64Array {
  const result = new Float64Array(vectors.reduce((sum, vector) => sum + vector.length, 0));
  let offset = 0;
  for (const vector of vectors) {
    result.set(vector, offset);
    offset += vector.length;
  }
  return result;
}

/** The sum of the magnitudes of the terms of a dot product. */
export function absoluteDot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let k = 0, end = a.length; k < end; k++) sum += Math.abs(a[k] * b[k]);
  return sum;
}

/** The least that `sign` times a row can be within the bounds. */
export function leastActivity(
  matrix: SparseMatrix,
  row: number,
  sign: number,
  lower: Float64Array,
  upper: Float64Array,
): number {
  const { starts, indices, values } = matrix;
  let sum = 0;
  for (let k = starts[row]; k < starts[row + 1]; k++) {
    const entry = sign * values[k];
    if (entry !== 0) sum += entry * (entry > 0 ? lower : upper)[indices[k]];
  }
  return sum;
}

/** The entries of a vector at the given places, times `scale`. */
export function pick(values: Float64Array, places: Int32Array, scale = 1): Float64Array {
  const picked = new Float64Array(places.length);
  for (let k = 0, end = places.length; k < end; k++) picked[k] = scale * values[places[k]];
  return picked;
}

/** The same for the marks of integer columns, which a program may lack. */
export function pickMarks(marks: Uint8Array | undefined, places: Int32Array): Uint8Array | undefined {
  return marks && Uint8Array.from(places, (place) => marks[place]);
}

/** A vector of the given length, with `values` at `places` and zeros elsewhere. */
export function spread(values: Float64Array, places: Int32Array, length: number): Float64Array {
  const whole = new Float64Array(length);
  for (let k = 0; k < places.length; k++) whole[places[k]] = values[k];
  return whole;
}

/** The matrix of the given rows. */
export function pickRows(matrix: SparseMatrix, rows: Int32Array): SparseMatrix {
  const starts = new Int32Array(rows.length + 1);
  for (let r = 0; r < rows.length; r++) starts[r + 1] = starts[r] + matrix.starts[rows[r] + 1] - matrix.starts[rows[r]];
  const [indices, values] = [new Int32Array(starts[rows.length]), new Float64Array(starts[rows.length])];
  for (let r = 0; r < rows.length; r++) {
    for (let to = starts[r], from = matrix.starts[rows[r]]; to < starts[r + 1]; to++, from++) {
      indices[to] = matrix.indices[from];
      values[to] = matrix.values[from];
    }
  }
  return { rows: rows.length, columns: matrix.columns, starts, indices, values };
}

/** Writes the place of each of the `kept` numbers in their list into `places`, at that number. */
export function placesOf(kept: Int32Array, places: Int32Array): Int32Array {
  for (let k = 0, end = kept.length; k < end; k++) places[kept[k]] = k;
  return places;
}

/** The matrix without its stored zeros. One that has none is not copied. */
export function dropZeros(matrix: SparseMatrix): SparseMatrix {
  if (!matrix.values.includes(0)) return matrix;
  const [starts, indices, values] = [matrix.starts.slice(), matrix.indices.slice(), matrix.values.slice()];
  let count = 0;
  for (let i = 0; i < matrix.rows; starts[++i] = count) {
    for (let k = matrix.starts[i]; k < matrix.starts[i + 1]; k++) {
      if (values[k] === 0) continue;
      indices[count] = indices[k];
      values[count++] = values[k];
    }
  }
  return { ...matrix, starts, indices: indices.slice(0, count), values: values.slice(0, count) };
}

/** The numbers below `count` that pass a test. */
export function indicesWhere(count: number, test: (index: number) => boolean): Int32Array {
  const indices = new Int32Array(count);
  let length = 0;
  for (let index = 0; index < count; index++) if (test(index)) indices[length++] = index;
  return indices.slice(0, length);
}

/** The places of some values, from the greatest to the least. */
export function descending(values: Float64Array): Int32Array {
  return Int32Array.from(values.keys()).sort((a, b) => values[b] - values[a] || a - b);
}

/** How many of some values are not zero. */
export function countNonzeros(values: ArrayLike<number> = []): number {
  let count = 0;
  for (let k = 0; k < values.length; k++) count += Number(values[k] !== 0);
  return count;
}

/** `a - b`, over the length of `a`. */
export function subtract(a: Float64Array, b: Float64Array): Float64Array {
  return a.map((value, k) => value - b[k]);
}
