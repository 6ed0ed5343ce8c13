import { expect, test } from 'vitest';
import { evaluate } from '../../src/analysis/evaluate.js';
import { sparse } from '../support/random-problem.js';
import * as support from '../support/analysis.js';
import { expectNear, farmer, FARMER_PLAN, platform, stage, stockist } from '../support/analysis.js';

test.each(['native', 'highs', 'glpk'])("gives the textbook farmer's profits on %s", async (backend) => {
  const outcomes = [];
  const onOutcome = (outcome) => outcomes.push(outcome);
  const result = await evaluate(platform, farmer, FARMER_PLAN, { backend, threads: 1, cvar: 0.5, onOutcome });
  expect(result).toMatchObject({ format: 'lshaped-evaluation', version: 1, status: 'done', backend, scenarios: 3 });
  expect(outcomes.map(({ name }) => name)).toEqual(['good', 'average', 'poor']);
  [167000, 109350, 48820].forEach((profit, k) => expectNear(outcomes[k].objective, profit));
  expectNear(result.objective, 108390);
  expectNear(result.standardDeviation, Math.sqrt((58610 ** 2 + 960 ** 2 + 59570 ** 2) / 3));
  expectNear(result.tail, (2 * 48820 + 109350) / 3);
  const quantiles = result.quantiles.map(({ value }) => Math.round(value));
  expect(quantiles).toEqual([48820, 48820, 48820, 48820, 109350, 167000, 167000, 167000, 167000]);
});

test('counts the infeasible scenarios, and describes the rest', async () => {
  const problem = stockist([4, 6, 9, 20], { weights: [2, 1, 1, 0], rush: 2 });
  const result = await evaluate(platform, problem, { order: 4 });
  expect(result).toMatchObject({ objective: null, infeasible: { probability: 0.25, scenarios: 2, example: '3' } });
  expectNear(result.mean, (2 * 4 + 10) / 3);
  const unlikely = await evaluate(platform, problem, { order: 9 });
  expect(unlikely).toMatchObject({ objective: null, mean: 9, infeasible: { probability: 0, scenarios: 1 } });
  const never = await evaluate(platform, problem, { order: 0 });
  expect(never).toMatchObject({ mean: null, quantiles: null, infeasible: { probability: 1 } });
});

test('takes a plan on the edge of feasibility as it was printed, but none beyond', async () => {
  const problem = stockist([1 / 3], { rush: 0 });
  expect((await evaluate(platform, problem, { order: 0.33333333 })).infeasible.scenarios).toBe(0);
  expect((await evaluate(platform, problem, { order: 0.3333 })).infeasible.scenarios).toBe(1);
});

test('takes the rounding that a solve leaves in place of a zero', async () => {
  const status = async (corn) => (await evaluate(platform, farmer, { ...FARMER_PLAN, corn })).status;
  expect(await status(-1e-13)).toBe('done');
  await expect(status(-1e-6)).rejects.toThrow('corn is -0.000001');
});

test('sweeps many scenarios in blocks, with progress', async () => {
  const demands = Array.from({ length: 2000 }, (_, k) => k + 1);
  const done = [];
  const result = await evaluate(platform, stockist(demands), { order: 0 }, { onProgress: (p) => done.push(p.done) });
  expectNear(result.mean, 3 * 1000.5);
  const quantiles = result.quantiles.map(({ value }) => Math.round(value / 3));
  expect(quantiles).toEqual([1, 20, 100, 500, 1000, 1500, 1900, 1980, 2000]);
  expect(done.length).toBeGreaterThan(1);
  expect(done.at(-1)).toBe(2000);
});

test('serves integer, quadratic and function recourse, and a quadratic first stage', async () => {
  const mean = async (problem, order, options?) => (await evaluate(platform, problem, { order }, options)).mean;
  expectNear(await mean(support.integerStockist([0.5, 4.5]), 1), 6.5);
  expectNear(await mean(support.integerStockist([0.5, 4.5]), 1, { relax: true }), 5.75);
  expectNear(await mean(support.quadraticStockist([4, 10]), 2), 2 + (4 + 64) / 2);
  expectNear(await mean(support.stockistByFunction([4, 10]), 5), 12.5);
  const linear = stockist([4, 10]);
  expectNear(await mean({ ...linear, first: { ...linear.first, quadratic: sparse([[2]], 1) } }, 5), 37.5);
});

test('reports an unbounded recourse and a limit as statuses', async () => {
  const endless = { ...stockist([1]), second: stage([['gift', -1, 0, Infinity]], [['demand', 0, [1], Infinity]]) };
  expect(await evaluate(platform, endless, { order: 0 })).toMatchObject({ status: 'unbounded', mean: null });
  const status = async (options) => (await evaluate(platform, farmer, FARMER_PLAN, options)).status;
  expect(await status({ timeLimit: 0 })).toBe('time-limit');
  expect(await status({ signal: AbortSignal.abort() })).toBe('aborted');
});

test.each([
  [{ wheat: 1, corn: 1 }, {}, /no value for "beets"/],
  [{ ...FARMER_PLAN, beet: 1 }, {}, /"beet", no first-stage column/],
  [{ ...FARMER_PLAN, corn: 81 }, {}, /row land is 501/],
  [null, {}, /plan must be an object/],
  [FARMER_PLAN, { gap: 0.1 }, /gap does not go with evaluate/],
  [FARMER_PLAN, { seed: 2 }, /seed needs the option sample/],
  [FARMER_PLAN, { thread: 2 }, /"thread" is no option/],
])('refuses %o with %o', async (plan, options, message) => {
  await expect(evaluate(platform, farmer, plan, options)).rejects.toThrow(message);
});
