import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { solve } from '../../src/index.js';
import { list, newsvendor, randomModel, toProblem } from '../support/random-problem.js';

const MODELS = Number(process.env.LSHAPED_MODELS ?? 10);
const SEED = Number(process.env.LSHAPED_SEED ?? 31);
const UNITS = [1e-3, 1e-5, 1e-7, 1e-9, 1e-12, 1e6];
const WAYS = ['native', 'highs', 'glpk'].flatMap((backend) => [
  { backend },
  { backend, cuts: 'multi', stabilization: 'none' },
  { backend, method: 'extensive' },
]);

/** The same model with every sum of money multiplied by `unit`. */
function priced(model, unit) {
  const column = (plain) => ({ ...plain, cost: plain.cost * unit });
  const factors = model.factors.map(({ targets, outcomes }) => ({
    targets,
    outcomes: outcomes.map(({ weight, values }) => ({
      weight,
      values: values.map((value, k) => (value !== undefined && targets[k].kind === 'cost' ? value * unit : value)),
    })),
  }));
  return toProblem({
    ...model,
    constant: (model.constant ?? 0) * unit,
    x: model.x.map(column),
    y: model.y.map(column),
    quadratic: model.quadratic?.map((row) => row.map((entry) => entry * unit)),
    factors,
  });
}

/** `optimum` is in the model's first units, in which its data are small whole numbers. */
function expectOptimum(result, unit, optimum, label = '') {
  expect.soft(result.status, `${label} ${result.reason}`).toBe('optimal');
  expect.soft(result.gap, label).toBeLessThanOrEqual(1e-6);
  expect.soft(Math.abs(result.objective / unit - optimum), label).toBeLessThan(2e-6 * Math.max(0.1, Math.abs(optimum)));
}

describe.each([
  ['linear', {}],
  ['integer', {}],
  ['binary', {}],
  ['quadratic', {}],
  ['linear', { cvar: 0.7, cvarWeight: 0.5 }],
  ['binary', { cvar: 0.7, cvarWeight: 0.5 }],
])('random %s models %j', (kind, risk) => {
  const ways = WAYS.filter(({ backend }) => backend === 'highs' || kind !== 'quadratic')
    .filter(({ backend, method }) => kind === 'linear' || backend !== 'native' || (kind === 'integer' && !method))
    .map((way) => ({ ...way, ...risk, threads: 1, ...(risk.cvar && kind === 'binary' && { cuts: undefined }) }));

  test('have the same answer in any unit of money, and close when a constant cancels it', async () => {
    for (let seed = SEED; seed < SEED + MODELS; seed++) {
      const model = randomModel(seed, kind);
      const plain = await solve(toProblem(model), { ...risk, method: 'extensive', backend: 'highs' });
      for (const [k, unit] of UNITS.entries()) {
        const way = ways[(seed + k) % ways.length];
        const label = `seed ${seed} in ${unit} by ${JSON.stringify(way)}`;
        const result = await solve(priced(model, unit), way);
        if (plain.status !== 'optimal') {
          expect.soft(result.status, label).toBe(plain.status);
          continue;
        }
        expectOptimum(result, unit, plain.objective, label);
        const cancelled = { ...model, constant: model.constant - plain.objective };
        if (unit < 1) expectOptimum(await solve(priced(cancelled, unit), way), unit, 0, `cancelled ${label}`);
      }
    }
  }, 120_000);
});

describe.each([1, 1e-6, 1e-12])('in a unit of %d', (unit) => {
  test.each(WAYS)('an optimum whose terms are all 0 closes: %j', async (way) => {
    const model = newsvendor({ x: [{ cost: 0, upper: 50 }] });
    expectOptimum(await solve(priced(model, unit), way), unit, 0);
  });

  test.each(WAYS)('a penalty that is never paid does not set the scale: %j', async (way) => {
    const model = newsvendor({ y: [{ cost: 3 }, { cost: 1e9 }], rows: [{ lower: 0, x: [1], y: [1, 1] }] });
    expectOptimum(await solve(priced(model, unit), way), unit, 26);
  });

  /** The squared distance of two columns from `target(demand)`, with a price on the first. */
  const squares = (cost, target) => ({
    ...priced(
      newsvendor({ x: [{ cost }, { cost: 0 }], y: [], rows: [{ lower: 0, upper: 0, x: [0, 0], y: [] }] }),
      unit,
    ),
    recourse: ({ x0, x1 }, { r0 }) => ({
      value: unit * ((x0 - target(r0)) ** 2 + (x1 - Math.PI) ** 2),
      subgradient: { x0: 2 * unit * (x0 - target(r0)), x1: 2 * unit * (x1 - Math.PI) },
    }),
  });

  // The demand has a mean of 17 and a variance of 81. Its worst tenth costs least at 25, halfway between its ends.
  test.each([{}, { cuts: 'single', stabilization: 'none' }, { backend: 'highs' }, { backend: 'glpk' }])(
    'a recourse function is minimised: %j',
    async (way) => {
      const tail = { ...way, cvar: 0.9, cvarWeight: 1 };
      expectOptimum(await solve(squares(2, Number), way), unit, 2 * 16 + 1 + 81, 'priced');
      expectOptimum(await solve(squares(0, Number), way), unit, 81, 'free');
      expectOptimum(
        await solve(
          squares(0, () => Math.E),
          way,
        ),
        unit,
        0,
        'zero',
      );
      expectOptimum(await solve(squares(0, Number), tail), unit, 225, 'free tail');
      expectOptimum(await solve(squares(2, Number), tail), unit, 225 + 50, 'priced tail');
    },
  );

  test('a subgradient that is too steep is caught', async () => {
    const recourse = ({ x0 }) => ({ value: unit * (x0 - 5) ** 2, subgradient: { x0: 20 * unit * (x0 - 5) } });
    await expect(solve({ ...squares(1, Number), recourse })).rejects.toThrow(/contradicts itself/);
  });

  test.each([false, true])('a resumed search goes on to the optimum (integer: %s)', async (integer) => {
    const folder = await mkdtemp(join(tmpdir(), 'lshaped-money-'));
    onTestFinished(() => rm(folder, { recursive: true }));
    const problem = priced(newsvendor({ x: [{ cost: 1, upper: 100, integer }] }), unit);
    const checkpoint = join(folder, 'saved');
    expect((await solve(problem, { checkpoint, maxIterations: 1 })).status).toBe('iteration-limit');
    for (const pass of list(2, String)) expectOptimum(await solve(problem, { checkpoint }), unit, 26, pass);
  });
});
