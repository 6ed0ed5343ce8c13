// A row across the blocks may be shorter than theirs, as a limit on one column of each is. It is still rare: any row of a block
// has its like in all the others, and this one has few or none. So the rarest rows are set aside, and those go back that do not
// join two of the blocks which are then found.
import type { LinearProgram } from '../../model/linear-program.js';
import { DisjointSets } from '../../sparse/disjoint-sets.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { mix } from '../scenarios/block.js';
import { countByBlock, FIRST } from './components.js';
import { splitAt } from './split.js';

/** At most so many rows are set aside, and this share of all, which leaves room for some of the blocks' own beside the linking rows. */
const [MOST_RARE_ROWS, RARE_SHARE] = [64, 1 / 4];
/** A block with less than this share of the largest one's columns is a piece that a rare row held to its block. */
const PIECE_SHARE = 1 / 4;

/**
 * The rarest rows, the rarest last. Rows are alike if their columns have the same numbers of entries. Only those count in which
 * most columns have one such number, as the same column of several blocks does.
 */
export function rareRows({ rows, columns, starts, indices }: SparseMatrix): Int32Array {
  const lengths = new Int32Array(columns);
  for (let k = 0; k < indices.length; k++) lengths[indices[k]]++;
  const kinds = new Map<number, number[]>();
  for (let i = 0; i < rows; i++) {
    // Boyer and Moore's vote leaves the number that most have, if there is one.
    let [hash, usual, lead, agreeing] = [0, 0, 0, 0];
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const length = lengths[indices[k]];
      hash = (hash + mix(length, 0)) | 0;
      if (lead === 0) usual = length;
      lead += length === usual ? 1 : -1;
    }
    for (let k = starts[i]; k < starts[i + 1]; k++) agreeing += Number(lengths[indices[k]] === usual);
    if (agreeing < 2 || 2 * agreeing <= starts[i + 1] - starts[i]) continue;
    const kind = kinds.get(hash);
    if (!kind) kinds.set(hash, [i]);
    else if (kind.length <= MOST_RARE_ROWS) kind.push(i);
  }
  const most = Math.min(MOST_RARE_ROWS, RARE_SHARE * rows);
  let total = 0;
  const sorted = [...kinds.values()].sort((a, b) => a.length - b.length);
  const commonest = sorted.find(({ length }) => (total += length) > most)?.length ?? Infinity;
  return Int32Array.from(sorted.filter(({ length }) => length < commonest).flat()).reverse();
}

/** Those of the `rare` rows that join two blocks under a first stage, in ascending order. */
export function rareRowsAcross(program: LinearProgram, given: Uint8Array, rare: Int32Array): Int32Array {
  const { starts, indices } = program.matrix;
  const columnsOf = (row: number): Int32Array => indices.subarray(starts[row], starts[row + 1]);
  const { count, rows, columns } = splitAt(program, given, rare.toSorted()).division;
  const [heights, sizes] = [countByBlock(rows, count), countByBlock(columns, count)];
  const least = Math.max(2, PIECE_SHARE * sizes.reduce((most, size) => Math.max(most, size), 0));
  const blocksOf = (row: number): number[] =>
    [...new Set(columnsOf(row).map((j) => columns[j]))].filter((b) => b !== FIRST);
  // A column that stands in rare rows alone is one that the blocks share if two of those lie in different blocks.
  const [homes, shared] = [new Map<number, number>(), new Set<number>()];
  for (const row of rare) {
    const own = blocksOf(row);
    const large = own.filter((block) => sizes[block] >= least);
    for (const block of large.length === 1 ? own : []) {
      if (heights[block] === 0 && (homes.get(block) ?? large[0]) !== large[0]) shared.add(block);
      homes.set(block, large[0]);
    }
  }
  const sets = new DisjointSets(count);
  const across = rare.filter((row) => {
    const own = blocksOf(row).filter((block) => !shared.has(block));
    const touched = [...new Set(own.map((block) => sets.find(block)))];
    if (touched.filter((block) => sizes[block] >= least).length > 1) return true;
    const size = touched.reduce((sum, block) => sum + sizes[block], 0);
    for (const block of touched) sizes[sets.join(block, touched[0])] = size;
    return false;
  });
  return across.sort();
}
