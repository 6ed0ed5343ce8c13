import { describe, expect, test } from 'vitest';
import { analyze, evaluate, InputError, isOptimal, Model, openSolver, saa, solve, sum } from '../../src/index.js';
import { nodePlatform } from '../../src/platform/node.js';
import { solve as solveOn } from '../../src/solve/solve.js';
import { expectSameAnswer, forSeeds, NO_LIMIT } from '../support/properties.js';
import { dice, list, newsvendor, randomModel, toProblem } from '../support/random-problem.js';

/** Rows that cut near the point that a random model was built around. */
function hiddenRows(d, { x }) {
  return list(d.between(1, 4), () => {
    const entries = x.map(() => d.between(-3, 3));
    const at = entries.reduce((total, entry, j) => total + entry * x[j].at, d.between(-1, 1) / 2);
    const [lower, upper] = [at - d.between(0, 3), at + d.between(0, 3)];
    return { x: entries, lower: -Infinity, upper: Infinity, ...d.pick([{ lower }, { upper }, { lower, upper }]) };
  });
}

/** A callback that gives the first `most` rows that a plan breaks, and remembers the plans that it took. */
function guardOf(rows, most = Infinity) {
  const taken = new Set();
  const lazyRows = (plan) => {
    const broken = rows.filter(({ x, lower, upper }) => {
      const terms = x.map((entry, j) => entry * plan[`x${j}`]);
      const value = terms.reduce((a, b) => a + b, 0);
      return Math.max(lower - value, value - upper) > 1e-8 * Math.max(1, ...terms.map(Math.abs));
    });
    if (broken.length === 0) taken.add(JSON.stringify(plan));
    return broken.slice(0, most).map(({ x, lower, upper }) => ({
      coefficients: Object.fromEntries(x.map((a, j) => [`x${j}`, a])),
      lower,
      upper,
    }));
  };
  const expectTaken = ({ firstStage }) => firstStage && expect(taken).toContain(JSON.stringify(firstStage));
  return { lazyRows, expectTaken };
}

const stated = (model, rows) => toProblem({ ...model, firstRows: [...model.firstRows, ...rows] });

/** No callback can show that a ray has no end. */
function expectAnswer(actual, expected) {
  if (expected.status !== 'optimal' && actual.status === 'stalled')
    expect(actual.reason).toMatch(/no lazy row was found/);
  else expectSameAnswer(actual, expected);
}

