import { describe, expect, test } from 'vitest';
import { solve as solveOn } from '../../src/solve/solve.js';
import { InputError, readModel, solve } from '../../src/index.js';
import { nodePlatform } from '../../src/platform/node.js';
import { FARMER } from '../support/cli.js';
import { list, newsvendor, toProblem } from '../support/random-problem.js';

const BACKENDS = ['native', 'highs', 'glpk'];
const farmer = await readModel(FARMER);
const demands = (...values) => [
  { targets: [{ kind: 'rhs', row: 0 }], outcomes: values.map((value) => ({ weight: 1, values: [value] })) },
];

describe.each(BACKENDS)('on %s', (backend) => {
  test('the farmer plants 170, 80 and 250 acres, and the problem is left as it was', async () => {
    const before = structuredClone(farmer);
    const result = await solve(farmer, { backend });
    expect(result).toMatchObject({ status: 'optimal', scenarios: 3, backend, warnings: [] });
    expect(result.objective).toBeCloseTo(108390, 4);
    expect(result.firstStage).toEqual({
      wheat: expect.closeTo(170),
      corn: expect.closeTo(80),
      beets: expect.closeTo(250),
    });
    expect(JSON.parse(JSON.stringify(result))).toEqual(result);
    expect(farmer).toEqual(before);
  });

  test.each(['auto', 'none'])('a ray of the master is closed by a recession cut (%s)', async (stabilization) => {
    // Selling ahead earns 2 a unit, and whatever is not produced is bought back at 5.
    const model = {
      x: [{ cost: -2 }],
      y: [{ cost: 5 }],
      rows: [{ upper: 0, x: [1], y: [-1] }],
      factors: demands(3e11, 4e11),
    };
    expect(await solve(toProblem(model), { backend, stabilization })).toMatchObject({
      status: 'optimal',
      objective: -6e11,
    });
    const cheap = await solve(toProblem({ ...model, y: [{ cost: 1.999 }] }), { backend, stabilization });
    expect(cheap).toMatchObject({ status: 'unbounded', objective: null, reason: expect.stringContaining('x0') });
  });

  test.each(['lshaped', 'extensive'])('an infeasible result names its scenarios and rows (%s)', async (method) => {
    const model = newsvendor({ y: [{ cost: 3, upper: 5 }], firstRows: [{ upper: 30, x: [1] }] });
    const result = await solve(toProblem(model), { backend, method });
    expect(result).toMatchObject({ status: 'infeasible', objective: null, bound: null, firstStage: null });
    expect(result.infeasibility).toEqual({
      firstStageRows: ['a0'],
      scenarios: [{ scenario: 2, name: '3', rows: ['r0'] }],
    });
    expect(result.reason).toMatch(/a0.*scenario 3 \(r0\)/);
  });

  test('a point on the very edge of feasibility is feasible', async () => {
    const model = {
      x: [{ cost: 1 }],
      y: [{ cost: 1, upper: 0 }],
      rows: [{ lower: 0, x: [0.3], y: [1] }],
      factors: demands(0.1, 0.7),
    };
    expect((await solve(toProblem(model), { backend, stabilization: 'none' })).objective).toBeCloseTo(7 / 3, 8);
  });
});

test('without stabilization, the first point is the optimum of the first stage alone', async () => {
  const result = await solve(toProblem(newsvendor({ x: [{ cost: 1, upper: 99 }] })), {
    stabilization: 'none',
    cuts: 'single',
    maxIterations: 1,
  });
  expect(result).toMatchObject({
    status: 'iteration-limit',
    iterations: 1,
    firstStage: { x0: 0 },
    objective: expect.closeTo(51),
  });
  expect(result.profile.cuts).toMatchObject({ optimality: 1, retired: 0 });
});

