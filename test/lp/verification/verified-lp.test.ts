import { describe, expect, it } from 'vitest';
import { VerifiedLp } from '../../../src/lp/verification/verified-lp.js';
import { at, denseMatrix, fromDense, numbers } from '../../../src/lp/conformance/dense.js';
import { WORKSHOP } from '../../../src/lp/conformance/programs.js';
import { loadGlpk } from '../../../src/lp/backends/glpk/backend.js';
import { loadHighs } from '../../../src/lp/backends/highs/backend.js';
import { distorted, LIES } from './faulty.js';

const [highs, glpk] = [await loadHighs(), await loadGlpk()];
const workshop = (backend) => new VerifiedLp(backend, fromDense(WORKSHOP));
const closeTo = (...values: number[]) => values.map((value) => expect.closeTo(value, 9));

/** A backend that counts its solvers, and lets a test replace their methods. */
function watched(backend, tamper = () => undefined) {
  const counts = { made: 0, disposed: 0 };
  function create(program) {
    const solver = backend.create(program);
    const dispose = solver.dispose.bind(solver);
    solver.dispose = () => (counts.disposed++, dispose());
    tamper(solver, counts.made++);
    return solver;
  }
  return { ...backend, create, counts };
}

/** A market split program: with integer columns its search tree is vast. */
function marketSplit(rows: number, columns: number) {
  let state = 1;
  const draw = () => 1 + ((state = (state * 48271) % 2147483647) % 99);
  const vector = () => Array.from({ length: columns }, draw);
  const entries = Array.from({ length: rows }, vector);
  const halves = entries.map((row) => Math.floor(row.reduce((sum, value) => sum + value) / 2));
  return {
    cost: vector(),
    rows: entries.map((row, i) => [halves[i], row, halves[i]]),
    bounds: vector().map(() => [0, 1]),
  };
}

describe.each([highs, glpk])('VerifiedLp on $name', (backend) => {
  it('completes an optimum with reduced costs and a bound', async () => {
    const lp = workshop(backend);
    lp.setCosts(at(0), numbers(1));
    const { objective, bound, reducedCosts } = await lp.solve();
    expect([objective, bound, ...reducedCosts]).toEqual(closeTo(-6, -6, 2, 0));
  });

  it('settles crossed bounds with a ray of zeros, and goes on once they are mended', async () => {
    const lp = workshop(backend);
    await lp.solve();
    lp.setColumnBounds(at(0), numbers(Infinity), numbers(Infinity));
    expect(await lp.solve()).toMatchObject({ status: 'infeasible', dualRay: numbers(0, 0) });
    lp.setColumnBounds(at(0), numbers(0), numbers(Infinity));
    expect((await lp.solve()).objective).toBeCloseTo(-9, 9);
  });

  it.each([
    ['an entry of 1e-14', { cost: [1], rows: [[1, [1e-14], Infinity]] }, 1e14],
    ['an entry of 1e18', { cost: [1], rows: [[1, [1e18], Infinity]] }, 1e-18],
    ['a side of 1e25', { cost: [1], rows: [[1e25, [1], Infinity]] }, 1e25],
    ['a bound of 1e25', { cost: [-1], rows: [], bounds: [[0, 1e25]] }, -1e25],
    ['a cost of 1e25', { cost: [1e25], rows: [[2, [1], Infinity]] }, 2e25],
    ['a cost of 1e-15', { cost: [-1e-15], rows: [[-Infinity, [1], 2]] }, -2e-15],
  ])('takes %s at its word', async (_, dense, objective) => {
    expect((await new VerifiedLp(backend, fromDense(dense)).solve()).objective / objective).toBeCloseTo(1, 9);
  });

  it.each([
    { ...WORKSHOP, cost: [NaN, 1] },
    { ...WORKSHOP, rows: [[NaN, [1, 1], 4]] },
    { ...WORKSHOP, rows: [[0, [1, NaN], 4]] },
    {
      ...WORKSHOP,
      bounds: [
        [0, NaN],
        [0, 1],
      ],
    },
  ])('fails on NaN', async (dense) => {
    expect(await new VerifiedLp(backend, fromDense(dense)).solve()).toMatchObject({
      reason: expect.stringContaining('NaN'),
    });
  });

  it('stops at limits that have already passed, and solves afterwards', async () => {
    const lp = workshop(backend);
    expect((await lp.solve({ timeLimit: 0 })).status).toBe('stopped');
    expect((await lp.solve({ signal: AbortSignal.abort() })).status).toBe('stopped');
    expect((await lp.solve({ timeLimit: 100 })).status).toBe('optimal');
    expect((await lp.solve()).status).toBe('optimal');
  });

  it('stops a search that cannot finish at its time limit', async () => {
    const dense = marketSplit(8, 70);
    const lp = new VerifiedLp(backend, fromDense({ ...dense, integer: dense.cost.map(() => 1) }));
    expect((await lp.solve({ timeLimit: 0.1 })).status).toBe('stopped');
  });

  it('gives a true bound for a search that ends at its gap', async () => {
    const { cost, rows, bounds } = marketSplit(3, 20);
    const covering = {
      cost,
      bounds,
      rows: rows.map(([side, row]) => [side, row, Infinity]),
      integer: cost.map(() => 1),
    };
    const exact = await new VerifiedLp(backend, fromDense(covering)).solve();
    const rough = await new VerifiedLp(backend, fromDense(covering)).solve({ gap: 0.3 });
    expect(rough.bound).toBeLessThanOrEqual(exact.objective);
    expect(rough.bound).toBeGreaterThanOrEqual(0.699 * rough.objective);
  });
});

