// Checks that a solve under CVaR takes at most three times the plain solve, on ssn with 1,000 scenarios.
// The solves take turns, and the fastest of each counts. Usage: node bench/risk.js CORPUS [REPEATS]
import { join } from 'node:path';
import { readModel, solve } from '../dist/index.js';

const LARGEST_RATIO = 3;
const CASES = [{}, { cvar: 0.5, cvarWeight: 0.5 }, { cvar: 0.9, cvarWeight: 0.5 }, { cvar: 0.95, cvarWeight: 1 }];

const [corpus, repeats = 3] = process.argv.slice(2);
if (!corpus || !(repeats >= 1)) throw new Error('Usage: node bench/risk.js CORPUS [REPEATS]');
const problem = await readModel(
  ['ssn.cor', 'ssn.tim', 'ssn-1000.sto.gz'].map((file) => join(corpus, 'smps/ssn', file)),
);

const fastest = [];
const secondsOf = (result) => result?.profile.seconds.total ?? Infinity;
for (let repeat = 0; repeat < repeats; repeat++) {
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
if (rows.some(({ ratio }) => ratio > LARGEST_RATIO)) process.exitCode = 1;
