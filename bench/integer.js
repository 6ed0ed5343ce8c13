// The server location models against the highs package on their deterministic equivalents, which stops at 600 s.
// Usage: node bench/integer.js CORPUS
import { readModel, solve } from '../dist/index.js';
import { highs, withEquivalent } from './rivals.js';
import { agree, corpusArgument, geometricMean, judge, smpsCases, timed } from './support.js';

const cases = smpsCases(corpusArgument('node bench/integer.js CORPUS')).filter(
  ({ name, tier }) => tier === 'integer' && name.startsWith('sslp'),
);
const runs = [];
for (const { name, files, objective } of cases) {
  const problem = await readModel(files);
  const { seconds, value } = await timed(() => solve(problem));
  if (value.status !== 'optimal' || !agree(value.objective, objective))
    throw new Error(`${name} is wrong: ${value.objective}`);
  console.log(`${name.padEnd(16)} lshaped ${seconds.toFixed(2)} s`);
  runs.push({ name, problem, seconds });
}
const ratios = [];
for (const { name, problem, seconds } of runs) {
  const rival = await withEquivalent(problem, (file) => highs(file, 600));
  ratios.push(rival.seconds / seconds);
  console.log(
    `${name.padEnd(16)} highs ${rival.seconds.toFixed(1)} s${rival.objective === undefined ? ' (stopped)' : ''}, ${ratios.at(-1).toFixed(1)}x`,
  );
}
judge('Speed-up, geometric mean', geometricMean(ratios), { least: 10 });
