import { afterEach, expect, test, vi } from 'vitest';
import { solve } from '../../src/index.js';
import { Master } from '../../src/lshaped/master/master.js';
import { nodePlatform } from '../../src/platform/node.js';
import { solve as solveOn } from '../../src/solve/solve.js';
import { expectSameAnswer, forSeeds, NO_LIMIT, runs } from '../support/properties.js';
import { dice, list, toProblem } from '../support/random-problem.js';

afterEach(() => vi.restoreAllMocks());

/**
 * Plants of random sizes cover two random demands, with a price for what is short. Some need or exclude another, and some have a
 * continuous annex.
 */
function plants(seed, count = 14) {
  const d = dice(seed);
  const x = list(count, (j) =>
    j < count - 2
      ? { cost: d.between(5, 90) + j / 64, upper: d.pick([1, 1, 1, 3]), integer: true }
      : { cost: d.between(1, 4), upper: 9 },
  );
  const dense = (entries) => x.map((_, j) => entries[j] ?? 0);
  const some = () => d.between(0, count - 3);
  const firstRows = [
    ...list(d.between(2, 6), () =>
      d.chance(0.6)
        ? { upper: 0, x: dense({ [some()]: 1, [some()]: -1 }) }
        : { upper: 1, x: dense({ [some()]: 1, [some()]: 1 }) },
    ),
    ...list(2, (k) => ({ upper: 0, x: dense({ [count - 1 - k]: 1, [some()]: -9 }) })),
    { lower: d.between(0, 25), x: x.map(() => d.between(0, 9)) },
  ];
  const y = list(2, () => ({ cost: d.between(6, 20), upper: d.pick([Infinity, Infinity, 15]) }));
  const rows = list(2, (i) => ({
    lower: 0,
    x: x.map(({ integer }) => (integer ? d.between(0, 25) : 1)),
    y: [1 - i, i],
  }));
  const outcomes = list(4, () => ({ weight: 1, values: list(2, () => d.between(30, 80)) }));
  const targets = list(2, (row) => ({ kind: 'rhs', row }));
  return toProblem({ x, y, rows, firstRows, factors: [{ targets, outcomes }] });
}

const force = (problem, forced, options?) =>
  solveOn(nodePlatform, problem, { method: 'lshaped', threads: 1, ...options }, { forced });

test.each([
  ['native', 100],
  ['highs', 12],
  ['glpk', 6],
])('on %s, restricted masters leave the optimum as it is', { timeout: NO_LIMIT }, async (backend, count) => {
  const restricting = vi.spyOn(Master.prototype, 'restrict');
  let restricted = 0;
  await forSeeds(count, async (seed) => {
    const problem = plants(seed);
    const expected = await solve(problem, { method: 'extensive', backend: 'highs', gap: 1e-9 });
    restricting.mockClear();
    const d = dice(~seed);
    const forced = { roundingCuts: d.chance(0.3), propagation: d.chance(0.8) };
    expectSameAnswer(await force(problem, forced, { backend }), expected);
    restricted += Number(restricting.mock.calls.length > 0);
  });
  expect(restricted).toBeGreaterThan(runs(count) / 4);
});

test('a search that is cut short in a restricted master has a true bound', { timeout: NO_LIMIT }, async () => {
  const restricting = vi.spyOn(Master.prototype, 'restrict');
  let stopped = 0;
  await forSeeds(30, async (seed) => {
    const problem = plants(seed, 20);
    const whole = await force(problem, {});
    restricting.mockClear();
    const { status, bound } = await force(problem, {}, { maxIterations: Math.max(1, whole.iterations - 1) });
    if (status !== 'iteration-limit' || !restricting.mock.calls.some(([box]) => box)) return;
    stopped++;
    expect(bound).toBeLessThanOrEqual(whole.objective + 1e-7);
  });
  expect(stopped).toBeGreaterThan(runs(30) / 10);
});
