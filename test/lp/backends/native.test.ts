import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import { describe, expect, test } from 'vitest';
import { checkBackend } from '../../../src/conformance.js';
import { readMps } from '../../../src/io/read.js';
import { VerifiedLp } from '../../../src/lp/verification/verified-lp.js';
import { loadAddon, loadNative } from '../../../src/lp/backends/native/addon.js';
import { wasmAddon } from '../../../src/lp/backends/wasm/addon.js';
import { binary } from '../../../src/platform/embedded-wasm.js';
import { loadWasm } from '../../../src/platform/node-wasm.js';
import { createLpOracle } from '../../../src/recourse/local/lp-oracle.js';
import { NativeOracle, sweepModel } from '../../../src/recourse/local/native-oracle.js';
import { evenGroups, expectedCost, sweepRequest } from '../../../src/recourse/oracle.js';
import { ROOT, UNOPTIMISED_WASM } from '../../support/cli.js';
import { ALL_CASES, describeWithCorpus, lpCases, relativeError } from '../../support/corpus.js';
import { list, newsvendor, toProblem } from '../../support/random-problem.js';
import { transport } from '../../support/transport.js';

const BACKENDS = [loadNative(), await loadWasm()];
const ADDONS = [
  ['native', loadAddon()],
  ['wasm', wasmAddon(await WebAssembly.compile(Buffer.from(binary, 'base64')))],
];
const [floats, ints] = [(...values) => Float64Array.from(values), (...values) => Int32Array.from(values)];

const modelOf = (problem, scenarios) => sweepModel({ problem, groupStarts: evenGroups(scenarios, 1) }, 2);
const runRequest = (x, to) => ({
  x,
  from: 0,
  to,
  allFeasibilityCuts: false,
  costs: false,
  tolerance: 1e-9,
  witness: false,
  duals: false,
  seconds: Infinity,
});

test.each(BACKENDS)('$name passes the conformance suite', async (backend) => {
  const checks = await checkBackend(backend);
  expect(checks.length).toBeGreaterThan(20);
  expect(checks.filter(({ passed }) => !passed)).toEqual([]);
});

test('a missing addon is explained', () => {
  expect(() => loadAddon(`${ROOT}examples`)).toThrow(/no addon has been built/);
});

test('scenarios that share a basis get the costs and cuts of single solves', async () => {
  const spec = { problem: transport(11, 13, 17), groupStarts: evenGroups(4862, 37) };
  const [swept, single] = [new NativeOracle(spec, loadNative(), 2), createLpOracle(spec, loadNative())];
  for (const [x, range] of [[floats(4, 5, 3)], [floats(6, 2, 7), { from: 101, to: 4001 }]]) {
    const request = sweepRequest(spec, x, { costs: true, feasibilityCuts: 'all', ...range });
    const [actual, expected] = [await swept.evaluate(request), await single.evaluate(request)];
    expect(actual.counters.reusedBases).toBeGreaterThan(actual.counters.solves);
    expect(Math.max(...actual.costs.map((cost, s) => Math.abs(cost - expected.costs[s])))).toBeLessThan(1e-9);
    expect(expectedCost(actual, x)).toBeCloseTo(expectedCost(expected, x), 9);
  }
  await Promise.all([swept.dispose(), single.dispose()]);
});

describe.each(ADDONS)('misuse of %s from JavaScript throws', (_, addon) => {
  const { second: program } = toProblem(newsvendor());
  const withMatrix = (changes) => ({ ...program, matrix: { ...program.matrix, ...changes } });

  test.each([
    undefined,
    7,
    { ...program, cost: [3] },
    { ...program, cost: floats(NaN) },
    { ...program, columnLower: floats() },
    { ...program, rowLower: floats(Infinity) },
    withMatrix({ indices: ints(1) }),
    withMatrix({ indices: ints(-1) }),
    withMatrix({ starts: ints(0, 2) }),
    withMatrix({ starts: ints(1, 0) }),
    withMatrix({ starts: ints(0, 2), indices: ints(0, 0), values: floats(1, 1) }),
  ])('a malformed program (%#)', (malformed) => {
    expect(() => new addon.Solver(malformed)).toThrow(/must/);
  });

  test.each([
    ['setColumnBounds', ints(1), floats(0), floats(1)],
    ['setRowBounds', ints(0), floats(0, 0), floats(1)],
    ['setCosts', ints(0), floats(Infinity)],
    ['setCoefficients', ints(3), ints(0), floats(1)],
    ['addRows', program.matrix, floats(0, 0), floats(1, 1)],
    ['deleteRows', ints(0, 0)],
    ['setBasis', Uint8Array.of(0, 9)],
    ['setBasis', Uint8Array.of(0)],
    ['solve', NaN],
  ])('a bad argument to %s', (method, ...args) => {
    const solver = new addon.Solver(program);
    expect(() => solver[method](...args)).toThrow(/must/);
    expect(solver.solve(Infinity)).toMatchObject({ status: 'optimal', objective: 0 });
  });

  test('a call on the wrong object, or one that disposes its own solver', () => {
    const solver = new addon.Solver(program);
    expect(() => solver.solve.call(new addon.Sweep(modelOf(toProblem(newsvendor()), 3)), 1)).toThrow();
    const treacherous = Object.defineProperty({ ...program.matrix }, 'starts', {
      get: () => (solver.dispose(), program.matrix.starts),
    });
    expect(() => solver.addRows(treacherous, floats(0), floats(1))).toThrow(/disposed/);
  });

  test('a malformed sweep or request', () => {
    const model = modelOf(toProblem(newsvendor()), 3);
    const withFactor = (changes) => ({ ...model, factors: [{ ...model.factors[0], ...changes }] });
    const malformed = [
      { ...model, groupStarts: ints(0, 2) },
      { ...model, threads: 0 },
      withFactor({ rows: ints(5) }),
      withFactor({ kinds: ints(8) }),
      withFactor({ probabilities: floats(1) }),
      { ...model, factors: list(30, () => model.factors[0]) },
    ];
    for (const bad of malformed) expect(() => new addon.Sweep(bad)).toThrow(/must/);
    for (const bad of [runRequest(floats(), 3), runRequest(floats(NaN), 3), runRequest(floats(1), 4)]) {
      expect(() => new addon.Sweep(model).run(bad)).toThrow(/must/);
    }
  });

  test('a call during a sweep, or after dispose', async () => {
    const sweep = new addon.Sweep(modelOf(transport(500, 500, 500), 25e7));
    const request = runRequest(floats(4, 5, 3), 25e7);
    const running = sweep.run(request);
    expect(() => sweep.run(request)).toThrow(/busy/);
    expect(() => sweep.dispose()).toThrow(/busy/);
    sweep.cancel();
    expect((await running).stopped).toBe(true);
    sweep.dispose();
    expect(() => sweep.run(request)).toThrow(/disposed/);
  });
});

