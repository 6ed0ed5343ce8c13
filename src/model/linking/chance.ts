import { descending, entryAt, findEntry } from '../../sparse/matrix.js';
import { countIntegers } from '../linear-program.js';
import type { Problem } from '../problem.js';
import { countScenarios, ScenarioSpace } from '../scenarios.js';
import { expectationRows } from './rows.js';
import { meanSides } from './sides.js';

/** Weights that differ by less than this share are equal, and a budget may be passed by as much: both are rounding. */
const SAME_WEIGHT = 1e-9;

/** How many scenarios may be given up. */
export interface Budget {
  /** What giving up each scenario takes of the `total`. None is negative. */
  readonly weights: Float64Array;
  readonly total: number;
}

/** A chance constraint as a linking row states it: each scenario has a binary column, and the row limits how many are switched. */
export interface Chance extends Budget {
  readonly row: number;
  readonly column: number;
  /** The column's value in a scenario that is not given up. */
  readonly kept: 0 | 1;
  /** The column's coefficient in the row, by scenario. */
  readonly coefficients: Float64Array;
}

/** The chance constraint, if a problem's one linking row is such, and its column is the only integer one of the second stage. */
export function findChance(problem: Problem): Chance | undefined {
  const { second, technology } = problem;
  const rows = expectationRows(problem);
  if (rows.length !== 1 || countIntegers(second) !== 1) return undefined;
  const [row, column] = [rows[0], second.integer?.indexOf(1) ?? -1];
  const space = new ScenarioSpace(problem);
  const { starts, indices } = second.matrix;
  const alone =
    indices.subarray(starts[row], starts[row + 1]).every((j) => j === column) &&
    technology.starts[row] === technology.starts[row + 1] &&
    space.factors.every(({ targets }) =>
      targets.every((target) => {
        if (target.kind.startsWith('column')) return target.column !== column;
        return target.row !== row || target.column < 0 || (target.kind === 'recourse' && target.column === column);
      }),
    );
  const { lower, upper } = meanSides(problem, rows);
  const binary = second.columnLower[column] === 0 && second.columnUpper[column] === 1;
  if (!alone || !binary || Number.isFinite(lower[0]) === Number.isFinite(upper[0])) return undefined;

  const coefficients = coefficientsOf(problem, space, row, column);
  const [sign, side] = upper[0] < Infinity ? [1, upper[0]] : [-1, -lower[0]];
  const terms = coefficients.map((coefficient, scenario) => sign * coefficient * space.probability(scenario));
  const kept = terms.some((term) => term < 0) ? 1 : 0;
  if (kept && terms.some((term) => term > 0)) return undefined;
  const weights = terms.map(Math.abs);
  const total = side + kept * weights.reduce((sum, weight) => sum + weight, 0);
  return { row, column, kept, coefficients, ...budgetOf(weights, total) };
}

function coefficientsOf(problem: Problem, space: ScenarioSpace, row: number, column: number): Float64Array {
  const coefficients = new Float64Array(countScenarios(problem)).fill(entryAt(problem.second.matrix, row, column));
  space.factors.forEach(({ targets, outcomes }, f) => {
    const target = targets.findIndex((one) => one.row === row && one.column === column);
    for (let scenario = 0; target >= 0 && scenario < space.count; scenario++) {
      const entry = findEntry(outcomes, space.outcome(scenario, f), target);
      if (entry >= 0) coefficients[scenario] = outcomes.values[entry];
    }
  });
  return coefficients;
}

/** Equal weights become a count, which rounds down. */
export function budgetOf(weights: Float64Array, total: number): Budget {
  const [unit] = weights;
  const allowed = total + SAME_WEIGHT * Math.abs(total);
  if (unit === 0 || weights.some((weight) => Math.abs(weight - unit) > SAME_WEIGHT * unit))
    return { weights, total: allowed };
  return { weights: weights.map(() => 1), total: Math.floor(allowed / unit + SAME_WEIGHT) };
}

/** Which scenarios are given up, and whether they are within the budget and the best that are. */
export interface Choice {
  readonly givenUp: Float64Array;
  readonly fits: boolean;
  readonly exact: boolean;
}

/**
 * Gives up the scenarios whose `savings` are infinite, since they cannot be kept, and then those that save most for their
 * weight, while the budget lasts. That is the best choice if the weights are equal, or if every saving is made.
 */
export function chooseGivenUp(savings: Float64Array, { weights, total }: Budget): Choice {
  const givenUp = new Float64Array(savings.length);
  const rates = savings.map((saving, scenario) => (saving > 0 ? saving / weights[scenario] : 0));
  let [left, fits, complete] = [total, total >= 0, true];
  for (const scenario of descending(rates)) {
    if (rates[scenario] === 0) break;
    const forced = savings[scenario] === Infinity;
    if (forced || weights[scenario] <= Math.max(0, left)) {
      givenUp[scenario] = 1;
      left -= weights[scenario];
      fits &&= left >= 0;
    } else complete = false;
  }
  return { givenUp, fits, exact: complete || !fits || weights.every((weight) => weight === weights[0]) };
}
