import type { SparseMatrix } from '../sparse/matrix.js';
import { findEntry } from '../sparse/matrix.js';
import { Triplets } from '../sparse/triplets.js';
import { InputError } from '../base/errors.js';
import { shorten } from '../base/messages.js';
import type { Stage } from './linear-program.js';
import type { DiscreteFactor, Factor, Problem, Target } from './problem.js';
import { baseValue, movesRightHandSide } from './problem.js';

/** The most scenarios that are enumerated. One sweep of more would take longer than a sample that answers as well. */
export const MAX_SCENARIOS = 1_000_000_000;

/** The number of scenarios, which is `Infinity` when a factor can only be sampled. */
export function countScenarios({ factors }: Problem): number {
  return factors.reduce((count, f) => count * (f.kind === 'discrete' ? f.probabilities.length : Infinity), 1);
}

/** A change of W costs a factorisation, and one of costs or bounds a pass over the columns: they should be rare. */
function costOfChange({ targets }: Factor): number {
  if (targets.some(({ kind }) => kind === 'recourse')) return 2;
  return targets.every(movesRightHandSide) ? 0 : 1;
}

/**
 * The product of a problem's factors, numbered from 0 like the readings of an odometer. Factors that change W turn
 * slowest, then those that change costs or bounds, then the rest, each class in the problem's order.
 */
export class ScenarioSpace {
  readonly count: number;
  /** From the slowest to the fastest. */
  readonly factors: readonly DiscreteFactor[];
  readonly #sizes: Int32Array;
  readonly #strides: Int32Array;
  #cumulative: Float64Array[] | undefined;

  /** Throws an `InputError` when the scenarios cannot be listed. */
  constructor(problem: Problem) {
    const factors = problem.factors.map((factor) => {
      if (factor.kind === 'discrete') return factor;
      throw new InputError(`${factor.name} has no finite list of outcomes. Draw some with --sample N (option sample).`);
    });
    this.count = countScenarios(problem);
    if (this.count > MAX_SCENARIOS) {
      const size = Number.isFinite(this.count) ? this.count.toPrecision(3) : 'over 1e308';
      throw new InputError(
        `The model has ${size} scenarios, and the limit is ${MAX_SCENARIOS}. Draw some with --sample N (option sample).`,
      );
    }
    this.factors = factors.sort((a, b) => costOfChange(b) - costOfChange(a));
    let stride = this.count;
    this.#sizes = new Int32Array(this.factors.map(({ probabilities }) => probabilities.length));
    this.#strides = this.#sizes.map((size) => (stride /= size));
  }

