import { describe, expect, test } from 'vitest';
import { evaluate, solve } from '../../src/index.js';
import { relativeError } from '../support/corpus.js';
import { dice, list, newsvendor, randomModel, toProblem } from '../support/random-problem.js';

const BACKENDS = ['native', 'highs', 'glpk'];
const METHODS = [{}, { cuts: 'single', stabilization: 'none' }, { cuts: 'multi', stabilization: 'none' }];

const demands = (values, weights = values.map(() => 1)) => [
  {
    targets: [{ kind: 'rhs', row: 0 }],
    outcomes: values.map((value, k) => ({ weight: weights[k], values: [value] })),
  },
];

async function expectOptimum(model, options, optimum) {
  const result = await solve(toProblem(model), { method: 'lshaped', threads: 1, ...options });
  expect(result.status, result.reason).toBe('optimal');
  expect(relativeError(result.objective, optimum)).toBeLessThan(1e-6);
}

async function optimumOf(model) {
  const result = await solve(toProblem(model), { method: 'extensive', backend: 'highs', gap: 1e-9 });
  expect(result.status).toBe('optimal');
  return result.objective;
}

/** The model with `far` in place of each infinite bound. */
function boxed(model, far) {
  const box = (column) => ({ ...column, lower: Math.max(column.lower, -far), upper: Math.min(column.upper, far) });
  return { ...model, x: model.x.map(box), y: model.y.map(box) };
}

/** The model with a penalty on either side of each second-stage row. */
function penalised(model, penalty) {
  const slacks = 2 * model.rows.length;
  const entries = (i) => list(slacks, (k) => (k >> 1 === i ? (-1) ** k : 0));
  return {
    ...model,
    y: [...model.y, ...list(slacks, () => ({ cost: model.sense === 'maximize' ? -penalty : penalty }))],
    rows: model.rows.map((row, i) => ({ ...row, y: [...row.y, ...entries(i)] })),
  };
}

/**
 * Sites that serve customers, with a penalty on unmet demand. With `bigM`, a site is open or not, and ships at most that
 * much; without, its capacity is bought. Quantities, and so the objective, are multiplied by `scale`.
 */
function sites(seed, { penalty, bigM, scale = 1 }) {
  const d = dice(seed);
  const [count, customers] = [5, 4];
  const routes = count * customers;
  const y = [...list(routes, () => ({ cost: d.between(10, 99) / 10 })), ...list(customers, () => ({ cost: penalty }))];
  const supply = (i) => ({
    upper: 0,
    x: list(count, (j) => (j === i ? -(bigM ? bigM * scale : 1) : 0)),
    y: y.map((_, k) => Number(Math.floor(k / customers) === i)),
  });
  const demand = (i) => ({
    lower: 0,
    x: list(count, () => 0),
    y: y.map((_, k) => (k % customers !== i ? 0 : k < routes ? d.between(80, 100) / 100 : 1)),
  });
  return {
    x: list(count, () =>
      bigM ? { cost: d.between(50, 250) * scale, upper: 1, integer: true } : { cost: d.between(2, 9) },
    ),
    y,
    rows: [...list(count, supply), ...list(customers, demand)],
    factors: [
      {
        targets: list(customers, (i) => ({ kind: 'rhs', row: count + i })),
        outcomes: list(4, () => ({ weight: d.between(1, 5), values: list(customers, () => d.between(5, 40) * scale) })),
      },
    ],
  };
}

describe.each(BACKENDS)('on %s', (backend) => {
  test.each([1e20, 1e30])('a bound of %d is none', async (far) => {
    for (const seed of [24, 45, 72, 171, 226]) {
      const model = randomModel(seed);
      await expectOptimum(boxed(model, far), { backend, stabilization: 'none' }, await optimumOf(model));
    }
    const infeasible = await solve(toProblem(boxed(randomModel(351), far)), { backend, stabilization: 'none' });
    expect(infeasible.status).toBe('infeasible');
  });

  test.each([1e10, 1e13])('a scenario pays in full for an integer column behind a big-M of %d', async (bigM) => {
    const model = {
      x: [{ cost: 1, upper: 1, integer: true }],
      y: [{ cost: 1 }, { cost: 100, upper: 1, integer: true }],
      rows: [
        { lower: 0, x: [1], y: [1, 0] },
        { upper: 0, x: [0], y: [1, -bigM] },
      ],
      factors: demands([1, 2]),
    };
    await expectOptimum(model, { backend }, 51.5);
  });
});

test('an integer equivalent that HiGHS calls solved is found unbounded', async () => {
  const result = await solve(toProblem(randomModel(100281, 'integer')), { backend: 'highs', method: 'extensive' });
  expect(result.status).toBe('unbounded');
});

