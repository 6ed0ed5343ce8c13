// A split, and an estimate of the work of solving under it.
import type { LinearProgram } from '../../model/linear-program.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import type { Division } from './components.js';
import { divide, FIRST } from './components.js';

/** A solve takes about so many iterations, and one more for each column that the cuts have. */
const FEWEST_ITERATIONS = 10;
/** The simplex method's work grows as this power of a program's rows and entries. */
const GROWTH = 1.5;

/** A first stage and some linking rows, with the blocks that they leave. */
export interface Split {
  /** 1 for each first-stage column. */
  readonly first: Uint8Array;
  /** The rows with columns of several blocks, ascending. `division` gives them to no block. */
  readonly linkingRows: Int32Array;
  readonly division: Division;
}

export const NO_ROWS = new Int32Array(0);

/** `together` is as in `divide`. */
export function splitAt(
  program: LinearProgram,
  first: Uint8Array,
  linkingRows: Int32Array = NO_ROWS,
  together?: Int32Array,
): Split {
  const matrix = withEmptyRows(program.matrix, linkingRows);
  return { first, linkingRows, division: divide({ ...program, matrix }, first, together) };
}

/** The matrix with no entries in some rows, which are listed in ascending order. */
export function withEmptyRows(matrix: SparseMatrix, rows: Int32Array): SparseMatrix {
  if (rows.length === 0) return matrix;
  const [starts, indices, values] = [matrix.starts.slice(), matrix.indices.slice(), matrix.values.slice()];
  let dropped = 0;
  rows.forEach((row, k) => {
    const next = rows.at(k + 1) ?? matrix.rows;
    const [from, to] = [matrix.starts[row + 1], matrix.starts[next]];
    dropped += from - matrix.starts[row];
    indices.copyWithin(from - dropped, from, to);
    values.copyWithin(from - dropped, from, to);
    for (let i = row + 1; i <= next; i++) starts[i] -= dropped;
  });
  const length = starts[matrix.rows];
  return { ...matrix, starts, indices: indices.subarray(0, length), values: values.subarray(0, length) };
}

/** What a split is judged by. */
export interface Measures {
  /** The blocks that have rows. */
  readonly blocks: number;
  /** The largest block's share of the rows and entries of all. */
  readonly largestShare: number;
  /** The share that lies in blocks of a single row. */
  readonly slightShare: number;
  /** The first-stage columns that stand in a block's rows. */
  readonly linkingColumns: number;
  /** The continuous ones that join only two of several blocks, as a storage level does, or stand in one. */
  readonly narrowColumns: number;
  /** Whether those are most of the continuous ones, which makes them seams. */
  readonly seams: boolean;
  /** The estimated work of a solve, over that of the program in one piece. */
  readonly work: number;
}

/**
 * Each iteration solves every block and the master. A linking row counts for more than a column, since every block has a
 * share of it. The estimate only has to rank splits that differ severalfold.
 */
export function measure({ matrix, integer }: LinearProgram, { first, linkingRows, division }: Split): Measures {
  const { starts, indices } = matrix;
  const [sizes, heights] = [new Float64Array(division.count), new Int32Array(division.count)];
  // For each first-stage column, the blocks that it touches, counted up to three, and the first two of them.
  const [spans, one, other] = [0, FIRST, FIRST].map((start) => new Int32Array(first.length).fill(start));
  let master = 0;
  for (let i = 0; i < matrix.rows; i++) {
    const [block, size] = [division.rows[i], 1 + starts[i + 1] - starts[i]];
    if (block === FIRST) master += size;
    else {
      sizes[block] += size;
      heights[block]++;
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        const j = indices[k];
        if (!first[j] || spans[j] > 2 || one[j] === block || other[j] === block) continue;
        (spans[j]++ === 0 ? one : other)[j] = block;
      }
    }
  }
  for (const row of linkingRows) master -= starts[row + 1] - starts[row];
  let [blocks, total, largest, slight, sweep] = [0, 0, 0, 0, 0];
  sizes.forEach((size, block) => {
    blocks += Number(size > 0);
    total += size;
    largest = Math.max(largest, size);
    if (heights[block] === 1) slight += size;
    sweep += size ** GROWTH;
  });
  let [linkingColumns, continuous, narrowColumns] = [0, 0, 0];
  for (let j = 0; j < spans.length; j++) {
    if (spans[j] > 0) linkingColumns++;
    if (spans[j] === 0 || integer?.[j]) continue;
    continuous++;
    if (spans[j] < Math.min(3, blocks)) narrowColumns++;
  }
  const width = linkingColumns + linkingRows.length ** 2 * Math.sqrt(blocks);
  const work = (1 + width / FEWEST_ITERATIONS) * (sweep + (master + width) ** GROWTH);
  return {
    blocks,
    largestShare: largest / total,
    slightShare: slight / total,
    linkingColumns,
    narrowColumns,
    seams: 2 * narrowColumns > continuous,
    work: work / (matrix.rows + starts[matrix.rows]) ** GROWTH,
  };
}

export function countMarks(marks: Uint8Array): number {
  let count = 0;
  for (let k = 0; k < marks.length; k++) count += marks[k];
  return count;
}

/** No quadratic term may join the stages, so a first-stage column takes those that it is multiplied by with it. */
export function closeUnderProducts({ quadratic }: LinearProgram, first: Uint8Array): Uint8Array {
  if (!quadratic) return first;
  const waiting = [...first.keys()].filter((j) => first[j]);
  for (let j = waiting.pop(); j !== undefined; j = waiting.pop()) {
    for (const other of quadratic.indices.subarray(quadratic.starts[j], quadratic.starts[j + 1])) {
      if (!first[other]) waiting.push(other);
      first[other] = 1;
    }
  }
  return first;
}
