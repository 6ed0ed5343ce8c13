import fc from 'fast-check';
import { isDeepStrictEqual } from 'node:util';
import { describe, expect, it } from 'vitest';
import { VerifiedLp } from '../../src/lp/verification/verified-lp.js';
import { fromDense } from '../../src/lp/conformance/dense.js';
import { loadGlpk } from '../../src/lp/backends/glpk/backend.js';
import { loadHighs } from '../../src/lp/backends/highs/backend.js';
import { dot, multiply, multiplyTransposed } from '../../src/sparse/matrix.js';
import { relativeError } from '../support/corpus.js';
import { dualObjective } from '../support/duals.js';
import { distorted, LIES } from './verification/faulty.js';
import { inUnits, scenarios } from './random-programs.js';

const [highs, glpk] = [await loadHighs(), await loadGlpk()];
const numRuns = Number(process.env.LSHAPED_RUNS ?? 200);
const settings = { seed: Number(process.env.LSHAPED_SEED ?? 1), numRuns };
const timeout = 120_000 + 100 * numRuns;

/** The outcome before and after each edit, with objectives in the scenario's own units. */
async function play(backend, scenario, rescaled, extend = (dense) => dense) {
  const { dense, costUnit, edit } = inUnits(scenario, rescaled);
  const lp = new VerifiedLp(backend, fromDense(extend(dense)));
  const outcomes = [];
  for (const change of [undefined, ...scenario.edits]) {
    if (change) edit(lp, change);
    const solution = await lp.solve();
    if (!rescaled) expectCertificate(lp.program, solution);
    outcomes.push({ status: solution.status, reason: solution.reason, objective: solution.objective / costUnit });
  }
  lp.dispose();
  return outcomes;
}

/** An independent check with plain absolute tolerances, which suit the small whole numbers of an unscaled program. */
function expectCertificate(program, solution) {
  const within = (vector, lower, upper) =>
    vector.every((value, k) => value >= lower[k] - 1e-6 && value <= upper[k] + 1e-6);
  const holds = (point, side = (value) => value) =>
    within(point, program.columnLower.map(side), program.columnUpper.map(side)) &&
    within(multiply(program.matrix, point), program.rowLower.map(side), program.rowUpper.map(side));
  if (solution.values) expect(holds(solution.values)).toBe(true);
  if (solution.status === 'unbounded') {
    const descent = -dot(program.cost, solution.primalRay);
    expect(descent).toBeGreaterThan(0);
    const direction = solution.primalRay.map((step) => step / descent);
    expect(holds(direction, (side) => (Number.isFinite(side) ? 0 : side))).toBe(true);
  }
  if (program.integer || program.quadratic) return;
  if (solution.status === 'optimal') {
    const bound = dualObjective(program, solution.duals, solution.reducedCosts);
    expect(relativeError(bound, solution.objective)).toBeLessThan(1e-7);
    const priced = multiplyTransposed(program.matrix, solution.duals).map(
      (value, j) => value + solution.reducedCosts[j],
    );
    expect(within(priced, program.cost, program.cost)).toBe(true);
  }
  if (solution.status === 'infeasible') {
    const proof = dualObjective(program, solution.dualRay, solution.reducedCosts);
    expect(proof).toBeGreaterThan(0);
    const residual = multiplyTransposed(program.matrix, solution.dualRay).map(
      (value, j) => value + solution.reducedCosts[j],
    );
    expect(residual.every((value) => Math.abs(value) <= 1e-6 * proof)).toBe(true);
  }
}

function expectSame(outcomes, reference, mayFail = false) {
  outcomes.forEach(({ status, reason, objective }, step) => {
    if (mayFail && status === 'failed') return;
    expect(reason).toBeUndefined();
    expect(status).toBe(reference[step].status);
    if (status === 'optimal') expect(relativeError(objective, reference[step].objective)).toBeLessThan(1e-7);
  });
}

describe('VerifiedLp on random programs and edits', { timeout }, () => {
  it('gives one answer on both backends, in any units', async () => {
    const seen = new Set();
    const property = fc.asyncProperty(scenarios, async (scenario) => {
      const reference = await play(highs, scenario, false);
      for (const { status } of reference) seen.add(status);
      expectSame(await play(glpk, scenario, false), reference);
      expectSame(await play(highs, scenario, true), reference);
      expectSame(await play(glpk, scenario, true), reference);
    });
    await fc.assert(property, settings);
    expect([...seen].sort()).toEqual(['infeasible', 'optimal', 'unbounded']);
  });

  it('gives one answer on both backends with integer columns', async () => {
    // Finite bounds keep the search trees finite.
    const boxed = (pair) => pair.map((bound) => Math.max(-9, Math.min(9, bound)));
    const withIntegers = (dense) => ({
      ...dense,
      integer: dense.cost.map((_, j) => 1 - (j % 2)),
      bounds: dense.bounds.map((pair, j) => (j % 2 ? pair : boxed(pair))),
    });
    const property = fc.asyncProperty(scenarios, async (drawn) => {
      const scenario = { ...drawn, edits: drawn.edits.filter(({ kind }) => kind !== 'bounds') };
      expectSame(await play(glpk, scenario, false, withIntegers), await play(highs, scenario, false, withIntegers));
    });
    await fc.assert(property, { ...settings, numRuns: numRuns / 4 });
  });

  it('solves convex quadratic programs, singular ones too', async () => {
    const property = fc.asyncProperty(scenarios, async (scenario) => {
      // A sum of outer products is positive semidefinite.
      const factors = scenario.edits.map(({ row }) => row.entries.map(Math.round));
      const product = (j, k) => factors.reduce((sum, factor) => sum + factor[j] * factor[k], 0);
      const curved = (dense) => ({
        ...dense,
        quadratic: dense.cost.map((_, j) => dense.cost.map((_, k) => product(j, k))),
      });
      const linear = await play(highs, scenario, false);
      (await play(highs, scenario, false, curved)).forEach(({ status, reason, objective }, step) => {
        expect(reason).toBeUndefined();
        if (linear[step].status === 'unbounded') expect(status).not.toBe('infeasible');
        else expect(status).toBe(linear[step].status);
        if (linear[step].status === 'optimal') expect(objective).toBeGreaterThan(linear[step].objective - 1e-6);
      });
    });
    await fc.assert(property, { ...settings, numRuns: numRuns / 4 });
  });

  it('never passes on a lie', async () => {
    const lies = fc.constantFrom(...Object.keys(LIES));
    const seen = new Set();
    const property = fc.asyncProperty(scenarios, lies, fc.boolean(), async (scenario, lie, rescaled) => {
      let lied = false;
      const liar = distorted(highs, (honest, program) => {
        const told = LIES[lie](honest, program);
        lied ||= !isDeepStrictEqual(told, honest);
        return told;
      });
      const outcomes = await play(liar, scenario, rescaled);
      // Only a lie excuses a failure.
      expectSame(outcomes, await play(glpk, scenario, false), lied);
      for (const { status } of outcomes) seen.add(lied ? status : 'honest');
    });
    await fc.assert(property, { ...settings, numRuns: numRuns / 2 });
    // Some lies end a solve, and others are seen through, whatever the true status is.
    expect([...seen].sort()).toEqual(['failed', 'honest', 'infeasible', 'optimal', 'unbounded']);
  });
});
