import type { LinearProgram } from '../../model/linear-program.js';
import { DisjointSets } from '../../sparse/disjoint-sets.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { transpose } from '../../sparse/matrix.js';
import { joinNearest } from './clusters.js';
import type { Division } from './components.js';
import { countByBlock, divide, FIRST } from './components.js';
import type { Linking } from './linking.js';
import { costOf, findLinking } from './linking.js';

/** The largest share of all columns that may be linking ones, where blocks repeat; and for each unit of entropy elsewhere. */
const [MOST_LINKING, LINKING_PER_ENTROPY] = [1 / 3, 0.1];
/** Blocks repeat if this share of their columns lies in blocks that are of a size with others. */
const REPEATED_SHARE = 0.75;
/** It takes so many blocks of one size to call a block of another size odd. */
const FEWEST_REPEATS = 5;
/** The search by clusters takes many passes, and is left out for a program with more entries. */
const MOST_CLUSTERED = 1_000_000;

/** A first stage, as a mark for each column, and what it was found by. */
export interface Found {
  readonly by: 'integers' | 'linking' | 'integers and linking';
  readonly first: Uint8Array;
}

/** The first stage of a program with no stored zeros, or undefined if it has no structure to speak of. */
export function findFirstStage(program: LinearProgram): Found | undefined {
  const byColumn = transpose(program.matrix);
  const none = new Uint8Array(program.cost.length);
  const { integer = none, columnLower, columnUpper } = program;
  const integers = countMarks(integer);
  const linked = integers === 1 ? undefined : withLinking(program, byColumn, none);
  if (integers === 0) return linked && { by: 'linking', first: linked };
  // Under a binary first stage, integer columns can stay in their blocks, and most of them may belong there.
  const isBinary = (j: number): boolean => integer[j] === 1 && columnLower[j] > -1 && columnUpper[j] < 2;
  if (linked?.includes(1) && 2 * countMarks(linked) < integers && linked.every((mark, j) => !mark || isBinary(j)))
    return { by: 'linking', first: linked };
  const first = withLinking(program, byColumn, integer) ?? closeUnderProducts(program, integer.slice());
  if (divide(program, first).rows.every((block) => block === FIRST)) return undefined;
  return { by: countMarks(first) > integers ? 'integers and linking' : 'integers', first };
}

function countMarks(marks: Uint8Array): number {
  return marks.reduce((count, mark) => count + mark, 0);
}

/** The `given` first-stage columns with linking ones added, if a few of those leave several blocks. */
function withLinking(program: LinearProgram, byColumn: SparseMatrix, given: Uint8Array): Uint8Array | undefined {
  const candidates = new Int32Array(given.length).map((_, j) => j).filter((j) => !given[j]);
  const accept = (linking: Linking | undefined): Uint8Array | undefined => {
    if (!linking || linking.columns.length > MOST_LINKING * candidates.length) return undefined;
    const first = given.slice();
    for (const column of linking.columns) first[column] = 1;
    const division = divide(program, closeUnderProducts(program, first));
    const sizes = new BlockSizes(division);
    const few = Math.max(LINKING_PER_ENTROPY * linking.entropy * candidates.length, Math.exp(linking.entropy));
    if (division.count < 2 || (linking.columns.length > few && !sizes.repeat)) return undefined;
    const odd = sizes.odd(countMarks(first));
    return first.map((mark, j) => mark | Number(odd.has(division.columns[j])));
  };
  return accept(findLinking(byColumn, candidates)) ?? accept(findByClusters(byColumn, candidates));
}

function findByClusters(byColumn: SparseMatrix, candidates: Int32Array): Linking | undefined {
  const sets = new DisjointSets(byColumn.columns);
  let best: Linking | undefined;
  while (byColumn.values.length <= MOST_CLUSTERED && joinNearest(byColumn, candidates, sets)) {
    const found = findLinking(byColumn, candidates, sets.copy());
    if (found && (!best || costOf(found) < costOf(best))) best = found;
  }
  return best;
}

/** No quadratic term may join the stages, so a first-stage column takes those that it is multiplied by with it. */
function closeUnderProducts({ quadratic }: LinearProgram, first: Uint8Array): Uint8Array {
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

/** The blocks that have rows, by their numbers of rows and columns. */
class BlockSizes {
  readonly #sizes: { readonly columns: number; readonly blocks: number[] }[];

  constructor({ count, rows, columns }: Division) {
    const [heights, widths] = [countByBlock(rows, count), countByBlock(columns, count)];
    const sizes = new Map<number, { columns: number; blocks: number[] }>();
    for (let block = 0; block < count; block++) {
      if (heights[block] === 0) continue;
      const key = heights[block] * (columns.length + 1) + widths[block];
      const size = sizes.get(key) ?? { columns: widths[block], blocks: [] };
      sizes.set(key, size);
      size.blocks.push(block);
    }
    this.#sizes = [...sizes.values()].sort((a, b) => b.columns * b.blocks.length - a.columns * a.blocks.length);
  }

  get repeat(): boolean {
    return this.#columnsIn(2, Infinity) >= REPEATED_SHARE * this.#columnsIn(1, Infinity);
  }

  /**
   * First-stage columns that stand only in first-stage rows link nothing, and so look like blocks. Among blocks that
   * repeat they are the odd ones. In the master they need no feasibility cuts, and they go there unless they are many.
   */
  odd(firstStageColumns: number): Set<number> {
    const usual = this.#sizes.at(0);
    if (!usual || usual.blocks.length < FEWEST_REPEATS) return new Set();
    const rare = usual.blocks.length / 2;
    const most = Math.min(usual.columns + firstStageColumns, (1 - REPEATED_SHARE) * this.#columnsIn(1, Infinity));
    if (this.#columnsIn(1, rare) > most) return new Set();
    return new Set(this.#sizes.flatMap(({ blocks }) => (blocks.length < rare ? blocks : [])));
  }

  /** The columns in blocks whose size occurs at least `from` times, and fewer than `to`. */
  #columnsIn(from: number, to: number): number {
    const counted = this.#sizes.filter(({ blocks: { length } }) => length >= from && length < to);
    return counted.reduce((sum, { columns, blocks }) => sum + columns * blocks.length, 0);
  }
}
