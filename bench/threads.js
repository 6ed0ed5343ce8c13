// What worker threads gain on the WebAssembly backends: whole runs of the command on one thread and on every processor,
// which must give the same bits. Small cases show that threads cost nothing where they would not repay.
// Usage: node bench/threads.js [BACKEND:CASE ...], with cases from the corpus.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const STANDARD = ['highs:20term-100', 'highs:stormg2-125', 'highs:sslp_5_25-50', 'glpk:sslp_5_25-50', 'highs:farmer'];

const bin = fileURLToPath(new URL('../dist/bin.cjs', import.meta.url));
const corpus = process.env.LSHAPED_CORPUS ?? fileURLToPath(new URL('../../shared/corpus', import.meta.url));
const cases = JSON.parse(readFileSync(join(corpus, 'smps.json'), 'utf8'));
const many = Math.max(2, availableParallelism());

function run({ files, flags = [] }, backend, threads) {
  const args = ['solve', ...files.map((file) => join(corpus, file)), ...flags, '--backend', backend, '--json'];
  const began = performance.now();
  const output = execFileSync(process.execPath, [bin, ...args, '--threads', String(threads)], { stdio: 'pipe' });
  const seconds = (performance.now() - began) / 1000;
  const { objective, bound, firstStage, iterations } = JSON.parse(output);
  return { seconds, answer: JSON.stringify([objective, bound, firstStage, iterations]) };
}

for (const choice of process.argv.length > 2 ? process.argv.slice(2) : STANDARD) {
  const [backend, name] = choice.split(':');
  const entry = cases.findLast((one) => one.name === name);
  if (!entry) throw new Error(`The corpus has no case named ${name}.`);
  const [one, all] = [1, many].map((threads) => run(entry, backend, threads));
  const times = `1 thread ${one.seconds.toFixed(2)} s, ${many} threads ${all.seconds.toFixed(2)} s`;
  const verdict = one.answer === all.answer ? 'the same bits' : 'DIFFERENT ANSWERS';
  console.log(`${choice.padEnd(24)} ${times}, ratio ${(one.seconds / all.seconds).toFixed(2)}, ${verdict}`);
  if (one.answer !== all.answer) process.exitCode = 1;
}
