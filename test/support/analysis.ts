import fc from 'fast-check';
import { expect } from 'vitest';
import { readModel } from '../../src/io/read.js';
import { FARMER } from './cli.js';
import { relativeError } from './corpus.js';
import { sparse } from './random-problem.js';

export { nodePlatform as platform } from '../../src/platform/node.js';

export const farmer = await readModel(FARMER);
export const FARMER_PLAN = { wheat: 170, corn: 80, beets: 250 };

export function expectNear(actual, expected, tolerance = 1e-6) {
  expect(typeof actual).toBe('number');
  expect(relativeError(actual, expected), `${actual} against ${expected}`).toBeLessThanOrEqual(tolerance);
}

/** A stage from columns `[name, cost, lower, upper]` and rows `[name, lower, coefficients, upper]`. */
export function stage(columns, rows = []) {
  const pick = (list, k) => Float64Array.from(list, (entry) => entry[k]);
  return {
    columnNames: columns.map(([name]) => name),
    cost: pick(columns, 1),
    columnLower: pick(columns, 2),
    columnUpper: pick(columns, 3),
    rowNames: rows.map(([name]) => name),
    rowLower: pick(rows, 1),
    rowUpper: pick(rows, 3),
    matrix: sparse(
      rows.map((row) => row[2]),
      columns.length,
    ),
  };
}

export const target = (kind, row, column = -1) => ({ kind, row, column });

export function factor(targets, outcomes, weights = outcomes.map(() => 1), name = 'chance') {
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const probabilities = Float64Array.from(weights, (weight) => weight / total);
  return { kind: 'discrete', name, targets, probabilities, outcomes: sparse(outcomes, targets.length, true) };
}

/** Order at 1 a unit; then buy what demand still asks for at 3 a unit, but no more than `rush`. */
export function stockist(demands, { weights = undefined, rush = Infinity } = {}) {
  return {
    name: 'stockist',
    sense: 'minimize',
    constant: 0,
    first: stage([['order', 1, 0, Infinity]]),
    second: stage([['rush', 3, 0, rush]], [['demand', 0, [1], Infinity]]),
    technology: sparse([[1]], 1),
    factors: [
      factor(
        [target('rhs', 0)],
        demands.map((demand) => [demand]),
        weights,
      ),
    ],
  };
}

/** The same stockist, with a function for its recourse. */
export function stockistByFunction(demands) {
  return {
    ...stockist(demands),
    second: stage([], [['demand', 0, [], 0]]),
    technology: sparse([[0]], 1),
    recourse: ({ order }, { demand }) => ({
      value: 3 * Math.max(0, demand - order),
      subgradient: { order: demand > order ? -3 : 0 },
    }),
  };
}

/** A stockist whose shortage y costs y squared. */
export function quadraticStockist(demands) {
  const problem = stockist(demands);
  return { ...problem, second: { ...problem.second, cost: Float64Array.of(0), quadratic: sparse([[2]], 1) } };
}

/** A stockist who may order one pallet of 4 for 5, and can rush whole units only. */
export function integerStockist(demands) {
  const problem = stockist(demands);
  return {
    ...problem,
    first: { ...stage([['order', 5, 0, 1]]), integer: Uint8Array.of(1) },
    second: { ...problem.second, integer: Uint8Array.of(1) },
    technology: sparse([[4]], 1),
  };
}

const whole = (min, max) => fc.integer({ min, max });
const list = (item, length) => fc.array(item, { minLength: length, maxLength: length });

/** Small problems of either sense with randomness of every kind. Some are infeasible, and some unbounded in x. */
export const problems = fc
  .record({
    sense: fc.constantFrom('minimize', 'maximize'),
    unit: fc.constantFrom(1, 1, 1e-3, 1e4),
    constant: whole(-20, 20),
    firstCosts: list(whole(-3, 6), 2),
    firstUpper: fc.constantFrom(8, 8, Infinity),
    costs: list(whole(-3, 8), 2),
    slack: fc.constantFrom(Infinity, Infinity, 3),
    recourse: list(list(whole(-2, 3), 2), 2),
    technology: list(list(whole(-2, 3), 2), 2),
    listed: fc.array(fc.tuple(list(whole(-4, 9), 3), whole(0, 4)), { minLength: 1, maxLength: 5 }),
    others: fc.array(list(whole(0, 4), 3), { minLength: 1, maxLength: 2 }),
  })
  .map((data) => {
    const price = (cost) => (data.sense === 'minimize' ? cost : 0 - cost) * data.unit;
    const columns = data.costs.map((cost, j) => [`y${j}`, price(cost), 0, 6]);
    const rows = data.recourse.map((row, i) => [`r${i}`, 0, [...row, 1], Infinity]);
    return {
      name: 'random',
      sense: data.sense,
      constant: data.constant * data.unit,
      first: stage(
        data.firstCosts.map((cost, j) => [`x${j}`, price(cost), 0, data.firstUpper]),
        [['mix', -Infinity, [1, -1], 5]],
      ),
      second: stage([...columns, ['slack', price(9), 0, data.slack]], rows),
      technology: sparse(data.technology, 2),
      factors: [
        factor(
          [target('rhs', 0), target('technology', 1, 0), target('cost', -1, 0)],
          data.listed.map(([[side, entry, cost]]) => [side, entry, price(cost)]),
          data.listed.map(([, weight], k) => (k === 0 ? weight + 1 : weight)),
        ),
        factor([target('rhs', 1), target('recourse', 0, 1), target('columnUpper', -1, 1)], data.others, undefined, 'b'),
      ],
    };
  });

/** The mean of the worst outcomes, as the least of Rockafellar and Uryasev's function over the outcomes themselves. */
export function tailOf(outcomes, cvar, sense) {
  const sign = sense === 'minimize' ? 1 : -1;
  const costs = outcomes.map(({ objective, probability }) => [sign * objective, probability]);
  const at = (t) => costs.reduce((sum, [cost, p]) => sum + (p * Math.max(0, cost - t)) / (1 - cvar), t);
  return sign * Math.min(...costs.map(([cost]) => at(cost)));
}

/** An LP file that falls into two blocks of different shapes under x. At the optimum x is 2, y1 is 3, y2 is 2 and z is 1. */
export const BLOCKS = `Minimize
 cost: x + 3 y1 + 6 y2 + z
Subject To
 cap: x <= 2
 a: x + y1 >= 5
 b: x + y2 + z >= 5
 c: z <= 1
End
`;
