// What worker threads gain on the WebAssembly backends: whole runs of the command on one thread and on every processor,
// which must give the same bits. Small cases show that threads cost nothing where they would not repay.
// Usage: node bench/threads.js CORPUS [BACKEND:CASE ...]
import { availableParallelism } from 'node:os';
import { command, corpusArgument, smpsCase } from './support.js';

const STANDARD = ['highs:farmer', 'highs:sslp_5_25-50', 'highs:stormg2-1000', 'highs:20term-1000', 'glpk:stormg2-125'];

const corpus = corpusArgument('node bench/threads.js CORPUS [BACKEND:CASE ...]');
const many = Math.max(2, availableParallelism());

function run({ files, flags }, backend, threads) {
  const result = command('solve', ...files, ...flags, '--backend', backend, '--threads', threads);
  const { objective, bound, firstStage, iterations, wallSeconds } = result;
  return { seconds: wallSeconds, answer: JSON.stringify([objective, bound, firstStage, iterations]) };
}

for (const choice of process.argv.length > 3 ? process.argv.slice(3) : STANDARD) {
  const [backend, name] = choice.split(':');
  const entry = smpsCase(corpus, name);
  const [one, all] = [1, many].map((threads) => run(entry, backend, threads));
  const times = `1 thread ${one.seconds.toFixed(2)} s, ${many} threads ${all.seconds.toFixed(2)} s`;
  const verdict = one.answer === all.answer ? 'the same bits' : 'DIFFERENT ANSWERS';
  console.log(`${choice.padEnd(24)} ${times}, ratio ${(one.seconds / all.seconds).toFixed(2)}, ${verdict}`);
  if (one.answer !== all.answer) process.exitCode = 1;
}
