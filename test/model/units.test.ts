import Ajv from 'ajv/dist/2020.js';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Model, openSolver, problemFromJson, problemToJson } from '../../src/index.js';
import { unitOf } from '../../src/model/units.js';

function grid(...units) {
  const model = new Model();
  const size = model.first.variables('size', [['wind', 'store']]);
  model.first.constraint('site', size.sum(), '>=', 1);
  model.minimize(size.sum());
  for (const some of units) model.units(some);
  return model.build();
}

test('units add up over calls, a member overrides its family, and JSON keeps them', async () => {
  const problem = await grid({ objective: '€', variables: { size: 'MW' } }, { variables: { 'size[store]': 'MWh' } });
  const { version, units } = JSON.parse(problemToJson(problem));
  expect([version, units.objective]).toEqual([3, '€']);
  const { columns } = problemFromJson(problemToJson(problem)).units;
  expect(['size[wind]', 'size[store]', 'toString'].map((name) => unitOf(columns, name))).toEqual([
    'MW',
    'MWh',
    undefined,
  ]);
});

test('a model with units fits the schema', async () => {
  const schemaOf = (version) => JSON.parse(readFileSync(`schema/model-${version}.schema.json`, 'utf8'));
  const ajv = new Ajv().addSchema(schemaOf(1), 'model-1.schema.json').addSchema(schemaOf(2), 'model-2.schema.json');
  const stored = JSON.parse(problemToJson(await grid({ objective: '€', constraints: { site: 'MW' } })));
  expect([stored, { ...stored, units: { objective: '' } }].map((one) => ajv.validate(schemaOf(3), one))).toEqual([
    true,
    false,
  ]);
});

test('a row that an edit removes takes its unit with it', async () => {
  const solver = await openSolver(await grid({ constraints: { site: 'MW' } }));
  solver.edit({ rows: { site: null } });
  expect(problemFromJson(problemToJson(solver.problem)).units.rows).toEqual({});
  await solver.dispose();
});

test.each([
  [{ variables: { sise: 'MW' } }, /"sise" has a unit, but is no variable.*size/],
  [{ constraints: { size: 'MW' } }, /no constraint/],
  [{ variables: { size: 3 } }, /unit of size must be a text/],
  [{ objective: '' }, /unit of the objective/],
  [{ size: 'MW' }, /unknown key "size"/],
])('the builder refuses the units %j', async (units, message) => {
  await expect(async () => grid(units)).rejects.toThrow(message);
});

test.each([
  [{ units: { rows: { sight: 'MW' } } }, /sight.* names none of the rows/],
  [{ units: { objective: '' } }, /objective is empty/],
  [{ units: { objective: '€' }, version: 2 }, /units needs version 3/],
])('a JSON model with %j is refused', async (change, message) => {
  const stored = { ...JSON.parse(problemToJson(await grid())), version: 3, ...change };
  expect(() => problemFromJson(JSON.stringify(stored))).toThrow(message);
});
