import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { VerifiedLp } from '../../src/lp/verification/verified-lp.js';
import { denseMatrix, fromDense, numbers } from '../../src/lp/conformance/dense.js';
import { loadGlpk } from '../../src/lp/backends/glpk/backend.js';
import { loadHighs } from '../../src/lp/backends/highs/backend.js';
import { relativeError } from '../support/corpus.js';
import { inUnits, scenarios } from './random-programs.js';

const backends = [await loadHighs(), await loadGlpk()];
const runs = Number(process.env.LSHAPED_RUNS ?? 200);
const seed = Number(process.env.LSHAPED_SEED ?? 1);

async function solveOnce(backend, dense) {
  const lp = new VerifiedLp(backend, fromDense(dense));
  const solution = await lp.solve();
  lp.dispose();
  return solution;
}

describe.each(backends)('VerifiedLp on $name', { timeout: 120_000 + 100 * runs }, (backend) => {
  it('follows cutting planes until they are nearly parallel', async () => {
    const coordinate = fc.record({
      centre: fc.integer({ min: 1, max: 99 }),
      exponent: fc.integer({ min: -6, max: 6 }),
    });
    const shapes = fc.array(coordinate, { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(shapes, fc.integer({ min: -6, max: 9 }), async (shape, exponent) => {
      // Minimise height * (1 + sum of (x / unit - centre)^2), whose least value is the height.
      const height = 10 ** exponent;
      const units = shape.map((axis) => 10 ** axis.exponent);
      const bounds = [...units.map((unit) => [0, unit]), [0, Infinity]];
      const master = new VerifiedLp(backend, fromDense({ cost: [...units.map(() => 0), 1], rows: [], bounds }));
      let bound = 0;
      for (let round = 0; round < 200 && bound < height * (1 - 1e-8); round++) {
        const solution = await master.solve();
        expect(solution.reason).toBeUndefined();
        expect((bound = solution.bound)).toBeLessThanOrEqual(height * (1 + 1e-9));
        const offsets = units.map((unit, j) => solution.values[j] / unit - shape[j].centre / 101);
        const value = height * offsets.reduce((sum, offset) => sum + offset ** 2, 1);
        const slopes = offsets.map((offset, j) => (2 * height * offset) / units[j]);
        const side = slopes.reduce((sum, slope, j) => sum - slope * solution.values[j], value);
        master.addRows(
          denseMatrix([[...slopes.map((slope) => -slope), 1]], bounds.length),
          numbers(side),
          numbers(Infinity),
        );
      }
      master.dispose();
      expect(bound).toBeGreaterThanOrEqual(height * (1 - 1e-8));
    });
    await fc.assert(property, { seed, numRuns: runs / 40 });
  });

  it('decides a program that is infeasible narrowly', async () => {
    const hairs = fc.integer({ min: -16, max: -5 });
    const property = fc.asyncProperty(scenarios, hairs, fc.boolean(), async (scenario, hair, rescaled) => {
      const { dense, costUnit } = inUnits(scenario, rescaled);
      const { status, objective } = await solveOnce(backend, dense);
      fc.pre(status === 'optimal');
      const ceiling = objective - 10 ** hair * Math.max(costUnit, Math.abs(objective));
      const solution = await solveOnce(backend, { ...dense, rows: [...dense.rows, [-Infinity, dense.cost, ceiling]] });
      expect(solution.reason).toBeUndefined();
      expect(hair === -5 ? ['infeasible'] : ['infeasible', 'optimal']).toContain(solution.status);
    });
    await fc.assert(property, { seed, numRuns: runs / 2 });
  });

  it.each([1e-15, 1e-16, 1e-20])('decides a hair of %d that is lost in the rounding of a far bound', async (hair) => {
    const rows = [
      [-6, [3], 5],
      [0, [1], Infinity],
      [-Infinity, [1], -hair],
    ];
    const { status } = await solveOnce(backend, { cost: [1], rows, bounds: [[-3, Infinity]] });
    expect(['infeasible', 'optimal']).toContain(status);
  });

  it('is not blinded by a huge penalty or a huge bound', async () => {
    const property = fc.asyncProperty(scenarios, fc.integer({ min: 6, max: 12 }), async (scenario, exponent) => {
      const { dense } = inUnits(scenario, false);
      const plain = await solveOnce(backend, dense);
      fc.pre(plain.status === 'optimal');
      // Neither a slack that is too dear to use nor a bound that is too far to reach changes the optimum.
      const huge = 10 ** exponent;
      const solution = await solveOnce(backend, {
        cost: [...dense.cost, huge],
        bounds: [
          ...dense.bounds.map(([lower, upper]) => [lower, lower > -Infinity ? Math.min(upper, huge) : upper]),
          [0, Infinity],
        ],
        rows: dense.rows.map(([lower, entries, upper]) => [lower, [...entries, 1], upper]),
      });
      expect(solution.reason).toBeUndefined();
      // An optimal vertex may lie at a huge bound or have a huge dual, and its terms then cancel with their rounding.
      const tolerance = 1e-7 + 100 * Number.EPSILON * huge;
      expect(relativeError(solution.objective, plain.objective)).toBeLessThan(tolerance);
      expect(relativeError(solution.bound, plain.objective)).toBeLessThan(tolerance);
    });
    await fc.assert(property, { seed, numRuns: runs / 2 });
  });
});
