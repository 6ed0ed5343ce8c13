// A server answers requests from another process while it solves a model with default options. Measures the delay of
// its event loop, how soon an abort returns, and whether the process then ends by itself.
// Usage: node bench/event-loop.js CORPUS [CASE [BACKEND]]. The default is 20term-1000.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { corpusArgument, smpsCase } from './support.js';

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

await (process.send ? serve() : drive());
