/*
 * Finds a scenario tree in a matrix whose rows come parents first, by stage or by path. A column belongs to the first row
 * that has it. Taking the rows away in order, each with its columns, makes the rest fall apart again and again, which is
 * recorded in an elimination tree. Every row then has only columns of its ancestors, whatever the order, so a poor order
 * costs only depth. A node begins wherever the rest falls into parts of like size, and takes the rows up to the next such place.
 */
import type { SparseMatrix } from '../../sparse/matrix.js';

/** Parts are branches if the second largest has this share of the largest. Then so is any with the square of it. */
const LIKE_SIZE = 1 / 4;
/** A branch has at least this share of its parent's or its grandparent's own size. A smaller part is a piece of its node. */
const NODE_SHARE = 0.6;
/** No node has more branches than this. */
const MOST_BRANCHES = 1000;

/** A tree of nodes, each numbered after its parent. Node 0 is the root. Sizes count rows and entries. */
export interface Nesting {
  /** -1 for the root. */
  readonly parents: readonly number[];
  /** The node of each row and of each column. A row has only columns of its node and of that node's ancestors. */
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  /** The most branchings that half of the matrix lies below. */
  readonly depth: number;
  /** The largest node's share of the matrix. */
  readonly largestShare: number;
}

/** No branch is smaller than `leastSize`. The root has the first `rootColumns`, and the columns that are in no row. */
export function findNesting(matrix: SparseMatrix, leastSize: number, rootColumns = 0): Nesting {
  const { rows: top, starts } = matrix;
  const { owners, above } = eliminate(matrix, rootColumns);
  const sizeOfRow = (row: number): number => 1 + starts[row + 1] - starts[row];
  const [sizes, largest, second] = [0, 0, 0].map(() => new Float64Array(top + 1));
  for (let row = top - 1; row >= 0; row--) {
    const [size, parent] = [(sizes[row] += sizeOfRow(row)), above[row]];
    sizes[parent] += size;
    second[parent] = Math.max(second[parent], Math.min(largest[parent], size));
    largest[parent] = Math.max(largest[parent], size);
  }
  const rows = new Int32Array(top + 1);
  const [parents, depths, own, whole] = [[-1], [0], [0], [sizes[top]]];
  for (let row = 0; row < top; row++) {
    const parent = above[row];
    let node = rows[parent];
    const least = Math.max(
      leastSize,
      LIKE_SIZE ** 2 * largest[parent],
      whole[node] / MOST_BRANCHES,
      NODE_SHARE * Math.max(own[node], node > 0 ? own[parents[node]] : 0),
    );
    const forks = second[parent] >= Math.max(least, LIKE_SIZE * largest[parent]);
    // The rest of a node may hang beside its branches. Where those are of one size, that is the odd one that comes first.
    const odd = second[parent] === largest[parent] && sizes[row] < largest[parent] && rows[row - 1] === node;
    const continues = odd && node > 0 && LIKE_SIZE * sizes[row] <= own[parents[node]];
    if (forks && sizes[row] >= least && !continues) {
      depths.push(depths[node] + 1);
      whole.push(sizes[row]);
      own.push(0);
      node = parents.push(node) - 1;
    }
    rows[row] = node;
    own[node] += sizeOfRow(row);
  }
  return {
    parents,
    rows: rows.subarray(0, top),
    columns: owners.map((row) => rows[row]),
    depth: medianDepth(depths, own, sizes[top]),
    largestShare: own.reduce((most, size) => Math.max(most, size)) / sizes[top],
  };
}

/** The row that owns each column, and the row above each in the elimination tree. The number of rows stands for the top. */
function eliminate(matrix: SparseMatrix, rootColumns: number): { owners: Int32Array; above: Int32Array } {
  const { rows: top, columns, starts, indices } = matrix;
  const owners = new Int32Array(columns).fill(top);
  // For each row, a linked list of the later rows that have its columns.
  const heads = new Int32Array(top).fill(-1);
  const [users, links] = [0, 0].map(() => new Int32Array(indices.length));
  for (let row = 0, count = 0; row < top; row++) {
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      if (indices[k] < rootColumns) continue;
      const owner = owners[indices[k]];
      if (owner === top) owners[indices[k]] = row;
      else if (heads[owner] < 0 || users[heads[owner]] !== row) {
        users[count] = row;
        links[count] = heads[owner];
        heads[owner] = count++;
      }
    }
  }
  // The highest row that is known above each shortens later walks.
  const [above, highest] = [0, 0].map(() => new Int32Array(top).fill(top));
  for (let row = top - 1; row >= 0; row--) {
    for (let at = heads[row]; at >= 0; at = links[at]) {
      for (let below = users[at]; below !== row && below !== top;) {
        const next = highest[below];
        highest[below] = row;
        if (next === top) above[below] = row;
        below = next;
      }
    }
  }
  return { owners, above };
}

function medianDepth(depths: readonly number[], sizes: readonly number[], total: number): number {
  const levels: number[] = [];
  depths.forEach((depth, node) => (levels[depth] = (levels.at(depth) ?? 0) + sizes[node]));
  let below = 0;
  return levels.findLastIndex((size) => 2 * (below += size) >= total);
}
