// Gathers the splits that a program's matrix suggests, and takes the one that promises the least work.
import type { LinearProgram } from '../../model/linear-program.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { indicesWhere, transpose } from '../../sparse/matrix.js';
import { findByClusters } from './clusters.js';
import { countByBlock, FIRST } from './components.js';
import { longRows, MOST_LINKING_ROWS, splitBeside } from './linking-rows.js';
import type { Linking } from './linking.js';
import { findLinking, LARGEST_SHARE } from './linking.js';
import { rareRows, rareRowsAcross } from './rare-rows.js';
import { BlockSizes } from './sizes.js';
import type { Measures, Split } from './split.js';
import { closeUnderProducts, countMarks, measure, NO_ROWS, splitAt, withEmptyRows } from './split.js';
import { atRoot, withoutSeams } from './tree.js';

/** The largest share of all columns that may be linking ones, where blocks repeat; and for each unit of entropy elsewhere. */
const [MOST_LINKING, LINKING_PER_ENTROPY] = [1 / 3, 0.1];
/** So many integer columns of the blocks' own would swamp the master's tree. */
const MANY_INTEGERS = 100;
/** So many integer blocks with no link are solved apart, even beside a large one that could be decomposed. */
const MANY_TREES = 8;
/** A split does not pay if it promises this many times the work of the whole. The estimate is too rough to ask for less. */
const MOST_WORK = 10;

/** What a first stage consists of. */
export type Basis = 'integers' | 'linking' | 'integers-and-linking' | 'root';

/** A split that was weighed. */
export interface Candidate extends Split, Measures {
  readonly by: Basis;
}

/** The candidates, the least work first, and the one to take if any pays. */
export interface Finding {
  readonly candidates: readonly Candidate[];
  readonly chosen?: Candidate;
}

/**
 * Searches a program with no stored zeros. Columns that all blocks share are the user's plan, and are kept whatever the
 * work, since a solve can still turn to the equivalent. Seams and linking rows are kept only if they pay.
 */
export function findSplit(program: LinearProgram): Finding {
  const candidates = new Search(program, longRows(program.matrix), true).candidates();
  return { candidates, chosen: candidates.find(pays) };
}

function pays({ work, seams, linkingRows }: Candidate): boolean {
  return work <= MOST_WORK || (!seams && linkingRows.length === 0);
}

/** The first stage of a program that is known to have scenarios, and no rows across them. */
export function findFirstStage(program: LinearProgram): Finding {
  const candidates = new Search(program, []).candidates();
  return { candidates, chosen: candidates.at(0) };
}

/** The same where a row across the scenarios may be all that keeps them from falling apart. */
export function findScenarios(program: LinearProgram): Finding {
  const plain = findFirstStage(program);
  if (plain.chosen) return plain;
  const candidates = findSplit(program).candidates.filter(({ seams }) => !seams);
  return { candidates, chosen: candidates.at(0) };
}

class Search {
  /** For no rows and then for each set of long ones, the transpose of the program without them. */
  readonly #transposes: SparseMatrix[] = [];

  constructor(
    private readonly program: LinearProgram,
    private readonly longRows: readonly Int32Array[],
    private readonly seeksRareRows = false,
  ) {}

  candidates(): Candidate[] {
    const { program } = this;
    const none = new Uint8Array(program.cost.length);
    const { integer = none } = program;
    const integers = countMarks(integer);
    const linked = integers === 1 ? [] : this.#linked(none, 'linking');
    const kept = linked.filter((split) => integers === 0 || keepsIntegers(program, integer, split));
    const found = integers === 0 || kept.length > 0 ? kept : (this.#apart(integer) ?? this.#withIntegers(integer));
    return found.filter(({ blocks }) => blocks > 0).sort((a, b) => a.work - b.work);
  }

  /** The blocks with no link, however unequal, if many have integer columns. One tree for all would multiply theirs. */
  #apart(integer: Uint8Array): Candidate[] | undefined {
    if (countMarks(integer) < MANY_TREES) return undefined;
    const split = splitAt(this.program, new Uint8Array(integer.length));
    const { columns, count } = split.division;
    const widths = countByBlock(columns, count);
    const trees = new Set(columns.filter((block, j) => integer[j] && widths[block] > 1)).size;
    return trees >= MANY_TREES ? [{ ...split, ...measure(this.program, split), by: 'linking' }] : undefined;
  }