test('far bounds in an integer equivalent do not hang HiGHS', async () => {
  const model = randomModel(200128, 'binary');
  await expectOptimum(boxed(model, 1e15), { backend: 'highs', method: 'extensive' }, await optimumOf(model));
});

test.each(['highs', 'glpk'])('%s solves an integer equivalent with a huge big-M, penalty or scale', async (backend) => {
  for (const seed of [1, 2, 3]) {
    const optimum = await optimumOf(sites(seed, { penalty: 1e3, bigM: 1e3 }));
    for (const extreme of [{ bigM: 1e7 }, { penalty: 1e9 }, { penalty: 1e6, bigM: 1e7, scale: 1e5 }]) {
      const model = sites(seed, { penalty: 1e3, bigM: 1e3, ...extreme });
      await expectOptimum(model, { backend, method: 'extensive' }, optimum * (extreme.scale ?? 1));
    }
  }
});

describe.each(BACKENDS)('beside huge numbers, on %s', (backend) => {
  const each = async (check) => {
    for (const method of METHODS) await check({ backend, ...method });
  };

  test('a penalty that is not paid changes nothing', async () => {
    for (const seed of [92, 275, 504, 643, 715]) {
      const optimum = await optimumOf(randomModel(seed));
      await each((options) => expectOptimum(penalised(randomModel(seed), 1e9), options, optimum));
    }
    for (const seed of [1, 2, 3]) {
      const optimum = await optimumOf(sites(seed, { penalty: 1e4 }));
      await each((options) => expectOptimum(sites(seed, { penalty: 1e9 }), options, optimum));
    }
  });

  test('a rare scenario pays its huge penalty', () =>
    each((options) =>
      expectOptimum(newsvendor({ y: [{ cost: 1e12 }], factors: demands([10, 20, 1000], [1, 1, 1e-12]) }), options, 510),
    ));

  test('far values that cancel do not excuse a small shortfall from its penalty', async () => {
    const far = { cost: 0, lower: -2e7, upper: 2e7 };
    const rows = [{ lower: 0, x: [1, 1], y: [1] }];
    const problem = toProblem(newsvendor({ x: [far, far], y: [{ cost: 1e5 }], rows, factors: demands([20]) }));
    const { objective } = await evaluate(problem, { x0: 1e7 + 20 - 1e-4, x1: -1e7 }, { backend });
    expect(objective).toBeCloseTo(10, 3);
  });

  test('a far bound that is not reached changes nothing', async () => {
    for (const seed of [72, 707, 792, 809, 1506, 1877]) {
      const optimum = await optimumOf(randomModel(seed));
      await each((options) => expectOptimum(boxed(randomModel(seed), 1e12), options, optimum));
    }
    await each(async (options) => {
      expect((await solve(toProblem(boxed(randomModel(711), 1e15)), options)).status).toBe('infeasible');
    });
  });

  test('a faint cost counts over a long range', () => {
    const model = {
      x: [{ cost: 1, upper: 1 }],
      y: [...list(20, () => ({ cost: 1 })), { cost: -1e-10 }],
      rows: [
        { lower: 0, x: [1], y: [...list(20, () => 1), 0] },
        { upper: 1e12, x: [0], y: list(21, () => 1) },
      ],
      factors: demands([1, 2]),
    };
    return each((options) => expectOptimum(model, options, -98.5));
  });
});

test('a mean that should cancel ties no columns in the mean-value bound', async () => {
  // Every scenario says x = w / 10, and their mean says nothing.
  const outcomes = [1, 2, -3].map((k) => ({ weight: 1, values: [k, -k / 10] }));
  const model = {
    x: [{ cost: 1 }, { cost: 0, upper: 100 }],
    y: [{ cost: -1 }],
    rows: [
      { lower: 0, upper: 0, x: [0, 0], y: [0] },
      { upper: 0, x: [0, -1], y: [1] },
    ],
    factors: [{ targets: [0, 1].map((column) => ({ kind: 'technology', row: 0, column })), outcomes }],
  };
  await expectOptimum(model, {}, -90);
});

test.each(METHODS)('the intercepts of cuts count however steep their slopes are, with %o', (options) => {
  const rows = [
    { upper: 0, x: [0], y: [1] },
    { upper: 0, x: [-1e13], y: [1] },
  ];
  const model = { x: [{ cost: 2e13 }], y: [{ cost: -5 }], rows, factors: demands([0.4, 0.6, 0.8, 1]) };
  return expectOptimum(model, options, -1.65);
});
