import { getEventListeners, once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { describe, expect, it } from 'vitest';
import { checkBackend } from '../../../src/conformance.js';
import { stoppableBackend } from '../../../src/lp/backends/worker/backend.js';
import { startWorker } from '../../../src/lp/backends/worker/start.js';
import { ThreadPool } from '../../../src/lp/backends/worker/thread.js';
import { solveOnThread } from '../../../src/lp/backends/worker/verified.js';
import { solveVerified } from '../../../src/lp/verification/once.js';
import { deterministicEquivalent } from '../../../src/model/derived/extensive.js';
import { plainBackends } from '../../../src/platform/node-backends.js';
import { network } from '../../support/builder.js';
import { marketSplitProgram } from '../../support/market-split.js';

/** A pool, with the workers that it starts. */
function watchedPool(onMessage?) {
  const workers = [];
  const pool = new ThreadPool((data) => {
    const worker = startWorker(data);
    workers.push(worker.on('message', (message) => onMessage?.(message, worker)));
    return worker;
  });
  return { pool, workers };
}

const NO_THREADS = {
  'are forbidden': () => {
    throw new Error('Access to this API has been restricted');
  },
  'have no script': () => new Worker(new URL('missing.js', import.meta.url)),
};

/** A backend that gives up every trial on the calling thread, as on a slow machine. */
const impatient = (backend) => ({
  ...backend,
  create(program) {
    const solver = backend.create(program);
    return {
      solve: (limits) => (limits.timeLimit < 1 ? { status: 'stopped' } : solver.solve(limits)),
      dispose: () => solver.dispose(),
    };
  },
});

describe.each(['highs', 'glpk'] as const)('%s with threads', (name) => {
  it('passes the conformance suite', async () => {
    const backend = stoppableBackend(name, await plainBackends[name](), watchedPool().pool);
    expect((await checkBackend(backend)).filter(({ passed }) => !passed)).toEqual([]);
  });

  it('gives the same answer on one reused thread, on the calling one, and where none starts', async () => {
    const [plain, program] = [await plainBackends[name](), marketSplitProgram(2)];
    const expected = await stoppableBackend(name, plain).create(program).solve();
    expect(expected.status).toBe('optimal');
    const { pool, workers } = watchedPool();
    for (const one of [pool, pool, ...Object.values(NO_THREADS).map((start) => new ThreadPool(start))]) {
      expect(await stoppableBackend(name, impatient(plain), one).create(program).solve()).toEqual(expected);
    }
    expect(workers).toHaveLength(1);
  });

  it('ends an endless search at an abort, with its point and its bound', async () => {
    const controller = new AbortController();
    const heard = {};
    const { pool } = watchedPool(({ news }) => {
      Object.assign(heard, news);
      if (heard.values && heard.bound >= 7) controller.abort();
    });
    const backend = stoppableBackend(name, impatient(await plainBackends[name]()), pool);
    const solution = await solveVerified(backend, marketSplitProgram(), { signal: controller.signal });
    expect(solution).toMatchObject({ status: 'stopped', values: expect.any(Float64Array) });
    expect(solution.bound).toBeCloseTo(7, 5);
    expect(getEventListeners(controller.signal, 'abort')).toEqual([]);
  });

  it('fails, and does not hang, when its thread dies in a search', async () => {
    const { pool } = watchedPool(({ news }, worker) => news && worker.terminate());
    const solver = stoppableBackend(name, impatient(await plainBackends[name]()), pool).create(marketSplitProgram());
    expect(await solver.solve()).toMatchObject({ status: 'failed', reason: expect.stringContaining('thread ended') });
  });
});

it('ends a thread that does not stop when asked, and answers with its last news', async () => {
  const script = `const { parentPort } = require('node:worker_threads');
    for (const reply of ['started', { news: { bound: 3 } }]) parentPort.postMessage(reply);
    for (;;);`;
  const controller = new AbortController();
  const worker = new Worker(script, { eval: true }).on('message', ({ news }) => news && controller.abort());
  const exited = once(worker, 'exit');
  const answer = await new ThreadPool(() => worker).take().run({ backend: 'glpk' }, { signal: controller.signal });
  expect(answer.solution).toEqual({ status: 'stopped', bound: 3 });
  await exited;
});

it('takes the same path with or without a thread, as a linear program grows large and is edited', async () => {
  const [plain, whole] = [await plainBackends.highs(), deterministicEquivalent(await network(4, 150))];
  const { rows, columns, starts, indices, values } = whole.matrix;
  const part = (from, to) => [
    {
      rows: to - from,
      columns,
      starts: starts.slice(from, to + 1).map((start) => start - starts[from]),
      indices: indices.slice(starts[from], starts[to]),
      values: values.slice(starts[from], starts[to]),
    },
    whole.rowLower.slice(from, to),
    whole.rowUpper.slice(from, to),
  ];
  const path = async (pool, afterFirst = () => {}) => {
    const [matrix, rowLower, rowUpper] = part(0, 80);
    const solver = stoppableBackend('highs', plain, pool).create({ ...whole, matrix, rowLower, rowUpper });
    const steps = [await solver.solve()];
    solver.addRows(...part(80, 88));
    steps.push(await solver.solve());
    afterFirst();
    solver.addRows(...part(88, rows));
    steps.push(await solver.solve());
    solver.deleteRows(Int32Array.of(1, 3));
    solver.setCosts(Int32Array.of(0), Float64Array.of(5));
    expect(solver.getBasis()).toHaveLength(columns + rows - 2);
    steps.push(await solver.solve(), solver.getBasis(), await solver.solve());
    solver.dispose();
    return steps;
  };
  const { pool, workers } = watchedPool();
  const steps = await path(pool, () => expect(workers).toEqual([]));
  expect(workers).toHaveLength(1);
  expect(steps.at(-1)).toMatchObject({ status: 'optimal', pivots: 0 });
  expect(await path(undefined)).toEqual(steps);
  expect(await path(new ThreadPool(NO_THREADS['have no script']))).toEqual(steps);
});

it.each(['native', 'highs'] as const)('verifies on a thread of %s what it would verify here', async (name) => {
  const program = deterministicEquivalent(await network(3, 20));
  const expected = await solveVerified(await plainBackends[name](), program, {});
  expect(await solveOnThread(watchedPool().pool, name, program, {})).toEqual(expected);
  expect(await solveOnThread(new ThreadPool(NO_THREADS['have no script']), name, program, {})).toBeUndefined();
});
