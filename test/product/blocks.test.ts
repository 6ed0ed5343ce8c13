// Blocks of several shapes, through every method, analysis and writer.
import { readFileSync } from 'node:fs';
import Ajv from 'ajv/dist/2020.js';
import { describe, expect, it } from 'vitest';
import * as lshaped from '../../src/index.js';
import { readMps } from '../../src/io/read.js';
import { strengthen } from '../../src/lshaped/strengthening/strengthen.js';
import { deterministicEquivalent } from '../../src/model/derived/extensive.js';
import { Deadline } from '../../src/base/deadline.js';
import { refusal } from '../io/support.js';
import { runCli, startCli } from '../support/cli.js';
import { corpusPath, describeWithCorpus, importCases, relativeError } from '../support/corpus.js';
import { fixture } from '../support/fixtures.js';
import { lpText, plantedProgram, wholeValue } from '../support/lone-files.js';
import { scratch } from '../support/scratch.js';

const {
  analyze,
  evaluate,
  problemFromJson,
  problemToJson,
  readModel,
  saa,
  secondStage,
  secondStages,
  solve,
  writeModel,
} = lshaped;

const program = plantedProgram(2, [0, 1, 2, 1, 0, 1], { firm: true });
const file = scratch('planted.lp', lpText(program));
const problem = await readModel(file, { split: 'x*' });
const value = await wholeValue(program);
const expectValue = (objective, expected = value) => expect(relativeError(objective, expected)).toBeLessThan(2e-6);
const { firstStage } = await solve(problem, { gap: 1e-10 });

it.each([
  { backend: 'highs', cuts: 'multi' },
  { backend: 'glpk', cuts: 'single', feasibilityCuts: 'all' },
  { cuts: 2, stabilization: 'none' },
  { method: 'extensive' },
])('are solved with %j', async (options) =>
  expectValue((await solve(problem, { method: 'lshaped', ...options })).objective),
);

it('are maximised', async () => {
  const profit = {
    ...program,
    sense: 'maximize',
    constant: -program.constant,
    cost: program.cost.map((cost) => -cost),
  };
  expectValue((await solve(await readModel(scratch('a.lp', lpText(profit))), { method: 'lshaped' })).objective, -value);
});

it('get the links that their big-M rows imply', async () => {
  const each = (length, text) => Array.from({ length }, (_, k) => text(k)).join(' ');
  const towns = (s) => 3 + 2 * (s % 3);
  const costs = each(
    4,
    (f) =>
      `+ ${30 + f} open${f} ${each(6, (s) => each(towns(s), (t) => `+ ${1 + ((f * 7 + t * 5) % 9)} y${f}_${t}_${s}`))}`,
  );
  const demands = each(6, (s) =>
    each(towns(s), (t) => `${each(4, (f) => `+ y${f}_${t}_${s}`)} = ${1 + ((s + t) % 3)}\n`),
  );
  const limits = each(6, (s) => each(4, (f) => `${each(towns(s), (t) => `+ y${f}_${t}_${s}`)} - 900 open${f} <= 0\n`));
  const path = scratch('a.lp', `min ${costs}\nst\n${demands}${limits}binary\n${each(4, (f) => `open${f}`)}\nend`);
  const [depots, best] = [await readModel(path), await wholeValue(await readMps(path))];
  const { problem: stronger } = await strengthen(depots, { links: true, coefficientTightening: true }, new Deadline());
  const [weak, strong] = await Promise.all(
    [depots, stronger].map((one) =>
      wholeValue({
        ...program,
        ...deterministicEquivalent(one),
        constant: 0,
        integer: undefined,
        columnNames: [],
        rowNames: [],
      }),
    ),
  );
  expect(best - strong).toBeGreaterThan(-1e-6);
  expect(best - strong).toBeLessThan((best - weak) / 4);
  expectValue((await solve(depots, { method: 'lshaped' })).objective, best);
});

it('resume from a checkpoint', async () => {
  const options = { method: 'lshaped', checkpoint: scratch('a.checkpoint') };
  expect((await solve(problem, { ...options, maxIterations: 2 })).status).toBe('iteration-limit');
  const { objective, history } = await solve(await readModel(file, { split: 'x*' }), options);
  expect(history[0].iteration).toBe(3);
  expectValue(objective);
});

it.each(['lshaped', 'extensive'])('name the rows of a block that no plan meets, under %s', async (method) => {
  const text = lpText(program).replace(/(demand_3_2:.*>=).*/, '$1 1e4');
  const { infeasibility } = await solve(await readModel(scratch('a.lp', text), { split: 'x*' }), { method });
  const { rows } = infeasibility.scenarios.find(({ scenario }) => scenario === 3);
  expect(rows).toContain('demand_3_2');
  expect(rows.filter((row) => !/^[a-z]+_3_/.test(row))).toEqual([]);
});

