import { readFileSync } from 'node:fs';
import Papa from 'papaparse';
import { expect, it } from 'vitest';
import { readMps } from '../../src/io/read.js';
import { startCli } from '../support/cli.js';
import { corpusPath, describeWithCorpus, relativeError, reportedCases } from '../support/corpus.js';
import { dualObjective } from '../support/duals.js';
import { scratch } from '../support/scratch.js';

/** The default gap, and as much again for the digits of an expected value. */
const [GAP, TOLERANCE] = [1e-6, 2e-6];
/** A case's `seconds` are for an idle machine. Beside other tests they only tell a slow run from one that never ends. */
const SLACK = 5;

/** Checks a solution file against the program alone: its plan is feasible, and its duals prove `objective`. */
function expectProvedFile(program, file, objective) {
  const { data } = Papa.parse(readFileSync(file, 'utf8'), { header: true, skipEmptyLines: true });
  const [columns, rows] = ['column', 'row'].map((kind) => {
    const lines = new Map(data.filter((line) => line.kind === kind).map((line) => [line.name, line]));
    return program[`${kind}Names`].map((name) => {
      const [value, dual] = ['value', 'dual'].map((field) => parseFloat(lines.get(name)?.[field]));
      if (!Number.isFinite(value + dual)) expect.fail(`The ${kind} ${name} lacks a value or a dual`);
      return { name, value, dual, size: 1, activity: 0, priced: 0 };
    });
  });
  const { starts, indices, values } = program.matrix;
  rows.forEach((row, i) => {
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const column = columns[indices[k]];
      row.activity += values[k] * column.value;
      row.size += Math.abs(values[k] * column.value);
      column.priced += values[k] * row.dual;
      column.size += Math.abs(values[k] * row.dual);
    }
  });

  const faults = [];
  let primal = program.constant;
  /** Notes what is wrong with a row or a column, and returns its price without any speck that points at an infinite end. */
  const account = (name, value, price, lower, upper, slack) => {
    if (value < lower - slack.value || value > upper + slack.value) faults.push(`${name} is out of bounds at ${value}`);
    if (Number.isFinite(price > 0 === (program.sense === 'minimize') ? lower : upper)) return price;
    if (Math.abs(price) > slack.price) faults.push(`${name} has the dual ${price} at an infinite end`);
    return 0;
  };
  const duals = rows.map(({ name, value, activity, dual: price, size }, i) => {
    if (Math.abs(value - activity) > GAP * size) faults.push(`${name} has the value ${value}, not ${activity}`);
    return account(name, activity, price, program.rowLower[i], program.rowUpper[i], { value: GAP * size, price: GAP });
  });
  const reducedCosts = columns.map(({ name, value, dual: stated, priced, size }, j) => {
    const reduced = program.cost[j] - priced;
    if (Math.abs(stated - reduced) > GAP * size) faults.push(`${name} has the reduced cost ${stated}, not ${reduced}`);
    const slack = { value: GAP * (1 + Math.abs(value)), price: GAP * size };
    primal += program.cost[j] * value;
    return account(name, value, reduced, program.columnLower[j], program.columnUpper[j], slack);
  });
  const dual = program.constant + dualObjective(program, duals, reducedCosts);
  expect(faults.slice(0, 5), `${faults.length} faults`).toEqual([]);
  expect(relativeError(primal, objective), `the plan costs ${primal}`).toBeLessThanOrEqual(TOLERANCE);
  expect(relativeError(dual, objective), `the duals prove ${dual}`).toBeLessThanOrEqual(TOLERANCE);
}

describeWithCorpus('faults that users of other tools have reported', () => {
  it.each(reportedCases())('$name', async ({ arguments: args, expected, duals, seconds, orRefused }) => {
    const solution = scratch('solution.csv');
    const options = { cwd: corpusPath('.'), timeout: 1000 * (seconds ? SLACK * seconds : 100), killSignal: 'SIGKILL' };
    const flags = ['--json', ...(duals ? ['--solution', solution] : [])];
    const { code, stdout, stderr } = await startCli([...args, ...flags], options).done;
    expect(code, 'it did not end in time').not.toBeNull();
    if (expected === null || (orRefused && code === 2)) {
      expect([code, stderr]).toEqual([2, expect.stringContaining(orRefused)]);
      return;
    }
    expect(args.includes('--time-limit') ? [0, 4] : [0], stderr).toContain(code);
    const result = JSON.parse(stdout);
    expect(result.status).toBe(code === 0 ? 'optimal' : 'time-limit');
    for (const [key, value] of Object.entries(expected)) {
      expect(result[key], key).toBeTypeOf('number');
      expect(relativeError(result[key], value), `${key} is ${result[key]}`).toBeLessThanOrEqual(TOLERANCE);
    }
    if (duals) expectProvedFile(await readMps(corpusPath(args[1])), solution, result.objective);
  });
});
