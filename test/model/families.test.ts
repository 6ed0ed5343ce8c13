import { Matrix } from 'ml-matrix';
import { describe, expect, expectTypeOf, it } from 'vitest';
import { Model, problemFromMatrices, secondStage, solve, sum } from '../../src/index.js';
import { sampleProblem } from '../../src/model/sampling/sample.js';
import { countScenarios } from '../../src/model/scenarios.js';
import { newsvendor } from '../support/builder.js';

const SHOPS = [
  { name: 'north', price: 5 },
  { name: 'south', price: 4 },
];
/** By scenario, shop and day. */
const DEMANDS = [
  [
    [1, 2, 3],
    [4, 5, 6],
  ],
  [
    [7, 8, 9],
    [10, 11, 12],
  ],
];

/** Each shop is stocked once, and sells up to that on each of three days. */
function shops() {
  const model = new Model('shops');
  const demand = model.parameters('demand', [SHOPS, 3]);
  const stock = model.first.variables('stock', [SHOPS], (shop) => ({ upper: 2 * shop.price }));
  const sales = model.second.variables('sales', [SHOPS, 3]);
  model.second.constraints('shelf', [SHOPS, 3], (shop, day) => [
    sales.at(shop, day).div(2),
    '<=',
    stock.at(shop).div(2),
  ]);
  const market = model.second.constraints('market', [SHOPS, 3], (shop, day) => [
    0,
    sales.at(shop, day),
    demand.at(shop, day),
  ]);
  model.maximize(sales.sum((shop) => shop.price).minus(stock.sum(3)));
  return { model, demand, stock, sales, market };
}

function withScenarios(data) {
  const { model } = shops();
  model.scenarios(data);
  return model.build();
}

