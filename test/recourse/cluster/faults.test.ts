import { Queue, Worker } from 'bullmq';
import { cpSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { beforeAll, expect, test, vi } from 'vitest';
import { InputError, readModel, solve } from '../../../src/index.js';
import { solve as solveGraph } from '../../../src/multistage.js';
import { createClusterOracle } from '../../../src/recourse/cluster/oracle.js';
import { pack } from '../../../src/base/packing.js';
import { claimRange, KEY_LIFETIME, QUEUE, storeAnswer } from '../../../src/recourse/cluster/store.js';
import { FARMER, ROOT, runCli, startCli } from '../../support/cli.js';
import { ALL_CASES, relativeError } from '../../support/corpus.js';
import { reservoir } from '../../support/reservoir.js';
import { scratchFolder } from '../../support/scratch.js';
import { writeDepots } from './depots.js';
import { closedPort, describeWithRedis, listen, startCluster, startLink, until } from './support.js';

// Most of these tests' time is spent waiting, so they wait together.
vi.setConfig({ maxConcurrency: 8 });

describeWithRedis.concurrent('a cluster in trouble', () => {
  const folder = scratchFolder();
  const stem = writeDepots(folder, { depots: 8, customers: 7 });
  const OPTIONS = { stabilization: 'none', cuts: 20 };
  let problem, reference;
  beforeAll(async () => {
    problem = await readModel(stem);
    reference = await solve(problem, OPTIONS);
  });

  /** Starts a solve, and resolves once it is under way. */
  const begin = async (redis, options = {}) => {
    const running = { iterations: 0, result: undefined };
    const onProgress = ({ iteration }) => (running.iterations = iteration);
    running.result = solve(problem, { ...OPTIONS, ...options, redis, onProgress });
    await Promise.race([running.result, until(() => running.iterations > 0, 1)]);
    return running;
  };
  const expectOptimum = async (solving) => {
    const { status, reason, objective } = await solving;
    expect([status, reason]).toEqual(['optimal', undefined]);
    expect(relativeError(objective, reference.objective)).toBeLessThan(2e-6);
  };

  test.runIf(ALL_CASES)(
    'stalls with its best point when the last worker has gone for good',
    async ({ onTestFinished }) => {
      const cluster = await startCluster(onTestFinished);
      const worker = await cluster.addWorker();
      const { result } = await begin(cluster.url);
      worker.child.kill('SIGKILL');
      const { status, reason, objective } = await result;
      expect([status, reason]).toEqual(['stalled', expect.stringContaining('no worker for 20 s')]);
      expect(objective).toBeGreaterThan(reference.objective);
    },
  );

  test.runIf(ALL_CASES)(
    'stalls a training with its bound and its policy when the last worker has gone',
    async ({ onTestFinished }) => {
      const cluster = await startCluster(onTestFinished);
      const [{ child }, graph] = [await cluster.addWorker(), await reservoir({ stages: 30 })];
      const onProgress = ({ iteration }) => iteration === 20 && child.kill('SIGKILL');
      const { status, reason, bound, policy } = await solveGraph(graph, {
        redis: cluster.url,
        policy: true,
        onProgress,
      });
      expect([status, reason]).toEqual(['stalled', expect.stringContaining('no worker for 20 s')]);
      expect(bound).toBeGreaterThan(0);
      expect(
        (await solveGraph(graph, { policy, maxIterations: policy.iterations + 1, paths: 0 })).bound,
      ).toBeGreaterThanOrEqual(bound);
    },
  );

  test.runIf(ALL_CASES)(
    'stalls when the server has gone for good, and its worker can still be stopped',
    async ({ onTestFinished }) => {
      const cluster = await startCluster(onTestFinished);
      const worker = await cluster.addWorker();
      const { child, done } = startCli([
        'solve',
        stem,
        '--stabilization',
        'none',
        '--cuts',
        '1',
        '--redis',
        cluster.url,
      ]);
      await new Promise((resolve) => child.stderr.on('data', (text) => /iteration/.test(text) && resolve()));
      await cluster.stopServer();
      await until(() => worker.log.includes('Lost'));
      worker.child.kill('SIGTERM');
      expect((await worker.done).code).toBe(0);
      expect(await done).toMatchObject({ code: 4, stdout: expect.stringContaining('Redis has not answered') });
    },
  );

  test('recovers the range of a worker that is killed mid-sweep', async ({ onTestFinished }) => {
    const cluster = await startCluster(onTestFinished);
    const victim = await cluster.addWorker();
    const { result } = await begin(cluster.url);
    await cluster.freezeMidRange(victim);
    victim.child.kill('SIGKILL');
    await cluster.addWorker();
    await expectOptimum(result);
    await until(async () => (await cluster.keys()).length === 0);
  });

  test('ignores a worker that wakes after its job was delivered again', async ({ onTestFinished }) => {
    const cluster = await startCluster(onTestFinished);
    const sleeper = await cluster.addWorker();
    const running = await begin(cluster.url);
    await cluster.freezeMidRange(sleeper);
    const before = running.iterations;
    await cluster.addWorker();
    await until(() => running.iterations > before, 1);
    sleeper.child.kill('SIGCONT');
    await expectOptimum(running.result);
    await until(async () => (await cluster.keys()).length === 0);
  });

  test('counts a range once when two workers get its job at once', async ({ onTestFinished }) => {
    const cluster = await startCluster(onTestFinished);
    await Promise.all([cluster.addWorker(), cluster.addWorker()]);
    const queue = new Queue(QUEUE.name, { connection: cluster.client, prefix: QUEUE.prefix });
    await queue.pause();
    const solving = solve(problem, { ...OPTIONS, redis: cluster.url });
    const jobs = await until(async () => (await queue.getWaitingCount()) === 8 && queue.getWaiting());
    for (const { data } of [...jobs, ...jobs].sort((a, b) => a.data.position - b.data.position)) {
      await queue.add('range', data, { lifo: true });
    }
    await queue.resume();
    await expectOptimum(solving);
    const { history, profile } = await solving;
    expect(history[0].objective).toBeCloseTo(reference.history[0].objective, 6);
    expect(profile.sweeps.solves + profile.sweeps.reusedBases).toBe(profile.sweeps.count * 3 ** 7);
  });

  test('uses a worker that joins late, and outlives one that leaves', async ({ onTestFinished }) => {
    const cluster = await startCluster(onTestFinished);
    const first = await cluster.addWorker();
    const { result } = await begin(cluster.url);
    await cluster.freezeMidRange(first);
    const late = await cluster.addWorker();
    first.child.kill('SIGTERM');
    first.child.kill('SIGCONT');
    await expectOptimum(result);
    expect(late.log).toContain('Loaded model');
    expect((await first.done).code).toBe(0);
  });

  test('goes on when the connection drops and returns', async ({ onTestFinished }) => {
    const cluster = await startCluster(onTestFinished);
    const link = await startLink(onTestFinished, cluster.port);
    const worker = await cluster.addWorker(link.url);
    const running = await begin(link.url);
    for (const milliseconds of [1500, 100, 100]) {
      const before = running.iterations;
      await link.cutFor(milliseconds);
      await until(() => running.iterations > before + 1, 1);
    }
    await expectOptimum(running.result);
    expect(worker.log).toMatch(/Lost .*\n(.*\n)*Serving .* again/);
  });

  test('goes on when the server restarts with nothing', async ({ onTestFinished }) => {
    const cluster = await startCluster(onTestFinished);
    const worker = await cluster.addWorker();
    const { result } = await begin(cluster.url);
    await cluster.freezeMidRange(worker);
    await cluster.restartEmpty();
    worker.child.kill('SIGCONT');
    await expectOptimum(result);
  });

  test('says so when there is no worker, or the server is silent or absent', async ({ onTestFinished }) => {
    const [cluster, silent] = [await startCluster(onTestFinished), await listen(() => {})];
    onTestFinished(silent.close);
    const absent = `redis://127.0.0.1:${await closedPort()}`;
    const runs = await Promise.all([
      runCli('solve', stem, '--redis', absent),
      runCli('worker', '--redis', absent),
      runCli('solve', stem, '--redis', cluster.url),
      runCli('solve', stem, '--redis', `redis://127.0.0.1:${silent.port}`),
      runCli('worker', '--redis', `${cluster.url}/99`),
    ]);
    const causes = ['ECONNREFUSED', 'ECONNREFUSED', 'no worker .*"lshaped worker', 'no answer', 'DB index'];
    const refusal = (cause) => ({ code: 2, stdout: '', stderr: expect.stringMatching(`^error: .*(${cause}).*\n$`) });
    expect(runs).toEqual(causes.map(refusal));
    expect(await cluster.keys()).toEqual([]);
  });

  test('looks for a worker before any sweep, within the limits that it is given', async ({ onTestFinished }) => {
    const { url } = await startCluster(onTestFinished);
    const spec = { problem, groupStarts: Int32Array.of(0, 3 ** 7) };
    const open = (limits) => createClusterOracle(spec, url, { name: 'highs' }, true, limits);
    await (await open({ signal: AbortSignal.abort() })).dispose();
    await expect(open({})).rejects.toThrow(/no worker for 4 s/);
  });

  test('keeps time limits and aborts while it waits', async ({ onTestFinished }) => {
    const [cluster, silent] = [await startCluster(onTestFinished), await listen(() => {})];
    onTestFinished(silent.close);
    for (const redis of [cluster.url, `redis://127.0.0.1:${silent.port}`]) {
      const results = await Promise.all([
        solve(problem, { ...OPTIONS, redis, timeLimit: 0.6 }),
        solve(problem, { ...OPTIONS, redis, signal: AbortSignal.timeout(600) }),
      ]);
      expect(results.map(({ status }) => status)).toEqual(['time-limit', 'aborted']);
    }

    const worker = await cluster.addWorker();
    const controller = new AbortController();
    const { result } = await begin(cluster.url, { signal: controller.signal });
    await cluster.freezeMidRange(worker);
    controller.abort();
    expect((await result).status).toBe('aborted');
    // All that is left is the job in the suspended worker's hands, and its lock.
    expect(await cluster.keys()).toEqual([expect.stringContaining(QUEUE.name), expect.stringContaining(QUEUE.name)]);
    worker.child.kill('SIGCONT');
    await until(async () => (await cluster.keys()).length === 0);
  });

  test('leaves only keys that expire when its process is killed', async ({ onTestFinished }) => {
    const cluster = await startCluster(onTestFinished);
    const worker = await cluster.addWorker();
    const { child, done } = startCli(['solve', stem, '--stabilization', 'none', '--cuts', '1', '--redis', cluster.url]);
    await cluster.freezeMidRange(worker);
    child.kill('SIGKILL');
    // Until it is gone, its wait on the bell would take the worker's ring, and that key with it.
    await done;
    worker.child.kill('SIGCONT');
    await until(async () => (await cluster.keys()).every((key) => key.startsWith('lshaped:solve:')));
    const lifetimes = await Promise.all((await cluster.keys()).map((key) => cluster.client.ttl(key)));
    expect(lifetimes.map((seconds) => seconds > 0 && seconds <= KEY_LIFETIME)).toEqual([true, true, true]);
  });

  test('refuses an answer that is not sound', async ({ onTestFinished }) => {
    const { client, url } = await startCluster(onTestFinished);
    const serve = async ({ data }) => {
      const claim = await claimRange(client, data, [data.position]);
      if (claim) await storeAnswer(client, data, claim.range, pack({ status: 'splendid' }));
    };
    const impostor = new Worker(QUEUE.name, serve, { connection: client, prefix: QUEUE.prefix }).on('error', () => {});
    const error = await solve(problem, { ...OPTIONS, redis: url }).catch((thrown) => thrown);
    await impostor.close(true);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(/no sound answer for scenarios 1 to \d+: the status is unknown/);
  });

  test('hears why a worker refuses a model, and that worker serves on', async ({ onTestFinished }) => {
    const cluster = await startCluster(onTestFinished);
    const worker = await cluster.addWorker();
    const queue = new Queue(QUEUE.name, { connection: cluster.client, prefix: QUEUE.prefix });
    await queue.pause();
    await queue.add('range', { solve: 7 });
    const solving = solve(problem, { ...OPTIONS, redis: cluster.url }).catch((error) => error.message);
    await cluster.client.setrange(await until(async () => (await cluster.client.keys('*:model'))[0]), 99, '?');
    await queue.resume();
    expect(await solving).toContain('the model does not match its hash');
    expect(worker.log).toContain('the job names no solve');
    await expectOptimum(solve(problem, { ...OPTIONS, redis: cluster.url }));
  });
});

test('says what to install, and solves in process without it', async () => {
  const folder = scratchFolder();
  for (const name of ['dist', 'package.json']) cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  mkdirSync(join(folder, 'node_modules'));
  for (const name of readdirSync(join(ROOT, 'node_modules'))) {
    if (name === 'bullmq' || name === 'ioredis') continue;
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name));
  }
  const command = [join(folder, 'dist/bin.cjs'), 'solve', FARMER, '--relax'];
  const run = (...flags) => spawnSync(process.execPath, [...command, ...flags], { encoding: 'utf8' });
  expect(run().status).toBe(0);
  const { status, stderr } = run('--redis', `redis://127.0.0.1:${await closedPort()}`);
  expect([status, stderr]).toEqual([2, expect.stringContaining('npm install bullmq ioredis')]);
});
