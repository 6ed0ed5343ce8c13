// Checks duals by weak duality, with no help from the solver.
import { expect } from 'vitest';
import { secondStages } from '../../src/index.js';
import { deterministicEquivalent } from '../../src/model/derived/extensive.js';
import { signOf } from '../../src/model/derived/transform.js';
import { nodePlatform } from '../../src/platform/node.js';
import { solve } from '../../src/solve/solve.js';

export async function all(iterator) {
  const items = [];
  for await (const item of iterator) items.push(item);
  return items;
}

/** What the duals of a program charge for each column, and the size of those terms. */
function chargesOf({ starts, indices, values, rows, columns }, duals) {
  const [charges, sizes] = [new Float64Array(columns), new Float64Array(columns)];
  for (let i = 0; i < rows; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      charges[indices[k]] += duals[i] * values[k];
      sizes[indices[k]] += Math.abs(duals[i] * values[k]);
    }
  }
  return { charges, sizes };
}

/** The sum of each dual and each reduced cost times the limit or bound that its sign points at. */
export function dualObjective(program, duals, reducedCosts) {
  const sign = signOf(program.sense ?? 'minimize');
  const paid = (rates, lower, upper) =>
    rates.reduce((sum, rate, k) => sum + (rate && rate * (sign * rate > 0 ? lower : upper)[k]), 0);
  return paid(duals, program.rowLower, program.rowUpper) + paid(reducedCosts, program.columnLower, program.columnUpper);
}

/** Expects the duals to account for every cost, and their objective to be within the gap of `objective`. */
export function expectProof(program, { sense, constant = 0 }, duals, reducedCosts, objective, gap = 1e-6) {
  const { charges, sizes } = chargesOf(program.matrix, duals);
  const off = program.cost.map((cost, j) => Math.abs(cost - charges[j] - reducedCosts[j]) / (1 + sizes[j]));
  expect(off.reduce((most, error) => Math.max(most, error), 0)).toBeLessThan(1e-7);
  const bound = constant + dualObjective({ ...program, sense }, duals, reducedCosts);
  expect(Math.abs(bound - objective)).toBeLessThanOrEqual((gap + 1e-8) * Math.max(1, Math.abs(objective)));
}

/**
 * Solves a problem, and expects the duals of both stages to prove its optimum. Returns whether there were any to check.
 * Under CVaR each scenario's costs have a weight, which its duals show, and which the tail must allow.
 */
export async function expectProvedOptimum(problem, options = {}, forced?) {
  const result = await solve(nodePlatform, problem, { threads: 1, ...options, duals: true }, { forced });
  if (result.status !== 'optimal') return false;
  const scenarios = await all(secondStages(problem, result.firstStage, { duals: true }));
  const warnings = [...new Set(scenarios.flatMap(({ warnings }) => warnings))].filter((text) => /duals/.test(text));
  if (warnings.length > 0) {
    expect(warnings).toEqual([expect.stringContaining('a scenario of probability 0 holds the plan back')]);
    expect(scenarios.some(({ probability }) => probability === 0)).toBe(true);
    return false;
  }
  const stages = [{ ...result, probability: 1 }, ...scenarios];
  const joined = (key) => stages.flatMap((one) => Object.values(one[key]).map((rate) => one.probability * rate));
  const [duals, reducedCosts] = [joined('duals'), joined('reducedCosts')];
  const program = deterministicEquivalent(problem);
  if (options.cvar !== undefined) reweigh(program, problem, scenarios, duals, reducedCosts, options);
  expectProof(program, problem, duals, reducedCosts, result.objective, options.gap);
  return true;
}

function reweigh(program, { first, second }, scenarios, duals, reducedCosts, { cvar, cvarWeight = 1 }) {
  const { charges } = chargesOf(program.matrix, duals);
  const [least, most] = [1 - cvarWeight, 1 - cvarWeight + cvarWeight / (1 - cvar)];
  // A scenario with no costs does not show its weight.
  const total = { least: 0, most: 0 };
  scenarios.forEach(({ probability }, s) => {
    const columns = Array.from(second.cost, (_, j) => first.cost.length + s * second.cost.length + j);
    const sum = (term) => columns.reduce((sofar, j) => sofar + program.cost[j] * term(j), 0);
    const weight = sum((j) => charges[j] + reducedCosts[j]) / sum((j) => program.cost[j]);
    total.least += probability * (Number.isNaN(weight) ? least : weight);
    total.most += probability * (Number.isNaN(weight) ? most : weight);
    if (Number.isNaN(weight)) return;
    expect(Math.max(least - weight, weight - most)).toBeLessThan(1e-6);
    for (const j of columns) program.cost[j] *= weight;
  });
  expect(Math.max(total.least - 1, 1 - total.most)).toBeLessThan(1e-6);
}
