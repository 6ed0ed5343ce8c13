// A row such as a limit on expected emissions has columns of every block, and so hides them all. It is far longer than
// the others. So the longest rows are set aside, and those that then turn out to lie within one block go back to it.
import type { LinearProgram } from '../../model/linear-program.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { dropZeros, indicesWhere } from '../../sparse/matrix.js';
import { FIRST } from './components.js';
import { findLinking, LARGEST_SHARE } from './linking.js';
import { rareRows, rareRowsAcross } from './rare-rows.js';
import type { Measures, Split } from './split.js';
import { closeUnderProducts, countMarks, measure, NO_ROWS, splitAt } from './split.js';

/** Rows are long if each has this many times the entries of any other, and they are at most this share of the rows. */
const [LENGTH_GAP, LONG_SHARE] = [2, 1 / 4];
/** Each set of long rows costs a search. */
const MOST_SETS = 3;
/** With more linking rows than this, the blocks' shares of them make too large a master. */
export const MOST_LINKING_ROWS = 32;
/** Any program falls into single rows if enough is taken from it. At most this share may lie in such blocks. */
const SLIGHT_SHARE = 1 / 2;

/** Sets of rows that are far longer than the rest. Each holds the one before. */
export function longRows({ rows, starts }: SparseMatrix): Int32Array[] {
  const lengthOf = (row: number): number => starts[row + 1] - starts[row];
  const counts = new Map<number, number>();
  for (let i = 0; i < rows; i++) counts.set(lengthOf(i), (counts.get(lengthOf(i)) ?? 0) + 1);
  const lengths = [...counts.keys()].sort((a, b) => b - a);
  const sets: Int32Array[] = [];
  for (let k = 0, taken = 0; k + 1 < lengths.length && sets.length < MOST_SETS; k++) {
    taken += counts.get(lengths[k]) ?? 0;
    // Beside bounds that are written as rows, every other row is long.
    if (taken > LONG_SHARE * rows || lengths[k + 1] < 2) break;
    if (lengths[k] >= LENGTH_GAP * lengths[k + 1]) sets.push(indicesWhere(rows, (i) => lengthOf(i) >= lengths[k]));
  }
  return sets;
}

/** For each column, how many of the rows `aside` have it; or -1 if any other row has it and is more than a bound. */
function countLoose({ rows, columns, starts, indices }: SparseMatrix, aside: Int32Array): Int32Array {
  const counts = new Int32Array(columns);
  for (let i = 0, next = 0; i < rows; i++) {
    const isAside = aside[next] === i;
    if (isAside) next++;
    else if (starts[i + 1] - starts[i] < 2) continue;
    for (let k = starts[i]; k < starts[i + 1]; k++)
      if (counts[indices[k]] >= 0) counts[indices[k]] = isAside ? counts[indices[k]] + 1 : -1;
  }
  return counts;
}

/**
 * The split at a first stage that was found without the last of the `sets` of long rows, with as few of those left out of
 * the blocks as will do. A column that stands in long rows alone joins the first stage, unless one block has its only row.
 */
export function splitBeside(
  program: LinearProgram,
  found: Split,
  sets: readonly Int32Array[],
): (Split & Measures) | undefined {
  const { matrix } = program;
  const last = sets[sets.length - 1];
  const loose = countLoose(matrix, last);
  const shared = loose.some((count, j) => count > 1 && !found.first[j]);
  // With no new column in the first stage, a search with fewer rows aside has failed already.
  for (const aside of shared ? [NO_ROWS, ...sets] : [last]) {
    const first = shared
      ? closeUnderProducts(
          program,
          found.first.map((mark, j) => mark | Number(loose[j] > 1)),
        )
      : found.first.slice();
    const linkingRows = rowsAcross(
      matrix,
      shared ? splitAt(program, first, aside) : { ...found, linkingRows: aside },
      loose,
    );
    for (const row of linkingRows)
      for (const column of matrix.indices.subarray(matrix.starts[row], matrix.starts[row + 1]))
        if (loose[column] > 0) first[column] = 1;
    const same = linkingRows.length === last.length && countMarks(first) === countMarks(found.first);
    const split = worthHaving(
      program,
      same ? { ...found, linkingRows } : splitAt(program, closeUnderProducts(program, first), linkingRows),
    );
    if (split) return split;
  }
  return undefined;
}

/** Those of a split's linking rows that do have columns of two of its blocks, besides any that are `loose`. */
function rowsAcross(
  { starts, indices }: SparseMatrix,
  { linkingRows, division: { columns } }: Split,
  loose: Int32Array,
): Int32Array {
  return linkingRows.filter((row) => {
    let met = FIRST;
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      const block = loose[indices[k]] < 0 ? columns[indices[k]] : FIRST;
      if (block === FIRST) continue;
      if (met !== FIRST && met !== block) return true;
      met = block;
    }
    return false;
  });
}

function worthHaving(program: LinearProgram, split: Split): (Split & Measures) | undefined {
  if (split.linkingRows.length > MOST_LINKING_ROWS) return undefined;
  const measures = measure(program, split);
  return measures.largestShare <= LARGEST_SHARE && measures.slightShare <= SLIGHT_SHARE
    ? { ...split, ...measures }
    : undefined;
}

/** The split at a first stage that is given. It has linking rows if the rest hangs together by those alone. */
export function splitAtGiven(program: LinearProgram, first: Uint8Array): Split {
  const plain = splitAt(program, first);
  if (!(measure(program, plain).largestShare > LARGEST_SHARE)) return plain;
  const { matrix } = program;
  const second = dropZeros({ ...matrix, values: matrix.values.map((_, k) => 1 - first[matrix.indices[k]]) });
  const without = (aside: Int32Array): Split | undefined => {
    const linkingRows = rowsAcross(matrix, splitAt(program, first, aside), countLoose(matrix, aside));
    return worthHaving(program, splitAt(program, first, linkingRows));
  };
  for (const aside of longRows(second)) {
    const split = without(aside);
    if (split) return split;
  }
  const across = rareRowsAcross(program, first, rareRows(second));
  const beside = across.length > 0 ? worthHaving(program, splitAt(program, first, across)) : undefined;
  if (beside) return beside;
  // The search for linking columns finds rows when it is given the transpose, and needs no gap between their lengths.
  const found = findLinking(
    second,
    indicesWhere(matrix.rows, () => true),
  );
  const split = found && without(found.columns);
  return split && split.linkingRows.length < split.division.count ? split : plain;
}
