// How a solve scales with threads and with scenarios. Every solve is a process of its own, and the fastest of three counts.
// Usage: node bench/scaling.js CORPUS
import { join } from 'node:path';
import { agree, command, corpusArgument, geometricMean, judge, smpsCases } from './support.js';

const corpus = corpusArgument('node bench/scaling.js CORPUS');

function run(args, threads) {
  const runs = [0, 1, 2].map(() => command('solve', ...args, '--threads', threads));
  return runs.sort((a, b) => a.profile.seconds.total - b.profile.seconds.total)[0];
}

const speedUps = [];
for (const { name, files, objective } of smpsCases(corpus).filter(({ tier }) => tier === 'speed')) {
  const [one, two] = [run(files, 1), run(files, 2)];
  if (!agree(two.objective, objective) || one.objective !== two.objective || one.bound !== two.bound)
    throw new Error(`${name} differs.`);
  const { seconds, sweeps } = two.profile;
  const each = (2e6 * seconds.sweeps) / (sweeps.solves + sweeps.reusedBases);
  speedUps.push(one.profile.seconds.sweeps / seconds.sweeps);
  console.log(
    `${name.padEnd(14)} ${two.iterations} sweeps, ${each.toPrecision(3)} us a scenario on each of two threads, ` +
      `${speedUps.at(-1).toFixed(2)} times as fast as one, ${two.megabytes.toFixed(0)} MB`,
  );
}
judge('Sweeps on two threads against one, geometric mean', geometricMean(speedUps), { least: 1.7 });

for (const stem of ['smps/ssn/ssn', 'smps/storm/storm']) {
  const [small, large] = [1000, 10_000].map((size) => run([join(corpus, `${stem}.sto`), '--sample', String(size)], 2));
  judge(`${stem}, ten times the scenarios: time`, large.profile.seconds.total / small.profile.seconds.total, {
    most: 12,
  });
  judge(`${stem}, ten times the scenarios: memory`, large.megabytes / small.megabytes, { most: 10 });
}
