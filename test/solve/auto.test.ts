import { describe, expect, test } from 'vitest';
import { evaluate, solve } from '../../src/index.js';
import { nodePlatform } from '../../src/platform/node.js';
import { commitment } from '../support/commitment.js';
import { expectSameAnswer } from '../support/properties.js';
import { dice, list, newsvendor, toProblem } from '../support/random-problem.js';

/** Many products are stocked, and what is short is bought in under one common limit. */
function stocks(products, scenarios) {
  const d = dice(3);
  const x = list(products, () => ({ cost: d.between(2, 5), upper: 20 }));
  const y = list(2 * products, (j) => ({ cost: j < products ? 6 : 15 }));
  const rows = [
    ...list(products, (i) => ({
      lower: 0,
      x: x.map((_, j) => Number(j === i)),
      y: y.map((_, j) => Number(j % products === i)),
    })),
    { upper: products, x: x.map(() => 0), y: y.map((_, j) => Number(j < products)) },
  ];
  const outcomes = list(scenarios, () => ({ weight: 1, values: list(products, () => d.between(2, 30) / 2) }));
  return toProblem({ x, y, rows, factors: [{ targets: list(products, (row) => ({ kind: 'rhs', row })), outcomes }] });
}

const wide = stocks(320, 4);
const whole = commitment(2, 100);

test('a small first stage stays with the L-shaped method, bit for bit', async () => {
  const [auto, lshaped] = await Promise.all(
    [{}, { method: 'lshaped' }].map((options) => solve(stocks(10, 30), options)),
  );
  expect(auto).toMatchObject({ method: 'lshaped', objective: lshaped.objective, iterations: lshaped.iterations });
});

describe.each([
  ['continuous', wide],
  ['integer', whole],
])('a large %s first stage with few scenarios', (_, problem) => {
  test('goes on to the equivalent, and its bounds never fall back', async () => {
    const heard = [];
    const result = await solve(problem, { onProgress: (progress) => heard.push(progress) });
    expectSameAnswer(result, await solve(problem, { method: 'extensive', backend: 'highs' }));
    expect(result.method).toBe('extensive');
    expect(heard.map(({ iteration }) => iteration)).toEqual(list(result.iterations, (k) => k + 1));
    expect(heard.length).toBeGreaterThan(1);
    for (let k = 1; k < heard.length; k++) expect(heard[k].bound).toBeGreaterThanOrEqual(heard[k - 1].bound);
  });
});

test('a tail is handed over like any other objective', async () => {
  const risk = { cvar: 0.5, cvarWeight: 0.3 };
  const result = await solve(wide, risk);
  expectSameAnswer(result, await solve(wide, { ...risk, method: 'extensive', backend: 'highs' }));
  expect(result).toMatchObject({ method: 'extensive', iterations: 2 });
});

test('a loop that gains too slowly is handed over, though no size foretold it', async () => {
  const problem = stocks(280, 4);
  const { status, method, profile, iterations } = await solve(problem);
  expect([status, method, profile.strategy.handover.value]).toEqual(['optimal', 'extensive', 'on slow progress']);
  expect((await solve(problem, { maxIterations: 2 * iterations })).status).toBe('iteration-limit');
});

test('a large equivalent closes by the barrier method, on the same backend', async () => {
  const problem = stocks(320, 80);
  const result = await solve(problem, { backend: 'native' });
  expect(result).toMatchObject({ status: 'optimal', method: 'extensive', backend: 'native' });
  expect(result.profile.master.pivots).toBeLessThan(320 * 8);
  expect((await evaluate(problem, result.firstStage)).objective / result.objective).toBeCloseTo(1, 7);
});

test('the L-shaped method brackets a wide problem closely in a few hundred sweeps, on any threads', async () => {
  const problem = stocks(320, 20);
  const { objective } = await solve(problem);
  const [one, three] = [
    await solve(problem, { gap: 2e-3, maxIterations: 300, threads: 1 }),
    await solve(problem, { maxIterations: 20, threads: 3 }),
  ];
  expect(one.status).toBe('optimal');
  expect(one.bound).toBeLessThanOrEqual(objective);
  expect(one.objective).toBeGreaterThanOrEqual(objective);
  expect(three.history[18].objective).toBe(one.history[18].objective);
});

test.each([{ cuts: 'auto' }, { feasibilityCuts: 'all' }, { stabilization: 'auto' }, { maxIterations: 3 }])(
  '%o implies the L-shaped method',
  async (option) => {
    const controller = new AbortController();
    const onProgress = ({ iteration }) => iteration > 3 && controller.abort();
    expect((await solve(wide, { ...option, signal: controller.signal, onProgress })).method).toBe('lshaped');
  },
);

test('an abort at the handover keeps the plan and the bound', async () => {
  const controller = new AbortController();
  const result = await solve(wide, { signal: controller.signal, onProgress: () => controller.abort() });
  expect(result.status).toBe('aborted');
  expect(result.objective).toBeGreaterThan(result.bound);
});

test('an equivalent that cannot be solved leaves the last word to the L-shaped method', async () => {
  const native = await nodePlatform.backends.native();
  let refused = 0;
  const create = (program) => {
    if (program.matrix.columns > 2500) throw new RangeError(`out of memory, ${++refused} times`);
    return native.create(program);
  };
  const result = await solve(wide, { backend: { ...native, name: 'cramped', create }, gap: 0.25 });
  expect(result).toMatchObject({ status: 'optimal', method: 'lshaped' });
  expect(refused).toBeGreaterThan(0);
});

describe('integer recourse under a first stage that is not binary', () => {
  const problem = toProblem(newsvendor({ x: [{ cost: 1, upper: 17.5 }], y: [{ cost: 3, integer: true }] }));

  test('is searched whole if it is small, with a tail too', async () => {
    // An order of 17 leaves 3 to buy in four cases of ten, and 23 in one.
    expect(await solve(problem)).toMatchObject({ method: 'extensive', objective: expect.closeTo(27.5, 9) });
    expect(await solve(problem, { cvar: 0.9 })).toMatchObject({
      method: 'extensive',
      objective: expect.closeTo(86, 9),
    });
  });

  test('is decomposed if the options ask for it', async () => {
    const options = { method: 'lshaped', stabilization: 'level' };
    expect(await solve(problem, options)).toMatchObject({
      method: 'lshaped',
      objective: expect.closeTo(27.5, 9),
      warnings: [expect.stringMatching(/stabilization has no effect/)],
    });
    expect((await solve(problem, { ...options, cvar: 0.9 })).objective).toBeCloseTo(86, 9);
  });
});

test('the equivalent takes a start, and keeps it where nothing is better', async () => {
  const flat = toProblem(newsvendor({ x: [{ cost: 1.5 }] }));
  const result = await solve(flat, { method: 'extensive', start: { x0: 15 } });
  expect(result).toMatchObject({ status: 'optimal', objective: expect.closeTo(36, 9) });
  expect(result.profile.master.solves).toBe(2);
});
