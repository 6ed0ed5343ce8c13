import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { pack, unpack } from '../../src/base/packing.js';
import { solve as solveInBrowser } from '../../src/multistage-browser.js';
import { InputError, openPolicy, solve } from '../../src/multistage.js';
import { packHarvest, packTraining, readHarvest } from '../../src/multistage/cluster/messages.js';
import { openTrainer } from '../../src/multistage/cluster/trainer.js';
import { StoppingRule } from '../../src/multistage/methods/stopping.js';
import { layOut } from '../../src/multistage/nodes/layout.js';
import { solveGraph } from '../../src/multistage/solve.js';
import { nodeSurroundings } from '../../src/platform/multistage-node.js';
import { plainBackends } from '../../src/platform/node-backends.js';
import { nodePlatform } from '../../src/platform/node.js';
import { closedPort, describeWithRedis, startCluster, until, withWorker } from '../recourse/cluster/support.js';
import { runCli, STORE } from '../support/cli.js';
import { relativeError } from '../support/corpus.js';
import { solveEquivalent } from '../support/graphs.js';
import { expectSameAnswer, forSeeds, NO_LIMIT } from '../support/properties.js';
import { randomGraph } from '../support/random-graph.js';
import { reservoir, WEATHER } from '../support/reservoir.js';
import { scratch } from '../support/scratch.js';

/** With no pass through the tree, every cut is a worker's. */
const train = (graph, options, forced = {}) =>
  solveGraph(
    nodePlatform,
    graph,
    { paths: 0, ...options },
    { ...nodeSurroundings, forced: { proves: false, ...forced } },
  );

/** Trains until the bound is that of the exact method. `meanwhile` is run once some iterations are done, and the solve waits for none of it. */
async function expectOptimum(graph, redis, meanwhile, options = {}) {
  const { objective } = await solve(graph, { method: 'lshaped', gap: 1e-9, ...options });
  const controller = new AbortController();
  let latest = { iteration: 0, bound: -Infinity };
  const onProgress = (iteration) => (latest = iteration);
  const solving = train(
    graph,
    { ...options, redis, gap: 0, signal: controller.signal, onProgress },
    { selectsFrom: 20, lends: true },
  );
  const watch = async () => {
    await until(() => latest.iteration > 3, 1);
    await meanwhile();
    const before = latest.iteration;
    await until(() => latest.iteration > before + 100 && relativeError(latest.bound, objective) < 1e-6);
    controller.abort();
  };
  const [{ status, history }] = await Promise.all([solving, watch()]);
  expect(status).toBe('aborted');
  const bounds = history.map(({ bound }) => bound ?? -Infinity);
  expect(bounds).toEqual(bounds.toSorted((a, b) => a - b));
  expect(bounds.at(-1)).toBeLessThan(objective * (1 + 1e-8));
}

describeWithRedis('training on a cluster', () => {
  let redis;
  withWorker((url) => (redis = url));

  test('agrees with the equivalents of random graphs', { timeout: NO_LIMIT }, () =>
    forSeeds(30, async (seed) => {
      const graph = randomGraph(seed, { noisyRoot: seed % 5 === 0 });
      const risk = seed % 3 === 0 ? { cvar: 0.5, cvarWeight: seed % 2 ? 1 : 0.4 } : undefined;
      expectSameAnswer(await solve(graph, { redis, paths: 0, ...risk }), await solveEquivalent(graph, { risk }));
    }),
  );

  test('keeps the bound below the optimum of random graphs, where the workers lend duals', { timeout: NO_LIMIT }, () =>
    forSeeds(20, async (seed) => {
      const graph = randomGraph(seed, { noisyRoot: seed % 5 === 0 });
      const options = { redis, paths: 0, ...(seed % 3 === 0 && { cvar: 0.5, cvarWeight: 0.4 }) };
      const expected = await solveEquivalent(graph, { risk: seed % 3 === 0 ? options : undefined });
      expectSameAnswer(await train(graph, options, { lends: true, proves: true }), expected);
    }),
  );

  test.each([12, 17, 18])(
    'gives a policy that has the drafts behind its bound after %d iterations',
    async (maxIterations) => {
      const graph = await reservoir({ stages: 5 }, { inflows: [0, 1.3, 2.9, 4.1, 5.2, 6.7, 8.3, 9.2] });
      const { objective } = await solve(graph, { method: 'lshaped' });
      const { bound, policy } = await train(graph, { redis, gap: 0, maxIterations, policy: true }, { lends: true });
      expect(bound).toBeLessThan(objective * (1 + 1e-6));
      const opened = await openPolicy(graph, policy);
      const first = await opened.decide(0, { upper: 10, lower: 5 }, { inflow: 4 });
      opened.dispose();
      expect(first.objective + first.costToGo).toBeGreaterThan(bound * (1 - 1e-8));
    },
  );

  test('names the rows of a conflict that only the workers have met', async () => {
    const change = (stage, month, { upper }) => month === 2 && stage.constraint('flood', upper.out, '>=', 19);
    const { status, infeasibility } = await train(await reservoir({ stages: 3 }, { change }), { redis });
    expect([status, infeasibility[0]]).toEqual([
      'infeasible',
      { stage: 2, node: '2', outcome: '1', rows: ['first', 'flood'] },
    ]);
  });

  test('stops by its rule on a cycle, with a policy that does as well as its bound', async () => {
    const graph = await reservoir({ stages: 3, cycle: 1, discount: 0.7 });
    const { status, bound, policy } = await solve(graph, { redis, policy: true });
    const opened = await openPolicy(graph, policy);
    const { estimate } = await opened.simulate({ paths: 2000 });
    opened.dispose();
    expect(status).toBe('converged');
    expect(Math.abs(estimate.mean - bound)).toBeLessThan(0.02 * bound + 2 * estimate.halfWidth);
  });

  test('keeps to its iterations, and the command saves and resumes its policy', async () => {
    const graph = await reservoir({ stages: 30 });
    expect(await solve(graph, { redis, maxIterations: 37, backend: 'wasm', paths: 0 })).toMatchObject({
      status: 'iteration-limit',
      iterations: 37,
    });
    const file = scratch('policy.json');
    const run = async (...flags) =>
      JSON.parse((await runCli('solve', STORE, '--redis', redis, '--policy', file, '--json', ...flags)).stdout);
    await run('--max-iterations', '1');
    expect(JSON.parse(readFileSync(file, 'utf8')).iterations).toBe(1);
    expect(await run()).toMatchObject({ status: 'optimal', method: 'sddp', objective: 26 });
  });
});