it("give values and duals in the file's names and in the units of its objective", async () => {
  const { duals, reducedCosts, objective } = await solve(problem, { gap: 1e-10, duals: true });
  const [values, prices, rates] = [{ ...firstStage }, { ...duals }, { ...reducedCosts }];
  for await (const block of secondStages(problem, firstStage, { duals: true })) {
    Object.assign(values, block.values);
    Object.assign(prices, block.duals);
    Object.assign(rates, block.reducedCosts);
    expect((await secondStage(problem, firstStage, block.name)).recourse).toBeCloseTo(block.recourse, 6);
  }
  expect([Object.keys(values), Object.keys(prices).sort()]).toEqual([
    program.columnNames,
    [...program.rowNames].sort(),
  ]);
  expectValue(
    program.columnNames.reduce((sum, name, j) => sum + program.cost[j] * values[name], program.constant),
    objective,
  );
  const reduced = [...program.cost];
  const { starts, indices, values: entries } = program.matrix;
  program.rowNames.forEach((name, i) => {
    for (let k = starts[i]; k < starts[i + 1]; k++) reduced[indices[k]] -= prices[name] * entries[k];
  });
  expect(program.columnNames.map((name) => rates[name])).toEqual(reduced.map((rate) => expect.closeTo(rate, 5)));
});

describe('have no distribution', () => {
  it('so an evaluation has the sum and its parts, and no more', async () => {
    let sum = program.constant + Object.values(firstStage).reduce((total, x, j) => total + x * program.cost[j], 0);
    const result = await evaluate(problem, firstStage, { onOutcome: ({ objective }) => (sum += objective) });
    expect(result).toMatchObject({ mean: null, standardDeviation: null, quantiles: null });
    for (const total of [result.objective, sum]) expectValue(total);
  });

  it.each([
    ['CVaR', () => solve(problem, { cvar: 0.5 })],
    ['CVaR', () => evaluate(problem, firstStage, { cvar: 0.5 })],
    ['A sample', () => solve(problem, { sample: 3 })],
    ['analyze', () => analyze(problem)],
    ['saa', () => saa(problem, { sample: 3 })],
  ])('so %s is refused', async (subject, call) => {
    expect((await refusal(call())).message).toMatch(new RegExp(`^${subject}.* merely added up`));
  });

  it('and the report shows none', async () => {
    const page = scratch('a.html');
    expect((await runCli('solve', file, '--split', 'x*', '--report', page)).code).toBe(0);
    expect(readFileSync(page, 'utf8')).toMatch(/<p>Blocks: 6\./);
    expect(readFileSync(page, 'utf8')).not.toMatch(/at or below|feasible in no/);
  });
});

describe('are written', () => {
  const schemaOf = (version) => JSON.parse(readFileSync(`schema/model-${version}.schema.json`, 'utf8'));

  it('as JSON of version 2, with nothing lost', () => {
    const text = problemToJson(problem);
    const fits = new Ajv().addSchema(schemaOf(1), 'model-1.schema.json').compile(schemaOf(2));
    expect(fits(JSON.parse(text)), JSON.stringify(fits.errors)).toBe(true);
    expect(problemFromJson(text)).toEqual(problem);
    expect(() => problemFromJson(text.replace('"version": 2', '"version": 1'))).toThrow(/needs version 2/);
    expect(() => problemFromJson(text.replace('"columns":[0,1,', '"columns":[0,0,'))).toThrow(/shape of outcome 1/);
  });

  it('as a stored model of version 2 has them', async () => {
    const stored = problemFromJson(fixture('blocks-2.json'));
    expect((await solve(stored)).objective).toBeCloseTo(10, 6);
    expect(await secondStage(stored, { size: 4 }, 1)).toMatchObject({ recourse: 3, values: { gas: 1, oil: 0 } });
  });

  it('as MPS, under their own names', async () => {
    const path = scratch('a.mps');
    await writeModel(problem, path);
    const copy = await readMps(path);
    expect([[...copy.columnNames].sort(), [...copy.rowNames].sort()]).toEqual(
      [program.columnNames, program.rowNames].map((names) => [...names].sort()),
    );
    expectValue(await wholeValue(copy));
  });

  it('as SMPS, with a warning of what that cannot hold', async () => {
    const path = scratch('a.smps');
    expect((await writeModel(problem, path)).warnings.join()).toMatch(/no blocks that are added up.*own names/);
    expectValue((await solve(await readModel(path))).objective);
  });
});

it('inspect says what was found, and how to override it', async () => {
  const found = scratch('a.lp', lpText(plantedProgram(1, [0, 1, 0, 1, 0], { sizeOf: (shape) => 9 + shape })));
  const { stdout } = await runCli('inspect', found);
  expect(stdout).toMatch(
    /found: the columns that link.*\n +x0, x1, x2\n.*--split[^]*Blocks +5, added up[^]*3 with 12 rows/,
  );
  expect(JSON.parse((await runCli('inspect', found, '--json')).stdout)).toMatchObject({
    split: { by: 'linking', columns: ['x0', 'x1', 'x2'] },
    additive: true,
    shapes: [
      { scenarios: 3, rows: 12 },
      { scenarios: 2, rows: 13 },
    ],
  });
});

describeWithCorpus('the public folders and lone files', () => {
  it.each(importCases())('$name gives its value', async ({ arguments: args, expected }) => {
    const { code, stdout, stderr } = await startCli([...args, '--json'], { cwd: corpusPath('.') }).done;
    expect(code, stderr).toBe(0);
    expectValue(JSON.parse(stdout).objective, expected.objective);
  });
});
