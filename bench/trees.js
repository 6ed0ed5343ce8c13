// The nested method on generated trees. `auto` is set against the equivalent, and trees against those with ten times the nodes.
// Each solve has a process of its own and one thread. Its processor time counts, without the building of its model.
// Usage: node bench/trees.js [auto] [scaling] [FAMILY ...]
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { solve } from '../dist/multistage.js';
import * as FAMILIES from './graph-models.js';
import { agree, geometricMean, judge } from './support.js';

const SIZES = [
  { states: 4, stages: 7, branches: 4, dependent: true },
  { states: 12, stages: 8, branches: 3, dependent: false },
  { states: 12, stages: 3, branches: 50, dependent: true },
  { states: 30, stages: 7, branches: 3, dependent: true },
  { states: 80, stages: 5, branches: 4, dependent: true },
];

function measure(family, size, method) {
  const line = [fileURLToPath(import.meta.url), '--solve', JSON.stringify({ family, size, method })];
  return JSON.parse(execFileSync(process.execPath, line, { encoding: 'utf8' }));
}

async function solveOne({ family, size, method }) {
  const graph = await FAMILIES[family](size);
  const before = process.cpuUsage();
  const { status, objective, iterations, method: used } = await solve(graph, { method, threads: 1 });
  const { user, system } = process.cpuUsage(before);
  if (status !== 'optimal') throw new Error(`${family} ends as ${status}.`);
  const [seconds, megabytes] = [(user + system) / 1e6, process.resourceUsage().maxRSS / 1024];
  console.log(JSON.stringify({ objective, iterations, used, seconds, megabytes }));
}

function againstEquivalent(families) {
  const ratios = families.flatMap((family) =>
    SIZES.map((size) => {
      const [auto, whole] = ['auto', 'extensive'].map((method) => measure(family, size, method));
      if (!agree(auto.objective, whole.objective)) throw new Error(`The methods differ on ${family}.`);
      const times = `${auto.seconds.toFixed(2)} s by ${auto.used}, and ${whole.seconds.toFixed(2)} s whole`;
      console.log(`${family} ${Object.values(size).join(' ')}: ${times}`);
      return auto.seconds / whole.seconds;
    }),
  );
  console.log(`auto against the equivalent, geometric mean: ${geometricMean(ratios).toFixed(2)}`);
  judge('auto against the equivalent, at worst', Math.max(...ratios), { most: 1 });
}

/** With ten branches, each further stage gives ten times the nodes: from 1,111 to 111,111. */
function scaling(families) {
  for (const family of families) {
    for (const dependent of [false, true]) {
      const runs = [4, 5, 6].map((stages) =>
        measure(family, { states: 4, stages, branches: 10, dependent }, 'lshaped'),
      );
      const name = `${family}, ${dependent ? 'dependent' : 'independent'}`;
      const tell = (run) => `${run.iterations} passes, ${run.seconds.toFixed(2)} s, ${run.megabytes.toFixed(0)} MB`;
      console.log(`${name}: ${runs.map(tell).join('; ')}`);
      for (const figure of ['seconds', 'megabytes']) {
        const growth = Math.max(runs[1][figure] / runs[0][figure], runs[2][figure] / runs[1][figure]);
        judge(`  ${figure} for ten times the nodes`, growth, { most: 12 });
      }
    }
  }
}

const words = process.argv.slice(2);
if (words[0] === '--solve') await solveOne(JSON.parse(words[1]));
else {
  const chosen = (names) =>
    names.some((name) => words.includes(name)) ? names.filter((name) => words.includes(name)) : names;
  const parts = { auto: againstEquivalent, scaling };
  for (const part of chosen(Object.keys(parts))) parts[part](chosen(Object.keys(FAMILIES)));
}