describe('rows that are given only when broken', () => {
  test.each([
    ['linear', 200],
    ['integer', 100],
    ['binary', 25],
  ])(
    'give a %s model the answer that stating them does, by plans that were all seen',
    { timeout: NO_LIMIT },
    (kind, count) =>
      forSeeds(count, async (seed) => {
        const [d, model] = [dice(~seed), randomModel(seed, kind)];
        const rows = hiddenRows(d, model);
        const { lazyRows, expectTaken } = guardOf(rows, d.pick([1, Infinity]));
        const plain = await solve(stated(model, rows), { method: 'extensive' });
        const risk = plain.status === 'optimal' && d.chance(0.3) ? { cvar: 0.6, cvarWeight: 0.5 } : {};
        const expected = risk.cvar ? await solve(stated(model, rows), { method: 'extensive', ...risk }) : plain;
        const start = d.chance(0.3) ? Object.fromEntries(model.x.map(({ at }, j) => [`x${j}`, at])) : undefined;
        const forced = {
          stabilizer: d.pick([
            undefined,
            'none',
            'trust-region',
            'level',
            'in-out',
            kind === 'linear' ? 'proximal' : undefined,
          ]),
          startingSamples: d.pick([[], [2]]),
        };
        const options = { threads: 1, lazyRows, start, onProgress: expectTaken, ...risk };
        const actual = await solveOn(nodePlatform, toProblem(model), options, { forced });
        expectAnswer(actual, expected);
        expectTaken(actual);
      }),
  );

  test.each(['linear', 'integer'])('hold along the edits of a %s model', { timeout: NO_LIMIT }, (kind) =>
    forSeeds(15, async (seed) => {
      const [d, model] = [dice(~seed), randomModel(seed, kind)];
      const rows = hiddenRows(d, model);
      const solver = await openSolver(toProblem(model), { threads: 1, lazyRows: guardOf(rows).lazyRows });
      for (let step = 0; step < 4; step++) {
        expectAnswer(await solver.solve(), await solve(stated(model, rows), { method: 'extensive' }));
        const stage = d.pick(['x', 'y']);
        const isRandom = model.factors.some(({ targets }) => targets.some(({ kind }) => kind === 'cost'));
        if (stage === 'x' || !isRandom)
          solver.edit({ costs: { [`${stage}0`]: (model[stage][0].cost = d.between(-5, 5)) } });
      }
      await solver.dispose();
    }),
  );

  test('find the shortest tour, as going through all tours does', async () => {
    const d = dice(5);
    const towns = list(8, () => [d.between(0, 99), d.between(0, 99)]);
    const length = (a, b) => Math.hypot(towns[a][0] - towns[b][0], towns[a][1] - towns[b][1]);
    const roads = towns.flatMap((_, a) => list(a, (b) => ({ a, b, name: `${a}-${b}` })));
    const model = new Model('tour');
    const used = roads.map(({ name }) => model.first.variable(name, { type: 'binary' }));
    towns.forEach((_, t) =>
      model.first.constraint(`at ${t}`, sum(used.filter((_, k) => roads[k].a === t || roads[k].b === t)), '=', 2),
    );
    model.minimize(sum(used.map((road, k) => road.times(length(roads[k].a, roads[k].b)))));
    const problem = await model.build();
    const result = await solve(problem, {
      lazyRows: async (plan) => {
        const reached = new Set([0]);
        for (const town of reached)
          for (const { a, b, name } of roads) if (plan[name] === 1 && (a === town || b === town)) reached.add(a).add(b);
        const leaving = roads.filter(({ a, b }) => reached.has(a) !== reached.has(b));
        if (leaving.length > 0)
          return [{ coefficients: Object.fromEntries(leaving.map(({ name }) => [name, 1])), lower: 2 }];
      },
    });
    const shortest = (at, left) =>
      left.length === 0
        ? length(at, 0)
        : Math.min(
            ...left.map(
              (next) =>
                length(at, next) +
                shortest(
                  next,
                  left.filter((town) => town !== next),
                ),
            ),
          );
    expect(result.objective).toBeCloseTo(shortest(0, [1, 2, 3, 4, 5, 6, 7]), 6);
    expect((await solve(problem)).objective).toBeLessThan(result.objective - 1);
  });

  const free = toProblem(
    newsvendor({
      x: list(2, () => ({ cost: -1, lower: -Infinity })),
      rows: [{ lower: 0, x: [0, 0], y: [1] }],
      factors: [],
    }),
  );

  test('close the rays of free columns by the tangents of a disc', async () => {
    const lazyRows = ({ x0, x1 }) => {
      const radius = Math.hypot(x0, x1);
      return radius > 1000 + 1e-5 ? [{ coefficients: { x0: x0 / radius, x1: x1 / radius }, upper: 1000 }] : [];
    };
    const result = await solve(free, { lazyRows });
    expect(isOptimal(result)).toBe(true);
    expect(result.iterations).toBeLessThan(50);
    expect(result.objective).toBeCloseTo(-1000 * Math.SQRT2, 2);
  });

  test('leave a ray that none ends unproved', async () => {
    const result = await solve(free, { lazyRows: () => [] });
    expect(result).toMatchObject({ status: 'stalled', bound: null, reason: expect.stringMatching(/may be unbounded/) });
    expect(isOptimal(result)).toBe(false);
  });
});