test('a worker that is ended mid-sweep takes nothing with it', async () => {
  const code = `
    const { workerData, parentPort } = require('node:worker_threads');
    const sweep = new (require(workerData.path).Sweep)(workerData.model);
    (async () => { for (;;) { const running = sweep.run(workerData.request); parentPort.postMessage(0); await running; } })();`;
  const workerData = {
    path: `${ROOT}build/Release/lshaped.node`,
    model: modelOf(transport(100, 100, 100), 2e6),
    request: runRequest(floats(4, 5, 3), 2e6),
  };
  for (let round = 0; round < 5; round++) {
    const worker = new Worker(code, { eval: true, workerData });
    await once(worker, 'message');
    expect(await worker.terminate()).toBe(1);
  }
});

// A leak of two kilobytes a solve would show on the addon. A program of the others takes tens of kilobytes.
test.runIf(ALL_CASES).concurrent.each([
  ['native', 4000],
  ['wasm', 1000],
  ['highs', 1000],
  ['glpk', 1000],
])('memory is flat on %s over %i solves', { timeout: 400_000 }, async (backend, solves) => {
  const script = `
    import { Model, solve } from 'lshaped';
    const model = new Model('newsvendor');
    const [order, bought] = [model.first.variable('order', { upper: 99 }), model.second.variable('bought')];
    model.second.constraint('met', order.plus(bought), '>=', model.parameter('demand'));
    model.minimize(order.plus(bought.times(3)));
    model.scenarios([{ demand: 10 }, { demand: 20 }]);
    const problem = await model.build();
    const sizes = [];
    for (let count = 1; count <= ${solves}; count++) {
      const { objective } = await solve(problem, { backend: '${backend}', threads: 2, stabilization: 'none' });
      if (Math.abs(objective - 20) > 1e-6) throw new Error(objective);
      if (count % ${solves / 10} === 0) gc(), sizes.push(process.memoryUsage.rss() / 2 ** 20);
    }
    console.log(JSON.stringify(sizes));`;
  // These keep the growth of the collector and of the optimisers out of the figure.
  const steady = ['--max-semi-space-size=2', '--single-threaded-gc', '--no-opt', ...UNOPTIMISED_WASM];
  const flags = [...steady, '--expose-gc', '--input-type=module'];
  const { stdout } = await promisify(execFile)(process.execPath, [...flags, '-e', script], { cwd: ROOT });
  const megabytes = JSON.parse(stdout);
  // A leak shows in every stretch of solves, while a heap that is enlarged once shows in one.
  const growths = megabytes.slice(1).map((size, k) => size - megabytes[k]);
  expect(growths.sort((a, b) => a - b)[Math.floor(growths.length / 2)], stdout).toBeLessThan(0.7);
});

for (const backend of BACKENDS)
  describeWithCorpus(`Netlib on ${backend.name}`, () => {
    const cases = lpCases().map((entry) => [entry.name, entry]);
    test.runIf(ALL_CASES || backend.name === 'native').each(cases)('%s', async (_, { file, status, objective }) => {
      const program = await readMps(file);
      const lp = new VerifiedLp(backend, program);
      const solution = await lp.solve();
      lp.dispose();
      expect(solution.status).toBe(status);
      if (status === 'optimal')
        expect(relativeError(solution.objective + program.constant, objective)).toBeLessThan(1e-8);
    });
  });
