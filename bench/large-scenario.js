// One large scenario at a fixed first stage: `lshaped lp` against `clp -dualsimplex`, both as whole processes that read the
// same file and presolve it. The plan is the optimum of a smaller model with the same first stage.
// Usage: node bench/large-scenario.js CORPUS
import { join } from 'node:path';
import { readModel, solve } from '../dist/index.js';
import { clp, withEquivalent } from './rivals.js';
import { agree, command, corpusArgument, judge } from './support.js';

const corpus = corpusArgument('node bench/large-scenario.js CORPUS');
const read = (name) => readModel(join(corpus, 'practice', `${name}.cor.gz`));
const { firstStage } = await solve(await read('power-week-5'), { gap: 1e-3 });
const year = await read('power-year-2');
const x = Float64Array.from(year.first.columnNames, (name) => firstStage[name]);
const factors = year.factors.map(({ kind, name, targets, outcomes }) => ({
  kind,
  name,
  targets,
  probabilities: Float64Array.of(1),
  outcomes: {
    rows: 1,
    columns: outcomes.columns,
    starts: outcomes.starts.slice(0, 2),
    indices: outcomes.indices.slice(0, outcomes.starts[1]),
    values: outcomes.values.slice(0, outcomes.starts[1]),
  },
}));

await withEquivalent({ ...year, first: { ...year.first, columnLower: x, columnUpper: x }, factors }, async (file) => {
  const ours = command('lp', file);
  const theirs = await clp(file, 600, ['-dualsimplex']);
  if (!agree(ours.objective, theirs.objective))
    throw new Error(`We find ${ours.objective}, and Clp ${theirs.objective}.`);
  console.log(
    `lshaped ${ours.wallSeconds.toFixed(1)} s, of which ${ours.seconds.toFixed(1)} s solving, in ${ours.pivots} pivots`,
  );
  console.log(`clp ${theirs.seconds.toFixed(1)} s`);
  judge("Our time over Clp's", ours.wallSeconds / theirs.seconds, { most: 1.5 });
});
