// The native simplex from a cold start, against `clp -presolve off -dualsimplex`. Usage: node bench/netlib.js CORPUS
// Ours is the time to load, solve and verify a program that has been read. Clp's is the time of its process less that of
// a process which only reads the same file. The fastest of three counts, and no time counts as less than a millisecond.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { clp } from './rivals.js';
import { agree, corpusArgument, geometricMean, internals, judge, timed } from './support.js';

const corpus = corpusArgument('node bench/netlib.js CORPUS');
const { readMps, loadNative, VerifiedLp } = await internals([
  'io/read',
  'lp/backends/native/addon',
  'lp/verification/verified-lp',
]);

async function fastest(run) {
  let best = Infinity;
  for (let repeat = 0; repeat < 3; repeat++) best = Math.min(best, (await run()).seconds);
  return best;
}

const ratios = [];
for (const { name, file, status, objective } of JSON.parse(readFileSync(join(corpus, 'lp.json'), 'utf8'))) {
  const path = join(corpus, file);
  const program = await readMps(path);
  const solveOurs = async () => {
    const lp = new VerifiedLp(loadNative(), program);
    const solution = await lp.solve();
    lp.dispose();
    if (
      solution.status !== status ||
      (status === 'optimal' && !agree(solution.objective + program.constant, objective))
    ) {
      throw new Error(`${name} is wrong: ${solution.status} ${solution.objective}`);
    }
  };
  const ours = Math.max(1e-3, await fastest(() => timed(solveOurs)));
  const reading = await fastest(() => clp(path, 600, ['-quit']));
  const theirs = Math.max(1e-3, (await fastest(() => clp(path, 600, ['-presolve', 'off', '-dualsimplex']))) - reading);
  ratios.push(ours / theirs);
  console.log(
    `${name.padEnd(22)} ${ours.toFixed(3)} s, clp ${theirs.toFixed(3)} s, ratio ${(ours / theirs).toFixed(2)}`,
  );
}
console.log(`${ratios.length} programs right; the worst ratio is ${Math.max(...ratios).toFixed(2)}`);
judge("Our time over Clp's, geometric mean", geometricMean(ratios), { most: 2 });
