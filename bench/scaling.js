// How a solve scales with threads and with scenarios. The fastest of three runs counts.
// Usage: node bench/scaling.js CORPUS
import { join } from 'node:path';
import { readModel, solve } from '../dist/index.js';
import { agree, command, corpusArgument, geometricMean, judge, smpsCases } from './support.js';

const corpus = corpusArgument('node bench/scaling.js CORPUS');

function run(args, threads) {
  const runs = [0, 1, 2].map(() => command('solve', ...args, '--threads', threads));
  return runs.sort((a, b) => a.profile.seconds.total - b.profile.seconds.total)[0];
}

/** In a process that has solved before, V8's compiler no longer takes a processor from the sweeps. */
async function warmSpeedUp(files) {
  const problem = await readModel(files);
  const fastest = { 1: Infinity, 2: Infinity };
  for (const threads of [1, 2, 1, 2, 1, 2]) {
    fastest[threads] = Math.min(fastest[threads], (await solve(problem, { threads })).profile.seconds.sweeps);
  }
  return fastest[1] / fastest[2];
}

const speedUps = { warm: [], fresh: [] };
for (const { name, files, objective } of smpsCases(corpus).filter(({ tier }) => tier === 'speed')) {
  const [one, two] = [run(files, 1), run(files, 2)];
  if (!agree(two.objective, objective) || one.objective !== two.objective || one.bound !== two.bound)
    throw new Error(`${name} differs.`);
  const { seconds, sweeps } = two.profile;
  const each = (2e6 * seconds.sweeps) / (sweeps.solves + sweeps.reusedBases);
  const [warm, fresh] = [await warmSpeedUp(files), one.profile.seconds.sweeps / seconds.sweeps];
  speedUps.warm.push(warm);
  speedUps.fresh.push(fresh);
  console.log(
    `${name.padEnd(14)} ${two.iterations} sweeps, ${each.toPrecision(3)} us a scenario on each of two threads, ` +
      `${two.megabytes.toFixed(0)} MB; two threads against one: ${warm.toFixed(2)} warm, ${fresh.toFixed(2)} in a new process`,
  );
}
judge('Sweeps on two threads against one, geometric mean', geometricMean(speedUps.warm), { least: 1.7 });
console.log(`The same in a new process: ${geometricMean(speedUps.fresh).toFixed(2)}`);

for (const stem of ['smps/ssn/ssn', 'smps/storm/storm']) {
  const [small, large] = [1000, 10_000].map((size) => run([join(corpus, `${stem}.sto`), '--sample', String(size)], 2));
  judge(`${stem}, ten times the scenarios: time`, large.profile.seconds.total / small.profile.seconds.total, {
    most: 10,
  });
  judge(`${stem}, ten times the scenarios: memory`, large.megabytes / small.megabytes, { most: 10 });
}