  /** Splits whose first stage has every integer column. They stand alone only where no plan goes with them. */
  #withIntegers(integer: Uint8Array): Candidate[] {
    const given = closeUnderProducts(this.program, integer.slice());
    const linked = this.#linked(given, 'integers-and-linking').map((found): Candidate => {
      return countMarks(found.first) > countMarks(given) ? found : { ...found, by: 'integers' };
    });
    if (linked.some(({ seams, linkingRows }) => !seams && linkingRows.length === 0)) return linked;
    const alone = splitAt(this.program, given);
    return [...linked, { ...alone, ...measure(this.program, alone), by: 'integers' }];
  }

  /**
   * Splits that add linking columns to the `given` first stage. A short row across the blocks hides them all, or brings columns
   * of theirs into the first stage, so it is sought unless some split has only columns that the blocks share.
   */
  #linked(given: Uint8Array, by: Basis): Candidate[] {
    const { program } = this;
    const found = this.#besideLongRows(given, by);
    const isClean = (split: Candidate): boolean => split.narrowColumns === 0 && split.blocks > 2 && pays(split);
    if (!this.seeksRareRows || found.some(isClean)) return found;
    const rare = rareRows(program.matrix);
    if (rare.length === 0) return found;
    const byColumn = transpose(withEmptyRows(program.matrix, rare.toSorted()));
    const free = indicesWhere(given.length, (j) => !given[j]);
    const linking = findLinking(byColumn, free) ?? (found.length > 0 ? findByClusters(byColumn, free) : undefined);
    if (!linking) return found;
    const across = rareRowsAcross(program, withColumns(given, linking), rare);
    const isKnown = ({ linkingRows }: Candidate): boolean => linkingRows.join() === across.join();
    if (across.length === 0 || across.length > MOST_LINKING_ROWS || found.some(isKnown)) return found;
    const beside = new Search(program, [across]).#besideLongRows(given, by, 1);
    // The work may be less with the rows' columns in the first stage, but they are no part of the user's plan.
    const plan = beside.find((split) => split.narrowColumns === 0 && pays(split));
    return [...found.filter(({ linkingColumns }) => !plan || linkingColumns <= plan.linkingColumns), ...beside];
  }

  /** The same with as few long rows set aside as will do, but at least the `fewest` sets of them. */
  #besideLongRows(given: Uint8Array, by: Basis, fewest = 0): Candidate[] {
    const { program, longRows } = this;
    const free = indicesWhere(given.length, (j) => !given[j]);
    const found: Candidate[] = [];
    for (const search of [findLinking, findByClusters]) {
      for (const [k, aside] of [NO_ROWS, ...longRows].entries()) {
        if (k < fewest) continue;
        const rest = { ...program, matrix: withEmptyRows(program.matrix, aside) };
        const byColumn = (this.#transposes[k] ??= transpose(rest.matrix));
        const linking = search(byColumn, free);
        for (const { split, depth = 1, ...own } of linking ? splitsOf(rest, byColumn, given, linking) : []) {
          const whole =
            k === 0 ? { ...split, ...measure(program, split) } : splitBeside(program, split, longRows.slice(0, k));
          if (whole) found.push({ ...whole, by: own.by ?? by, work: depth * whole.work });
        }
        if (found.some(pays)) return found;
      }
      if (found.length > 0) break;
    }
    return found;
  }
}

interface Proposal {
  readonly split: Split;
  readonly by?: Basis;
  /** The levels of a tree of blocks. Its cuts take an iteration to pass each. */
  readonly depth?: number;
}

function withColumns(given: Uint8Array, { columns }: Linking): Uint8Array {
  const first = given.slice();
  for (const column of columns) first[column] = 1;
  return first;
}

/** The split at some linking columns, if they are few and leave several blocks, and any coarser ones within it. */
function splitsOf(program: LinearProgram, byColumn: SparseMatrix, given: Uint8Array, linking: Linking): Proposal[] {
  const { columns, entropy } = linking;
  const first = withColumns(given, linking);
  const split = splitAt(program, closeUnderProducts(program, first));
  const { division } = split;
  if (division.count < 2) return [];
  const [joined, root] = program.quadratic
    ? []
    : ([withoutSeams(byColumn, split, columns), atRoot(byColumn, split, columns)] as const);
  const coarser: Proposal[] = joined ? [{ split: splitAt(program, joined) }] : [];
  if (root) coarser.push({ split: splitAt(program, root.first), by: 'root' });
  const found = coarser.filter((other) => measure(program, other.split).largestShare <= LARGEST_SHARE);
  const [sizes, free] = [new BlockSizes(division), given.length - countMarks(given)];
  const few = Math.max(LINKING_PER_ENTROPY * entropy * free, Math.exp(entropy));
  if (columns.length > MOST_LINKING * free || (columns.length > few && !sizes.repeat)) return found;
  const odd = first.includes(1) ? sizes.odd(countMarks(first)) : new Set();
  const withOdd = odd.size > 0 && first.map((mark, j) => mark | Number(odd.has(division.columns[j])));
  return [...found, { split: withOdd ? splitAt(program, withOdd) : split, depth: root?.depth }];
}

/**
 * Whether integer columns stay in the blocks that they belong to. Blocks with no link are then solved apart, and
 * others are integer recourse, which beats a swamped master.
 */
function keepsIntegers(program: LinearProgram, integer: Uint8Array, split: Candidate): boolean {
  const { first, linkingRows, division, linkingColumns } = split;
  const [own, mixed] = [indicesWhere(first.length, (j) => integer[j] > first[j]), new Uint8Array(division.count)];
  for (const column of own) mixed[division.columns[column]] = 1;
  const isBinary = (j: number): boolean =>
    integer[j] === 1 && program.columnLower[j] > -1 && program.columnUpper[j] < 2;
  const exact = linkingRows.length === 0 && first.every((mark, j) => !mark || isBinary(j));
  if (exact && linkingColumns === 0) return countMarks(mixed) > 1;
  const width = countMarks(first);
  if (own.length <= width || (!exact && (own.length < MANY_INTEGERS || split.seams))) return false;
  return 2 * division.columns.filter((block) => block !== FIRST && mixed[block]).length > first.length - width;
}
