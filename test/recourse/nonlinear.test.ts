import { describe, expect, test } from 'vitest';
import { solve } from '../../src/index.js';
import { dice, list, newsvendor, randomModel, toProblem } from '../support/random-problem.js';

describe('integer columns', () => {
  /** Machines of several sizes, bought whole, against a random demand. */
  const machines = () => {
    const d = dice(12);
    const sizes = list(12, () => d.between(20, 90));
    return toProblem({
      x: sizes.map((size) => ({ cost: size + d.between(0, 9), upper: 2, integer: true })),
      y: [{ cost: 4 }],
      rows: [{ lower: 0, x: sizes, y: [1] }],
      factors: [
        { targets: [{ kind: 'rhs', row: 0 }], outcomes: list(8, () => ({ weight: 1, values: [d.between(300, 500)] })) },
      ],
    });
  };

  test('a limit returns the best integer solution and a true bound', async () => {
    const exact = await solve(machines(), { method: 'extensive' });
    const whole = await solve(machines());
    expect(whole.objective).toBeCloseTo(exact.objective, 6);
    const stopped = await Promise.all(list(whole.iterations - 1, (k) => solve(machines(), { maxIterations: k + 1 })));
    for (const { bound } of stopped) expect(bound).toBeLessThanOrEqual(exact.objective + 1e-9);
    const solutions = stopped.filter(({ status, firstStage }) => status === 'iteration-limit' && firstStage);
    expect(solutions.length).toBeGreaterThan(0);
    for (const { objective, firstStage } of solutions) {
      expect(objective).toBeGreaterThanOrEqual(exact.objective - 1e-9);
      expect(Object.values(firstStage).every(Number.isInteger)).toBe(true);
    }
  });

  test('a starting point is the first solution', async () => {
    const start = Object.fromEntries(list(12, (j) => [`x${j}`, 1]));
    expect(await solve(machines(), { start, maxIterations: 1 })).toMatchObject({
      status: 'iteration-limit',
      firstStage: start,
    });
  });

  // HiGHS's own answers to these are "infeasible" and two worse points, unless their bounds are rounded for it.
  test.each([
    [89148838, -151 / 30],
    [74787036, 7],
    [97720460, 168 / 55],
  ])('fractional bounds on integer recourse hold no surprise (seed %i)', async (seed, cost) => {
    const problem = toProblem(randomModel(seed, 'binary'));
    const expected = (problem.sense === 'minimize' ? cost : -cost) + problem.constant;
    for (const options of [{}, { method: 'extensive' }, { method: 'extensive', backend: 'glpk' }])
      expect((await solve(problem, options)).objective).toBeCloseTo(expected, 6);
  });

  test('a fraction too small to see does not open a plant of huge capacity', async () => {
    const model = newsvendor({
      x: [{ cost: 1 }, { cost: 10, upper: 1, integer: true }],
      firstRows: [{ upper: 0, x: [1, -1e9] }],
      rows: [{ lower: 0, x: [1, 0], y: [1] }],
    });
    expect(await solve(toProblem(model))).toMatchObject({
      status: 'optimal',
      objective: expect.closeTo(36),
      firstStage: { x1: 1 },
    });
  });

  test('other integer recourse is solved exactly by either method, and relaxed only if asked', async () => {
    const problem = toProblem(newsvendor({ y: [{ cost: 3, integer: true }], rows: [{ lower: 0, x: [1], y: [7] }] }));
    for (const method of ['lshaped', 'extensive'])
      expect((await solve(problem, { method })).objective).toBeCloseTo(0.5 * 6 + 0.4 * 9 + 0.1 * 18);
    expect((await solve(problem, { relax: true })).objective).toBeCloseTo((17 * 3) / 7);
  });
});

describe('a quadratic cost', () => {
  const withCurvature = (quadratic, sense) =>
    toProblem(
      newsvendor({ sense, y: list(3, () => ({ cost: 0 })), rows: [{ lower: 0, x: [1], y: [1, 1, 1] }], quadratic }),
    );
  const linked = (entry) => list(3, (i) => list(3, (j) => (i === j ? 1 : entry)));

  test.each(['lshaped', 'extensive'])('is refused unless it is convex (%s)', async (method) => {
    await expect(solve(withCurvature(linked(-0.6)), { method })).rejects.toThrow(/not convex.*y\d/);
    await expect(solve(withCurvature(linked(0), 'maximize'), { method })).rejects.toThrow(/not concave/);
    // With every entry 1 the cost is half the squared shortage, whose slope meets the price at an order of 30.
    expect((await solve(withCurvature(linked(1)), { method })).objective).toBeCloseTo(35, 3);
  });
});

