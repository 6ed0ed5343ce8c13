import { describe, expect, test, vi } from 'vitest';
import { Deadline, Stopped } from '../../../src/base/deadline.js';
import { emptyProfile } from '../../../src/base/progress/profile.js';
import { evaluate, solve } from '../../../src/index.js';
import { deterministicEquivalent } from '../../../src/model/derived/extensive.js';
import { nodePlatform } from '../../../src/platform/node.js';
import { PieceSolver } from '../../../src/recourse/pieces/solver.js';
import { splitIntoPieces } from '../../../src/recourse/pieces/split.js';
import { solve as solveOn } from '../../../src/solve/solve.js';
import { lotsModel } from '../../support/mixed-recourse.js';
import { list, newsvendor, randomModel, toProblem } from '../../support/random-problem.js';

const PRICED = { method: 'lshaped' };
const lots = toProblem(lotsModel(3, { plants: 3, markets: 3, scenarios: 8, shortage: true, fullLots: false }));
const demands = (...values) => [
  { targets: [{ kind: 'rhs', row: 0 }], outcomes: values.map((value) => ({ weight: 1, values: [value] })) },
];

describe('branch-and-price', () => {
  // Capacity costs 1. Each of three jobs either fits in it, or pays a fine of 9.
  const sizes = [2.25, 4.5, 9.75];
  const fines = toProblem({
    x: [{ cost: 1 }],
    y: [{ cost: 9, upper: 1, integer: true }],
    rows: [{ lower: 0, x: [1], y: [10] }],
    factors: demands(...sizes),
  });

  test.each(['native', 'wasm', 'highs', 'glpk'])('ends exactly on a jump of the recourse, on %s', async (backend) => {
    const result = await solve(fines, { ...PRICED, backend });
    expect(result).toMatchObject({ status: 'optimal', method: 'lshaped', objective: 4.5 + 3, firstStage: { x0: 4.5 } });
    expect(result.profile.nodes).toBeGreaterThan(1);
  });

  test('proves that scenarios cannot agree, though their relaxations can', async () => {
    const apart = { x: [{ cost: 1, upper: 5 }], y: [{ cost: 0, upper: 9, integer: true }], factors: demands(0, 0.5) };
    const problem = toProblem({ ...apart, rows: [{ lower: 0, upper: 0, x: [-1], y: [1] }] });
    expect((await solve(problem, { relax: true })).status).toBe('optimal');
    for (const cvar of [undefined, 0.5]) expect((await solve(problem, { ...PRICED, cvar })).status).toBe('infeasible');
  });

  test('calls a model unbounded only if it has a plan', async () => {
    const model = (...values) => ({
      x: [{ cost: 0, upper: 5 }, { cost: -1 }],
      y: [{ cost: 0, upper: 9, integer: true }],
      rows: [{ lower: 0, upper: 0, x: [-1, 0], y: [1] }],
      factors: demands(...values),
    });
    expect((await solve(toProblem(model(0.5, 1.5)), PRICED)).status).toBe('unbounded');
    expect((await solve(toProblem(model(0.5, 1)), PRICED)).status).toBe('infeasible');
  });

  test('needs no bound on a column that only its cost holds back', async () => {
    // Whole lots of 4 sell at 6, up to the demand. The stock may be negative, at a fine of 5 for each unit.
    const problem = toProblem({
      x: [{ cost: 1, lower: -Infinity }],
      y: [{ cost: -6, integer: true }, { cost: 5 }],
      rows: [
        { upper: 0, x: [0], y: [4, 0] },
        { upper: 0, x: [-1], y: [4, -1] },
      ],
      factors: demands(9, 11, 14),
    });
    expect(await solve(problem, PRICED)).toMatchObject({ status: 'optimal', objective: expect.closeTo(8 - 12, 9) });
  });

  test('names the columns along which it would search for ever', async () => {
    const problem = toProblem({
      x: [{ cost: 0, upper: 1 }, { cost: 0 }],
      y: [{ cost: 0, lower: -Infinity, integer: true }],
      rows: [{ lower: 0, upper: 0, x: [0, -1], y: [1] }],
      factors: demands(0, 0.5),
    });
    expect(await solve(problem, PRICED)).toMatchObject({
      status: 'stalled',
      reason: expect.stringMatching(/along x1\. Give finite bounds/),
    });
  });

  test('takes no fraction of a switch for a whole one behind a huge coefficient', async () => {
    const y = [{ cost: 1 }, { cost: 30, upper: 1, integer: true }];
    const rows = [
      { lower: 0, x: [1], y: [1, 0] },
      { upper: 0, x: [0], y: [1, -1e10] },
    ];
    // An order of 20 leaves the switch and 20 units to one case in ten.
    expect((await solve(toProblem(newsvendor({ y, rows })), PRICED)).objective).toBeCloseTo(20 + 0.1 * 50, 6);
  });

  test('has a true bound and a feasible plan at every limit, and keeps a start', async () => {
    const best = await solve(lots, PRICED);
    for (const maxIterations of [1, 5, 20]) {
      const { status, bound, objective, firstStage } = await solve(lots, { maxIterations, start: best.firstStage });
      expect(status).toBe('iteration-limit');
      expect(bound).toBeLessThan(best.objective);
      expect(objective).toBeCloseTo(best.objective, 6);
      expect((await evaluate(lots, firstStage)).objective).toBeCloseTo(objective, 6);
    }
    const controller = new AbortController();
    const aborted = await solve(lots, { ...PRICED, signal: controller.signal, onProgress: () => controller.abort() });
    expect(aborted).toMatchObject({ status: 'aborted', iterations: 1 });
  });

  test('gives the same bits on any number of threads, and on wasm', async () => {
    const runs = [{ threads: 1 }, { threads: 3 }, { backend: 'wasm' }];
    const results = await Promise.all(runs.map((options) => solve(lots, { ...PRICED, ...options })));
    const [first, ...rest] = results.map(({ objective, bound, firstStage, profile: { nodes, sweeps } }) => ({
      ...{ objective, bound, firstStage, nodes, sweeps },
    }));
    expect(first.nodes).toBeGreaterThan(5);
    for (const other of rest) expect(other).toEqual(first);
  });

  test('is what auto takes, unless the tenders are many', async () => {
    const strategyOf = async (plants) => {
      const problem = toProblem(lotsModel(1, { plants, markets: 1, scenarios: 40, fixedCosts: false }));
      return (await solveOn(nodePlatform, problem, { timeLimit: 1e-9 })).profile.strategy;
    };
    expect(await strategyOf(3)).toMatchObject({ method: { value: 'lshaped' }, priced: { value: true } });
    expect(await strategyOf(50)).toMatchObject({ method: { value: 'extensive' } });
  });
});

