import Ajv from 'ajv/dist/2020.js';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { Model, problemFromJson, problemToJson, readModel, solve, sum, writeModel } from '../../src/index.js';
import { runCli } from '../support/cli.js';
import { fixture } from '../support/fixtures.js';
import { folderWith, scratch } from '../support/scratch.js';
import { edit, refusal } from './support.js';

const RETURNS = 'year,r_0,r_1,weight\n2001,0.1,0.3,1\n2002,0.05,-0.2,2\n';
const OTHER = 'r_0;r_1\n-0,1;0,5\n0,2;0,25\n0;0\n';

/** The loss below a target is paid for. `target` is both a parameter and a row, and `weight` is a column. */
function portfolio(table, target = (model, parameter) => model.distribution(parameter, COIN)) {
  const model = new Model('portfolio');
  const held = [0, 1].map((k) => model.first.variable(`x_${k}`));
  const gain = sum(held.map((x, k) => x.times(model.parameter(`r_${k}`).plus(1))));
  const [loss, wanted] = [model.second.variable('weight'), model.second.variable('wanted')];
  const parameter = model.parameter('target');
  model.first.constraint('budget', sum(held), '==', 1);
  model.second.constraint('target', wanted, '==', parameter.times(2));
  model.second.constraint('short', loss.plus(gain), '>=', wanted);
  model.maximize(gain.minus(loss.times(3)));
  model.scenariosFromCsv(table);
  target(model, parameter);
  return model.build();
}
const COIN = { kind: 'discrete', values: [0.5, 0.55], probabilities: [0.5, 0.5] };

async function withTable(table, options = {}, problem = undefined) {
  const path = folderWith({ 'model.json': problemToJson(problem ?? (await portfolio(RETURNS))), 'table.csv': table });
  return readModel(path('model.json'), { scenarios: path('table.csv'), ...options });
}

describe('a saved model', () => {
  it('keeps its parameters in version 2, which fits the schema and the stored file', async () => {
    const problem = await portfolio(RETURNS);
    const [first, second] = [1, 2].map((version) =>
      JSON.parse(readFileSync(`schema/model-${version}.schema.json`, 'utf8')),
    );
    const fits = new Ajv().addSchema(first, 'model-1.schema.json').compile(second);
    expect(JSON.parse(problemToJson(problem))).toMatchObject({ version: 2, parameters: ['r_0', 'r_1', 'target'] });
    expect(fits(JSON.parse(problemToJson(problem)))).toBe(true);
    expect(problemFromJson(problemToJson(problem))).toEqual(problem);
    expect(problemFromJson(fixture('portfolio-2.json'))).toEqual(problem);
  });

  it('forgets them once its factors have been exchanged', async () => {
    const problem = await portfolio(RETURNS);
    expect(JSON.parse(problemToJson({ ...problem, factors: problem.factors.slice(1) })).version).toBe(1);
  });

  it.each([
    ['[[2,"target"]]', '[[2,"targt"]]', /is no parameter. Did you mean "target"/],
    ['[[2,"target"]]', '[[]]', /formulas\[4\]\[0\] is empty/],
    ['[[2,"target"]]', '[], []', /formulas has 6 entries where 5/],
    ['"version": 2', '"version": 1', /parameters needs version 2/],
  ])('is refused with %s as %s', async (from, to, message) => {
    const text = edit(problemToJson(await portfolio(RETURNS)), from, to);
    expect(() => problemFromJson(text)).toThrow(message);
  });

  it('takes the table that the builder took, and keeps its other factors', async () => {
    expect(await withTable(RETURNS)).toEqual(await portfolio(RETURNS));
    const [read, built] = [await withTable(OTHER), await portfolio(OTHER)];
    expect([read.factors, read.formulas]).toEqual([built.factors, built.formulas]);
  });

  it('takes a table of all its parameters, which joins its factors', async () => {
    const table = 'target,r_0,r_1\n0.5,0.1,0.3\n0.6,0,-0.1';
    const [read, built] = [await withTable(table), await portfolio(table, () => undefined)];
    expect((await solve(read)).objective).toBeCloseTo((await solve(built)).objective, 9);
    expect(problemFromJson(problemToJson(read)).formulas).toEqual(read.formulas);
  });

  it('still takes a table of rows and columns, and says so where a header could be either', async () => {
    expect(await withTable('RHS:target\n1\n2')).toMatchObject({ warnings: [] });
    const { factors, warnings } = await withTable('target,COST:wanted\n1,0\n2,1');
    expect([...factors[0].outcomes.values]).toEqual([1, 0, 2, 1]);
    expect(warnings).toEqual([expect.stringMatching(/"target" was read as a row or a column/)]);
  });

  it.each([
    ['r_0\n1', /table.csv:1: The parameter "r_1" is drawn together with those of the table/],
    ['r_0,r_1,r_2\n1,2,3', /"r_2" names nothing in the model. Its parameters are r_0, r_1, target. To pass over/],
    ['r_0,r_1\n1,inf', /table.csv:2: r_1 must be a finite number/],
    ['tagret\n1', /Did you mean "target"/],
  ])('refuses %j', async (table, message) => {
    expect((await refusal(withTable(table))).message).toMatch(message);
  });

  it('as SMPS warns of no name that it made up itself, and gets no hint that would change a meaning', async () => {
    const path = folderWith({ 'table.csv': RETURNS });
    expect((await writeModel(await portfolio(RETURNS), path('model.mps'))).warnings).toEqual([]);
    await writeModel(await portfolio(RETURNS), path('model'));
    const { message } = await refusal(readModel(path('model'), { scenarios: path('table.csv') }));
    expect(message).toMatch(/"r_0" names nothing/);
    expect(message).not.toContain('x_0');
  });
});

it('--ignore-columns passes over columns', async () => {
  const model = scratch('model.json', problemToJson(await portfolio(RETURNS)));
  const table = scratch('table.csv', 'r_0,"index[a,b]",r_1,r_2\n0.1,7,0.3,9\n');
  const inspect = async (...flags) =>
    (await runCli('inspect', model, '--scenarios', table, '--ignore-columns', ...flags)).code;
  expect([await inspect('index[a,b], r_*'), await inspect('r_*')]).toEqual([0, 2]);
});
