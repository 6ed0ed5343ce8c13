// Checks that a solve under CVaR takes at most three times the plain solve, on ssn with 1,000 scenarios.
// The solves take turns, and the fastest of each counts. Usage: node bench/risk.js CORPUS
import { readModel, solve } from '../dist/index.js';
import { corpusArgument, judge, smpsCase } from './support.js';

const REPEATS = 3;
const CASES = [{}, { cvar: 0.5, cvarWeight: 0.5 }, { cvar: 0.9, cvarWeight: 0.5 }, { cvar: 0.95, cvarWeight: 1 }];

const problem = await readModel(smpsCase(corpusArgument('node bench/risk.js CORPUS'), 'ssn-1000').files);

const fastest = [];
const secondsOf = (result) => result?.profile.seconds.total ?? Infinity;
for (let repeat = 0; repeat < REPEATS; repeat++) {
  for (const [k, options] of CASES.entries()) {
    const result = await solve(problem, options);
    if (result.status !== 'optimal') throw new Error(`${JSON.stringify(options)} ended as ${result.status}.`);
    if (secondsOf(result) < secondsOf(fastest[k])) fastest[k] = result;
  }
}

const rows = fastest.map((result, k) => ({
  ...CASES[k],
  objective: Number(result.objective.toPrecision(8)),
  iterations: result.iterations,
  pivots: result.profile.sweeps.pivots,
  seconds: Number(secondsOf(result).toFixed(2)),
  ratio: Number((secondsOf(result) / secondsOf(fastest[0])).toFixed(2)),
}));
console.table(rows);
judge('The slowest over the plain solve', Math.max(...rows.map(({ ratio }) => ratio)), { most: 3 });
