import { readFileSync } from 'node:fs';
import Ajv from 'ajv/dist/2020.js';
import { describe, expect, test } from 'vitest';
import { frontier, Model, openSolver, problemFromJson, problemToJson, solve, sum } from '../../src/index.js';
import { expectNear } from '../support/analysis.js';
import { fixture } from '../support/fixtures.js';

const VALUES = { budget: 30, price: 2, most: 9, least: 1, bulk: 2, toll: 4, loss: 0.9, speed: 1, spare: 3, reserve: 1 };

/** A known number in every place that takes one. With `plain` they are written as numbers. */
function depots(values = VALUES, plain = false) {
  const model = new Model('depots');
  const pairs = Object.entries(values).map(([name, value]) => [name, plain ? value : model.parameter(name, { value })]);
  const { budget, price, most, least, bulk, toll, loss, speed, spare, reserve } = Object.fromEntries(pairs);
  const [demand, rent] = [model.parameter('demand'), model.parameter('rent')];
  const a = model.first.variable('a', { upper: most });
  const b = model.first.variable('b', { lower: least, type: 'integer', upper: 20 });
  model.first.constraint('spend', sum(a.times(price), b.times(bulk).times(price), b), '<=', budget);
  model.first.range('balance', sum(-9, least), a.minus(b), most);
  const [sent, short] = [model.second.variable('sent', { upper: sum(spare, 9) }), model.second.variable('short')];
  model.second.constraint('stock', sum(sent, reserve), '<=', sum(a.times(loss), b.times(2)));
  model.second.constraint('meet', sum(sent.times(speed), short), '>=', demand);
  model.minimize(sum(a.times(price), a.times(rent), b.times(5), short.times(toll).times(2)));
  model.scenarios({ demand: [4, 9, 15], rent: [0, 0.1, 0.3] });
  return model.build();
}

const optimumOf = async (values) => (await solve(await depots(values, true), { method: 'extensive' })).objective;