test('`first` makes one feasibility cut a sweep, and `all` one for each that is no duplicate', async () => {
  const needs = list(3, (k) => ({ weight: 1, values: list(3, (row) => (row === k ? 1 : 0)) }));
  const problem = toProblem({
    x: list(3, () => ({ cost: 1 })),
    y: [{ cost: 1 }],
    rows: list(3, (i) => ({ lower: 0, x: list(3, (j) => +(i === j)), y: [0] })),
    factors: [{ targets: list(3, (row) => ({ kind: 'rhs', row })), outcomes: [...needs, ...needs] }],
  });
  const cutsOf = async (feasibilityCuts) =>
    (await solve(problem, { feasibilityCuts, stabilization: 'none', maxIterations: 1 })).profile.cuts.feasibility;
  expect([await cutsOf('first'), await cutsOf('all')]).toEqual([1, 3]);
});

test('every limit leaves a true objective and a true bound', async () => {
  for (const maxIterations of [1, 2, 3]) {
    const { status, objective, bound, firstStage } = await solve(farmer, { maxIterations, cuts: 'single' });
    expect(status).toBe('iteration-limit');
    expect(bound).toBeGreaterThan(108390);
    const x = Float64Array.from(Object.values(firstStage));
    const fixed = { ...farmer, first: { ...farmer.first, columnLower: x, columnUpper: x } };
    expect(objective).toBeCloseTo((await solve(fixed, { method: 'extensive', backend: 'highs' })).objective, 4);
  }
  expect(await solve(farmer, { timeLimit: 0 })).toMatchObject({ status: 'time-limit', objective: null, gap: null });
  expect(await solve(farmer, { signal: AbortSignal.abort() })).toMatchObject({ status: 'aborted', iterations: 0 });
  const loose = await solve(farmer, { gap: 0.5 });
  expect([loose.status, loose.gap > 1e-6]).toEqual(['optimal', true]);
  expect(await solve(farmer, { gap: 0 })).toMatchObject({ status: 'optimal', gap: 0 });
});

test('a scenario that cannot be solved stalls the solve, is named, and leaves valid bounds', async () => {
  const highs = await nodePlatform.backends.highs();
  let broken = false;
  const isMaster = (program) => program.cost.length === 4 && program.cost[3] === 1;
  const create = (program) => {
    const solver = highs.create(program);
    const solveIt = solver.solve.bind(solver);
    solver.solve = (limits) =>
      broken && !isMaster(program) ? { status: 'failed', reason: 'out of order' } : solveIt(limits);
    return solver;
  };
  const onProgress = () => (broken = true);
  const result = await solve(farmer, { backend: { ...highs, name: 'frail', create }, cuts: 'single', onProgress });
  expect(result).toMatchObject({
    status: 'stalled',
    reason: expect.stringMatching(/Scenario .* could not be solved.*out of order/),
  });
  expect(result.objective).toBeLessThan(108390);
  expect(result.bound).toBeGreaterThan(108390);
});

test.each([
  [{ treads: 2 }, /"treads" is no option.*"threads"/],
  [{ gap: -1 }, /gap must be/],
  [{ gap: NaN }, /gap must be/],
  [{ cuts: 0 }, /cuts must be/],
  [{ backend: 'cplex' }, /backend must be/],
  [{ seed: 3 }, /seed needs the option sample/],
  [{ method: 'extensive', checkpoint: 'file' }, /checkpoint does not go with/],
  [{ start: { wheat: 1, corn: 1, beet: 1 } }, /"beet".*"beets"/],
  [null, /must be an object/],
])('the options %j are refused', async (options, message) => {
  const error = await solve(farmer, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test('a backend that cannot load is an error when asked for, and under auto a warning, unless wasm stands in', async () => {
  const native = () => Promise.reject(new Error('wrong ELF class'));
  const platform = { ...nodePlatform, backends: { ...nodePlatform.backends, native } };
  await expect(solveOn(platform, farmer, { backend: 'native' })).rejects.toThrow(
    /wrong ELF class.*npm rebuild lshaped/,
  );
  expect(await solveOn(platform, farmer, {})).toMatchObject({ status: 'optimal', backend: 'wasm', warnings: [] });
  platform.backends.wasm = () => Promise.reject(new Error('no SIMD'));
  const warnings = [/native backend cannot load: wrong ELF class.*highs instead/, /wasm backend cannot load: no SIMD/];
  expect(await solveOn(platform, farmer, {})).toMatchObject({
    status: 'optimal',
    backend: 'highs',
    warnings: warnings.map((text) => expect.stringMatching(text)),
  });
});
