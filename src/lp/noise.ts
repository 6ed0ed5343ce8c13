import type { SparseMatrix } from '../sparse/matrix.js';
import { maxNorm } from '../sparse/matrix.js';
import { equilibrate } from './equilibration.js';
import { NOISE } from './tolerances.js';

/** The error that each entry of a point or primal ray may carry merely from being computed with the others. */
export function columnNoise(matrix: SparseMatrix, values: Float64Array): Float64Array {
  const { column, columnBlock, blocks } = equilibrate(matrix);
  return noiseOf(values, column, columnBlock, blocks);
}

/** The same for duals or a dual ray. */
export function rowNoise(matrix: SparseMatrix, duals: Float64Array): Float64Array {
  const { row, rowBlock, blocks } = equilibrate(matrix);
  return noiseOf(duals, row, rowBlock, blocks);
}

/**
 * An error counts as noise only if it is tiny beside the largest entry both in the matrix's natural units and in the
 * given ones. The first keeps a column in small units from excusing the errors of the rest. The second does the same
 * for a stray tiny entry, which distorts the natural units.
 */
function noiseOf(vector: Float64Array, units: Float64Array, block: Int32Array, blocks: number): Float64Array {
  const largest = new Float64Array(blocks);
  for (let k = 0; k < vector.length; k++) {
    largest[block[k]] = Math.max(largest[block[k]], Math.abs(vector[k]) / units[k]);
  }
  const asGiven = maxNorm(vector);
  const noise = new Float64Array(vector.length);
  for (let k = 0; k < vector.length; k++) noise[k] = NOISE * Math.min(asGiven, largest[block[k]] * units[k]);
  return noise;
}