describe('the option lazyRows', () => {
  const problem = toProblem(newsvendor({ x: [{ cost: 1, upper: 100 }] }));
  const atMost = (upper) => (plan) => (plan.x0 > upper + 1e-6 ? [{ name: 'cap', coefficients: { x0: 1 }, upper }] : []);

  test('names its rows when they leave no plan', async () => {
    const { status, infeasibility } = await solve(problem, { lazyRows: atMost(-1) });
    expect([status, infeasibility]).toEqual(['infeasible', { firstStageRows: ['cap'], scenarios: [] }]);
  });

  test('gives no plan that it refused at a limit', async () => {
    const result = await solve(problem, { lazyRows: atMost(1), start: { x0: 50 }, maxIterations: 1 });
    expect(result).toMatchObject({ status: 'iteration-limit', firstStage: null, method: 'lshaped' });
  });

  test('goes on from a refused start, which is better than the root of the tree allows', async () => {
    const whole = toProblem(newsvendor({ x: [{ cost: -1, upper: 9, integer: true }], y: [{ cost: 0 }] }));
    const result = await solve(whole, { lazyRows: atMost(4.5), start: { x0: 9 } });
    expect(result).toMatchObject({ status: 'optimal', firstStage: { x0: 4 } });
  });

  test('stalls when the callback refuses plans for their rounding alone', async () => {
    const lazyRows = ({ x0 }) => [{ coefficients: { x0: 1 }, upper: x0 - 1e-15 }];
    const result = await solve(toProblem(newsvendor({ x: [{ cost: -9, upper: 2 }] })), { lazyRows });
    expect(result).toMatchObject({ status: 'stalled', firstStage: null, reason: expect.stringMatching(/tolerance/) });
  });

  test('is asked again by each solve of a solver, which keeps its rows', async () => {
    const answers = [];
    const lazyRows = (plan) => answers[answers.push(atMost(1)(plan)) - 1];
    const solver = await openSolver(problem, { lazyRows });
    await solver.solve();
    expect(answers.splice(0).flat()).not.toEqual([]);
    expect((await solver.solve()).firstStage.x0).toBeCloseTo(1, 9);
    expect(answers).not.toEqual([]);
    expect(answers.flat()).toEqual([]);
    await expect(solver.solve({ lazyRows })).rejects.toThrow(/Give it to openSolver/);
    await solver.dispose();
  });

  const row = { coefficients: { x0: 1 }, upper: -1 };
  test.each([
    [row, /a list of rows or nothing, not an object/],
    [false, /a list of rows or nothing, not false/],
    [[null], /null as row 1/],
    [[{ upper: -1 }], /number 1, with no coefficients/],
    [[{ ...row, coefficients: new Map([['x0', 1]]) }], /with no coefficients/],
    [[row, { ...row, uper: 1 }], /number 2, with the unknown key "uper". Did you mean "upper"/],
    [[{ coefficients: { x0: 1 }, name: 'cap' }], /"cap", with neither a lower nor an upper limit/],
    [[{ ...row, name: 3 }], /whose name is 3/],
    [[{ ...row, upper: NaN }], /whose upper limit is NaN/],
    [[{ ...row, lower: Infinity }], /whose lower limit is Infinity/],
    [[{ ...row, lower: 0 }], /lower limit is above/],
    [[{ ...row, coefficients: { y0: 1 } }], /names "y0", no first-stage column/],
    [[{ ...row, coefficients: { x0: '1' } }], /"1" as the coefficient of "x0"/],
    [[{ ...row, upper: 7, name: 'cap' }], /does not violate: cap is 7 there, and its limits are \[-Infinity, 7\]/],
  ])('refuses the answer %j', async (answer, message) => {
    const error = await solve(problem, { lazyRows: () => answer, start: { x0: 7 } }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error).toMatchObject({ code: 'LSHAPED_LAZY_ROWS', message: expect.stringMatching(message) });
  });

  test('passes on what the callback throws, as the cause', async () => {
    const cause = new Error('no database');
    const solving = solve(problem, { lazyRows: () => Promise.reject(cause) });
    await expect(solving).rejects.toMatchObject({ code: 'LSHAPED_LAZY_ROWS', cause });
  });

  test('refuses a row against the best plan so far', async () => {
    const lazyRows = ({ x0 }) => (x0 === 90 ? [] : [row]);
    await expect(solve(problem, { lazyRows, start: { x0: 90 } })).rejects.toThrow(/contradicts itself/);
  });

  const lazyRows = () => [];
  const mixed = toProblem(newsvendor({ y: [{ cost: 3, integer: true }] }));
  test.each([
    ['extensive', () => solve(problem, { lazyRows, method: 'extensive' })],
    ['checkpoint', () => solve(problem, { lazyRows, checkpoint: 'never-written' })],
    ['duals', () => solve(problem, { lazyRows, duals: true })],
    ['across the scenarios', () => solve({ ...problem, linking: [{ kind: 'expectation', row: 0 }] }, { lazyRows })],
    ['Integer recourse', () => solve(mixed, { lazyRows })],
    ['analyze', () => analyze(problem, { lazyRows })],
    ['saa', () => saa(problem, { lazyRows, sample: 2 })],
    ['evaluate', () => evaluate(problem, { x0: 1 }, { lazyRows })],
  ])('is refused by name with %s', async (other, run) => {
    const { message, code } = await run().catch((thrown) => thrown);
    expect(message).toContain('lazyRows');
    expect(message).toContain(other);
    expect(code).toBe('LSHAPED_INPUT');
  });
});