describe('a parameter with a known value', () => {
  test.each(['native', 'wasm', 'highs'])('gives the answers of the plain model along edits, on %s', async (backend) => {
    const solver = await openSolver(problemFromJson(problemToJson(await depots())), { backend, method: 'lshaped' });
    const values = { ...VALUES };
    const optima = new Set();
    const edits = [{}, { budget: 16 }, { price: 1 }, { loss: 1.6 }, { speed: 0.5 }, { spare: -4 }, { toll: 1 }];
    edits.push(
      { toll: 9, least: 3 },
      { spare: 20 },
      { reserve: 5 },
      { most: 2 },
      { bulk: 0 },
      { loss: 0 },
      { speed: 2 },
    );
    for (const parameters of edits) {
      solver.edit({ parameters });
      const expected = await optimumOf(Object.assign(values, parameters));
      expectNear((await solver.solve()).objective, expected);
      optima.add(expected);
    }
    expect(optima.size).toBeGreaterThan(11);
    await solver.dispose();
  });

  test('keeps the second stage, and so the cuts, where it stands only in the first', async () => {
    const solver = await openSolver(await depots());
    const { second, technology } = solver.problem;
    solver.edit({ parameters: { budget: 20, price: 3 } });
    expect(solver.problem.second).toBe(second);
    expect(solver.problem.technology).toBe(technology);
  });

  test('outlasts the removal of a row, and gives way to a number that the same edit states', async () => {
    const solver = await openSolver(await depots());
    solver.edit({ rows: { spend: null } });
    solver.edit({ parameters: { most: 5, price: 7 }, costs: { a: 1 } });
    const { first } = problemFromJson(problemToJson(solver.problem));
    expect([first.rowNames, first.rowUpper[0], first.cost[0]]).toEqual([['balance'], 5, 1]);
  });

  test('can be the number that a frontier varies', async () => {
    const { points } = await frontier(await depots(), { vary: 'parameter:budget', from: 10, to: 30, points: 3 });
    for (const { value, objective } of points) expectNear(objective, await optimumOf({ ...VALUES, budget: value }));
  });

  test('comes in families, and survives a second build', async () => {
    const model = new Model();
    const floor = model.parameters('floor', [['p', 'q']], { value: (key) => (key === 'p' ? 1 : 2) });
    const price = model.parameter('price', { value: 3 });
    model.parameter('idle', { value: 0 });
    model.minimize(
      model.first
        .variables('x', [['p', 'q']], (key) => ({ lower: floor.at(key) }))
        .sum()
        .times(price),
    );
    expect(problemToJson(await model.build())).toBe(problemToJson(await model.build()));
    const solver = await openSolver(await model.build());
    solver.edit({ parameters: { 'floor[q]': 5 } });
    expect(await solver.solve()).toMatchObject({ objective: 18, warnings: ['The parameter idle is used nowhere.'] });
    await solver.dispose();
  });

  test.each([
    [
      ({ model, k, d, y }) => model.second.constraint('c', y, '>=', d.plus(k)),
      /A limit of c holds both k, .* uncertain d/,
    ],
    [
      ({ model, k, d, y }) => model.second.constraint('c', y.times(k).plus(y.times(d)), '>=', 1),
      /coefficient of y in c/,
    ],
    [({ model, k, d }) => model.second.variable('z', { upper: k.times(d) }), /upper bound of z holds both/],
    [({ model, k, d, y }) => model.minimize(y.times(k.plus(d))), /cost of y holds both/],
    [({ model, k, y }) => model.minimize(y.plus(k)), /constant takes no known parameter/],
    [({ model, k, d }) => model.first.variable('z', { upper: k.plus(d) }), /d, which the first stage cannot know/],
    [({ model }) => model.scenarios([{ k: 1 }]), /k was declared with a known value/],
    [({ model, k }) => model.distribution(k, { kind: 'uniform', lower: 0, upper: 1 }), /cannot be uncertain too/],
    [({ model }) => model.parameter('p', { value: NaN }), /value of p must be a finite number/],
  ])('is refused by name where it cannot stand: %#', (misuse, message) => {
    const model = new Model();
    const [k, d, y] = [model.parameter('k', { value: 1 }), model.parameter('d'), model.second.variable('y')];
    expect(() => misuse({ model, k, d, y })).toThrow(message);
  });

  test.each([
    [{ bugdet: 1 }, /"bugdet", which is no parameter with a known value.*budget/],
    [{ demand: 1 }, /"demand" is uncertain/],
    [{ budget: 1, price: '2' }, /parameter price must be a number/],
    [{ bulk: 1e15, price: 1e15 }, /coefficient of b in spend/],
    [{ toll: 1 }, /Each scenario has its own value for the cost of short/],
  ])('refuses the edit %j, and stays as it was', async (parameters, message) => {
    const solver = await openSolver(await depots());
    solver.edit({ scenarios: { 1: { costs: { short: 3 } } } });
    const { problem } = solver;
    expect(() => solver.edit({ parameters })).toThrow(message);
    expect(solver.problem).toBe(problem);
  });
});

describe('known parameters in JSON', () => {
  const STORED = fixture('depots-3.json');
  const schemaOf = (version) => JSON.parse(readFileSync(`schema/model-${version}.schema.json`, 'utf8'));

  test('have a stored model, which fits the schema and is written as it was read', async () => {
    const ajv = new Ajv().addSchema(schemaOf(1), 'model-1.schema.json').addSchema(schemaOf(2), 'model-2.schema.json');
    expect(ajv.validate(schemaOf(3), JSON.parse(STORED))).toBe(true);
    for (const problem of [problemFromJson(STORED), await depots()])
      expect(JSON.parse(problemToJson(problem))).toEqual(JSON.parse(STORED));
  });

  test('take effect where a value was changed in the file', () => {
    const model = JSON.parse(STORED);
    model.known.parameters[0].value = 31;
    const { first, warnings } = problemFromJson(JSON.stringify(model));
    expect([first.rowUpper[0], ...warnings]).toEqual([31, expect.stringContaining('than the file states in spend')]);
  });

  test.each([
    [(model) => (model.version = 2), /known needs version 3/],
    [({ known }) => (known.numbers[0].column = 'c'), /names "c", which is no first-stage column/],
    [({ known }) => (known.numbers[0].row = 'spend'), /row does not go with the kind columnUpper/],
    [({ known }) => (known.numbers[0].formula = [[1, 'demand']]), /no known parameter/],
    [({ known }) => known.numbers.push(known.numbers[0]), /second formula for one number/],
  ])('name a fault and its place: %#', (spoil, message) => {
    const model = JSON.parse(STORED);
    spoil(model);
    expect(() => problemFromJson(JSON.stringify(model))).toThrow(message);
  });
});
