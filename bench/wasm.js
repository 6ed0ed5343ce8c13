// The wasm backend over the native one on the `speed` cases: whole runs of the command, on one thread and on two.
// Usage: node bench/wasm.js CORPUS [ROUNDS]
import { agree, command, corpusArgument, geometricMean, judge, smpsCases } from './support.js';

const cases = smpsCases(corpusArgument('node bench/wasm.js CORPUS [ROUNDS]')).filter(({ tier }) => tier === 'speed');
const rounds = Number(process.argv[3] ?? 3);
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The median seconds of each backend, from runs that take turns, and the answer on `wasm`. */
function race({ name, files, flags, objective }, threads) {
  const run = (backend) => command('solve', ...files, ...flags, '--backend', backend, '--threads', threads);
  const pairs = Array.from({ length: rounds }, () => [run('native'), run('wasm')]);
  if (!pairs.flat().every((result) => agree(result.objective, objective))) throw new Error(`${name} is wrong.`);
  const [native, wasm] = [0, 1].map((k) => median(pairs.map((pair) => pair[k].wallSeconds)));
  const [, last] = pairs.at(-1);
  return { native, wasm, answer: JSON.stringify([last.objective, last.bound, last.firstStage, last.iterations]) };
}

console.log(`${'seconds'.padEnd(16)} ${'one thread: native, wasm'.padEnd(28)}two threads: native, wasm`);
const rows = cases.map((entry) => {
  const row = [1, 2].map((threads) => race(entry, threads));
  const cells = row.map(
    ({ native, wasm }) => `${native.toFixed(2)}  ${wasm.toFixed(2)}  ${(wasm / native).toFixed(2)}x`,
  );
  console.log(`${entry.name.padEnd(16)} ${cells[0].padEnd(28)}${cells[1]}`);
  if (row[0].answer !== row[1].answer) throw new Error(`The threads changed the answer to ${entry.name}.`);
  return row;
});
['one thread', 'two threads'].forEach((threads, k) => {
  judge(`wasm over native on ${threads}`, geometricMean(rows.map((row) => row[k].wasm / row[k].native)), { most: 2.5 });
});