describe('families', () => {
  it('build what scalars of the same names build', async () => {
    const model = new Model('shops');
    const members = SHOPS.flatMap((shop) => [0, 1, 2].map((day) => ({ shop, key: `[${shop.name},${day}]` })));
    const demands = members.map(({ key }) => model.parameter(`demand${key}`));
    const stocks = SHOPS.map(({ name, price }) => model.first.variable(`stock[${name}]`, { upper: 2 * price }));
    const sales = members.map(({ key }) => model.second.variable(`sales${key}`));
    for (const [k, { shop, key }] of members.entries())
      model.second.constraint(`shelf${key}`, sales[k].times(0.5), '<=', stocks[SHOPS.indexOf(shop)].times(0.5));
    for (const [k, { key }] of members.entries()) model.second.range(`market${key}`, 0, sales[k], demands[k]);
    model.maximize(sum(members.map(({ shop }, k) => sales[k].times(shop.price))).minus(sum(stocks).times(3)));
    model.scenarios(DEMANDS.map((all) => Object.fromEntries(all.flat().map((value, k) => [demands[k].name, value]))));
    const { factors, ...rest } = await model.build();
    expect(await withScenarios({ demand: DEMANDS })).toEqual({ ...rest, factors: [{ ...factors[0], name: 'demand' }] });
  });

  it.each([
    ['rows of nested arrays', DEMANDS.map((demand) => ({ demand }))],
    ['rows of matrices', DEMANDS.map((demand) => ({ demand: new Matrix(demand) }))],
    ['rows of typed arrays', DEMANDS.map((demand) => ({ demand: demand.map((days) => Int32Array.from(days)) }))],
    ['a flat typed array', { demand: Float64Array.from(DEMANDS.flat(2)) }],
    ['a matrix with a row for each scenario', { demand: new Matrix(DEMANDS.map((demand) => demand.flat())) }],
    ['equal weights', { demand: DEMANDS, weight: Float32Array.of(3, 3) }],
  ])('take scenarios from %s', async (_, data) => {
    expect(await withScenarios(data)).toEqual(await withScenarios({ demand: DEMANDS }));
  });

  it('take scenarios from CSV, by the names of their members', async () => {
    const { model } = shops();
    const header = SHOPS.flatMap(({ name }) => [0, 1, 2].map((day) => `"demand[${name},${day}]"`));
    model.scenariosFromCsv([header, ...DEMANDS].join('\n'));
    expect(await model.build()).toEqual(await withScenarios({ demand: DEMANDS }));
  });

  it('give results back in their shape', async () => {
    const { model, stock, sales, market } = shops();
    model.scenarios({ demand: DEMANDS, name: ['slow', 'busy'], weight: [1, 3] });
    const problem = await model.build();
    const { firstStage } = await solve(problem, { method: 'extensive' });
    expect(stock.read(firstStage)).toEqual([9, 8]);
    const { values, duals, probability } = await secondStage(problem, firstStage, 'slow');
    expect([probability, sales.read(values)]).toEqual([0.25, DEMANDS[0]]);
    expect(market.read(duals)).toEqual([
      [5, 5, 5],
      [4, 4, 4],
    ]);
    expect(() => sales.read(firstStage)).toThrow(/no number for "sales\[north,0\]"/);
    expect(() => sales.read(null)).toThrow(/sales cannot be read from null/);
    expectTypeOf(sales.at).parameters.toEqualTypeOf<[(typeof SHOPS)[number], number]>();
    expectTypeOf(sales.read).returns.toEqualTypeOf<number[][]>();
  });

  it('take pairs as keys, leave members out, and may be empty', async () => {
    const model = new Model();
    const arcs = [
      ['a', 'b'],
      ['b', 'c'],
    ];
    const flow = model.first.variables('flow', [arcs]);
    const least = model.first.constraints('least', [arcs], ([from]) =>
      from === 'a' ? null : [flow.at(['b', 'c']), '==', 2],
    );
    model.minimize(flow.sum(3).plus(model.first.variables('none', [arcs, []]).sum()));
    const { firstStage, duals } = await solve(await model.build(), { duals: true });
    expect([firstStage, least.read(duals)]).toEqual([{ 'flow[a,b]': 0, 'flow[b,c]': 2 }, [0, 3]]);
  });

  it('take a law for each member, a joint law, or a function', async () => {
    const [each, joint, drawn] = [shops(), shops(), shops()];
    each.model.distribution(each.demand, { kind: 'discrete', values: [1, 2], probabilities: [0.5, 0.5] });
    expect(countScenarios(await each.model.build())).toBe(64);
    joint.model.correlatedNormals(joint.demand, { mean: DEMANDS[0].flat(), covariance: Matrix.zeros(6, 6) });
    drawn.model.simulate(drawn.demand, () => ({ demand: DEMANDS[0] }));
    for (const { model } of [joint, drawn]) {
      const { factors } = await sampleProblem(await model.build(), { size: 1, seed: 1, sampling: 'monte-carlo' });
      expect([...factors[0].outcomes.values]).toEqual(DEMANDS[0].flat());
    }
  });

  it('warn only when no member is used', async () => {
    const { model, sales } = shops();
    const [partly] = ['partly', 'idle'].map((name) => model.parameters(name, [2]));
    model.second.constraint('extra', sales.at(SHOPS[0], 0), '<=', partly.at(1));
    model.scenarios({ demand: DEMANDS, 'partly[1]': [1, 2] });
    expect((await model.build()).warnings).toEqual(['The parameter idle is used nowhere.']);
  });

  const rule = (m, member) => m.model.second.constraints('rule', [3], member);
  it.each([
    [/Index set 2 of sales has no key 3. It runs from 0 to 2/, (m) => m.sales.at(SHOPS[0], 3)],
    [/Index set 1 of sales has no key "nort". Did you mean "north"/, (m) => m.sales.at('nort', 0)],
    [/sales takes a key for each of its index sets: 2, not 1/, (m) => m.sales.at(SHOPS[0])],
    [/For one set of keys, write \[keys\]/, (m) => m.model.first.variables('x', ['a', 'b'])],
    [/2030 by 2040 by 2050 members/, (m) => m.model.first.variables('x', [2030, 2040, 2050])],
    [/Index set 1 of x holds "a" twice/, (m) => m.model.first.variables('x', [['a', 'a']])],
    [/Index set 1 of x holds an object/, (m) => m.model.first.variables('x', [[{ id: 1 }]])],
    [
      /Two members would be named "x\[a,b,c\]"/,
      (m) =>
        m.model.first.variables('x', [
          ['a', 'a,b'],
          ['c', 'b,c'],
        ]),
    ],
    [/already has a variable or parameter named "demand"/, (m) => m.model.first.variables('demand', [2])],
    [/would pass for a member of the family "sales"/, (m) => m.model.first.variable('sales[north,0]')],
    [/lower bound of x\[2\], 2, is above/, (m) => m.model.second.variables('x', [3], (k) => ({ lower: k, upper: 1 }))],
    [/rule for rule\[0\] must return .* not undefined/, (m) => rule(m, () => undefined)],
    [
      /rule\[2\] holds no variable/,
      (m) => rule(m, (k) => [k < 2 ? m.sales.at(SHOPS[0], k) : 0, '<=', m.demand.at(SHOPS[1], k)]),
    ],
    [/not the whole family sales. Use its at\(\)/, (m) => rule(m, () => [m.sales, '<=', 1])],
    [/y is declared inside the function of rule/, (m) => rule(m, () => [m.model.second.variable('y'), '<=', 1])],
    [/other than 0, not 0/, (m) => m.stock.at(SHOPS[0]).div(0)],
    [
      /demand\[1\] in scenario 1 must hold 3 numbers, not 2/,
      (m) =>
        m.model.scenarios([
          {
            demand: [
              [1, 2, 3],
              [4, 5],
            ],
          },
        ]),
    ],
    [/must hold 2 by 3 numbers, not 3 by 2/, (m) => m.model.scenarios([{ demand: Matrix.ones(3, 2) }])],
    [
      /demand\[0\]\[1\]\[2\], whose first .* not NaN/,
      (m) =>
        m.model.scenarios({
          demand: [
            [
              [1, 2, 3],
              [4, 5, NaN],
            ],
          ],
        }),
    ],
    [/weight must hold 2 numbers, not 3/, (m) => m.model.scenarios({ demand: DEMANDS, weight: [1, 2, 3] })],
    [/weight of scenario 2 is -1/, (m) => m.model.scenarios({ demand: DEMANDS, weight: [2, -1] })],
    [
      /both a probability and a weight/,
      (m) => m.model.scenarios({ demand: DEMANDS, weight: [1, 1], probability: [1, 0] }),
    ],
    [
      /demand\[north,0\] is given values twice/,
      (m) => m.model.scenarios({ demand: DEMANDS, 'demand[north,0]': [1, 2] }),
    ],
  ])('refuse with %s, and leave the model as it was', async (message, slip) => {
    const parts = shops();
    expect(() => slip(parts)).toThrow(
      expect.objectContaining({ name: 'InputError', message: expect.stringMatching(message) }),
    );
    parts.model.scenarios({ demand: DEMANDS });
    expect(await parts.model.build()).toEqual(await withScenarios({ demand: DEMANDS }));
  });
});

describe('a weight', () => {
  it('is a parameter where the model has one of that name', async () => {
    const { model, sales } = newsvendor();
    model.second.constraint('van', sales, '<=', model.parameter('weight'));
    model.scenarios([
      { demand: 5, weight: 1 },
      { demand: 5, weight: 3 },
    ]);
    expect([...(await model.build()).factors[0].probabilities]).toEqual([0.5, 0.5]);
  });

  it('serves the matrix form too', () => {
    const second = { q: [1], W: [[1]], T: [[1]], relations: '==' };
    const { factors } = problemFromMatrices({
      first: { c: [1] },
      second,
      scenarios: [
        { h: [1], weight: 1 },
        { h: [2], weight: 4 },
      ],
    });
    expect([...factors[0].probabilities]).toEqual([0.2, 0.8]);
  });
});
