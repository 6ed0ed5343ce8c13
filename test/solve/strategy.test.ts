import { describe, expect, test } from 'vitest';
import { Deadline } from '../../src/base/deadline.js';
import { solve } from '../../src/index.js';
import { emptyProfile } from '../../src/base/progress/profile.js';
import { Progress } from '../../src/base/progress/progress.js';
import { LShapedMethod } from '../../src/lshaped/method.js';
import { minimization } from '../../src/model/derived/transform.js';
import { nodePlatform } from '../../src/platform/node.js';
import { settle } from '../../src/solve/options.js';
import { solve as solveOn } from '../../src/solve/solve.js';
import { Solvers } from '../../src/solve/solvers.js';
import { chooseStrategy } from '../../src/solve/strategy/choose.js';
import { expectNear, farmer } from '../support/analysis.js';
import { FARMER, runCli } from '../support/cli.js';
import { expectProvedOptimum } from '../support/duals.js';
import { expectSameAnswer, forSeeds, NO_LIMIT, runs } from '../support/properties.js';
import { dice, randomModel, toProblem } from '../support/random-problem.js';

const force = (problem, forced, options?) => solveOn(nodePlatform, problem, { threads: 1, ...options }, { forced });

/** Any value of any choice, whatever the sizes would say. */
function anyStrategy(seed, kind) {
  const d = dice(~seed);
  const flags = (...names) => Object.fromEntries(names.map((name) => [name, d.chance(0.6)]));
  const linear = kind === 'linear';
  return {
    method: d.pick(linear ? ['lshaped', 'lshaped', 'lshaped', 'barrier'] : ['lshaped']),
    handover: d.pick(['never', 'never', 'never', linear ? 'with the first plan' : 'after the root']),
    equivalent: d.pick(linear ? ['backend', 'barrier'] : ['backend']),
    stabilizer: d.pick(['none', 'trust-region', 'level', 'in-out', linear ? 'proximal' : 'short in-out']),
    feasibilityCuts: d.pick(['first', 'all']),
    startingSamples: d.pick([[], [3], [2, 5]]),
    scenarioPresolve: d.pick(['at once', 'never']),
    components: kind !== 'binary' && d.chance(0.6),
    ...flags('cutRetirement', 'meanValueStart', 'roughSamples', 'rayProbes'),
    ...flags('links', 'coefficientTightening', 'corePoint', 'roundingCuts', 'strongBranching', 'neighbourhoods'),
    ...flags('pacing', 'propagation', 'restriction'),
    ...flags('sharedBases', 'basesAcrossCosts', 'keptFactors', 'meanBasis', 'tieBreaking'),
  };
}

describe('a forced strategy', () => {
  test.each([
    ['linear', 600],
    ['integer', 200],
    ['binary', 60],
  ])('gives random %s models the answer of their equivalents', { timeout: NO_LIMIT }, (kind, count) =>
    forSeeds(count, async (seed) => {
      const problem = toProblem(randomModel(seed, kind));
      const expected = await solve(problem, { method: 'extensive', backend: 'highs', gap: 1e-8 });
      expectSameAnswer(await force(problem, anyStrategy(seed, kind)), expected);
    }),
  );

  test('gives duals that prove the objective', { timeout: NO_LIMIT }, async () => {
    let proved = 0;
    await forSeeds(300, async (seed) => {
      proved += await expectProvedOptimum(toProblem(randomModel(seed)), {}, anyStrategy(seed, 'linear'));
    });
    expect(proved).toBeGreaterThan(runs(300) / 6);
  });

  test('is followed, and shown as forced', async () => {
    const { method, profile } = await force(farmer, { method: 'barrier' });
    expect(method).toBe('extensive');
    expect(profile.strategy.method).toEqual({ value: 'barrier', reason: 'It was forced.' });
    const [one, three] = [await force(farmer, { groups: 1 }), await force(farmer, { groups: 3 })];
    expect(one.iterations).toBeGreaterThan(three.iterations);
  });

  test('is no option', () => expect(solve(farmer, { forced: {} })).rejects.toThrow(/forced/));
});

test('the profile and inspect show the same choices, each with its reason', async () => {
  const [solved, inspected] = [await runCli('solve', FARMER, '--profile'), await runCli('inspect', FARMER)];
  const [shown, planned] = [solved, inspected].map(({ stdout }) => stdout.slice(stdout.indexOf('\nstrategy\n')));
  expect(shown).toMatch(/stabilizer +trust-region\. Sweeps are cheap/);
  expect(planned).toBe(shown);
  const { strategy } = (await solve(farmer, { stabilization: 'level' })).profile;
  expect(strategy.stabilizer).toEqual({ value: 'level', reason: 'The option stabilization asks for it.' });
  expect(strategy).not.toHaveProperty('roundingCuts');
});

test("the loop's state outlives a solve", async () => {
  const [problem, settings] = [minimization(farmer), settle({ cuts: 'single' })];
  const { backend, openOracle } = await Solvers.open(nodePlatform, settings);
  const chosen = chooseStrategy({ problem, settings, backend, wrapped: false }).decomposition(new Set());
  const [first, second] = [0, 1].map(() => new Progress({ ...settings, deadline: new Deadline() }, emptyProfile()));
  const method = await LShapedMethod.open(problem, { ...chosen, backend, openOracle }, first);
  await method.solve(first);
  expect(await method.solve(second, first.bounds.incumbent)).toEqual({ status: 'optimal' });
  await method.dispose();
  expectNear(second.bounds.upper, -108_390);
  expect([first.iterations > 3, second.iterations]).toEqual([true, 1]);
});
