import { expect, it } from 'vitest';
import { Model, readModel, secondStage, solve } from '../../src/index.js';
import { FARMER } from '../support/cli.js';
import { network, newsvendor } from '../support/builder.js';

const close = (values) =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [name, expect.closeTo(value, 6)]));

it.each(['native', 'highs', 'glpk'])("gives the farmer's sales and prices as profits, on %s", async (backend) => {
  const plan = { wheat: 170, corn: 80, beets: 260 };
  const found = await secondStage(await readModel(FARMER), plan, 'good', { backend });
  expect(found).toMatchObject({
    status: 'optimal',
    scenario: 0,
    recourse: expect.closeTo(310 * 170 + 48 * 150 + 6000 * 36 + 240 * 10),
    values: close({ sell_wheat: 310, sell_corn: 48, sell_beets: 6000, sell_extra_beets: 240 }),
    duals: close({ wheat_feed: -170, corn_feed: -150, beet_harvest: -10 }),
    reducedCosts: close({ sell_beets: 26, buy_wheat: -68 }),
    warnings: [expect.stringMatching(/row land is 510/)],
  });
});

async function expectedRecourse(problem, { firstStage, scenarios }, options) {
  let total = 0;
  for (let scenario = 0; scenario < scenarios; scenario++) {
    const { status, probability, recourse } = await secondStage(problem, firstStage, scenario, options);
    expect(status).toBe('optimal');
    total += probability * recourse;
  }
  return total;
}

it('adds up to the objective of a sample', async () => {
  const { model, demand } = newsvendor();
  model.distribution(demand, { kind: 'uniform', lower: 0, upper: 100 });
  const [problem, options] = [await model.build(), { sample: 9, seed: 4 }];
  const result = await solve(problem, options);
  expect((await expectedRecourse(problem, result, options)) - 2 * result.firstStage.order).toBeCloseTo(
    result.objective,
    6,
  );
});

it('accepts a plan on the edge of feasibility, and names the rows beyond it', async () => {
  const problem = await network(3, 8);
  const result = await solve(problem);
  const building = Object.values(result.firstStage).reduce((total, capacity) => total + capacity);
  expect(building + (await expectedRecourse(problem, result))).toBeCloseTo(result.objective, 6);
  expect(await secondStage(problem, { 'capacity 0': 0, 'capacity 1': 0, 'capacity 2': 0 }, 0)).toMatchObject({
    status: 'infeasible',
    reason: expect.stringMatching(/plant.*market/),
    recourse: null,
    values: null,
  });
});

function shortage(type, cost) {
  const model = new Model();
  const [x, y] = [model.first.variable('x'), model.second.variable('y', { type })];
  model.second.constraint('cover', x.plus(y), '>=', model.parameter('demand'));
  model.maximize(cost(y).times(-1));
  model.scenarios([{ demand: 3.5 }]);
  return model.build();
}

it('keeps whole numbers, which have no duals, unless they are relaxed', async () => {
  const problem = await shortage('integer', (y) => y);
  expect(await secondStage(problem, { x: 1 }, 0)).toMatchObject({ recourse: -3, values: { y: 3 }, duals: null });
  expect(await secondStage(problem, { x: 1 }, 0, { relax: true })).toMatchObject({ duals: close({ cover: -1 }) });
});

it('gives the duals of a quadratic cost, and reports an unbounded scenario and an abort', async () => {
  const problem = await shortage('continuous', (y) => y.times(y));
  expect(await secondStage(problem, { x: 1 }, 0)).toMatchObject({
    ...close({ recourse: -6.25 }),
    duals: close({ cover: -5 }),
  });
  expect((await secondStage(await shortage('continuous', (y) => y.times(-1)), { x: 1 }, 0)).status).toBe('unbounded');
  expect((await secondStage(problem, { x: 1 }, 0, { signal: AbortSignal.abort() })).status).toBe('aborted');
});

it('asks a recourse function, and finds a scenario of a product by its name', async () => {
  const model = new Model();
  model.maximize(model.first.variable('x'));
  for (const name of ['a', 'b']) model.parameter(name);
  model.scenarios(Array.from({ length: 12 }, (_, a) => ({ a })));
  model.scenarios([
    { name: 'low', b: 100 },
    { name: 'lower', b: 50 },
  ]);
  model.recourse(({ x }, { a, b }) =>
    x > b ? { violation: x - b, subgradient: { x: 1 } } : { value: a + b, subgradient: {} },
  );
  const problem = await model.build();
  const found = await secondStage(problem, { x: 60 }, 'a=11, b=low');
  expect(found).toMatchObject({ scenario: 20, name: 'a=11, b=low', recourse: 110, values: null });
  expect((await secondStage(problem, { x: 60 }, 'a=1, b=lower')).status).toBe('infeasible');
});

it.each([
  [/from 0 to 2, not 3/, undefined, 3],
  [/No scenario is named "pour". Did you mean "poor"/, undefined, 'pour'],
  [/no value for "corn"/, { wheat: 1 }, 0],
  [/no plan gives null/, null, 0],
  [/gap does not go with secondStage/, undefined, 0, { gap: 0 }],
])('refuses: %s', async (message, plan = { wheat: 1, corn: 1, beets: 1 }, scenario, options = {}) => {
  await expect(secondStage(await readModel(FARMER), plan, scenario, options)).rejects.toThrow(message);
});
