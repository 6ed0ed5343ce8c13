// node bench/resolve.js CORPUS [MODEL ...]
// A persistent solver against cold solves of the same edited models, in one process and on two threads.
import { openSolver, readModel, solve } from '../dist/index.js';
import { corpusArgument, geometricMean, judge, smpsCase, timed } from './support.js';

const PUBLIC = ['stormg2-1000', 'rand1-10000', 'ssn-1000', '20term-1000'];
const PRACTICE = ['power-week-50', 'depots-100'];
const [CHANGE, MORE_SCENARIOS, POINTS, CVAR] = [0.02, 0.05, 11, 0.9];

const corpus = corpusArgument('node bench/resolve.js CORPUS [MODEL ...]');
const cases = [
  ...PUBLIC.map((name) => ({ ...smpsCase(corpus, name), gap: 1e-6 })),
  ...PRACTICE.map((name) => ({ ...smpsCase(corpus, name, 'practice.json'), gap: 1e-4 })),
].filter(({ name }) => process.argv.length <= 3 || process.argv.includes(name));

/** The seconds of a warm and of a cold solve after an edit, which must agree. */
async function compare(solver, edit, options) {
  const warm = await timed(() => (solver.edit(edit), solver.solve()));
  const cold = await timed(() => solve(solver.problem, options));
  const [a, b] = [warm, cold].map(({ value }) => value.objective);
  if (warm.value.status !== 'optimal' || Math.abs(a - b) > 2 * options.gap * Math.max(1, Math.abs(b)))
    throw new Error(`${JSON.stringify(edit).slice(0, 80)} gave ${warm.value.status} ${a}, not ${b}.`);
  return [warm.seconds, cold.seconds];
}

/** Changes the cost that the plan spends most on, and the side with the largest terms among those that hold it. */
function firstStageEdits({ first }, { firstStage }) {
  const x = first.columnNames.map((name) => firstStage[name]);
  const most = (numbers) => numbers.indexOf(Math.max(...numbers));
  const j = most(x.map((value, k) => Math.abs(value * first.cost[k])));
  const { starts, indices, values } = first.matrix;
  const sides = first.rowNames.map((_, i) => {
    const activity = values
      .subarray(starts[i], starts[i + 1])
      .reduce((sum, entry, k) => sum + entry * x[indices[starts[i] + k]], 0);
    return (
      [first.rowLower[i], first.rowUpper[i]].find(
        (side) => Math.abs(side - activity) <= 1e-6 * Math.abs(side) && Number.isFinite(side),
      ) ?? 0
    );
  });
  const i = most(sides.map(Math.abs));
  return [
    ...(first.cost[j] * x[j] ? [{ costs: { [first.columnNames[j]]: (1 + CHANGE) * first.cost[j] } }] : []),
    ...(sides[i]
      ? [{ rhs: { [first.rowNames[i]]: (1 + (first.rowLower[i] === -Infinity ? -CHANGE : CHANGE)) * sides[i] } }]
      : []),
  ];
}

/** The edits that take the last scenarios out of a list, and that put them back as new ones. */
function scenarioEdits({ factors, first, second }) {
  const factor = factors.reduce((longest, one) =>
    one.probabilities.length > longest.probabilities.length ? one : longest,
  );
  const { name, targets, outcomes, outcomeNames } = factor;
  const [less, more] = [{}, {}];
  for (let s = Math.round(outcomes.rows / (1 + MORE_SCENARIOS)); s < outcomes.rows; s++) {
    const numbers = { rhs: {}, costs: {}, bounds: {}, coefficients: {} };
    for (let k = outcomes.starts[s]; k < outcomes.starts[s + 1]; k++) {
      const [{ kind, row, column }, value] = [targets[outcomes.indices[k]], outcomes.values[k]];
      const columnName = (kind === 'technology' ? first : second).columnNames[column];
      if (kind === 'rhs') numbers.rhs[second.rowNames[row]] = value;
      else if (kind === 'cost') numbers.costs[columnName] = value;
      else if (row < 0) (numbers.bounds[columnName] ??= {})[kind === 'columnLower' ? 'lower' : 'upper'] = value;
      else (numbers.coefficients[second.rowNames[row]] ??= {})[columnName] = value;
    }
    less[outcomeNames?.[s] ?? s + 1] = null;
    more[`new ${s}`] = numbers;
  }
  return [less, more].map((scenarios) => ({ factor: name, scenarios }));
}

const shares = { first: [], scenarios: [], frontier: [] };
const note = (kind, [warm, cold]) => `${(shares[kind].push(warm / cold), warm).toFixed(3)} of ${cold.toFixed(2)} s`;
for (const { name, files, gap } of cases) {
  const [problem, options] = [await readModel(files), { gap, threads: 2 }];
  const figures = [];
  let solver = await openSolver(problem, options);
  for (const edit of firstStageEdits(problem, await solver.solve()))
    figures.push(`${Object.keys(edit)[0]} ${note('first', await compare(solver, edit, options))}`);
  await solver.dispose();

  const [less, more] = scenarioEdits(problem);
  solver = await openSolver(problem, options);
  solver.edit(less);
  await solver.solve();
  figures.push(`scenarios ${note('scenarios', await compare(solver, more, options))}`);
  await solver.dispose();

  solver = await openSolver(problem, { ...options, cvar: CVAR });
  const total = [0, 0];
  for (let k = 0; k < POINTS; k++) {
    const cvarWeight = k / (POINTS - 1);
    (await compare(solver, { cvarWeight }, { ...options, cvar: CVAR, cvarWeight })).forEach(
      (seconds, side) => (total[side] += seconds),
    );
  }
  await solver.dispose();
  console.log(`${name}: ${figures.join(', ')}, frontier ${note('frontier', total)}`);
}
judge('A re-solve after a change of 2% in the first stage, over a cold solve', geometricMean(shares.first), {
  most: 0.1,
});
judge('After 5% more scenarios', geometricMean(shares.scenarios), { most: 1 / 3 });
judge(`A frontier of ${POINTS} points, over as many solves`, geometricMean(shares.frontier), { most: 0.25 });
