import Ajv from 'ajv/dist/2020.js';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { InputError, problemFromJson, problemToJson, readModel, solve, writeModel } from '../../src/index.js';
import { depot, PROMISES } from '../support/depot.js';
import { corpusPath, describeWithCorpus } from '../support/corpus.js';
import { fixturePath } from '../support/fixtures.js';
import { randomLinked } from '../support/linking.js';
import { expectSameAnswer, forSeeds, NO_LIMIT } from '../support/properties.js';
import { folderWith, scratch } from '../support/scratch.js';

const STORED = readFileSync(fixturePath('promises-3.json'), 'utf8');

describe('version 3 of the JSON format', () => {
  const schemaOf = (version) => JSON.parse(readFileSync(`schema/model-${version}.schema.json`, 'utf8'));
  const fits = new Ajv()
    .addSchema(schemaOf(1), 'model-1.schema.json')
    .addSchema(schemaOf(2), 'model-2.schema.json')
    .compile(schemaOf(3));

  test('has a stored model of every kind, which fits the schema and is written as it was read', async () => {
    const problem = problemFromJson(STORED);
    expect(fits(JSON.parse(STORED))).toBe(true);
    expect(JSON.parse(problemToJson(problem))).toEqual(JSON.parse(STORED));
    expect((await solve(problem)).objective).toBeCloseTo(26 + 80 + 65 + 30, 4);
  });

  test.each([
    ['"version": 3', '"version": 2', /linking needs version 3/],
    ['"level":0.8', '"level":1', /level must be from 0/],
    ['"limit":2', '"limt":2', /limit/],
    ['"kind":"cvar"', '"kind":"var"', /kind/],
  ])('and its schema both refuse %s as %s', (from, to, message) => {
    expect(() => problemFromJson(STORED.replace(from, to))).toThrow(message);
    expect(fits(JSON.parse(STORED.replace(from, to)))).toBe(false);
  });
});

test.each(['model.json', 'model.smps', 'model.mps'])(
  'random models keep their answer as %s',
  { timeout: NO_LIMIT },
  (name) =>
    forSeeds(25, async (seed) => {
      const [problem, path] = [randomLinked(seed, Object.keys(PROMISES)), scratch(name)];
      try {
        const expected = await solve(problem, { method: 'extensive' });
        await writeModel(problem, path);
        expectSameAnswer(await solve(await readModel(path), { method: 'extensive' }), expected);
      } catch (error) {
        if (!(error instanceof InputError && /nothing limits how far|limits move apart/.test(error.message)))
          throw error;
      }
    }),
);

test('other scenarios from a table keep the constraints', async () => {
  const path = folderWith({ 'rows.csv': 'served\n10\n30\n', 'parameters.csv': 'demand\n10\n30\n' });
  const problem = await depot(PROMISES.expectation.promise, { direct: true });
  await writeModel(problem, path('depot.json'));
  for (const table of ['rows.csv', 'parameters.csv'])
    expect((await solve(await readModel(path('depot.json'), { scenarios: path(table) }))).objective).toBeCloseTo(20, 4);
});

describe('a stoch file', () => {
  const CORE =
    'NAME TWO\nROWS\n N COST\n G A\n G B\nCOLUMNS\n    X COST 1 A 1\n    Y COST 1 B 1\nRHS\n    RHS A 1 B 1\nENDATA\n';
  const TIME =
    'TIME TWO\nPERIODS EXPLICIT\n    P1\n    P2\nROWS\n    A P2\n    B P2\nCOLUMNS\n    X P1\n    Y P1\nENDATA\n';
  const SCENARIOS = 'SCENARIOS\n SC S1 ROOT 0.5 P2\n    RHS B 5\n SC S2 ROOT 0.5 P2\n    RHS A 7\n';
  const read = (sections) =>
    readModel(
      folderWith({ 'two.cor': CORE, 'two.tim': TIME, 'two.sto': `STOCH TWO\n${sections}\n${SCENARIOS}ENDATA\n` })(
        'two',
      ),
    );

  test.each([
    ['CHANCE\n G SET A 0.5\n G SET B 0.5', 2],
    ['CHANCE JOINT\n JG SET BOTH 0.5\n    A\n    B', 6],
    ['ICC\n L SET A 1', 10],
    ['EXPECT\n E SET A\n E SET B', 7],
    ['CVAR\n L SET A 0.25', 10],
  ])('reads %j', async (sections, objective) => {
    expect((await solve(await read(sections))).objective).toBeCloseTo(objective, 4);
  });

  test('counts only the first set of a section, and says so', async () => {
    const { linking, warnings } = await read('ICC\n L ONE A 1\n L TWO A 2\n L TWO B 2');
    expect(linking).toEqual([{ kind: 'shortfall', row: 0, limit: 1 }]);
    expect(warnings).toEqual([expect.stringContaining('Only the first set of ICC, ONE, counts. Ignored: TWO')]);
  });

  test.each([
    ['CHANCE\n G SET A 95', /two.sto:3: The probability of A must be/],
    ['CHANCE\n L SET A 0.5', /two.sto:3: A line of CHANCE begins with G/],
    ['CHANCE\n G SET C 0.5', /two.sto:3: .*"C"/],
    ['CHANCE\n G SET COST 0.5', /two.sto:3: COST is an N row/],
    ['CHANCE\n JG SET BOTH 0.5', /needs its rows/],
    ['ICC\n L SET A 1\nEXPECT\n E SET A', /two.sto:5: Line 3 has made A/],
  ])('refuses %j', async (sections, message) => {
    await expect(read(sections)).rejects.toThrow(message);
  });
});

describeWithCorpus('the example of Klein Haneveld and van der Vlerk', () => {
  test.each([
    ['icc', -10 / 3],
    ['cc', 0],
  ])('has its published optimum under %s', async (kind, objective) => {
    const files = ['hv21.cor', 'hv21.tim', `hv21-${kind}.sto`].map((file) => corpusPath(`smps/textbook/${file}`));
    expect((await solve(await readModel(files))).objective).toBeCloseTo(objective, 5);
  });
});
