import type { SparseMatrix } from '../sparse/matrix.js';
import { entryAt } from '../sparse/matrix.js';
import type { Sense, Stage } from './linear-program.js';
import type { Presolved } from './presolved.js';

/**
 * One number of the second stage that is random. An index that its kind does not use is -1.
 *
 * - `rhs`: every finite limit of `row`, which must be an equation or have just one finite limit.
 * - `rowLower`, `rowUpper`: one limit of `row`. A ranged row uses these.
 * - `cost`, `columnLower`, `columnUpper`: those of the second-stage `column`.
 * - `technology`: the entry of T at `row` and the first-stage `column`.
 * - `recourse`: the entry of W at `row` and the second-stage `column`.
 *
 * The base matrices need not store an entry that is a target. No number is the target of two factors.
 */
export interface Target {
  readonly kind: 'rhs' | 'rowLower' | 'rowUpper' | 'cost' | 'columnLower' | 'columnUpper' | 'technology' | 'recourse';
  readonly row: number;
  readonly column: number;
}

/**
 * The rows and columns that one scenario has, where `second` holds each, and what the user calls it. The rest of
 * `second` is padding in that scenario: columns that are fixed at 0, and rows with no limits.
 */
export interface Shape {
  readonly columns: Int32Array;
  readonly columnNames: readonly string[];
  readonly rows: Int32Array;
  readonly rowNames: readonly string[];
}

/** A factor with a list of outcomes. An explicit list of scenarios is one such factor. */
export interface DiscreteFactor {
  readonly kind: 'discrete';
  readonly name: string;
  readonly targets: readonly Target[];
  /** One for each outcome. They sum to 1, and may be 0. */
  readonly probabilities: Float64Array;
  /** A row for each outcome, a column for each target. A stored value replaces the base value; the rest keep theirs. */
  readonly outcomes: SparseMatrix;
  readonly outcomeNames?: readonly string[];
  /** One for each outcome, where scenarios differ in shape or in their names. Only a problem's sole factor has them. */
  readonly shapes?: readonly Shape[];
}

/** The law of one random number. `lognormal` takes the mean and variance of the logarithm. */
export type Distribution =
  | { readonly kind: 'uniform'; readonly lower: number; readonly upper: number }
  | { readonly kind: 'normal'; readonly mean: number; readonly variance: number }
  | { readonly kind: 'lognormal'; readonly logMean: number; readonly logVariance: number }
  | { readonly kind: 'gamma'; readonly shape: number; readonly scale: number }
  | { readonly kind: 'beta'; readonly alpha: number; readonly beta: number }
  | { readonly kind: 'discrete'; readonly values: readonly number[]; readonly probabilities: readonly number[] };

/** A factor that can only be sampled: its targets take `offsets + weights * z`, for independent draws `z`. */
export interface ContinuousFactor {
  readonly kind: 'continuous';
  readonly name: string;
  readonly targets: readonly Target[];
  readonly distributions: readonly Distribution[];
  readonly offsets: Float64Array;
  /** A row for each target, a column for each distribution. */
  readonly weights: SparseMatrix;
}

/** A factor that a function samples. It cannot be stored. */
export interface SimulatedFactor {
  readonly kind: 'simulated';
  readonly name: string;
  readonly targets: readonly Target[];
  /** Returns a value for each target. `random` gives seeded uniform numbers in (0, 1). */
  readonly draw: (random: () => number) => ArrayLike<number>;
}

/** A source of randomness that is independent of every other. */
export type Factor = DiscreteFactor | ContinuousFactor | SimulatedFactor;

/** How scenarios are drawn from a distribution. */
export type Sampling = 'monte-carlo' | 'latin-hypercube';

/** The draw that a sampled problem came from. */
export interface Sample {
  readonly size: number;
  readonly seed: number;
  readonly sampling: Sampling;
}

/** Numbers by name. */
export type Values = Readonly<Record<string, number>>;

/**
 * What a recourse function knows at a first stage `x0`. A column that `subgradient` leaves out has a slope of 0.
 *
 * - `value`: the recourse at `x0`. At any `x` it is at least `value + subgradient'(x - x0)`, or at most that in a
 *   maximisation.
 * - `violation`, which is positive: `x0` is infeasible, and so is any `x` with `violation + subgradient'(x - x0) > 0`.
 */
export type RecourseAnswer =
  | { readonly value: number; readonly subgradient: Values }
  | { readonly violation: number; readonly subgradient: Values };

/** A convex recourse cost, or a concave profit, from the first stage and a scenario's parameters. */
export type RecourseFunction = (firstStage: Values, scenario: Values) => RecourseAnswer | Promise<RecourseAnswer>;

/**
 * A constraint across the scenarios. The second-stage rows that it names need not hold in any one scenario. Their entries
 * and their limits may be random.
 *
 * - `expectation`: the row holds on average, so that `E[rowLower] <= E[T x + W y] <= E[rowUpper]`.
 * - `shortfall`: the expected amount by which the row is missed is at most `limit`.
 * - `cvar`: the row, which has one limit, holds on average over the `1 - level` of scenarios in which it fares worst.
 * - `chance`: the rows all hold, together, in scenarios of at least this `probability`.
 */
export type Linking =
  | { readonly kind: 'expectation'; readonly row: number }
  | { readonly kind: 'shortfall'; readonly row: number; readonly limit: number }
  | { readonly kind: 'cvar'; readonly row: number; readonly level: number }
  | { readonly kind: 'chance'; readonly name: string; readonly rows: readonly number[]; readonly probability: number };

