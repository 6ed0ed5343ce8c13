import { describe, expect, it } from 'vitest';
import { loadGlpk } from '../../../src/lp/backends/glpk/backend.js';
import { loadHighs } from '../../../src/lp/backends/highs/backend.js';
import { fromDense, numbers } from '../../../src/lp/conformance/dense.js';
import { Rejection, verifyPoint } from '../../../src/lp/verification/certificates.js';
import { solveVerified } from '../../../src/lp/verification/once.js';
import { hasIntegers } from '../../../src/model/linear-program.js';
import { forSeeds, NO_LIMIT, runs } from '../../support/properties.js';
import { dice, list } from '../../support/random-problem.js';
import { distorted } from './faulty.js';

const [highs, glpk] = [await loadHighs(), await loadGlpk()];

/** Two equations in three integers, around a point that meets them. Their solutions lie on a line, which gives the optimum. */
function lattice(seed, upper) {
  const { between, pick } = dice(seed);
  const point = list(3, () => between(0, 50));
  const [a, b] = list(2, () => list(3, () => pick([1, 1, -1]) * pick([1, 2, 9, 45, 800, 2000, 12_000])));
  const cost = list(3, () => pick([1, 4, 650]));
  const times = (entries, x) => entries.reduce((sum, entry, j) => sum + entry * x[j], 0);
  const normal = list(3, (j) => a[(j + 1) % 3] * b[(j + 2) % 3] - a[(j + 2) % 3] * b[(j + 1) % 3]);
  const divisor = normal.reduce(function gcd(p, q) {
    return q === 0 ? Math.abs(p) : gcd(q, p % q);
  });
  if (divisor === 0) return lattice(seed + 1e6, upper);
  const line = list(101, (k) => point.map((value, j) => value + ((k - 50) * normal[j]) / divisor));
  const least = Math.min(...line.filter((x) => x.every((v) => v >= 0 && v <= upper)).map((x) => times(cost, x)));
  const rows = [a, b].map((entries) => [times(entries, point), entries, times(entries, point)]);
  return { program: fromDense({ cost, rows, bounds: list(3, () => [0, upper]), integer: [1, 1, 1] }), least };
}

/** A backend that counts its searches and may lie about them. Without `relaxes`, our own search cannot run on it. */
function searching(lie = (answer) => answer, relaxes = false) {
  const backend = distorted(highs, (answer, program) => {
    if (hasIntegers(program)) return lie(answer, program, backend.searches++);
    return relaxes ? answer : { status: 'failed', reason: 'no relaxations' };
  });
  return Object.assign(backend, { searches: 0 });
}

describe('an integer program that misleads a search', { timeout: NO_LIMIT }, () => {
  it.each([
    ['wide bounds, on highs', highs, 8e6],
    ['wide bounds, on glpk', glpk, 8e6],
    ['wide bounds, on the searches of highs alone', searching(), 8e6],
    ['uneven equations, on highs', highs, 2000],
  ])('is solved with %s', async (_, backend, upper) => {
    await forSeeds(60, async (seed) => {
      const { program, least } = lattice(seed, upper);
      expect(await solveVerified(backend, program, { timeLimit: 20 })).toMatchObject({ objective: least });
    });
  });

  it.each([
    ['highs', highs],
    ['glpk', glpk],
    ['the searches of highs alone', searching()],
  ])('keeps a thin column, on %s', async (_, backend) => {
    const bounds = [
      [0, 9],
      [0, 2e-10],
      [-3e-10, 0],
    ];
    const program = fromDense({ cost: [7, -5e10, 1e10], rows: [[5, [2, 0, 0], 99]], bounds, integer: [1, 0, 0] });
    expect((await solveVerified(backend, program, {})).objective).toBeCloseTo(21 - 10 - 3, 6);
  });

  it('is found infeasible where only a presolve can tell', async () => {
    const rows = [
      [1, [1000, -2000, 1, 0], 1],
      [0, [0, 0, 1, -4], 0],
    ];
    const program = fromDense({ cost: [1, 1, 1, 1], rows, integer: [1, 1, 1, 1] });
    expect((await solveVerified(highs, program, {})).status).toBe('infeasible');
  });
});

