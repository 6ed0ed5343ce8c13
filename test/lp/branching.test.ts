import { describe, expect, it } from 'vitest';
import { branchingBackend } from '../../src/lp/backends/branching.js';
import { branchAndBound } from '../../src/lp/branching/branch-and-bound.js';
import { objectiveStep, withImpliedIntegers } from '../../src/lp/branching/whole-numbers.js';
import { fromDense } from '../../src/lp/conformance/dense.js';
import { Attempts } from '../../src/lp/recovery/attempts.js';
import { verifyPoint } from '../../src/lp/verification/certificates.js';
import { VerifiedLp } from '../../src/lp/verification/verified-lp.js';
import { plainBackends } from '../../src/platform/node-backends.js';
import { marketSplitProgram } from '../support/market-split.js';
import { forSeeds, NO_LIMIT } from '../support/properties.js';
import { dice, list } from '../support/random-problem.js';

const simplex = await plainBackends.native();

/** Integer columns under a few rows. Some rows may be overrun at a price, by a continuous column of their own. */
function packing(seed) {
  const { between, chance, pick } = dice(seed);
  const [step, grain] = [pick([1, 1, 5, 0.1, 0.25, Math.SQRT2]), pick([1, 1, 1, 0.5])];
  const bounds = list(between(3, 9), () => (chance(0.7) ? [0, 1] : [between(-1, 0), between(0, 2)]));
  const cost = bounds.map(() => Number((step * between(-9, 6)).toPrecision(12)));
  const rows = list(between(1, 4), () => {
    const upper = grain * between(-2, 14);
    const overrun = chance(0.5) && { entry: pick([1, 1, 2]), price: step * pick([1, 3, 100]) };
    const lower = overrun || chance(0.7) ? -Infinity : upper - between(0, 3);
    return { entries: bounds.map(() => (chance(0.3) ? 0 : grain * between(-3, 9))), lower, upper, overrun };
  });
  const soft = rows.filter(({ overrun }) => overrun);
  const program = fromDense({
    cost: [...cost, ...soft.map(({ overrun }) => overrun.price)],
    bounds: [...bounds, ...soft.map(() => [0, Infinity])],
    integer: [...bounds.map(() => 1), ...soft.map(() => 0)],
    rows: rows.map((row) => [
      row.lower,
      [...row.entries, ...soft.map((other) => (other === row ? -row.overrun.entry : 0))],
      row.upper,
    ]),
  });
  const times = (entries, point) => entries.reduce((sum, entry, j) => sum + entry * point[j], 0);
  const penalty = ({ entries, lower, upper, overrun }, point) => {
    const activity = times(entries, point);
    if (overrun) return (Math.max(0, activity - upper) / overrun.entry) * overrun.price;
    return activity >= lower && activity <= upper ? 0 : Infinity;
  };
  const leastFrom = (point) => {
    if (point.length === bounds.length) return rows.reduce((sum, row) => sum + penalty(row, point), times(cost, point));
    const [lower, upper] = bounds[point.length];
    return Math.min(...list(upper - lower + 1, (k) => leastFrom([...point, lower + k])));
  };
  return { program, least: leastFrom([]) };
}

