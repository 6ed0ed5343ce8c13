import { expect, test } from 'vitest';
import { evaluate, solve } from '../../src/index.js';
import { narrowByReducedCosts } from '../../src/lp/reduced-costs.js';
import { tightenCoefficients } from '../../src/lshaped/strengthening/coefficients.js';
import { strengthen } from '../../src/lshaped/strengthening/strengthen.js';
import { roundCuts } from '../../src/lshaped/tree/rounding-cuts.js';
import { Deadline } from '../../src/base/deadline.js';
import { dot } from '../../src/sparse/matrix.js';
import { commitment } from '../support/commitment.js';
import { designModel } from '../support/designs.js';
import { expectSameAnswer, forSeeds, NO_LIMIT, runs } from '../support/properties.js';
import { dice, list, toProblem } from '../support/random-problem.js';

async function expectDesign(seed) {
  const problem = toProblem(designModel(seed));
  const d = dice(~seed);
  const risk = d.chance(0.2) ? { cvar: 0.6, cvarWeight: d.pick([0.5, 1]) } : {};
  // A tail alone is refused where the mean has no floor.
  if (risk.cvarWeight === 1 && (await solve(problem, { relax: true })).status === 'unbounded') risk.cvarWeight = 0.5;
  const expected = await solve(problem, { ...risk, method: 'extensive', backend: 'highs', gap: 1e-7 });
  const options = {
    backend: 'native',
    threads: 1,
    cuts: d.pick(['auto', 'single']),
    feasibilityCuts: d.pick(['first', 'all']),
  };
  const result = await solve(problem, { ...risk, ...options });
  expectSameAnswer(result, expected);
  return result;
}

test('a row with no room left gives links of exactly 0', async () => {
  expect((await expectDesign(2059721794)).objective).toBeCloseTo(35, 9);
});

test('random designs agree with the equivalent on another backend', { timeout: NO_LIMIT }, async () => {
  const seen = { optimal: 0, infeasible: 0, branched: 0 };
  await forSeeds(200, async (seed) => {
    const result = await expectDesign(seed);
    seen[result.status]++;
    seen.branched += Number(result.profile.nodes > 0);
  });
  expect(Math.min(seen.optimal, seen.infeasible, seen.branched)).toBeGreaterThan(runs(200) / 20);
});

test(
  'links change the value of no whole-numbered plan, and often raise the relaxation',
  { timeout: NO_LIMIT },
  async () => {
    let raised = 0;
    const valueOf = async (problem, first) => {
      const { status, objective } = await solve(
        { ...problem, first },
        { method: 'extensive', backend: 'native', relax: true },
      );
      return status === 'optimal' ? objective : Infinity;
    };
    await forSeeds(300, async (seed) => {
      const given = toProblem(designModel(seed));
      const { problem } = await strengthen(given, { links: true, coefficientTightening: true }, new Deadline());
      const d = dice(~seed);
      const x = given.first.columnUpper.map((upper) => (d.chance(0.5) ? Math.min(1, upper) : d.between(0, upper)));
      const fixed = { ...given.first, columnLower: x, columnUpper: x };
      expect(await valueOf(problem, fixed)).toBeCloseTo(await valueOf(given, fixed), 7);
      raised += Number((await valueOf(problem, given.first)) > (await valueOf(given, given.first)) + 0.01);
    });
    expect(raised).toBeGreaterThan(runs(300) / 4);
  },
);

/** Depots that each serve any of the customers, under one capacity row each with a huge coefficient. */
function depots(count, customers, capacity = 1e6, scenarios = 12) {
  const d = dice(5);
  const y = list(count * customers, () => ({ cost: d.between(1, 30) }));
  const x = list(count, () => ({ cost: d.between(200, 400), upper: 1, integer: true }));
  const rows = [
    ...list(customers, (c) => ({
      lower: 1,
      upper: 1,
      x: x.map(() => 0),
      y: y.map((_, j) => Number(j % customers === c)),
    })),
    ...list(count, (k) => ({
      upper: 0,
      x: x.map((_, j) => (j === k ? -capacity : 0)),
      y: y.map((_, j) => Number(Math.floor(j / customers) === k)),
    })),
  ];
  const outcomes = list(scenarios, () => ({ weight: 1, values: list(customers, () => d.between(1, 9)) }));
  return { x, y, rows, factors: [{ targets: list(customers, (row) => ({ kind: 'rhs', row })), outcomes }] };
}

test('a big-M model closes in a few nodes, with the same bits on any number of threads', async () => {
  const problem = toProblem(depots(10, 14));
  const nodes = [];
  const one = await solve(problem, {
    method: 'lshaped',
    threads: 1,
    onProgress: (progress) => nodes.push(progress.nodes),
  });
  expectSameAnswer(one, await solve(toProblem(depots(10, 14, 9 * 14)), { method: 'extensive' }));
  expect(one.profile.nodes).toBeLessThan(20);
  expect(nodes.at(-1)).toBeLessThanOrEqual(one.profile.nodes);
  const three = await solve(problem, { method: 'lshaped', threads: 3 });
  expect([three.objective, three.bound, three.iterations]).toEqual([one.objective, one.bound, one.iterations]);
});

