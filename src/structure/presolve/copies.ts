// mpi-sppy and PySP give each scenario a copy of the first stage, and tie the copies together by equations of two columns.
// The ties may make a star, a chain or any other graph. A tree of them defines each copy by one original.
import type { NamedProgram } from '../../model/linear-program.js';
import type { Copy, Definition } from '../../model/presolved.js';
import { indicesWhere, pickRows, transpose } from '../../sparse/matrix.js';

/** A copy is within this factor of its original. A longer decay, as of a leaking store, would spoil the scaling. */
const WIDEST_SCALE = 1e6;

/** The copies, each before the one that it is tied to. A `named` column is an original where it can be. */
export function findCopies(program: NamedProgram, named: Uint8Array, sums: readonly Definition[]): Copy[] {
  const { matrix, rowLower, rowUpper, integer } = program;
  const { starts, indices, values } = matrix;
  const [settled, defining] = [new Uint8Array(matrix.columns), new Uint8Array(matrix.rows)];
  for (const { column, row } of sums) settled[column] = defining[row] = 1;
  const ties = indicesWhere(
    matrix.rows,
    (i) => starts[i + 1] - starts[i] === 2 && rowLower[i] === 0 && rowUpper[i] === 0 && !defining[i],
  );
  if (ties.length === 0) return [];
  const tiesOf = transpose(pickRows(matrix, ties));
  const degree = (column: number): number => tiesOf.starts[column + 1] - tiesOf.starts[column];
  // An original must be integer if a copy is. The centre of a star is the column that its writer means.
  const rank = (j: number): number => 4 * named[j] + 2 * (integer?.[j] ?? 0) + Number(degree(j) > 2);
  const copies: Copy[] = [];
  for (const original of indicesWhere(matrix.columns, (j) => degree(j) > 0).sort(
    (a, b) => rank(b) - rank(a) || a - b,
  )) {
    if (settled[original]) continue;
    settled[original] = 1;
    const reached = [{ column: original, scale: 1 }];
    for (const parent of reached) {
      for (let k = tiesOf.starts[parent.column]; k < tiesOf.starts[parent.column + 1]; k++) {
        const row = ties[tiesOf.indices[k]];
        const other = starts[row] + Number(indices[starts[row]] === parent.column);
        const [column, scale] = [indices[other], (-parent.scale * tiesOf.values[k]) / values[other]];
        if (settled[column] || Math.max(Math.abs(scale), 1 / Math.abs(scale)) > WIDEST_SCALE) continue;
        if (integer?.[column] && !(integer[original] && Number.isInteger(scale))) continue;
        settled[column] = 1;
        const copy = { column, row, side: 0, original, scale };
        reached.push(copy);
        copies.push(copy);
      }
    }
  }
  return copies.reverse();
}