describe('branch and bound', () => {
  it.each([0, 0.2])('agrees with enumeration, within a gap of %s', { timeout: NO_LIMIT }, async (gap) => {
    let restarts = 0;
    await forSeeds(600, async (seed) => {
      const { program, least } = packing(seed);
      const relax = (core) => {
        restarts += Number(core.cost.length < program.cost.length);
        return new VerifiedLp(simplex, core);
      };
      const found = await branchAndBound(program, relax, new Attempts(simplex, { gap }));
      expect(found.status, found.reason).toBe(least === Infinity ? 'infeasible' : 'optimal');
      if (least === Infinity) return;
      expect(verifyPoint(program, found.values)).toBeInstanceOf(Float64Array);
      expect(found.bound).toBeLessThan(least + 1e-9);
      expect(found.objective).toBeGreaterThan(least - 1e-9);
      expect(found.objective - found.bound).toBeLessThan((gap + 2e-8) * Math.abs(found.objective) + 1e-9);
    });
    expect(restarts).toBeGreaterThan(0);
  });

  it('takes a side that is off by rounding for zero, before and after a restart', async () => {
    const program = fromDense({
      cost: [-9, -5, -4, -3, 50, 50, 50],
      bounds: list(7, () => [0, 1]),
      integer: list(7, () => 1),
      rows: [
        [-Infinity, [1, 0, 0, 0, 0, 0, 0], 0.3 - (0.1 + 0.2)],
        [-Infinity, [2, 4, 3, 3, 1, 1, 1], 6],
      ],
    });
    const found = await branchAndBound(program, (core) => new VerifiedLp(simplex, core), new Attempts(simplex, {}));
    expect(found).toMatchObject({ status: 'optimal', objective: -7 });
  });

  it.each([
    ['an overrun of whole weights', [3, 5, -1, 0], 7, [1, 1, 1, 1]],
    ['a fractional side', [3, 5, -1, 0], 7.5, [1, 1, 0, 1]],
    ['a fractional weight', [3, 5.5, -1, 0], 7, [1, 1, 0, 1]],
    ['an entry other than 1', [3, 5, -2, 0], 7, [1, 1, 0, 1]],
    ['two continuous terms', [3, 5, -1, 1], 7, [1, 1, 0, 0]],
  ])('marks only the columns that are whole anyway, with %s', (_, entries, side, marks) => {
    const program = fromDense({ cost: [1, 1, 1, 1], rows: [[-Infinity, entries, side]], integer: [1, 1, 0, 0] });
    expect([...withImpliedIntegers(program).integer]).toEqual(marks);
  });

  it.each([
    [[6, -9, 0], 3],
    [[0.3, 0.45, 0], 0.15],
    [[1, Math.PI, 0], 0],
    [[6, 9, 3], 0],
  ])('finds that the costs %j, the last on a continuous column, have the step %s', (cost, step) => {
    expect(objectiveStep(fromDense({ cost, rows: [], integer: [1, 1, 0] }))).toBe(step);
  });
});

describe('the backend of integer scenarios', () => {
  /** The solves of the simplex before each of two solves of a program, and how many reached the MIP solver. */
  async function effort(program) {
    const [nodes, solve] = [[], () => ({ status: 'failed', reason: 'a stand-in' })];
    const counting = {
      ...simplex,
      create(relaxed) {
        const solver = simplex.create(relaxed);
        return { ...solver, solve: (limits) => (nodes[nodes.length - 1]++, solver.solve(limits)) };
      },
    };
    const solver = branchingBackend(counting, async () => ({ create: () => ({ solve }) })).create(program);
    let handedOver = 0;
    while (nodes.push(0) <= 2) handedOver += Number((await solver.solve()).reason === 'a stand-in');
    return { nodes, handedOver };
  }

  const knapsacks = (count, size) => {
    const { between } = dice(1);
    const cost = list(count * size, () => -between(10, 99));
    const row = (k) => cost.map((price, j) => (Math.floor(j / size) === k ? between(0, 9) - price : 0));
    const rows = list(count, (k) => [-Infinity, row(k), 25 * size]);
    return fromDense({ cost, rows, bounds: cost.map(() => [0, 1]), integer: cost.map(() => 1) });
  };

  it('closes a knapsack by itself', async () => {
    const { nodes, handedOver } = await effort(knapsacks(1, 30));
    expect(nodes[0]).toBeGreaterThan(20);
    expect(handedOver).toBe(0);
  });

  it('soon hands over a program of independent parts', async () => {
    const { nodes, handedOver } = await effort(knapsacks(10, 10));
    expect(nodes[0]).toBeLessThanOrEqual(20);
    expect(handedOver).toBe(2);
  });

  it('hands over a dive that walks outwards, before a missed unit passes for rounding', async () => {
    const program = fromDense({ cost: [1, 1], integer: [1, 1], rows: [[1, [1e7, -1e7], 1]] });
    expect((await effort(program)).handedOver).toBe(2);
  });

  it('spends less on a program after one that it could not close', async () => {
    const { nodes, handedOver } = await effort(marketSplitProgram());
    expect(nodes[1]).toBeLessThan(nodes[0] / 5);
    expect(handedOver).toBe(2);
  });
});