test('among many scenarios, links that a few of them show get the limits of all', async () => {
  const model = depots(2, 2, 1e6, 50);
  model.factors[0].outcomes[1].values = [40, 40];
  const given = toProblem(model);
  const { problem } = await strengthen(given, { links: true, coefficientTightening: false }, new Deadline());
  expect(problem.second.matrix.rows).toBe(given.second.matrix.rows + 4);
  const options = { method: 'extensive', gap: 1e-9 };
  expectSameAnswer(await solve(problem, options), await solve(given, options));
});

test('a column with no bounds is in no rounded cut, unless the pair agrees on it', () => {
  const first = {
    integer: Uint8Array.of(1, 0),
    columnLower: Float64Array.of(0, -Infinity),
    columnUpper: Float64Array.of(1, Infinity),
  };
  const cutOf = (intercept, ...slope) => ({
    group: 0,
    columns: Int32Array.of(0, 1),
    slope: Float64Array.from(slope),
    intercept,
  });
  const countWith = (rate) => roundCuts(first, [cutOf(1, -2, 3), cutOf(0, 0, rate)], Float64Array.of(0.5, 0), 1).length;
  expect([countWith(3), countWith(4)]).toEqual([1, 0]);
});

test('a ramp is gated by the switch of its column, which raises the relaxation', async () => {
  const given = commitment(3, 3);
  const gated = tightenCoefficients(given);
  expect([...gated.second.rowUpper.subarray(3)]).toEqual(list(18, () => 0));
  const valueOf = async (problem, relax) => (await solve(problem, { method: 'extensive', relax })).objective;
  expect(await valueOf(gated, false)).toBeCloseTo(await valueOf(given, false), 6);
  expect(await valueOf(gated, true)).toBeGreaterThan((await valueOf(given, true)) + 1);
});

test('hundreds of integer columns have a good plan before the first node, on any threads', async () => {
  const problem = commitment(10, 10);
  const [one, three] = [
    await solve(problem, { gap: 0.03, cuts: 'auto', threads: 1 }),
    await solve(problem, { gap: 0.03, cuts: 'auto', threads: 3 }),
  ];
  expect(one).toMatchObject({ status: 'optimal', objective: three.objective, iterations: three.iterations });
  expect(one.profile.nodes).toBeLessThanOrEqual(2);
  expect((await evaluate(problem, one.firstStage)).objective).toBeCloseTo(one.objective, 6);
});

test("an explanation names the user's rows, and none of the links", async () => {
  const model = depots(2, 2);
  const { infeasibility } = await solve(toProblem({ ...model, firstRows: [{ upper: 0, x: [1, 1] }] }));
  expect(infeasibility.firstStageRows).toEqual(['a0']);
  expect(infeasibility.scenarios[0].rows).toEqual(expect.arrayContaining(['r2', 'r3']));
});

test('reduced costs take from a node only the steps that reach the cutoff', () => {
  const node = { lower: Float64Array.of(0, 0, 0, 0), upper: Float64Array.of(1, 9, 9, 9) };
  const { lower, upper, excluded } = narrowByReducedCosts(
    { integer: Uint8Array.of(1, 1, 1, 0) },
    node,
    Float64Array.of(11, 4, -3, 50),
    10,
  );
  expect([[...lower], [...upper], excluded]).toEqual([[0, 0, 6, 0], [0, 2, 9, 9], 11]);
});

test('a rounded cut removes its own point, and no point whose integer columns are whole', async () => {
  let made = 0;
  await forSeeds(1000, (seed) => {
    const d = dice(seed);
    const first = {
      integer: Uint8Array.of(1, 1, 1, 0),
      columnLower: Float64Array.of(0, -2, 0, -1),
      columnUpper: Float64Array.of(1, 2, 3, 2),
    };
    const within = (step) =>
      first.columnLower.map((lower, j) => lower + step * d.between(0, (first.columnUpper[j] - lower) / step));
    const x = within(d.pick([0.25, 0.5]));
    const group = d.pick([-1, 0]);
    // The first of a theta's cuts may be slack at x, and the others are tight.
    const slack = group === 0 ? d.pick([0, 0.25]) : 0;
    const cuts = list(3, () => Float64Array.from(list(4, () => d.between(-20, 20) / d.pick([1, 3])))).map(
      (slope, k) => ({
        group,
        columns: Int32Array.of(0, 1, 2, 3),
        slope,
        intercept: -dot(slope, x) - (k === 0 ? slack : 0),
      }),
    );
    const heightOf = ({ intercept, slope }, point) => intercept + dot(slope, point);
    for (const rounded of roundCuts(first, cuts, x, 3)) {
      made++;
      expect(heightOf(rounded, x)).toBeCloseTo(rounded.rise, 9);
      for (const point of list(60, () => within(1).with(3, within(0.25)[3]))) {
        const model = Math.max(...cuts.map((cut) => heightOf(cut, point)));
        if (group === 0 || model <= 0)
          expect(heightOf(rounded, point)).toBeLessThanOrEqual(group === 0 ? model + 1e-9 : 1e-9);
      }
    }
  });
  expect(made).toBeGreaterThan(runs(1000) / 10);
});