/**
 * A two-stage stochastic program: optimise `constant + first.cost'x + E[Q(x)]` over the rows and bounds of `first`,
 * where `Q(x)` optimises the cost of `second` subject to `rowLower <= technology x + second.matrix y <= rowUpper`.
 */
export interface Problem {
  readonly name: string;
  readonly sense: Sense;
  readonly constant: number;
  readonly first: Stage;
  readonly second: Stage;
  /** T: a row for each second-stage row, a column for each first-stage column. */
  readonly technology: SparseMatrix;
  readonly factors: readonly Factor[];
  /** The constraints across the scenarios. No row is in two of them. */
  readonly linking?: readonly Linking[];
  /**
   * Takes the place of Q. The second stage then has no columns, and each of its rows is an equation that stands for a
   * parameter: the function gets the right-hand sides by row name. Such a problem cannot be stored.
   */
  readonly recourse?: RecourseFunction;
  /**
   * Present if that function takes only binary plans, and its planes hold only at those. No value of it is better than this.
   * @internal
   */
  readonly recourseBound?: number;
  /**
   * Whether the scenarios are blocks that are merely added up. They then have no distribution: a block's probability is
   * only a scale, by which its costs were divided.
   */
  readonly additive?: boolean;
  /**
   * How the random numbers follow from the builder's parameters. With them a table can give other scenarios.
   * @internal
   */
  readonly formulas?: Formulas;
  /**
   * The builder's parameters whose values are known, which an edit can change.
   * @internal
   */
  readonly known?: Known;
  /**
   * For an oracle only. The last so many first-stage columns stand in no row, and are the costs of as many last columns of
   * `second`. A cut holds at those costs alone, and its slopes in them are those columns' values.
   * @internal
   */
  readonly prices?: number;
  /**
   * What its numbers count, for the report.
   * @internal
   */
  readonly units?: Units;
  /** Present when the scenarios are a sample of another problem's. */
  readonly sample?: Sample;
  /**
   * What was taken out of a lone file before it was split, which its solution gets back.
   * @internal
   */
  readonly presolved?: Presolved;
  /** What its reader accepted but the user should hear of. Results repeat them. */
  readonly warnings?: readonly string[];
}

/** The unit of the objective, and those of columns and rows by their own names or their families'. */
export interface Units {
  readonly objective?: string;
  readonly columns?: Readonly<Record<string, string>>;
  readonly rows?: Readonly<Record<string, string>>;
}

/** Whether a target changes only `h - Tx`, under which an optimal basis stays dual feasible. */
export function movesRightHandSide({ kind }: Target): boolean {
  return kind === 'rhs' || kind === 'technology';
}

/** The value that a target has where no outcome changes it. */
export function baseValue({ second, technology }: Problem, { kind, row, column }: Target): number {
  switch (kind) {
    case 'rhs':
      return second.rowLower[row] > -Infinity ? second.rowLower[row] : second.rowUpper[row];
    case 'rowLower':
    case 'rowUpper':
      return second[kind][row];
    case 'cost':
    case 'columnLower':
    case 'columnUpper':
      return second[kind][column];
    case 'technology':
      return entryAt(technology, row, column);
    case 'recourse':
      return entryAt(second.matrix, row, column);
  }
}

/** A target in the user's words, for messages. */
export function describeTarget({ first, second }: Problem, { kind, row, column }: Target): string {
  switch (kind) {
    case 'rhs':
      return `the right-hand side of ${second.rowNames[row]}`;
    case 'rowLower':
    case 'rowUpper':
      return `the ${kind === 'rowLower' ? 'lower' : 'upper'} limit of ${second.rowNames[row]}`;
    case 'cost':
      return `the cost of ${second.columnNames[column]}`;
    case 'columnLower':
    case 'columnUpper':
      return `the ${kind === 'columnLower' ? 'lower' : 'upper'} bound of ${second.columnNames[column]}`;
    case 'technology':
    case 'recourse':
      return `the coefficient of ${(kind === 'technology' ? first : second).columnNames[column]} in ${second.rowNames[row]}`;
  }
}

/**
 * The named parameters of a model, and each random number as a polynomial in them. The formula of `targets[k]` is the sum
 * of the terms from `starts[k]` up to `starts[k + 1]`. Term t is `coefficients[t]` times the parameters whose numbers
 * stand in `indices`, from `termStarts[t]` up to `termStarts[t + 1]`.
 */
export interface Formulas {
  readonly names: readonly string[];
  /** The very objects that the problem's factors list, in their order. */
  readonly targets: readonly Target[];
  readonly starts: Int32Array;
  readonly coefficients: Float64Array;
  readonly termStarts: Int32Array;
  readonly indices: Int32Array;
}

/** Parameters that are the same in every scenario. The problem's numbers already show these values. */
export interface Known {
  readonly values: Values;
  readonly numbers: readonly KnownNumber[];
}

/** A number that follows from known parameters. It goes by names, which outlast an edit of the rows. */
export interface KnownNumber {
  readonly stage: 'first' | 'second';
  /** A `coefficient` is that of a column of the same stage, and `technology` that of a first-stage column in a later row. */
  readonly kind: Exclude<Target['kind'], 'rhs' | 'recourse'> | 'coefficient';
  readonly row?: string;
  readonly column?: string;
  /** A sum of terms, each a coefficient times some parameters. */
  readonly formula: readonly (readonly [number, ...string[]])[];
}
