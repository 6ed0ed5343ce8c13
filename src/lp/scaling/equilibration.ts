import { components } from '../../sparse/components.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { dropZeros } from '../../sparse/matrix.js';
import { NEGLIGIBLE_ENTRY } from '../tolerances.js';

/** The natural units of a matrix: `row[i] * entry * column[j]` is near 1. All are powers of two, which scale exactly. */
export interface Equilibration {
  readonly row: Float64Array;
  readonly column: Float64Array;
  /** The connected component of each row and column. No entry links two components, so their units say nothing about each other. */
  readonly rowComponent: Int32Array;
  readonly columnComponent: Int32Array;
  readonly components: number;
}

const MOST_PASSES = 20;
/** In binary digits. The factors are rounded to whole ones. */
const SETTLED_CHANGE = 0.25;

const known = new WeakMap<SparseMatrix, Equilibration>();

/** Minimises the sum of the squared logarithms of the scaled entries (Curtis and Reid), once for each matrix object. */
export function equilibrate(matrix: SparseMatrix): Equilibration {
  let result = known.get(matrix);
  if (!result) {
    const { ofRow, ofColumn, count } = components(dropZeros(matrix));
    result = { ...fitFactors(matrix), rowComponent: ofRow, columnComponent: ofColumn, components: count };
    known.set(matrix, result);
  }
  return result;
}

/** The power of two nearest to a positive number. */
export function nearestPowerOfTwo(value: number): number {
  return 2 ** Math.round(Math.log2(value));
}

/** Alternates between the best row exponents for the columns' and the best column exponents for the rows'. */
function fitFactors(matrix: SparseMatrix): Pick<Equilibration, 'row' | 'column'> {
  const { rows, columns } = matrix;
  const { starts, indices, values } = withoutNegligible(matrix);
  const exponents = new Float64Array(values.length);
  for (let k = 0; k < values.length; k++) exponents[k] = Math.log2(Math.abs(values[k]));
  const [row, column] = [new Float64Array(rows), new Float64Array(columns)];
  const [sums, counts] = [new Float64Array(columns), new Int32Array(columns)];
  for (let k = 0; k < starts[rows]; k++) counts[indices[k]]++;
  for (let pass = 0, change = Infinity; pass < MOST_PASSES && change > SETTLED_CHANGE; pass++) {
    sums.fill(0);
    for (let i = 0; i < rows; i++) {
      let sum = 0;
      for (let k = starts[i]; k < starts[i + 1]; k++) sum += exponents[k] + column[indices[k]];
      row[i] = -sum / Math.max(1, starts[i + 1] - starts[i]);
      for (let k = starts[i]; k < starts[i + 1]; k++) sums[indices[k]] += exponents[k] + row[i];
    }
    change = 0;
    for (let j = 0; j < columns; j++) {
      const next = -sums[j] / Math.max(1, counts[j]);
      change = Math.max(change, Math.abs(next - column[j]));
      column[j] = next;
    }
  }
  const toFactor = (exponent: number): number => 2 ** Math.round(exponent);
  return { row: row.map(toFactor), column: column.map(toFactor) };
}

/** The matrix without its zeros, and without the entries that are negligible in both their row and their column. */
export function withoutNegligible(matrix: SparseMatrix): SparseMatrix {
  const { rows, columns, starts, indices, values } = matrix;
  const [rowLargest, columnLargest] = [new Float64Array(rows), new Float64Array(columns)];
  for (let i = 0; i < rows; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const size = Math.abs(values[k]);
      if (size > rowLargest[i]) rowLargest[i] = size;
      if (size > columnLargest[indices[k]]) columnLargest[indices[k]] = size;
    }
  }
  const kept = { rows, columns, starts: new Int32Array(rows + 1), indices: indices.slice(), values: values.slice() };
  for (let i = 0, count = 0; i < rows; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      if (Math.abs(values[k]) <= NEGLIGIBLE_ENTRY * Math.min(rowLargest[i], columnLargest[indices[k]])) continue;
      kept.indices[count] = indices[k];
      kept.values[count++] = values[k];
    }
    kept.starts[i + 1] = count;
  }
  const length = kept.starts[rows];
  return { ...kept, indices: kept.indices.subarray(0, length), values: kept.values.subarray(0, length) };
}
