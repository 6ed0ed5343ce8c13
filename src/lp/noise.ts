import type { LinearProgram } from '../model/linear-program.js';
import type { SparseMatrix } from '../sparse/matrix.js';
import { maxNorm } from '../sparse/matrix.js';
import { equilibrate } from './equilibration.js';
import { costMagnitudes, sideMagnitudes } from './scaling.js';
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
  const largest = raiseToLargest(new Float64Array(blocks), vector, units, block);
  const asGiven = maxNorm(vector);
  const noise = new Float64Array(vector.length);
  for (let k = 0; k < vector.length; k++) noise[k] = NOISE * Math.min(asGiven, largest[block[k]] * units[k]);
  return noise;
}

/**
 * A point with zeros for the entries that are tiny beside the others or the sides, in natural units. That is a bolder
 * guess than `columnNoise`, and a safe one, since it excuses nothing: the new point is checked in its turn.
 */
export function cleanValues(program: LinearProgram, values: Float64Array): Float64Array {
  const units = equilibrate(program.matrix);
  return clean(values, units.column, units.columnBlock, sideMagnitudes(program, units));
}

/** The same for duals, beside each other or the costs. */
export function cleanDuals(program: LinearProgram, duals: Float64Array): Float64Array {
  const units = equilibrate(program.matrix);
  return clean(duals, units.row, units.rowBlock, costMagnitudes(program, units));
}

/** The same for a ray over the rows or the columns, beside its largest entry in any block. */
export function cleanRay(ray: Float64Array, matrix: SparseMatrix, over: 'row' | 'column'): Float64Array {
  return clean(ray, equilibrate(matrix)[over], new Int32Array(ray.length), new Float64Array(1));
}

function clean(vector: Float64Array, units: Float64Array, block: Int32Array, dataSizes: Float64Array): Float64Array {
  const largest = raiseToLargest(dataSizes, vector, units, block);
  return vector.map((value, k) => (Math.abs(value) <= NOISE * largest[block[k]] * units[k] ? 0 : value));
}

function raiseToLargest(largest: Float64Array, vector: Float64Array, units: Float64Array, block: Int32Array) {
  for (let k = 0; k < vector.length; k++) {
    largest[block[k]] = Math.max(largest[block[k]], Math.abs(vector[k]) / units[k]);
  }
  return largest;
}