describe('the word of one search', () => {
  /** The optimum is 8, at (2, 0). */
  const cover = (upper, rows = []) =>
    fromDense({
      cost: [4, 5],
      rows: [[5, [3, 3], Infinity], ...rows],
      bounds: list(2, () => [0, upper]),
      integer: [1, 1],
    });
  const LIES = {
    infeasible: () => ({ status: 'infeasible' }),
    'optimal at a worse point': (answer) => ({
      ...answer,
      values: answer.values.map((value) => 2 * value),
      bound: 2 * answer.bound,
    }),
  };

  it.each(Object.keys(LIES))('is not taken for "%s" with wide bounds', async (name) => {
    for (const liar of [0, 1]) {
      const backend = searching((answer, _, search) => (search === liar ? LIES[name](answer) : answer));
      expect(await solveVerified(backend, cover(1e6), {})).toMatchObject({ objective: 8, bound: expect.closeTo(8) });
    }
    expect((await solveVerified(searching(LIES[name], true), cover(1e6), {})).objective).toBe(8);
  });

  it('gives a point but no optimum if no other search bears it out', async () => {
    const backend = searching((answer, _, search) => (search === 0 ? answer : { status: 'infeasible' }));
    const expected = { status: 'failed', reason: expect.stringContaining('no two searches'), values: numbers(2, 0) };
    expect(await solveVerified(backend, cover(1e6), {})).toMatchObject(expected);
  });

  it('gives no bound at a limit', async () => {
    const backend = searching(({ values, bound }) => ({ status: 'stopped', values, bound: bound / 2 }));
    expect(await solveVerified(backend, cover(1e6), { timeLimit: 99 })).not.toHaveProperty('bound');
  });

  it.each([
    ['short ranges', cover(100)],
    ['no upper bounds', cover(Infinity)],
    ['wide bounds that a row makes short', cover(1e6, [[-Infinity, [1, 2], 40]])],
  ])('is enough with %s', async (_, program) => {
    const backend = searching();
    expect((await solveVerified(backend, program, {})).objective).toBe(8);
    expect(backend.searches).toBe(1);
  });
});

describe('an entry that looks like rounding, in a column that may be huge', () => {
  const program = fromDense({
    cost: [-1, -1, 0],
    rows: [
      [-Infinity, [1e-12, 1, 0], 1],
      [-Infinity, [1, 1, -1], 0],
      [-Infinity, [0, 1, 1], 1e14],
    ],
  });

  it('holds its row, though a solver drops it', async () => {
    expect(verifyPoint(program, numbers(1e12, 0, 1e12))).toBeInstanceOf(Float64Array);
    expect(verifyPoint(program, numbers(1e14, 0, 1e14))).toBeInstanceOf(Rejection);
    const { status, objective } = await solveVerified(highs, program);
    expect(status === 'optimal' ? objective / 1e12 : status).toBeOneOf([expect.closeTo(-1, 6), 'failed']);
  });
});

describe('a binary behind a big M', () => {
  /** `size` is allowed only while `closed` is 0. */
  const program = fromDense({
    cost: [-500, -1],
    rows: [[-Infinity, [1e11, 1], 1e11]],
    bounds: [
      [0, 1],
      [0, 70],
    ],
    integer: [1, 0],
  });

  it('lets nothing through once it is rounded up', () => {
    expect(verifyPoint(program, numbers(1 - 7e-10, 70))).toBeInstanceOf(Rejection);
  });

  it('hides no optimum from glpk', { timeout: NO_LIMIT }, async () => {
    let solved = 0;
    await forSeeds(80, async (seed) => {
      const { between, chance, pick } = dice(seed);
      const cost = list(6, () => between(-9, 9));
      const bounds = list(6, (j) => [0, j === 0 ? 1 : between(1, 6)]);
      const rows = list(3, () => [-Infinity, list(6, () => (chance(0.45) ? 0 : between(-4, 7))), between(1, 15) + 0.5]);
      const withM = (m) =>
        fromDense({ cost, bounds, rows: [...rows, [-Infinity, [-m, 0, 0, 1, 0, 0], 0]], integer: [1, 1, 1, 0, 0, 0] });
      const { status, objective } = await solveVerified(glpk, withM(pick([1e9, 1e11, 1e13])), {});
      if (status === 'failed') return;
      expect(objective).toBeCloseTo((await solveVerified(highs, withM(6), {})).objective, 6);
      solved++;
    });
    expect(solved).toBeGreaterThan((7 / 8) * runs(80));
  });

  it.each([highs, glpk])('lets nothing through on $name', async (backend) => {
    expect((await solveVerified(backend, program, {})).objective).toBeCloseTo(-500, 6);
  });
});
