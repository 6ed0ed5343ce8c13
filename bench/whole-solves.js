// Whole solves with default options, beside the highs package and Clp on the deterministic equivalent.
// Usage: node bench/whole-solves.js [CORPUS]. A corpus adds its `medium` models that minimise.
import { readModel, solve } from '../dist/index.js';
import { depots } from './models.js';
import { clp, highs, withEquivalent } from './rivals.js';
import { agree, corpusArgument, smpsCases, timed } from './support.js';

const LIMIT = 20;

const models = [
  ['depots, 300 listed', () => depots({ depots: 10, markets: 30, scenarios: 300 })],
  ['depots, 10,000 as a product', () => depots({ depots: 3, markets: 4, levels: 10 })],
];
for (const { name, tier, flags, files } of process.argv[2]
  ? smpsCases(corpusArgument('npm run bench -- [CORPUS]'))
  : []) {
  if (tier === 'medium' && flags.length === 0) models.push([name, () => readModel(files)]);
}

console.log(`Whole solves, in seconds (the others' are for the deterministic equivalent, and stop at ${LIMIT})`);
for (const [name, make] of models) {
  const problem = await make();
  const { seconds, value: result } = await timed(() => solve(problem));
  if (result.status !== 'optimal') throw new Error(`${name} ended as ${result.status}.`);
  const rivals = await withEquivalent(problem, async (file) => ({
    highs: await highs(file, LIMIT),
    clp: await clp(file, LIMIT),
  }));
  const cells = Object.entries(rivals).map(([rival, run]) => {
    if (!run) return `${rival} is not installed`;
    const verdict =
      run.objective === undefined
        ? ', unfinished'
        : agree(run.objective, result.objective)
          ? ''
          : `, at ${run.objective}`;
    return `${rival} ${run.seconds.toFixed(2)} (${(run.seconds / seconds).toFixed(0)}x${verdict})`.padEnd(32);
  });
  console.log(`  ${name.padEnd(28)} lshaped ${seconds.toFixed(3)}   ${cells.join('')}`.trimEnd());
}
