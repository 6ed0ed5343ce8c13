/* Upper bounds on the columns of one scenario that some optimum meets, at every first stage. */
import type { LinearProgram } from '../../model/linear-program.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { leastActivity } from '../../sparse/matrix.js';
import { components } from '../../sparse/components.js';
import { IMPLIED_MARGIN } from '../tolerances.js';

/** A bound passes along this many rows. */
const ROUNDS = 3;

/** `columnUpper`, tightened by the flows and then by the rows. `first` gives the range of each column of T. */
export function impliedUpper(second: LinearProgram, technology: SparseMatrix, first: LinearProgram): Float64Array {
  const upper = second.columnUpper.slice();
  limitFlows(second, technology, upper);
  for (let round = 0; round < ROUNDS && propagate(second, technology, first, upper); round++);
  return upper;
}

/** No term of a row can take more than the room that the others leave. Returns whether any bound fell. */
function propagate(
  second: LinearProgram,
  technology: SparseMatrix,
  first: LinearProgram,
  upper: Float64Array,
): boolean {
  const { matrix, columnLower, rowLower, rowUpper } = second;
  const { starts, indices, values } = matrix;
  let fell = false;
  for (let i = 0; i < matrix.rows; i++) {
    for (let sign = -1; sign <= 1; sign += 2) {
      const side = sign > 0 ? rowUpper[i] : -rowLower[i];
      if (side === Infinity) continue;
      const own = leastActivity(matrix, i, sign, columnLower, upper);
      const linked = leastActivity(technology, i, sign, first.columnLower, first.columnUpper);
      const [left, margin] = [side - own - linked, IMPLIED_MARGIN * (Math.abs(own) + Math.abs(linked))];
      // A margin alone would become the entry of a link, too small to survive the rounding of its cuts.
      const room = Math.abs(left) <= margin && margin < Infinity ? 0 : left + margin;
      for (let k = starts[i]; room >= 0 && room < Infinity && k < starts[i + 1]; k++) {
        const j = indices[k];
        const bound = columnLower[j] + room / (sign * values[k]);
        if (!(sign * values[k] > 0 && bound < upper[j] - IMPLIED_MARGIN * Math.abs(bound))) continue;
        upper[j] = bound;
        fell = true;
      }
    }
  }
  return fell;
}

/**
 * Rows whose entries are all 1 or -1 may be the nodes of a network, with the columns as its arcs. If no arc earns money, and
 * every other row only limits them, then a cycle can be emptied at no loss. So some optimum has none, and in it no arc carries
 * more than its network's whole supply or demand.
 */
function limitFlows(second: LinearProgram, technology: SparseMatrix, upper: Float64Array): void {
  const { matrix, cost, columnLower, rowLower, rowUpper, integer } = second;
  const { starts, indices, values } = matrix;
  const isNode = new Uint8Array(matrix.rows);
  // Bits 1 and 2 say that an arc has a tail and a head, and 4 that it is no arc.
  const ends = new Uint8Array(matrix.columns).map((_, j) =>
    columnLower[j] === 0 && cost[j] >= 0 && !integer?.[j] ? 0 : 4,
  );
  for (let i = 0; i < matrix.rows; i++) {
    const needs = (k: number): boolean =>
      values[k] > 0 ? rowLower[i] > -Infinity : values[k] < 0 && rowUpper[i] < Infinity;
    let unit = technology.starts[i] === technology.starts[i + 1];
    let needed = false;
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      unit &&= Math.abs(values[k]) === 1;
      needed ||= needs(k);
    }
    if (!needed) continue;
    isNode[i] = Number(unit && (rowLower[i] === rowUpper[i] || rowUpper[i] - rowLower[i] === Infinity));
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const end = values[k] > 0 ? 1 : 2;
      if (isNode[i]) ends[indices[k]] |= ends[indices[k]] & end ? 4 : end;
      else if (needs(k)) ends[indices[k]] |= 4;
    }
  }
  const { ofRow, ofColumn, count } = components(matrix, isNode);
  const [supply, demand] = [new Float64Array(count), new Float64Array(count)];
  ofRow.forEach((network, i) => {
    const side = rowLower[i] > -Infinity ? rowLower[i] : rowUpper[i];
    if (isNode[i]) (side > 0 ? supply : demand)[network] += Math.abs(side);
  });
  ofColumn.forEach((network, j) => {
    if (ends[j] & 4 || ends[j] === 0) supply[network] = Infinity;
  });
  ofColumn.forEach((network, j) => (upper[j] = Math.min(upper[j], Math.max(supply[network], demand[network]))));
}
