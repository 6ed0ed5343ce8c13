import type { LpBackend } from '../../lp/backend.js';
import { isNative } from '../../lp/backends/native/types.js';
import { findNesting } from '../../model/derived/nesting.js';
import { countIntegers, hasIntegers } from '../../model/linear-program.js';
import type { Problem } from '../../model/problem.js';
import { countScenarios, withTargetEntries } from '../../model/scenarios.js';
import { findFootprints } from '../../model/templates/padding.js';
import { findComponents } from '../../recourse/components/split.js';
import { findTenders } from '../../recourse/pieces/tenders.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { dropZeros, pickRows } from '../../sparse/matrix.js';

/** A second stage with fewer rows than this is swept whole in less time than its components take to call. */
export const FEWEST_ROWS_TO_SPLIT = 100;
/** A scenario with this many rows takes hundreds of pivots for each step of x. */
const LARGE_ROWS = 2000;
/** Cuts take hundreds of sweeps to describe a function of this many numbers. */
const MANY_COLUMNS = 300;
/** In a second stage of up to so many rows, a product of up to so many random numbers has few optimal bases. */
const [FEW_ROWS, FEW_RANDOM_NUMBERS] = [200, 16];

/** The fewest rows and entries of a node of the nested method. Smaller subtrees are solved in one piece, which saves calls. */
export const LEAST_NESTED_NODE = 150;
/** Blocks are subtrees if they branch so often, and no node has more than this share of them. */
const [SUBTREE_DEPTH, LARGEST_NODE] = [2, 1 / 8];

/** What the choices need to know of a problem. Each is worked out at most once. */
export class Traits {
  readonly scenarios: number;
  readonly firstStageIntegers: number;
  readonly integerRecourse: boolean;
  /** The integer columns of the equivalent. */
  readonly allIntegers: number;
  readonly randomNumbers: number;
  /** The first-stage columns that the recourse depends on. */
  readonly reachingColumns: number;
  /** Whether a sweep costs much more than a projection, whose steps each take the square of the first stage's columns. */
  readonly largeScenarios: boolean;
  /** Whether one optimal basis is likely to settle many scenarios of a sweep. */
  readonly fewBases: boolean;
  /** Whether some component of the recourse is a function of many numbers. Many scenarios make up for twice as many. */
  readonly wide: boolean;
  #components: readonly { rows: Int32Array }[] | undefined;

  constructor(
    private readonly problem: Problem,
    backend: LpBackend,
  ) {
    const { first, second, technology, factors } = problem;
    this.scenarios = countScenarios(problem);
    this.firstStageIntegers = countIntegers(first);
    this.integerRecourse = hasIntegers(second);
    this.allIntegers = this.firstStageIntegers + this.scenarios * countIntegers(second);
    this.randomNumbers = factors.reduce((sum, { targets }) => sum + targets.length, 0);
    this.reachingColumns = new Set(technology.indices).size;
    this.largeScenarios = second.matrix.rows >= Math.max(LARGE_ROWS, 2 * first.cost.length ** 2);
    const sharing = factors.filter(({ targets }) => targets.every(({ kind }) => kind !== 'recourse'));
    const small = second.matrix.rows <= FEW_ROWS && this.randomNumbers <= FEW_RANDOM_NUMBERS;
    this.fewBases = isNative(backend) && this.#isLinear && small && sharing.length > 1;

    const many = Math.max(MANY_COLUMNS, 2 * Math.min(MANY_COLUMNS, this.scenarios));
    const isWide = ({ starts, indices }: SparseMatrix): boolean =>
      new Set(indices).size >= many && starts.filter((start, i) => i > 0 && start > starts[i - 1]).length >= many;
    const parts = (): SparseMatrix[] =>
      this.#found.length > 0 ? this.#found.map(({ rows }) => pickRows(technology, rows)) : [technology];
    this.wide = this.reachingColumns >= many && parts().some(isWide);
  }

  get integer(): boolean {
    return this.firstStageIntegers > 0 || this.integerRecourse;
  }

  /** The number of parts into which the second stage falls that can be swept apart, or 1. */
  get components(): number {
    return (this.#isLinear && !findFootprints(this.problem) && this.#found.length) || 1;
  }

  /** How many numbers the first stage reaches the second through. Random entries of T give each scenario other sums. */
  get tenders(): number {
    const { technology, factors } = this.problem;
    const stored = withTargetEntries(technology, factors, 'technology');
    const random = factors.some(({ targets }) => targets.some(({ kind }) => kind === 'technology'));
    return new Set((random ? stored : findTenders(dropZeros(stored)).matrix).indices).size;
  }

  /** Whether the second stage is linear, and has the form of a scenario tree. */
  get subtrees(): boolean {
    if (!this.#isLinear) return false;
    const { depth, largestShare } = findNesting(this.problem.second.matrix, LEAST_NESTED_NODE);
    return depth >= SUBTREE_DEPTH && largestShare <= LARGEST_NODE;
  }

  get #found(): readonly { rows: Int32Array }[] {
    return (this.#components ??= findComponents(this.problem) ?? []);
  }

  get #isLinear(): boolean {
    return !this.problem.recourse && !this.problem.second.quadratic && !this.integerRecourse;
  }
}
