import type { LinearProgram } from '../../model/linear-program.js';
import { sizeOfWholeTerms } from '../../model/linear-program.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { withoutNegligible } from '../scaling/equilibration.js';
import { FEASIBILITY } from '../tolerances.js';
import { activityNoise } from './noise.js';
import { mixedRowSums, rowSums } from './products.js';

/** The first row that a point misses by more than its tolerance, in words. `findWhole` marks the columns that are exact. */
export function violatedRow(
  matrix: SparseMatrix,
  values: Float64Array,
  lower: Float64Array,
  upper: Float64Array,
  findWhole = (): Uint8Array => new Uint8Array(values.length),
): string | undefined {
  const { sums, sizes } = rowSums(matrix, values);
  // Each of these is needed only for a row that misses by more than the one before allows.
  let whole: Uint8Array | undefined, mixed: Float64Array | undefined, noise: Float64Array | undefined;
  let cleaned: Float64Array | undefined;
  for (let i = 0, { rows } = matrix; i < rows; i++) {
    const violation = Math.max(lower[i] - sums[i], sums[i] - upper[i]);
    if (violation <= FEASIBILITY * sizeOfWholeTerms(sizes[i])) continue;
    whole ??= findWhole();
    mixed ??= whole.includes(1) ? mixedRowSums(matrix, values, whole).sizes : sizes;
    if (violation <= FEASIBILITY * mixed[i]) continue;
    noise ??= activityNoise(matrix, values, whole);
    if (!(violation <= FEASIBILITY * mixed[i] + noise[i])) return `row ${i} is off by ${violation}`;
    // Noise is measured in units that pass over negligible entries. What one of those adds beside a huge value is no noise.
    const allowed = FEASIBILITY * Math.max(1, sizes[i]);
    if (violation <= allowed) continue;
    cleaned ??= rowSums(withoutNegligible(matrix), values).sums;
    if (!(Math.abs(sums[i] - cleaned[i]) <= allowed)) return `row ${i} is off by ${violation}`;
  }
  return undefined;
}

/** Marks the integer columns, and those fixed at a whole number, as integer ones are in the relaxations of a tree. */
export function wholeColumns({ integer, columnLower, columnUpper }: LinearProgram): Uint8Array {
  const isFixedWhole = (j: number): boolean => columnLower[j] === columnUpper[j] && Number.isInteger(columnLower[j]);
  return new Uint8Array(columnLower.length).map((_, j) => (integer?.[j] || isFixedWhole(j) ? 1 : 0));
}
