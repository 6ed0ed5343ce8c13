// Stored outputs of version 1, all of the farmer. They are never written again: a later release must still agree with
// them. The JSON model and the checkpoint have theirs in io/json.test.ts and checkpoint/file.test.ts.
import { expect, test } from 'vitest';
import { readPlan } from '../../src/io/plan.js';
import { expectNear, farmer, FARMER_PLAN } from '../support/analysis.js';
import { FARMER, runCli } from '../support/cli.js';
import { fixture, fixturePath } from '../support/fixtures.js';
import { fieldsOf } from './fields.js';

test.each(['result', 'evaluation', 'analysis', 'saa'])('a stored %s opens as a plan', async (format) => {
  const plan = await readPlan(fixturePath(`${format}-1.json`), farmer.first);
  for (const [name, acres] of Object.entries(FARMER_PLAN)) expectNear(plan[name], acres);
});

test.each([
  ['result', 'objective bound', ['solve', FARMER]],
  [
    'evaluation',
    'mean standardDeviation tail',
    ['evaluate', FARMER, '--first-stage', fixturePath('saa-1.json'), '--cvar', '0.5'],
  ],
  ['analysis', 'evpi vss', ['analyze', FARMER]],
  [
    'saa',
    'lower.mean upper.mean evaluation',
    ['saa', FARMER, '--sample', '6', '--replications', '3', '--evaluation', '60'],
  ],
  ['lp', 'objective values.wheat', ['lp', `${FARMER}.cor`]],
  ['inspection', 'scenarios second.nonzeros', ['inspect', FARMER]],
])('a new %s has the fields of the stored one, and its %s', async (format, figures, args) => {
  const stored = JSON.parse(fixture(`${format}-1.json`));
  const fresh = JSON.parse((await runCli(...args, '--json')).stdout);
  expect(fresh).toMatchObject({ format: `lshaped-${format}`, version: stored.version });
  expect(fieldsOf(fresh)).toEqual(expect.arrayContaining(fieldsOf(stored)));
  for (const path of figures.split(' ')) {
    const [now, then] = [fresh, stored].map((output) => path.split('.').reduce((part, key) => part[key], output));
    expectNear(now, then);
  }
});