describeWithRedis.concurrent('training on a cluster in trouble', () => {
  // No rule may end a training before its trouble has come.
  beforeAll(() => {
    const spy = vi.spyOn(StoppingRule.prototype, 'observe').mockReturnValue(undefined);
    return () => spy.mockRestore();
  });

  test('loses nothing with a worker that is killed in its passes', async ({ onTestFinished }) => {
    const cluster = await startCluster(onTestFinished);
    const victim = await cluster.addWorker();
    await expectOptimum(await reservoir({ stages: 7 }), cluster.url, async () => {
      await cluster.freezeMidRange(victim);
      victim.child.kill('SIGKILL');
      await Promise.all([cluster.addWorker(), cluster.addWorker()]);
    });
    await until(async () => (await cluster.keys()).length === 0);
  });

  test('goes on when the server comes back empty', async ({ onTestFinished }) => {
    const cluster = await startCluster(onTestFinished);
    await cluster.addWorker();
    const graph = await reservoir({ stages: 5, markov: WEATHER });
    await expectOptimum(graph, cluster.url, () => cluster.restartEmpty(), { cvar: 0.5, cvarWeight: 0.5 });
  });

  test('is refused with no server, another method, a backend of your own, or in a browser', async () => {
    const [graph, redis] = [await reservoir({ stages: 3 }), `redis://127.0.0.1:${await closedPort()}`];
    await expect(solve(graph, { redis })).rejects.toThrow(InputError);
    await expect(solve(graph, { redis, method: 'lshaped' })).rejects.toThrow(/redis belongs to the method sddp/);
    await expect(solve(graph, { redis, backend: await plainBackends.native() })).rejects.toThrow(/only data is sent/);
    await expect(solveInBrowser(graph, { redis, backend: await plainBackends.native() })).rejects.toThrow(/needs Node/);
  });
});

describe('a worker of a training', async () => {
  const graph = await reservoir({ stages: 4 });
  const layout = layOut(graph);
  const nothing = { labels: new Int32Array(0), numbers: new Float64Array(0) };
  const entryOf = (findings) => packHarvest({ id: '', passes: [{ findings }], solves: 0, pivots: 0 });
  const open = () =>
    openTrainer(unpack(packTraining({ graph, backend: 'native', denseNodes: true, lends: false, seed: 1 })), {
      threads: 1,
      loadBackend: plainBackends.native,
    });
  const ask = (trainer, journal) =>
    trainer.answer({
      range: 0,
      request: pack({ first: 0, end: journal.length, passes: 200, paths: 2, stream: -1 }),
      signal: new AbortController().signal,
      readJournal: async (from, to) => journal.slice(from, to),
    });
  /** How far the cuts fell short along its first paths that had any. */
  const shortfallOf = (answer) =>
    readHarvest(answer, layout)
      .passes.slice(0, 5)
      .reduce((sum, { report }) => sum + report.shortfall, 0);

  test('has the cuts of the others, and forgets those of its own that never reached the solve', async () => {
    const [one, other] = [await open(), await open()];
    const first = await ask(one, [entryOf(nothing)]);
    expect(shortfallOf(first)).toBeGreaterThan(1);
    expect(shortfallOf(await ask(other, [entryOf(nothing), first]))).toBeLessThan(shortfallOf(first) / 20);
    expect(shortfallOf(await ask(one, [entryOf(nothing), entryOf(nothing)]))).toBeGreaterThan(shortfallOf(first) / 2);
    for (const trainer of [one, other]) trainer.dispose();
  });

  test.each([
    [[4, 0, -1, -1], [0, 0, 0, 0, 0], /no future/],
    [[1, 1, -1, -1], [0, 0, 0, 0, 0], /no future/],
    [[1, -1, 1, 3], [0, 0, 0, 0, 0], /no branch/],
    [[1, 0, -1, -1], [0, 0, 0, 0], /wrong length/],
    [[1, 0, -1, -1], [0, 0, NaN, 0, 0], /not finite/],
    [[1, 0, -1], [], /cut short/],
  ])('is not believed with the cut %j %j', (labels, numbers, fault) => {
    const answer = entryOf({ labels: new Int32Array(labels), numbers: new Float64Array(numbers) });
    expect(() => readHarvest(answer, layout)).toThrow(fault);
  });
});
