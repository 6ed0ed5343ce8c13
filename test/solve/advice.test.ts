import { expect, test } from 'vitest';
import { Deadline } from '../../src/base/deadline.js';
import { solve } from '../../src/index.js';
import { emptyProfile } from '../../src/base/progress/profile.js';
import { Progress } from '../../src/base/progress/progress.js';
import { settle } from '../../src/solve/options.js';
import { advise } from '../../src/solve/result/advice.js';
import { network } from '../support/builder.js';

const [linear, integer] = await Promise.all([network(2, 60), network(2, 60, 'integer')]);
const byFunction = { ...linear, recourse: () => ({}) };
const huge = { ...linear, factors: Array(4).fill(linear.factors[0]) };
const curved = { ...linear, second: { ...linear.second, quadratic: linear.second.matrix } };

/** The advice after ten seconds, of which one went to preparing. */
function adviceOn(problem, options, phase = 'iterations', seconds = {}) {
  const settings = settle(options);
  const progress = new Progress({ ...settings, deadline: new Deadline() }, emptyProfile());
  progress.enter(phase);
  Object.assign(progress.profile.seconds, { total: 10, ...seconds });
  return advise(problem, settings, progress, 1);
}

test('a solve that ends at a limit says where the time went, and one that closes does not', async () => {
  const { advice } = await solve(linear, { maxIterations: 1, stabilization: 'none' });
  expect(advice).toMatch(/^\d+% of the time went to [a-z ]+\. Try .*a higher limit\.$/);
  expect(await solve(linear)).not.toHaveProperty('advice');
});

test('time between iterations is not blamed on preparing the model', async () => {
  // The listener outlasts all that came before it, and no part of the profile names its time.
  function onProgress({ seconds }) {
    for (const end = performance.now() + 2000 * seconds; performance.now() < end;);
  }
  const { advice } = await solve(linear, { maxIterations: 1, stabilization: 'none', onProgress });
  expect(advice).toContain('went to the master');
});

test.each([
  ['an iteration limit', linear, { maxIterations: 9 }],
  ['a checkpoint', linear, { checkpoint: 'file' }],
  ['a cluster', linear, { redis: 'redis://127.0.0.1' }],
  ['a recourse function', byFunction, {}],
  ['millions of scenarios', huge, {}],
  ['a tail of quadratic costs', curved, { cvar: 0.5 }],
])('the equivalent is not advised with %s', (_, problem, options) => {
  expect(adviceOn(linear, {})).toContain('--method extensive');
  expect(adviceOn(problem, options)).not.toContain('--method');
});

test('the L-shaped method is advised only where it is exact', () => {
  expect(adviceOn(linear, {}, 'equivalent')).toContain('--method lshaped');
  expect(adviceOn(integer, {}, 'equivalent')).toContain('--method lshaped');
  const curved = { ...linear, first: { ...linear.first, quadratic: linear.first.matrix } };
  expect(adviceOn(curved, {}, 'equivalent')).not.toContain('--method');
});

test('nothing is advised that a checkpoint would refuse, or that is already so', () => {
  const sweeping = (options) => adviceOn(linear, options, 'iterations', { sweeps: 8 });
  expect(sweeping({ threads: 1 })).toMatch(/^80% .* more --threads, or fewer scenarios/);
  expect(sweeping({ checkpoint: 'file' })).toMatch(/Try a higher limit/);
  expect(adviceOn(linear, {})).toContain('fewer --cuts');
  for (const options of [{ checkpoint: 'file' }, { cuts: 'single' }])
    expect(adviceOn(linear, options)).not.toContain('--cuts');
});