describe('a recourse function', () => {
  const withFunction = (recourse, changes) => ({
    ...toProblem(newsvendor({ y: [], rows: [{ lower: 0, upper: 0, x: [0], y: [] }], ...changes })),
    recourse,
  });
  const shortage = ({ x0 }, { r0 }) => ({
    value: Math.exp((r0 - x0) / 5),
    subgradient: { x0: -Math.exp((r0 - x0) / 5) / 5 },
  });
  const expectedCost = (x0) =>
    [0.5, 0.4, 0.1].reduce((sum, p, s) => sum + p * shortage({ x0 }, { r0: [10, 20, 40][s] }).value, x0);

  function ternarySearch(f, low, high) {
    while (high - low > 1e-9) {
      const [left, right] = [(2 * low + high) / 3, (low + 2 * high) / 3];
      if (f(left) < f(right)) high = right;
      else low = left;
    }
    return low;
  }

  test.each([{}, { cuts: 'single', stabilization: 'none' }, { cuts: 'multi', backend: 'glpk' }])(
    'with an exponential shortage cost matches a one-dimensional search: %j',
    async (options) => {
      const best = ternarySearch(expectedCost, 0, 100);
      const result = await solve(
        withFunction(async (x, scenario) => shortage(x, scenario)),
        { ...options, gap: 1e-9 },
      );
      expect(result.status).toBe('optimal');
      expect(result.objective).toBeCloseTo(expectedCost(best), 6);
      expect(result.firstStage.x0).toBeCloseTo(best, 2);
    },
  );

  test('may be a concave profit, over an integer first stage', async () => {
    const profit = (x, scenario) => {
      const { value, subgradient } = shortage(x, scenario);
      return { value: -value, subgradient: { x0: -subgradient.x0 } };
    };
    const result = await solve(withFunction(profit, { sense: 'maximize', x: [{ cost: -1, integer: true }] }));
    expect(result.objective).toBeCloseTo(-Math.min(...list(60, expectedCost)), 6);
  });

  test('may give feasibility cuts, here of a disc', async () => {
    const disc = ({ x0, x1 }, { r0 }) => {
      const length = Math.hypot(x0, x1);
      return length <= r0
        ? { value: 0, subgradient: {} }
        : { violation: length - r0, subgradient: { x0: x0 / length, x1: x1 / length } };
    };
    const changes = { x: [{ cost: -3 }, { cost: -4 }], rows: [{ lower: 0, upper: 0, x: [0, 0], y: [] }] };
    expect(await solve(withFunction(disc, changes))).toMatchObject({
      status: 'optimal',
      objective: expect.closeTo(-50, 4),
    });
  });

  test.each([
    ['returns NaN', () => ({ value: NaN, subgradient: {} }), /returned NaN for the value/],
    ['throws', () => JSON.parse('{'), /threw/],
    ['returns nothing', () => undefined, /must return/],
    ['misnames a column', () => ({ value: 1, subgradient: { xo: 1 } }), /"xo".*"x0"/],
    ['contradicts its cuts', ({ x0 }) => ({ value: 50 - x0 * x0, subgradient: { x0: -2 * x0 } }), /contradicts itself/],
  ])('that %s ends in an error that names the scenario', async (_, faulty, message) => {
    const problem = withFunction((x, scenario) => (scenario.r0 === 20 ? faulty : shortage)(x, scenario));
    await expect(solve(problem)).rejects.toMatchObject({
      name: 'RecourseError',
      scenario: '2',
      message: expect.stringMatching(message),
    });
  });

  test('that falls for ever stalls, since no proof of unboundedness exists', async () => {
    const result = await solve(withFunction(({ x0 }) => ({ value: -2 * x0, subgradient: { x0: -2 } })));
    expect(result).toMatchObject({ status: 'stalled', bound: null, reason: expect.stringMatching(/may be unbounded/) });
  });
});
