import { Redis } from 'ioredis';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll } from 'vitest';
import { startWorker } from '../../../src/cluster.js';
import { startCli } from '../../support/cli.js';
import { describeWith } from '../../support/corpus.js';

export const describeWithRedis = describeWith('redis-server', !spawnSync('redis-server', ['--version']).error);

/** Resolves to the first truthy result of a check. */
export async function until(check, pause = 10) {
  for (const end = Date.now() + 60_000; Date.now() < end; await sleep(pause)) {
    const result = await check();
    if (result) return result;
  }
  throw new Error(`This never came true: ${check}`);
}

/** Listens on a free loopback port. `drop` breaks every connection. */
export async function listen(onConnection) {
  const sockets = new Set();
  const server = createServer((socket) => {
    sockets.add(socket.on('error', () => {}).on('close', () => sockets.delete(socket)));
    onConnection(socket);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const drop = () => sockets.forEach((socket) => socket.destroy());
  const close = () => new Promise((resolve) => (server.close(resolve), drop()));
  return { port: server.address().port, drop, close };
}

/** A loopback port that was ours a moment ago, and is now closed. */
export async function closedPort() {
  const { port, close } = await listen(() => {});
  await close();
  return port;
}

/**
 * A Redis server of a test's own, with a client, and the workers started on it. All end when the test does. `more` are
 * further arguments of the server.
 */
export async function startCluster(onFinished, password?, more = []) {
  const port = await closedPort();
  const url = `redis://${password ? `:${encodeURIComponent(password)}@` : ''}127.0.0.1:${port}`;
  const children = [];
  const startServer = async () => {
    const secret = password ? ['--requirepass', password] : [];
    const settings = ['--port', `${port}`, '--bind', '127.0.0.1', '--save', '', '--dir', tmpdir(), ...secret];
    const child = spawn('redis-server', [...settings, ...more]);
    children.push(child);
    let log = '';
    child.stdout.on('data', (data) => (log += data));
    await until(() => log.includes('Ready to accept'));
    return child;
  };
  let server = await startServer();
  const client = new Redis(url, { maxRetriesPerRequest: null, enableReadyCheck: !more.includes('INFO') }).on(
    'error',
    () => {},
  );
  onFinished(() => {
    client.disconnect();
    for (const child of children.reverse()) child.kill('SIGKILL');
  });

  const stopServer = () => (server.kill('SIGKILL'), once(server, 'exit'));
  return {
    url,
    port,
    client,
    stopServer,
    async restartEmpty() {
      await stopServer();
      server = await startServer();
    },
    async addWorker(address = url) {
      const worker = { ...startCli(['worker', '--redis', address, '--threads', '1']), log: '' };
      children.push(worker.child);
      worker.child.stderr.on('data', (data) => (worker.log += data));
      await until(() => worker.log.includes('Serving') || worker.child.exitCode !== null);
      return worker;
    },
    /** The keys of solves and their jobs: all but the shared queue's own. */
    keys: async () => (await client.keys('*')).filter((key) => /[0-9a-f]{16}/.test(key)),
    /** Suspends the only worker at a moment when it has a range that it has not answered. */
    freezeMidRange: ({ child }) =>
      until(async () => {
        child.kill('SIGSTOP');
        await sleep(30);
        for (const key of await client.keys('lshaped:solve:*:sweep:*')) {
          const fields = await client.hkeys(key);
          const count = (prefix) => fields.filter((field) => field.startsWith(prefix)).length;
          if (count('taken:') > count('answer:')) return true;
        }
        child.kill('SIGCONT');
        return false;
      }, 3),
  };
}

/** A way to a server that can be cut and mended. */
export async function startLink(onFinished, port) {
  let up = true;
  const link = await listen((socket) => {
    if (!up) return socket.destroy();
    const onward = connect(port, '127.0.0.1').on('error', () => socket.destroy());
    socket.setNoDelay().pipe(onward.setNoDelay()).pipe(socket);
    socket.on('close', () => onward.destroy());
  });
  onFinished(link.close);
  return {
    url: `redis://127.0.0.1:${link.port}`,
    async cutFor(milliseconds) {
      up = false;
      link.drop();
      await sleep(milliseconds);
      up = true;
    },
  };
}

/** Gives the tests of a suite one server, with a worker in this process. `onStart` hears its address. */
export function withWorker(onStart) {
  const endings = [];
  let worker;
  beforeAll(async () => {
    const { url } = await startCluster((ending) => endings.push(ending));
    worker = await startWorker({ redis: url, threads: 1 });
    onStart(url);
  });
  afterAll(async () => {
    await worker?.close();
    for (const ending of endings) ending();
  });
}
