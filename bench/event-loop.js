// A server answers requests from another process while it solves a model with default options. Measures the delay of
// its event loop, how soon an abort returns, and whether the process then ends by itself.
// Usage: node bench/event-loop.js CORPUS [CASE [BACKEND]]. The default is 20term-1000.
// With `limits` for CASE it measures how late hard solves return from a limit and an abort, and their longest delay.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { corpusArgument, judge, smpsCase, timed } from './support.js';

const LONGEST = { delay: 50, abort: 200, exit: 1000 };
/** When to abort, as shares of the time that a whole solve took. */
const ABORTS = [0.05, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9];

const corpus = corpusArgument('node bench/event-loop.js CORPUS [CASE [BACKEND]]');
const [name = '20term-1000', backend] = process.argv.slice(3);

async function serve() {
  const { readModel, solve } = await import('../dist/index.js');
  const problem = await readModel(smpsCase(corpus, name).files);
  const server = createServer((_, response) => response.end('ok')).listen(0, '127.0.0.1');
  await once(server, 'listening');
  process.send({ port: server.address().port });
  await once(process, 'message');

  const delay = monitorEventLoopDelay({ resolution: 1 });
  delay.enable();
  await sleep(5);
  const result = await solve(problem, { backend });
  await sleep(5);
  delay.disable();
  const { total } = result.profile.seconds;
  console.log(`${result.status} on ${result.backend} in ${total.toFixed(2)} s: ${result.objective}`);
  process.send({ solved: true });

  let abort = 0;
  for (const share of ABORTS) {
    const due = performance.now() + 1000 * total * share;
    const signal = AbortSignal.timeout(Math.ceil(due - performance.now()));
    const { status, objective, bound } = await solve(problem, { backend, signal });
    const late = performance.now() - due;
    if (status === 'aborted') abort = Math.max(abort, late);
    console.log(
      `abort at ${100 * share}%: ${status} after ${late.toFixed(1)} ms, objective ${objective}, bound ${bound}`,
    );
  }
  console.log(`longest event-loop delay: ${(delay.max / 1e6).toFixed(1)} ms`);
  server.close();
  process.send({ delay: delay.percentile(99) / 1e6, abort }, () => process.disconnect());
}

async function drive() {
  const child = fork(fileURLToPath(import.meta.url), process.argv.slice(2));
  const exited = once(child, 'exit');
  const [{ port }] = await once(child, 'message');
  const request = async () => (await fetch(`http://127.0.0.1:${port}/`)).text();
  await request();
  let solved = false;
  const reported = new Promise((resolve) =>
    child.on('message', (news) => (news.solved ? (solved = true) : resolve(news))),
  );
  child.send('go');
  const waits = [];
  while (!solved) {
    const began = performance.now();
    await request();
    waits.push(performance.now() - began);
    await sleep(5);
  }
  const { delay, abort } = await reported;
  const done = performance.now();
  const timer = setTimeout(() => child.kill(), 10 * LONGEST.exit);
  await exited;
  clearTimeout(timer);
  const exit = performance.now() - done;

  console.log(`${waits.length} requests answered during the solve, the slowest in ${Math.max(...waits).toFixed(1)} ms`);
  for (const [what, time, longest] of [
    ['99th-percentile event-loop delay', delay, LONGEST.delay],
    ['slowest abort', abort, LONGEST.abort],
    ['until the process ended', exit, LONGEST.exit],
  ]) {
    console.log(`${what}: ${time.toFixed(1)} ms (${time < longest ? 'under' : 'OVER'} ${longest})`);
    if (time >= longest) process.exitCode = 1;
  }
}

/** A case, its options, and the seconds after which it is stopped. */
const STOPPED = [
  ['sslp_10_50-500', { threads: 1 }, 6],
  ['sslp_10_50-500', { method: 'extensive' }, 2.5],
  ['sslp_15_45-5', { method: 'extensive', backend: 'glpk' }, 2],
  ['sslp_15_45-5', { method: 'extensive', cvar: 0.8 }, 2],
  ['commit-20', { method: 'extensive' }, 4],
  ['ssn-1000', { backend: 'highs' }, 2],
  ['ssn-100', { sample: 2_000_000 }, 2],
  ['lands-1000000', { method: 'extensive' }, 3],
  ['lands-1000000', { method: 'extensive', backend: 'highs' }, 3],
];

async function limits() {
  const { readModel, solve } = await import('../dist/index.js');
  const cases = ['smps.json', 'practice.json'].flatMap((file) => JSON.parse(readFileSync(join(corpus, file), 'utf8')));
  const worst = { late: 0, delay: 0 };
  for (const [name, options, seconds] of STOPPED) {
    const problem = await readModel(cases.find((entry) => entry.name === name).files.map((file) => join(corpus, file)));
    for (const limit of [() => ({ timeLimit: seconds }), () => ({ signal: AbortSignal.timeout(1000 * seconds) })]) {
      const monitor = monitorEventLoopDelay({ resolution: 1 });
      monitor.enable();
      await sleep(5);
      const { seconds: taken, value } = await timed(() => solve(problem, { ...options, ...limit() }));
      await sleep(5);
      monitor.disable();
      const [late, delay] = [1000 * (taken - seconds), monitor.max / 1e6];
      Object.assign(worst, { late: Math.max(worst.late, late), delay: Math.max(worst.delay, delay) });
      console.log(
        `${name} ${JSON.stringify(options)}: ${value.status} ${late.toFixed(0)} ms late, ` +
          `longest delay ${delay.toFixed(0)} ms, objective ${value.objective}, bound ${value.bound}`,
      );
    }
  }
  judge('Latest return, ms', worst.late, { most: 1000 });
  judge('Longest event-loop delay, ms', worst.delay, { most: 200 });
}

if (name === 'limits') await limits();
else await (process.send ? serve() : drive());
