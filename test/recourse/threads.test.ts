import { getEventListeners } from 'node:events';
import { afterEach, beforeAll, beforeEach, expect, it } from 'vitest';
import { readModel, solve } from '../../src/index.js';
import { loadGlpk } from '../../src/lp/backends/glpk/backend.js';
import { loadHighs } from '../../src/lp/backends/highs/backend.js';
import { createLocalOracle } from '../../src/recourse/local/oracle.js';
import { evenGroups, expectedCost, sweepRequest } from '../../src/recourse/oracle.js';
import { createThreadedOracle } from '../../src/recourse/threads/oracle.js';
import { FARMER } from '../support/cli.js';
import { network } from '../support/builder.js';

const [SIZE, SCENARIOS] = [6, 70];
const ample = new Float64Array(SIZE).fill(17);
const scarce = new Float64Array(SIZE).fill(11);
let spec, workers;
const watch = (worker) => {
  const seen = { worker, messages: 0, ended: false };
  worker.on('message', () => seen.messages++).on('exit', () => (seen.ended = true));
  workers.push(seen);
};

beforeAll(async () => {
  spec = { problem: await network(SIZE, SCENARIOS, 'integer'), groupStarts: evenGroups(SCENARIOS, 7) };
});
beforeEach(() => {
  workers = [];
  process.on('worker', watch);
});
afterEach(() => {
  process.off('worker', watch);
  expect(workers.filter(({ ended }) => !ended)).toEqual([]);
});

/** An oracle whose threads have all started. Its own thread is slowed until they have, so that any machine starts them. */
async function withThreads(backend, threads) {
  const here = { programs: 0, slow: true };
  const create = (program) => {
    here.programs++;
    if (here.slow) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 260);
    return backend.create(program);
  };
  const oracle = createThreadedOracle(spec, { ...backend, create }, threads);
  await oracle.evaluate(sweepRequest(spec, ample));
  here.slow = false;
  await expect.poll(() => workers.filter(({ messages }) => messages > 0).length, { timeout: 60_000 }).toBe(threads);
  here.programs = 0;
  return { oracle, here };
}

it.each([
  ['highs', loadHighs, 3],
  ['glpk', loadGlpk, 2],
])('gives the same bits on %s with threads as without, for every kind of request', async (_, load, threads) => {
  const backend = await load();
  const { oracle, here } = await withThreads(backend, threads);
  const [alone, serial] = [createThreadedOracle(spec, backend, 1), createLocalOracle(spec, backend, 1)];
  const requests = [
    ['feasible', ample, { costs: true, feasibilityCuts: 'all' }],
    ['infeasible', scarce, {}],
    ['infeasible', scarce, { feasibilityCuts: 'all', from: 13, to: 66 }],
    ['feasible', ample, { kind: 'direction' }],
    ['feasible', ample, { kind: 'integer', from: 8, to: 13 }],
  ];
  for (const [status, x, changes] of requests) {
    const request = sweepRequest(spec, x, changes);
    const [threaded, expected] = [await oracle.evaluate(request), await serial.evaluate(request)];
    expect(threaded).toEqual(await alone.evaluate(request));
    expect(threaded.status).toBe(status);
    const scenariosOf = ({ feasibilityCuts }) => feasibilityCuts.map(({ scenario }) => scenario);
    expect(scenariosOf(threaded)).toEqual(scenariosOf(expected));
    if (status === 'feasible') expect(expectedCost(threaded, x)).toBeCloseTo(expectedCost(expected, x), 8);
  }
  expect(here.programs).toBe(0);
  await Promise.all([oracle, alone, serial].map((one) => one.dispose()));
});

it('solves again the chunks of threads that die', async () => {
  const { oracle, here } = await withThreads(await loadHighs(), 2);
  const request = sweepRequest(spec, ample);
  const expected = await oracle.evaluate(request);
  const pending = oracle.evaluate(request);
  await Promise.all(workers.map(({ worker }) => worker.terminate()));
  expect(await pending).toEqual(expected);
  expect(here.programs).toBeGreaterThan(0);
  await oracle.dispose();
});

it.each(['signal', 'timeLimit'])('stops its threads at a %s, and can be used again', async (limit) => {
  const { oracle } = await withThreads(await loadHighs(), 2);
  const request = sweepRequest(spec, ample, { kind: 'integer' });
  const controller = new AbortController();
  const pending = oracle.evaluate(request, {
    signal: controller.signal,
    timeLimit: limit === 'signal' ? Infinity : 1e-3,
  });
  if (limit === 'signal') controller.abort();
  expect((await pending).status).toBe('stopped');
  expect(getEventListeners(controller.signal, 'abort')).toEqual([]);
  expect((await oracle.evaluate(sweepRequest(spec, ample))).status).toBe('feasible');
  await oracle.dispose();
});

it('starts no thread for a small model', async () => {
  expect((await solve(await readModel(FARMER), { backend: 'highs', threads: 4 })).status).toBe('optimal');
  expect(workers).toEqual([]);
});

it('gives the same solve for any number of threads', async () => {
  const problem = await network(5, 120);
  const results = [];
  for (const threads of [1, 2]) {
    const { status, objective, bound, firstStage, profile } = await solve(problem, { backend: 'highs', threads });
    results.push({ status, objective, bound, firstStage, sweeps: profile.sweeps });
  }
  expect(results[0].status).toBe('optimal');
  expect(results[1]).toEqual(results[0]);
});