  /** The outcome that the factor at `position` in `factors` has in a scenario. */
  outcome(scenario: number, position: number): number {
    return ((scenario / this.#strides[position]) | 0) % this.#sizes[position];
  }

  /** The number that a scenario has in the product of the factors at these positions, taken from the slowest on. */
  numberAmong(scenario: number, positions: readonly number[]): number {
    return positions.reduce((number, f) => number * this.#sizes[f] + this.outcome(scenario, f), 0);
  }

  probability(scenario: number): number {
    let product = 1;
    for (let f = 0; f < this.factors.length; f++) product *= this.factors[f].probabilities[this.outcome(scenario, f)];
    return product;
  }

  /** The probability of every scenario, in a new array. */
  listProbabilities(): Float64Array {
    return new Float64Array(this.count).map((_, scenario) => this.probability(scenario));
  }

  /** The probability of each run of scenarios from one of `starts` up to the next. */
  groupProbabilities(starts: Int32Array): Float64Array {
    const below = Float64Array.from(starts, (start) => this.probabilityBelow(start));
    return below.subarray(1).map((upTo, g) => upTo - below[g]);
  }

  /** The total probability of the scenarios before this one, found without listing them. */
  probabilityBelow(scenario: number): number {
    if (scenario >= this.count) return 1;
    this.#cumulative ??= this.factors.map(({ probabilities }) => {
      let sum = 0;
      return probabilities.map((probability) => (sum += probability) - probability);
    });
    let below = 0;
    let shared = 1;
    for (let f = 0, rest = scenario; rest > 0; f++) {
      const stride = this.#strides[f];
      const outcome = (rest / stride) | 0;
      rest -= outcome * stride;
      below += shared * this.#cumulative[f][outcome];
      shared *= this.factors[f].probabilities[outcome];
    }
    return below;
  }

  /** The scenario's own name in an explicit list; otherwise each factor's outcome, counted from 1. */
  name(scenario: number): string {
    const parts = this.factors.map(({ name, outcomeNames }, f) => {
      const outcome = this.outcome(scenario, f);
      const label = outcomeNames?.[outcome] ?? String(outcome + 1);
      return this.factors.length === 1 ? label : `${name}=${label}`;
    });
    return parts.join(', ') || '1';
  }

  /** A scenario for a message: its name or, where that has to be cut, its number too, which tells it from others. */
  label(scenario: number): string {
    const name = this.name(scenario);
    return shorten(name) === name ? name : `number ${scenario} (${shorten(name)})`;
  }
}

/** A copy of `matrix` that stores an entry for every target of the given kind. */
export function withTargetEntries(
  matrix: SparseMatrix,
  factors: readonly Factor[],
  kind: Target['kind'],
): SparseMatrix {
  const missing = factors.flatMap(({ targets }) =>
    targets.filter((target) => target.kind === kind && findEntry(matrix, target.row, target.column) < 0),
  );
  if (missing.length === 0) return { ...matrix, values: matrix.values.slice() };
  const entries = new Triplets();
  entries.addBlock(matrix, 0, 0);
  for (const { row, column } of missing) entries.add(row, column, 0);
  return entries.toMatrix(matrix.rows, matrix.columns);
}

/** The second stage of one scenario at a time. Its arrays are overwritten in place by each `moveTo`. */
export class ScenarioCursor {
  readonly space: ScenarioSpace;
  readonly second: Stage;
  readonly technology: SparseMatrix;
  readonly #baseValues: Float64Array[];
  readonly #outcomes: Int32Array;
  readonly #prices: number;

  constructor(problem: Problem, space = new ScenarioSpace(problem)) {
    const { second, factors } = problem;
    this.space = space;
    this.#prices = problem.prices ?? 0;
    this.second = {
      ...second,
      cost: second.cost.slice(),
      columnLower: second.columnLower.slice(),
      columnUpper: second.columnUpper.slice(),
      rowLower: second.rowLower.slice(),
      rowUpper: second.rowUpper.slice(),
      matrix: withTargetEntries(second.matrix, factors, 'recourse'),
    };
    this.technology = withTargetEntries(problem.technology, factors, 'technology');
    this.#baseValues = space.factors.map(({ targets }) => Float64Array.from(targets, (t) => baseValue(problem, t)));
    this.#outcomes = new Int32Array(factors.length).fill(-1);
  }

  /** Loads a scenario, touching only the factors whose outcome differs from the last one's. */
  moveTo(scenario: number): void {
    this.space.factors.forEach(({ targets, outcomes: { starts, indices, values } }, f) => {
      const previous = this.#outcomes[f];
      const outcome = this.space.outcome(scenario, f);
      if (outcome === previous) return;
      if (previous >= 0) {
        for (let k = starts[previous]; k < starts[previous + 1]; k++) {
          writeTarget(this, targets[indices[k]], this.#baseValues[f][indices[k]]);
        }
      }
      for (let k = starts[outcome]; k < starts[outcome + 1]; k++) writeTarget(this, targets[indices[k]], values[k]);
      this.#outcomes[f] = outcome;
    });
  }

  /** Takes the costs that a point sets in a problem with `prices`. */
  setPrices(x: Float64Array): void {
    const { cost } = this.second;
    cost.set(x.subarray(x.length - this.#prices), cost.length - this.#prices);
  }
}

/** Sets the number that a target stands for, in place. A matrix must store that entry. */
export function writeTarget(
  { second, technology }: Pick<Problem, 'second' | 'technology'>,
  { kind, row, column }: Target,
  value: number,
): void {
  if (kind === 'rhs') {
    if (second.rowLower[row] > -Infinity) second.rowLower[row] = value;
    if (second.rowUpper[row] < Infinity) second.rowUpper[row] = value;
  } else if (kind === 'rowLower' || kind === 'rowUpper') second[kind][row] = value;
  else if (kind === 'technology') technology.values[findEntry(technology, row, column)] = value;
  else if (kind === 'recourse') second.matrix.values[findEntry(second.matrix, row, column)] = value;
  else second[kind][column] = value;
}
