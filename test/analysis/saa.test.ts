import { expect, test } from 'vitest';
import { Observations } from '../../src/analysis/estimate.js';
import { saa } from '../../src/analysis/saa.js';
import { minimization } from '../../src/model/derived/transform.js';
import * as support from '../support/analysis.js';
import { sparse } from '../support/random-problem.js';
import { expectNear, farmer, platform, stockist, target } from '../support/analysis.js';

/** Demand is uniform on (0, 90). The best order is 60, at a cost of 60 + 3 * 30^2 / 180 = 75. */
const uniform = (options?) => ({
  ...stockist([0], options),
  factors: [
    {
      kind: 'continuous',
      name: 'demand',
      targets: [target('rhs', 0)],
      distributions: [{ kind: 'uniform', lower: 0, upper: 90 }],
      offsets: Float64Array.of(0),
      weights: sparse([[1]], 1),
    },
  ],
});
const SMALL = { sample: 15, replications: 4, evaluation: 403, threads: 1 };

test("an estimate has Student's interval", () => {
  const observations = new Observations();
  observations.add(1e9 + 1);
  expect(observations.estimate()).toBeNull();
  for (const value of [2, 3, 4, 5]) observations.add(1e9 + value);
  const { mean, halfWidth } = observations.estimate();
  expect(mean).toBe(1e9 + 3);
  expectNear(halfWidth, 2.776445 * Math.sqrt(2.5 / 5));
});

test.each(['monte-carlo', 'latin-hypercube'])('%s intervals hold the truth', { timeout: 60_000 }, async (sampling) => {
  const held = { optimum: 0, plan: 0, gap: 0 };
  const seeds = 50;
  for (let seed = 1; seed <= seeds; seed++) {
    const { lower, upper, gap, firstStage } = await saa(platform, uniform(), { ...SMALL, seed, sampling });
    const value = firstStage.order + (90 - firstStage.order) ** 2 / 60;
    held.optimum += Number(lower.mean - lower.halfWidth <= 75 && 75 <= upper.mean + upper.halfWidth);
    held.plan += Number(Math.abs(upper.mean - value) <= upper.halfWidth);
    held.gap += Number(gap.low <= value - 75 && value - 75 <= gap.high);
  }
  expect(Math.min(...Object.values(held)), JSON.stringify(held)).toBeGreaterThanOrEqual(0.86 * seeds);
});

test('no two samples share a draw, and the seed alone decides them', async () => {
  const drawn = [];
  const draw = (random) => [90 * drawn[drawn.push(random()) - 1]];
  const factors = [{ kind: 'simulated', name: 'demand', targets: [target('rhs', 0)], draw }];
  const run = (options) => saa(platform, { ...stockist([0]), factors }, { ...SMALL, ...options });
  const steps = new Set();
  const first = await run({ seed: 5, onProgress: ({ step }) => steps.add(step) });
  expect(first).toMatchObject({ format: 'lshaped-saa', version: 1, status: 'done', replications: 4, evaluation: 403 });
  expect([...steps]).toEqual(['replications', 'plans compared', 'scenarios evaluated']);
  expect((await run({ seed: 6 })).upper).not.toEqual(first.upper);
  expect(new Set(drawn).size).toBe(drawn.length);
  expect({ ...(await run({ seed: 5, threads: 2 })), seconds: 0 }).toEqual({ ...first, seconds: 0 });
});

test('a maximisation mirrors its minimisation', async () => {
  const [profit, cost] = [await saa(platform, farmer, SMALL), await saa(platform, minimization(farmer), SMALL)];
  expectNear(profit.lower.mean, -cost.upper.mean);
  expectNear(profit.upper.mean, -cost.lower.mean);
  expectNear(profit.gap.high, cost.gap.high);
  expect(Math.abs(profit.lower.mean - 108390)).toBeLessThan(2 * profit.lower.halfWidth);
});

test('a plan that fails in fresh scenarios gives no bound', async () => {
  const result = await saa(platform, uniform({ rush: 0 }), { ...SMALL, sample: 3 });
  expect(result).toMatchObject({ status: 'done', upper: null, gap: null });
  expect(result.infeasible.probability).toBeCloseTo(1 - result.firstStage.order / 90, 1);
});

test.each([
  ['a recourse function', support.stockistByFunction([4, 10]), 10],
  ['quadratic recourse', support.quadraticStockist([4, 10]), 9.5],
  ['integer recourse', support.integerStockist([0.5, 4.5]), 6.5],
])('serves %s', async (_, problem, optimum) => {
  // A Latin hypercube of two draws holds both outcomes.
  const { lower, upper } = await saa(platform, problem, { sample: 2, replications: 2, threads: 1 });
  expectNear(lower.mean, optimum, 2e-6);
  expectNear(upper.mean, optimum, 2e-6);
});

test('keeps what it has when it is stopped', async () => {
  const controller = new AbortController();
  const onProgress = ({ done }) => done === 3 && controller.abort();
  const result = await saa(platform, uniform(), { ...SMALL, signal: controller.signal, onProgress });
  expect(result).toMatchObject({ status: 'aborted', replications: 3, evaluation: 0, upper: null });
  expect(result.lower.halfWidth).toBeGreaterThan(0);
});

test.each([
  [{}, /needs the option sample/],
  [{ sample: 5, replications: 1 }, /replications must be a whole number from 2/],
  [{ sample: 5, cvar: 0.5 }, /cvar does not go with saa/],
])('refuses %o', async (options, message) => {
  await expect(saa(platform, farmer, options)).rejects.toThrow(message);
});