test('a scenario falls into pieces, which share the sums of the first stage', () => {
  const model = {
    x: list(3, () => ({ cost: 1 })),
    y: list(2, () => ({ cost: 1, integer: true })),
    rows: [
      { lower: 0, x: [2, 2, 0], y: [1, 0] },
      { upper: 4, x: [-1, -1, -1], y: [0, 1] },
      { lower: 1, x: [0, 0, 1], y: [0, 0] },
    ],
    factors: demands(3, 5),
  };
  const { pieces, sums, first } = splitIntoPieces(deterministicEquivalent(toProblem(model)), 3);
  expect(pieces.map(({ tenders, loosening }) => [...tenders, ...loosening])).toEqual(list(4, (k) => [3 + (k % 2), 1]));
  expect([...sums.starts]).toEqual([0, 2, 5]);
  // Each scenario's row with no recourse is the first stage's, before the two that define the sums.
  expect([...first.rowLower]).toEqual([1, 1, 0, 0]);
});

test('no MIP solver is loaded for a piece once the solve is to stop', async () => {
  const { pieces } = splitIntoPieces(deterministicEquivalent(lots), lots.first.cost.length);
  const integerBackend = vi.fn();
  const tools = { backend: await nodePlatform.backends.native(), integerBackend, threads: 1, nodesWithoutCuts: 0 };
  const work = { deadline: new Deadline({ signal: AbortSignal.abort() }), profile: emptyProfile() };
  const solver = new PieceSolver([{ program: pieces[0].program, copies: 0 }], tools, work);
  const none = new Float64Array(0);
  const job = { piece: 0, costWeight: 1, prices: none, lower: none, upper: none, hard: true };
  await expect(solver.solve([job])).rejects.toThrow(Stopped);
  expect(integerBackend).not.toHaveBeenCalled();
  solver.dispose();
});

test.each([
  [836491170, -Infinity, -255 / 11],
  [208529032, -Infinity, 778 / 45],
  [208529032, -100, 778 / 45],
])(
  'the equivalent on highs keeps the optimum that its search cuts off beside an open integer (%d, from %d)',
  async (seed, lower, best) => {
    const model = randomModel(seed, 'mixed');
    for (const column of [...model.x, ...model.y])
      if (column.integer && column.lower === -Infinity) column.lower = lower;
    for (const options of [PRICED, { method: 'extensive', backend: 'highs' }]) {
      const result = await solve(toProblem(model), options);
      expect(result).toMatchObject({ status: 'optimal', objective: expect.closeTo(best, 6) });
    }
  },
);
