import { describe, expect, test } from 'vitest';
import { evaluate, solve } from '../../../src/index.js';
import { lotsModel } from '../../support/mixed-recourse.js';
import { randomModel, toProblem } from '../../support/random-problem.js';

const PRICED = { method: 'lshaped', threads: 1 };
const CVAR = { cvar: 0.7, cvarWeight: 0.6 };
const lots = (seed, plants, scenarios = 4) => lotsModel(seed, { plants, markets: 2, scenarios });
const withColumns = (model, change) => ({ ...model, x: model.x.map(change), y: model.y.map(change) });
const withCostsTimes = (model, factor) => withColumns(model, (column) => ({ ...column, cost: column.cost * factor }));

/** The same lots, with every amount counted in a unit that is so many times smaller. */
function withAmountsTimes(model, factor) {
  const entries = (values, columns) => values?.map((value, j) => (columns[j].integer ? value * factor : value));
  const row = (own) => ({ ...own, x: entries(own.x, model.x), y: entries(own.y, model.y) });
  const [{ targets, outcomes }] = model.factors;
  const demands = outcomes.map(({ weight, values }) => ({ weight, values: values.map((value) => value * factor) }));
  return {
    ...withColumns(model, (column) =>
      column.integer ? column : { cost: column.cost / factor, upper: (column.upper ?? Infinity) * factor },
    ),
    firstRows: model.firstRows.map(row),
    rows: model.rows.map(row),
    factors: [{ targets, outcomes: demands }],
  };
}

/** The same lots, with each capacity held only by a huge multiple of its switch. */
const withHugeSwitches = (model) => ({
  ...model,
  x: model.x.map((column) => (column.integer ? column : { ...column, upper: Infinity })),
  firstRows: model.firstRows.map((row) => ({ ...row, x: row.x.map((value) => (value < 0 ? -1e10 : value)) })),
});

/** A model in other numbers has the same optimum, in about as many sweeps. */
async function expectAlike(plain, other, { back = (value) => value, ...options } = {}) {
  const expected = await solve(toProblem(plain), { ...PRICED, ...options });
  const result = await solve(toProblem(other), { ...PRICED, ...options, maxIterations: 10 + 2 * expected.iterations });
  expect([expected.status, result.status]).toEqual(['optimal', 'optimal']);
  expect(back(result.objective) / expected.objective).toBeCloseTo(1, 5);
}

describe('branch-and-price', () => {
  test('takes amounts in millions', () => expectAlike(lots(1, 2, 3), withAmountsTimes(lots(1, 2, 3), 1e6)));

  test.each([102, 110, 122, 124])('takes CVaR of money in billions, on model %i', (seed) =>
    expectAlike(lots(seed, 2), withCostsTimes(lots(seed, 2), 1e9), { ...CVAR, back: (value) => value / 1e9 }),
  );

  test('branches on a switch that a huge coefficient keeps nearly at 0', () =>
    expectAlike(lots(115, 3), withHugeSwitches(lots(115, 3))));

  test('does not split a huge range by tenths', () => {
    const model = lotsModel(102, { plants: 2, markets: 2, scenarios: 4, fixedCosts: false });
    const firstRows = [{ upper: 1e12, x: [1, 1] }];
    return expectAlike(model, { ...model, x: model.x.map(({ cost }) => ({ cost })), firstRows });
  });

  test.each([280, 417, 423])('takes 1e9 for infinity, on model %i', (seed) => {
    const model = randomModel(seed, 'mixed');
    const far = (own) => ({ ...own, lower: Math.max(own.lower, -1e9), upper: Math.min(own.upper, 1e9) });
    return expectAlike(model, withColumns(model, far));
  });

  test('keeps to a bound that only looks like infinity', async () => {
    // Half a switch needs none of the amount, and a whole one 2e7 less what is bought at 1.
    const problem = toProblem({
      x: [{ cost: 1 }],
      y: [
        { cost: 1, upper: 1, integer: true },
        { cost: 0.5, upper: 1e7 },
      ],
      rows: [
        { lower: 1, x: [0], y: [2, 0] },
        { lower: -2e7, x: [1], y: [-4e7, 1] },
      ],
    });
    expect(await solve(problem, PRICED)).toMatchObject({ status: 'optimal', objective: 1 + 0.5e7 + 1e7 });
  });

  test('closes a gap of 0 under a large constant', () =>
    expectAlike(lots(103, 3), { ...lots(103, 3), constant: 1e9 }, { gap: 0, back: (value) => value - 1e9 }));

  test.each([1, -1])('lets a whole number meet a row that it misses by rounding, with sign %i', async (sign) => {
    const side = 0.1 * 3 * 10;
    expect(side).toBeGreaterThan(3);
    const problem = toProblem({
      x: [{ cost: 1 }],
      y: [{ cost: sign, lower: -9, upper: 9, integer: true }],
      rows: [{ lower: side, x: [0], y: [sign] }],
    });
    const result = await solve(problem, PRICED);
    expect(result).toMatchObject({ status: 'optimal', objective: 3 });
    expect((await evaluate(problem, result.firstStage)).objective).toBeCloseTo(3, 12);
  });
});
