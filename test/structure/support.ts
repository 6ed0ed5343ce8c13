// Checks a lone file's answer against the file's own program.
import { expect } from 'vitest';
import { secondStages, solve } from '../../src/index.js';
import { splitAsFound } from '../../src/io/split/lone.js';
import { validateProblem } from '../../src/model/validation/validate.js';
import { nodePlatform } from '../../src/platform/node.js';
import { settle } from '../../src/solve/options.js';
import { solveProgram } from '../../src/solve/program.js';
import { dot, multiply } from '../../src/sparse/matrix.js';
import { withoutZeros } from '../../src/structure/split/components.js';
import { relativeError } from '../support/corpus.js';
import { all, expectProof } from '../support/duals.js';

export function found(program) {
  const problem = splitAsFound(withoutZeros(program), 'a.lp');
  validateProblem(problem);
  return problem;
}

/** The numbers of some names, each of which exactly one of the parts has. */
function gather(names, parts) {
  const entries = parts.flatMap((part) => Object.entries(part));
  expect(entries.map(([name]) => name).sort()).toEqual(names.toSorted());
  const numbers = new Map(entries);
  return Float64Array.from(names, (name) => numbers.get(name));
}

const weighted = (rates, probability = 1) =>
  Object.fromEntries(Object.entries(rates).map(([name, rate]) => [name, probability * rate]));

function expectWithin(values, lower, upper) {
  const misses = values.map((value, k) => Math.max(lower[k] - value, value - upper[k]) / (1 + Math.abs(value)));
  expect(Math.max(...misses)).toBeLessThan(1e-6);
}

/** Expects the answer of HiGHS on the whole program, with values and duals that prove it there. */
export async function expectAnswer(program, problem, options = {}) {
  const whole = await solveProgram(program, settle({ backend: 'highs' }), nodePlatform);
  const result = await solve(problem, { threads: 1, duals: true, ...options });
  expect(result.status).toBe(whole.status);
  // After a stall the solve turns to the earlier split, which has no linking rows.
  expect(result.linking?.length).toBe(problem.linking?.length);
  if (result.status !== 'optimal') return result;
  expect(relativeError(result.objective, whole.objective)).toBeLessThan(2e-6);
  const duals = !program.integer;
  const across = Object.fromEntries(result.linking?.map(({ name, dual }) => [name, dual]) ?? []);
  const stages = [{ ...result, values: result.firstStage, duals: { ...result.duals, ...across } }];
  if (problem.factors.length > 0) stages.push(...(await all(secondStages(problem, result.firstStage, { duals }))));
  const joined = (names, key) =>
    gather(
      names,
      stages.map((stage) => (key === 'values' ? stage[key] : weighted(stage[key], stage.probability))),
    );
  const values = joined(program.columnNames, 'values');
  expectWithin(values, program.columnLower, program.columnUpper);
  expectWithin(multiply(program.matrix, values), program.rowLower, program.rowUpper);
  expect(relativeError(program.constant + dot(program.cost, values), whole.objective)).toBeLessThan(2e-6);
  if (!duals) return result;
  const rates = [joined(program.rowNames, 'duals'), joined(program.columnNames, 'reducedCosts')];
  expectProof(program, program, ...rates, result.objective);
  return result;
}
