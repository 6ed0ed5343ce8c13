// Stored outputs of version 1. They are never written again: a later release must still agree with them. A version may
// gain fields, so some have a second fixture. The JSON model and the checkpoint have theirs in io/json.test.ts,
// io/parameters.test.ts, blocks.test.ts and checkpoint/file.test.ts.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { problemToJson, readModel } from '../../src/index.js';
import { readPlanFor } from '../../src/io/plan.js';
import { expectNear, farmer, FARMER_PLAN } from '../support/analysis.js';
import { FARMER, ROOT, runCli, STORE } from '../support/cli.js';
import { fixture, fixturePath } from '../support/fixtures.js';
import { scratch } from '../support/scratch.js';
import { fieldsOf } from './fields.js';

const UNDER_POLICY = [STORE, '--policy', fixturePath('policy-1-store.json')];

/** Techniques come and go, so the names of a strategy's choices are no promise. */
const promisedIn = (output) => fieldsOf(output).filter((field) => !/\bstrategy\./.test(field));

test.each([
  'result-1.json',
  'result-1-duals.json',
  'evaluation-1.json',
  'analysis-1.json',
  'saa-1.json',
  'solution-1.csv',
])('the stored %s opens as a plan', async (file) => {
  const plan = await readPlanFor(fixturePath(file), farmer, []);
  for (const [name, acres] of Object.entries(FARMER_PLAN)) expectNear(plan[name], acres);
});

test.each([
  ['result-1', 'objective bound', ['solve', FARMER]],
  [
    'evaluation-1',
    'mean standardDeviation tail',
    ['evaluate', FARMER, '--first-stage', fixturePath('saa-1.json'), '--cvar', '0.5'],
  ],
  ['analysis-1', 'evpi vss', ['analyze', FARMER]],
  [
    'saa-1',
    'lower.mean upper.mean evaluation',
    ['saa', FARMER, '--sample', '6', '--replications', '3', '--evaluation', '60'],
  ],
  ['result-1-duals', 'duals.land objectiveByStage.first objectiveByStage.second', ['solve', FARMER, '--duals']],
  ['result-1-advice', 'iterations', ['solve', FARMER, '--max-iterations', '2', '--stabilization', 'none']],
  ['inspection-1-split', 'scenarios split.columns.length', ['inspect', join(ROOT, 'examples/heating.lp')]],
  [
    'frontier-1',
    'points.0.mean points.1.objective points.2.tail',
    ['frontier', FARMER, '--cvar', '0.5', '--points', '3'],
  ],
  ['result-1-reduction', 'reduction.full.scenarios', ['solve', FARMER, '--reduce', '2', '--cvar', '0.5']],
  [
    'result-1-linking',
    'objective linking.1.value linking.3.givenUp.0.scenario',
    ['solve', fixturePath('promises-3.json'), '--duals'],
  ],
  ['multistage-1', 'objective bound firstStage.buy1', ['solve', STORE]],
  ['multistage-1-sddp', 'bound estimate.paths', ['solve', STORE, '--paths', '20']],
  ['multistage-inspection-1', 'stages treeNodes', ['inspect', STORE]],
  ['simulation-1', 'bound objectives.length', ['simulate', ...UNDER_POLICY, '--paths', '2']],
  [
    'decision-1',
    'objective marginalValues.buy1',
    ['decide', ...UNDER_POLICY, '--stage', '3', '--state', 'buy1=5', '--observation', 'RHS:demand4=8'],
  ],
  ['lp-1', 'objective values.wheat', ['lp', `${FARMER}.cor`]],
  ['inspection-1', 'scenarios second.nonzeros', ['inspect', FARMER]],
])('a new output has the fields of the stored %s, and its %s', async (name, figures, args) => {
  const stored = JSON.parse(fixture(`${name}.json`));
  const fresh = JSON.parse((await runCli(...args, '--json')).stdout);
  expect(fresh).toMatchObject({ format: `lshaped-${name.split('-1')[0]}`, version: stored.version });
  expect(fieldsOf(fresh)).toEqual(expect.arrayContaining(promisedIn(stored)));
  for (const path of figures.split(' ')) {
    const [now, then] = [fresh, stored].map((output) => path.split('.').reduce((part, key) => part[key], output));
    expectNear(now, then);
  }
});

test.each([
  ['solution-1', ['solve', FARMER]],
  ['multistage-solution-1', ['solve', STORE]],
  ['simulation-solution-1', ['simulate', ...UNDER_POLICY, '--paths', '2']],
])('a new solution file has the header, the lines and the values of the stored %s', async (name, args) => {
  const path = scratch('solution.csv');
  await runCli(...args, '--solution', path);
  const [fresh, stored] = [readFileSync(path, 'utf8'), fixture(`${name}.csv`)].map((text) =>
    Papa.parse(text, { header: true, skipEmptyLines: true }),
  );
  expect(fresh.meta.fields).toEqual(stored.meta.fields);
  const labels = ({ data }) => data.map(({ scenario, stage, kind, name }) => [scenario, stage, kind, name]);
  expect(labels(fresh)).toEqual(labels(stored));
  for (const [k, { scenario, value, dual }] of stored.data.entries()) {
    expectNear(Number(fresh.data[k].value), Number(value));
    // A later stage may have several optimal duals.
    if (scenario === '') expectNear(Number(fresh.data[k].dual), Number(dual));
  }
});

test('the stored model with units opens whole', async () => {
  const stored = JSON.parse(fixture('units-3.json'));
  expect(JSON.parse(problemToJson(await readModel(fixturePath('units-3.json'))))).toMatchObject(stored);
});

test('the stored checkpoint of a model with a limit on an expectation resumes', async () => {
  const checkpoint = scratch('saved', readFileSync(fixturePath('expectation-1.checkpoint')));
  const { stdout } = await runCli('solve', fixturePath('expectation-3.json'), '--checkpoint', checkpoint, '--json');
  const { objective, history } = JSON.parse(stdout);
  expect(history[0].iteration).toBe(6);
  // A stock of 11.5 leaves 2 to be rushed in, once in twenty times.
  expectNear(objective, 7 + 1.3 * 11.5 + (3 * 2) / 20);
});