describe('VerifiedLp', () => {
  it('hears an abort during a long simplex on highs, and can go on from there', async () => {
    // Each row x[i] >= 1 takes a pivot of its own.
    const size = 2500;
    const filled = (value: number) => new Float64Array(size).fill(value);
    const starts = new Int32Array(size + 1).map((_, i) => i);
    const lp = new VerifiedLp(highs, {
      cost: filled(1),
      columnLower: filled(0),
      columnUpper: filled(Infinity),
      rowLower: filled(1),
      rowUpper: filled(Infinity),
      matrix: { rows: size, columns: size, starts, indices: starts.slice(0, size), values: filled(1) },
    });
    const controller = new AbortController();
    const running = lp.solve({ signal: controller.signal });
    controller.abort();
    const stopped = await running;
    expect(stopped.status).toBe('stopped');
    expect(stopped.pivots).toBeGreaterThan(0);
    expect(await lp.solve()).toMatchObject({ objective: size, pivots: size - stopped.pivots });
  });

  it('needs one solver for honest answers, and carries a basis to another', async () => {
    const backend = watched(highs);
    const [first, second] = [workshop(backend), workshop(highs)];
    expect((await first.solve()).pivots).toBeGreaterThan(0);
    second.setBasis(first.getBasis());
    expect(await second.solve()).toMatchObject({ status: 'optimal', pivots: 0 });
    first.dispose();
    expect(backend.counts).toEqual({ made: 1, disposed: 1 });
  });

  it('has no basis on a backend without them', async () => {
    const lp = workshop(glpk);
    lp.setBasis(Uint8Array.of(0, 0, 2, 2));
    await lp.solve();
    expect(lp.getBasis()).toBeUndefined();
  });

  it.each(['solve', 'setCosts'])('restarts a backend whose %s throws', async (method) => {
    const breakFirst = (solver, count) => {
      if (count === 0) solver[method] = () => expect.unreachable();
    };
    const lp = workshop(watched(highs, breakFirst));
    await lp.solve();
    lp.setCosts(at(0), numbers(1));
    expect((await lp.solve()).objective).toBeCloseTo(-6, 9);
  });

  it('refines the answers of a backend that is good to five digits', async () => {
    const lp = workshop(distorted(highs, LIES['a point outside the rows']));
    expect((await lp.solve()).objective).toBeCloseTo(-9, 8);
  });

  it('replaces a bad ray', async () => {
    const program = fromDense({ cost: [-1], rows: [[1, [1], Infinity]] });
    const solution = await new VerifiedLp(distorted(highs, LIES['a flipped primal ray']), program).solve();
    expect(solution.primalRay[0]).toBeGreaterThan(0);
  });

  it('gives up with the reason after a bounded number of attempts, and frees them all', async () => {
    const backend = watched(distorted(highs, LIES['the origin as every optimum']));
    const lp = workshop(backend);
    expect(await lp.solve()).toMatchObject({ status: 'failed', reason: expect.stringMatching(/^faulty: column 0/) });
    lp.dispose();
    expect(backend.counts.made).toBeLessThan(35);
    expect(backend.counts.disposed).toBe(backend.counts.made);
  });

  it('refuses a bad edit and keeps its data', async () => {
    const lp = workshop(highs);
    expect(() => lp.setCosts(at(0, 2), numbers(5, 5))).toThrow('no column 2');
    expect(() => lp.setRowBounds(at(0), numbers(), numbers())).toThrow(RangeError);
    expect(() => lp.deleteRows(at(1, 0))).toThrow('ascend');
    expect(() => lp.setCoefficients(at(0), at(7), numbers(1))).toThrow('no entry');
    expect(() => lp.addRows(denseMatrix([[1]], 1), numbers(0), numbers(1))).toThrow('1 columns');
    expect(lp.program).toEqual(fromDense(WORKSHOP));
  });

  it('deletes runs of rows', () => {
    const rows = [0, 1, 2, 3, 4, 5, 6].map((i) => [i, [1, 2, 3].slice(0, i % 4), i + 1]);
    const lp = new VerifiedLp(highs, fromDense({ cost: [0, 0, 0], rows }));
    lp.deleteRows(at(1, 2, 5));
    expect(lp.program).toEqual(fromDense({ cost: [0, 0, 0], rows: [rows[0], rows[3], rows[4], rows[6]] }));
  });

  it('refuses calls during a solve and after dispose, and frees a solver that was disposed of meanwhile', async () => {
    const backend = watched(highs);
    const lp = workshop(backend);
    const running = lp.solve();
    expect(() => lp.setCosts(at(0), numbers(1))).toThrow('being solved');
    lp.dispose();
    await running;
    await expect(lp.solve()).rejects.toThrow('disposed');
    expect(backend.counts).toEqual({ made: 1, disposed: 1 });
  });

  it('refuses a program that the backend cannot take', () => {
    expect(() => new VerifiedLp(glpk, fromDense({ cost: [1], rows: [], quadratic: [[1]] }))).toThrow('quadratic');
  });
});
