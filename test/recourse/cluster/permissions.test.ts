// Servers that deny some commands, as hosted ones do.
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { parseAddress } from '../../../src/recourse/cluster/address.js';
import { connect, describeFailure, loadPackages } from '../../../src/recourse/cluster/connection.js';
import { FARMER, runCli } from '../../support/cli.js';
import { scratchFolder } from '../../support/scratch.js';
import { ALL_CASES } from '../../support/corpus.js';
import { describeWithRedis, startCluster, until } from './support.js';

/** The URL of a new user, who may do all but what the rules deny. */
async function addUser({ client, port }, ...rules) {
  await client.acl('SETUSER', 'planner', 'on', '>sesame', '~lshaped:*', '+@all', ...rules);
  return `redis://planner:sesame@127.0.0.1:${port}`;
}

async function expectQuietSolve(url) {
  const { code, stdout, stderr } = await runCli('solve', FARMER, '--json', '--redis', url);
  // A slow machine also hears what the solve is doing.
  expect([code, stderr.replace(/^(iteration.*|[a-z ]+ {2}\d+ s)\n/gm, '')]).toEqual([0, '']);
  expect(JSON.parse(stdout).objective).toBeCloseTo(108_390, 1);
}

// Most of these tests' time is spent waiting, so they wait together.
describeWithRedis.concurrent('a server that denies commands', () => {
  test.for(['-client|setname', '-info', '-client', '-@dangerous'])(
    'serves a user with %s, and nothing else is printed',
    async (rule, { onTestFinished }) => {
      const cluster = await startCluster(onTestFinished);
      const url = await addUser(cluster, rule);
      const worker = await cluster.addWorker(url);
      await expectQuietSolve(url);
      expect(worker.log).toMatch(/^Serving .*\nLoaded model.*\n(Freed.*\n)?$/);
    },
  );

  test('serves without the commands INFO and CLIENT', async ({ onTestFinished }) => {
    const gone = ['--rename-command', 'INFO', '', '--rename-command', 'CLIENT', ''];
    const cluster = await startCluster(onTestFinished, undefined, gone);
    await cluster.addWorker();
    await expectQuietSolve(cluster.url);
  });

  test('shows no worker where there is none and the command CLIENT is unknown', async ({ onTestFinished }) => {
    const { url } = await startCluster(onTestFinished, undefined, ['--rename-command', 'CLIENT', '']);
    const refusal = await runCli('solve', FARMER, '--redis', url, '--time-limit', '30');
    expect(refusal).toMatchObject({ code: 2, stderr: expect.stringContaining('no worker') });
  });

  test.runIf(ALL_CASES)('shows no worker once it has left, and soon after it has died', async ({ onTestFinished }) => {
    const cluster = await startCluster(onTestFinished);
    const url = await addUser(cluster, '-client');
    const [leaving, dying] = await Promise.all([cluster.addWorker(url), cluster.addWorker(url)]);
    leaving.child.kill('SIGTERM');
    dying.child.kill('SIGKILL');
    await Promise.all([leaving.done, dying.done]);

    const heartbeats = await cluster.client.keys('*:workers:*');
    expect(heartbeats).toHaveLength(1);
    for (const key of await cluster.client.keys('*:workers*')) expect(await cluster.client.ttl(key)).toBeGreaterThan(0);
    await cluster.client.pexpire(heartbeats[0], 1);
    const refusal = await runCli('solve', FARMER, '--redis', url);
    expect(refusal).toMatchObject({ code: 2, stderr: expect.stringContaining('no worker') });
  });

  test('is named as the cause where the command is needed', async ({ onTestFinished }) => {
    const cluster = await startCluster(onTestFinished);
    await cluster.addWorker();
    const refusal = await runCli('solve', FARMER, '--redis', await addUser(cluster, '-@scripting'));
    expect(refusal).toMatchObject({ code: 2, stderr: expect.stringMatching(/NOPERM.*eval/) });
  });
});

describeWithRedis('a server that is full', () => {
  test('is named as the cause', async ({ onTestFinished }) => {
    const cluster = await startCluster(onTestFinished);
    await cluster.addWorker();
    await cluster.client.config('SET', 'maxmemory-policy', 'noeviction', 'maxmemory', '1');
    const refusal = await runCli('solve', FARMER, '--redis', cluster.url);
    expect(refusal).toMatchObject({ code: 2, stderr: expect.stringMatching(/OOM .*'maxmemory'\.\n$/) });
  });
});

describeWithRedis('a server that is loading its data', () => {
  test('is waited for', async ({ onTestFinished }) => {
    const slowly = ['--key-load-delay', '10000', '--loading-process-events-interval-bytes', '1024'];
    const settings = ['--dir', scratchFolder(), '--enable-debug-command', 'yes', '--rdbcompression', 'no', ...slowly];
    const { client, url, port } = await startCluster(onTestFinished, undefined, settings);
    const packages = await loadPackages();
    const watcher = new packages.Client(port, '127.0.0.1');
    onTestFinished(() => watcher.disconnect());
    await Promise.all([once(watcher, 'ready'), client.debug('POPULATE', 100, 'filler', 2000)]);
    const reloaded = client.debug('RELOAD');
    await until(async () => (await watcher.info('persistence')).includes('\nloading:1'));

    const { redis, ready } = connect(packages, parseAddress(url), 10);
    onTestFinished(() => redis.disconnect());
    await ready;
    expect(await redis.exists('filler:99')).toBe(1);
    await reloaded;
  });
});

test.each([
  "ERR unknown command 'AUTH', with args beginning with: 'planner' 'sesa",
  "NOPERM User planner has no permissions to run the 'eval' command",
])("a server's reply is shown without the user and the password: %s", (message) => {
  const reply = Object.assign(new Error(message), { name: 'ReplyError' });
  const shown = describeFailure(reply, { username: 'planner', password: 'sesame' });
  expect(shown).toMatch(/'AUTH'|'eval'/);
  expect(shown).not.toMatch(/planner|sesa/);
});
