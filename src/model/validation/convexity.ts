import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { entryAt } from '../../sparse/matrix.js';

/** With a unit diagonal, an eigenvalue this far below zero is no rounding of a singular matrix's entries. */
const NEGATIVE_EIGENVALUE = -1e-9;

/**
 * A column along which a symmetric matrix curves downwards, or nothing if it is positive semidefinite. Each set of
 * linked columns is tested alone, and one that is diagonally dominant needs no dense algebra.
 */
export function findConcaveColumn(matrix: SparseMatrix): number | undefined {
  const { starts, indices, values } = matrix;
  const diagonal = Float64Array.from({ length: matrix.rows }, (_, i) => entryAt(matrix, i, i));
  const seen = new Uint8Array(matrix.rows);
  for (let root = 0; root < matrix.rows; root++) {
    if (seen[root]) continue;
    seen[root] = 1;
    const block = [root];
    let dominant = true;
    for (const i of block) {
      let others = 0;
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        if (indices[k] === i || values[k] === 0) continue;
        others += Math.abs(values[k]);
        if (!seen[indices[k]]) block.push(indices[k]);
        seen[indices[k]] = 1;
      }
      if (diagonal[i] < 0 || (diagonal[i] === 0 && others > 0)) return i;
      dominant &&= diagonal[i] >= others;
    }
    if (dominant) continue;
    const scaled = block.map((i) => block.map((j) => entryAt(matrix, i, j) / Math.sqrt(diagonal[i] * diagonal[j])));
    const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(new Matrix(scaled), {
      assumeSymmetric: true,
    });
    const least = realEigenvalues.indexOf(Math.min(...realEigenvalues));
    if (realEigenvalues[least] >= NEGATIVE_EIGENVALUE) continue;
    const weights = eigenvectorMatrix.getColumn(least).map(Math.abs);
    return block[weights.indexOf(Math.max(...weights))];
  }
  return undefined;
}
