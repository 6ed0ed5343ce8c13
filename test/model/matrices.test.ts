import { Matrix } from 'ml-matrix';
import { expect, it } from 'vitest';
import { problemFromMatrices, solve } from '../../src/index.js';

const FORMS = {
  arrays: { matrix: (rows) => rows, vector: (entries) => Float64Array.from(entries) },
  triplets: {
    matrix: (rows) => ({
      triplets: rows.flatMap((row, i) => row.flatMap((value, j) => (value ? [[i, j, value]] : []))),
    }),
    vector: (entries) => entries,
  },
  'ml-matrix': { matrix: (rows) => new Matrix(rows), vector: (entries) => Matrix.columnVector(entries) },
};

function farmer({ matrix, vector } = FORMS.arrays) {
  const W = matrix([
    [1, 0, -1, 0, 0, 0],
    [0, 1, 0, -1, 0, 0],
    [0, 0, 0, 0, -1, -1],
  ]);
  const yields = (scale) => matrix(Matrix.diag([2.5, 3, 20]).mul(scale).to2DArray());
  const upper = [Infinity, Infinity, Infinity, Infinity, 6000, Infinity];
  return {
    first: { c: vector([150, 230, 260]), A: matrix([[1, 1, 1]]), b: vector([500]), relations: '<=' },
    second: { q: vector([238, 210, -170, -150, -36, -10]), W, h: vector([200, 240, 0]), relations: '>=', upper },
    scenarios: [1.2, 1, 0.8].map((scale) => ({ T: yields(scale), W })),
  };
}

it.each(Object.keys(FORMS))('solves the farmer from %s, and finds that W is fixed', async (form) => {
  const problem = problemFromMatrices(farmer(FORMS[form]));
  expect(problem.factors[0].targets.map(({ kind }) => kind)).toEqual(Array(3).fill('technology'));
  const { objective, firstStage } = await solve(problem);
  expect(objective).toBeCloseTo(-108_390, 1);
  expect(firstStage.x0).toBeCloseTo(170, 2);
});

it('replaces q, h and W whole, zeros included', async () => {
  const problem = problemFromMatrices({
    first: { c: [1], lower: 1, columnNames: ['x'] },
    second: { q: [1, 5], W: [[1, 1]], T: [[0]], h: [2] },
    scenarios: [{ probability: 0.5 }, { probability: 0.25, W: [[0, 2]] }, { probability: 0.25, q: [0, 5], h: [7] }],
  });
  expect((await solve(problem)).objective).toBeCloseTo(1 + 0.5 * 2 + 0.25 * 5);
});

it.each([
  [/first.A\[0\] has 2 entries where 3/, (form) => (form.first.A = [[1, 1]])],
  [/second.W is 2 by 2, and must be 3 by 6/, (form) => (form.second.W = Matrix.eye(2))],
  [/scenarios\[1\].T is 3 by 3.*no entry \[3\]\[0\]/, (form) => (form.scenarios[1].T = { triplets: [[3, 0, 1]] })],
  [/second.h\[1\] must be a finite number, not null/, (form) => (form.second.h = [1, null, 3])],
  [/Neither second nor scenarios\[2\] has T/, (form) => delete form.scenarios[2].T],
  [/second has the unknown key "w". Did you mean "W"/, (form) => (form.second.w = [])],
  [/relation of row 0 of first/, (form) => (form.first.relations = ['<'])],
  [/both A and b/, (form) => delete form.first.b],
])('names a mistake: %s', (message, spoil) => {
  const form = farmer();
  spoil(form);
  expect(() => problemFromMatrices(form)).toThrow(message);
});
