// Two one-thread workers against two threads in process, on a sample of ssn; then the bytes and the overhead of an
// iteration. It starts its own redis-server on loopback. Usage: node bench/cluster.js CORPUS [SCENARIOS [RUNS]]
import { Redis } from 'ioredis';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { agree, BIN, command, corpusArgument, judge } from './support.js';

const corpus = corpusArgument('node bench/cluster.js CORPUS [SCENARIOS [RUNS]]');
const [SCENARIOS = 20_000, RUNS = 3] = process.argv.slice(3).map(Number);
const WORKERS = 2;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const children = [];

/** Starts a process, and waits for it to print a text. */
function start(program, args, text) {
  const child = spawn(program, args);
  children.push(child);
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('exit', () => reject(new Error(`${program} ended early.`)));
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => data.includes(text) && resolve());
  });
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

const solve = (scenarios, flags) => command('solve', join(corpus, 'smps/ssn/ssn.cor'), '--sample', scenarios, ...flags);

const port = await freePort();
const url = `redis://127.0.0.1:${port}`;
const client = new Redis(url, { lazyConnect: true });
const [inProcess, onCluster] = [
  ['--threads', WORKERS],
  ['--threads', WORKERS, '--redis', url],
];

/** Solves on the cluster, with the bytes that Redis took in and sent out. Workers start cold, once they free the model. */
async function solveOnCluster(scenarios, flags) {
  await new Promise((resolve) => setTimeout(resolve, 2500));
  await client.config('RESETSTAT');
  const result = solve(scenarios, [...onCluster, ...flags]);
  const stats = await client.info('stats');
  const bytes = (way) => Number(new RegExp(`total_net_${way}_bytes:(\\d+)`).exec(stats)[1]);
  return { ...result, bytes: bytes('input') + bytes('output') };
}

async function race() {
  const [local, remote] = [[], []];
  for (let run = 0; run < RUNS; run++) {
    local.push(solve(SCENARIOS, inProcess));
    remote.push(await solveOnCluster(SCENARIOS, []));
  }
  const summary = (results) => ({
    seconds: Number(median(results.map(({ wallSeconds }) => wallSeconds)).toFixed(2)),
    'in sweeps': Number(median(results.map(({ profile }) => profile.seconds.sweeps)).toFixed(2)),
    iterations: median(results.map(({ iterations }) => iterations)),
    pivots: median(results.map(({ profile }) => profile.sweeps.pivots)),
    objective: results[0].objective,
  });
  const rows = { 'two threads': summary(local), 'two workers': summary(remote) };
  console.log(`ssn sampled at ${SCENARIOS}, median of ${RUNS}`);
  console.table(rows);
  if (!remote.every(({ objective }) => agree(objective, local[0].objective))) throw new Error('The objectives differ.');
  judge('Two workers over two threads', rows['two workers'].seconds / rows['two threads'].seconds, { most: 1.3 });
}

/**
 * What an iteration moves depends on the groups, not the scenarios, so a sample with one scenario in each group shows
 * it with little solving to blur it. The difference between a long solve and a short one leaves out the start.
 */
async function overhead(groups) {
  const measure = async (solver) => {
    const flags = (iterations) => ['--cuts', groups, '--gap', 0, '--max-iterations', iterations];
    const [short, long] = [await solver(groups, flags(2)), await solver(groups, flags(22))];
    const each = (read) => (read(long) - read(short)) / (long.iterations - short.iterations);
    return { bytes: each(({ bytes }) => bytes), milliseconds: each(({ profile }) => 1000 * profile.seconds.sweeps) };
  };
  const local = await measure((scenarios, flags) => solve(scenarios, [...inProcess, ...flags]));
  const remote = await measure(solveOnCluster);
  return {
    groups,
    'kB through Redis': Math.round(remote.bytes / 1000),
    'sweep in process, ms': Math.round(local.milliseconds),
    'overhead, ms': Math.round(remote.milliseconds - local.milliseconds),
  };
}

try {
  await start('redis-server', ['--port', port, '--bind', '127.0.0.1', '--save', '', '--dir', tmpdir()], 'Ready to');
  for (let w = 0; w < WORKERS; w++) {
    await start(process.execPath, [BIN, 'worker', '--redis', url, '--threads', '1'], 'Serving');
  }
  if (RUNS > 0) await race();
  console.log('each iteration');
  console.table([await overhead(100), await overhead(1000)]);
} finally {
  client.disconnect();
  for (const child of children.reverse()) child.kill();
}
