// Checks `lshaped saa` against known answers. Usage: node bench/saa.js CORPUS [lands|20term|ssn|storm ...]
// - lands: how often, over 200 seeds, the outer ends of the two bounds hold the exact optimum.
// - the others: the upper bound from Latin hypercube samples of 5,000, beside that of Linderoth, Shapiro and Wright,
//   "The empirical behavior of sampling methods for stochastic programming", 2006.
import { join } from 'node:path';
import { readModel, saa } from '../dist/index.js';
import { command, corpusArgument } from './support.js';

const LANDS = {
  optimum: 225.6294,
  seeds: 200,
  least: 0.9,
  options: { sample: 100, replications: 10, evaluation: 10_000 },
};
const PUBLISHED = {
  '20term': { stem: '20term/20', mean: 254_311.55, halfWidth: 5.56 },
  ssn: { stem: 'ssn/ssn', mean: 9.913, halfWidth: 0.022 },
  storm: { stem: 'storm/storm', mean: 15_498_739.41, halfWidth: 19.11 },
};
const FLAGS = ['--sample', '5000', '--replications', '3', '--evaluation', '100000', '--seed', '1'];

const known = ['lands', ...Object.keys(PUBLISHED)];
const corpus = corpusArgument(`node bench/saa.js CORPUS [${known.join('|')} ...]`);
const chosen = process.argv.slice(3);

async function coverage() {
  const problem = await readModel(join(corpus, 'smps/lands/lands'));
  let passed = true;
  for (const sampling of ['latin-hypercube', 'monte-carlo']) {
    let [held, width] = [0, 0];
    for (let seed = 1; seed <= LANDS.seeds; seed++) {
      const { lower, upper } = await saa(problem, { ...LANDS.options, seed, sampling });
      const [low, high] = [lower.mean - lower.halfWidth, upper.mean + upper.halfWidth];
      if (low <= LANDS.optimum && LANDS.optimum <= high) held++;
      width += (high - low) / LANDS.seeds;
    }
    console.log(`lands, ${sampling}: held in ${held} of ${LANDS.seeds} seeds, mean width ${width.toFixed(3)}`);
    passed &&= held >= LANDS.least * LANDS.seeds;
  }
  return passed;
}

/** Two independent estimates agree at 95% if they differ by at most the root of the sum of their squared half-widths. */
function agreement(name) {
  const published = PUBLISHED[name];
  if (!published) throw new Error(`${name} is none of ${known.join(', ')}.`);
  const { lower, upper, seconds } = command('saa', join(corpus, 'smps', published.stem), ...FLAGS);
  const agrees = Math.abs(upper.mean - published.mean) <= Math.hypot(upper.halfWidth, published.halfWidth);
  const shown = ({ mean, halfWidth }) => `${mean.toFixed(3)} ± ${halfWidth.toFixed(3)}`;
  const bounds = `lower ${shown(lower)}, upper ${shown(upper)}, published ${shown(published)}`;
  console.log(`${name}: ${bounds}, ${agrees ? 'agrees' : 'DIFFERS'}, ${seconds.toFixed(1)} s`);
  return agrees;
}

for (const name of chosen.length > 0 ? chosen : known) {
  if (!(name === 'lands' ? await coverage() : agreement(name))) process.exitCode = 1;
}
