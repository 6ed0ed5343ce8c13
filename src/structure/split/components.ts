import type { LinearProgram } from '../../model/linear-program.js';
import { DisjointSets } from '../../sparse/disjoint-sets.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { dropZeros } from '../../sparse/matrix.js';

/** In place of a block's number: the first stage. */
export const FIRST = -1;

/** The block of each row and column of a program. Blocks are numbered from 0, and none is empty. */
export interface Division {
  readonly count: number;
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  /** Whether the order of each block's rows shows a tree, and so has to stay. */
  readonly ordered?: boolean;
}

/** The same program with no stored zeros, which would join blocks that have nothing to do with each other. */
export function withoutZeros<Program extends LinearProgram>(program: Program): Program {
  const quadratic = program.quadratic && dropZeros(program.quadratic);
  return { ...program, matrix: dropZeros(program.matrix), quadratic: quadratic?.values.length ? quadratic : undefined };
}

/**
 * The connected blocks that are left without the columns marked in `first`, in the order of their rows. A row with no
 * other columns is in the first stage. Rows with the same number from 0 up in `together` stay in one block.
 */
export function divide({ matrix, quadratic }: LinearProgram, first: Uint8Array, together?: Int32Array): Division {
  const sets = new DisjointSets(matrix.columns);
  /** Joins the second-stage columns of a row to `root` and to each other, and returns any one of them. */
  const joinRow = ({ starts, indices }: SparseMatrix, row: number, given: number): number => {
    let root = given;
    for (let k = starts[row]; k < starts[row + 1]; k++)
      if (!first[indices[k]]) root = root === FIRST ? indices[k] : sets.join(root, indices[k]);
    return root;
  };
  const rows = new Int32Array(matrix.rows);
  const leaders = new Map<number, number>();
  for (let i = 0; i < matrix.rows; i++) {
    rows[i] = joinRow(matrix, i, FIRST);
    if (together && together[i] >= 0 && rows[i] !== FIRST)
      leaders.set(together[i], sets.join(rows[i], leaders.get(together[i]) ?? rows[i]));
  }
  for (let j = 0; quadratic && j < matrix.columns; j++) if (!first[j]) joinRow(quadratic, j, j);

  let count = 0;
  const numbers = new Int32Array(matrix.columns).fill(FIRST);
  const blockOf = (column: number): number => {
    const root = sets.find(column);
    return numbers[root] === FIRST ? (numbers[root] = count++) : numbers[root];
  };
  for (let i = 0; i < rows.length; i++) if (rows[i] !== FIRST) rows[i] = blockOf(rows[i]);
  const columns = new Int32Array(matrix.columns);
  for (let j = 0; j < columns.length; j++) columns[j] = first[j] ? FIRST : blockOf(j);
  return { count, rows, columns };
}

/** How many of some rows or columns each block has. */
export function countByBlock(blocks: Int32Array, count: number): Int32Array {
  const counts = new Int32Array(count);
  for (let k = 0; k < blocks.length; k++) if (blocks[k] !== FIRST) counts[blocks[k]]++;
  return counts;
}

/** The rows or columns of each block, ascending. */
export function listByBlock(blocks: Int32Array, count: number): Int32Array[] {
  const counts = countByBlock(blocks, count);
  let total = 0;
  const next = counts.map((own) => (total += own) - own);
  const all = new Int32Array(total);
  for (let k = 0; k < blocks.length; k++) if (blocks[k] !== FIRST) all[next[blocks[k]]++] = k;
  return Array.from(next, (end, block) => all.subarray(end - counts[block], end));
}
