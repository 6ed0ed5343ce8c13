// Every way to state a problem, and the errors.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Distribution, Expression, Factor, MatrixForm, MatrixInput, Operand, Parameter, Problem } from 'lshaped';
import type { ReadOptions, RecourseAnswer, RecourseFunction, Relation, ScenarioRow, Sense, Stage } from 'lshaped';
import type { StageBuilder, Target, Variable, VariableOptions, VectorInput, WriteOptions, WriteResult } from 'lshaped';
import { BackendError, evaluate, InputError, Model, problemFromJson, problemFromMatrices } from 'lshaped';
import { problemToJson, readModel, RecourseError, solve, sum, writeModel } from 'lshaped';
import { DEMANDS, near, RELAXED, solved, WHOLE, writeShop } from './shop.js';

function shop(giveDemand: (model: Model, demand: Parameter) => void): Promise<Problem> {
  const model = new Model('shop');
  const demand = model.parameter('demand');
  const whole: VariableOptions = { lower: 0, upper: 8, type: 'integer' };
  const crates: Variable = model.first.variable('crates', whole);
  const open = model.first.variable('open', { type: 'binary' });
  model.first.constraint('door', open.times(8), '>=', crates);
  const later: StageBuilder = model.second;
  const [sales, left] = [later.variable('sales', { type: 'continuous' }), later.variable('left')];
  later.constraint('stock', sales.plus(left), '=', crates.times(25));
  later.constraint('market', sales, '<=', demand);
  later.range('service', 30, sales, 1000);
  const income: Operand = sum([sales.times(4), sales], 0);
  const total: Expression = income.minus(crates.times(50));
  model.maximize(total);
  giveDemand(model, demand);
  assert.deepEqual([crates.name, demand.name, demand.uncertain], ['crates', 'demand', true]);
  assert.match(total.toString(), /sales/);
  return model.build();
}

const rows: ScenarioRow[] = DEMANDS.map((demand) => ({ demand, probability: 0.25, name: `d${demand}` }));
const listed = await shop((model) => model.scenarios(rows));
solved(await solve(listed), WHOLE);
solved(await solve(await shop((model) => model.scenariosFromCsv(`demand\n${DEMANDS.join('\n')}`, 'd.csv'))), WHOLE);
const even: Distribution = { kind: 'discrete', values: DEMANDS, probabilities: [0.25, 0.25, 0.25, 0.25] };
solved(await solve(await shop((model, demand) => model.distribution(demand, even))), WHOLE);

// The objective is a parameter, so that a large sample gives the mean of its law.
async function meanOf(giveLaw: (model: Model, level: Parameter) => void): Promise<number | null> {
  const model = new Model();
  const level = model.parameter('level');
  const y = model.second.variable('y', { lower: level });
  model.minimize(y.plus(model.first.variable('x')));
  giveLaw(model, level);
  return (await evaluate(await model.build(), { x: 0 }, { sample: 2000 })).mean;
}
const laws: [Distribution, number][] = [
  [{ kind: 'uniform', lower: 2, upper: 6 }, 4],
  [{ kind: 'normal', mean: 7, variance: 2 }, 7],
  [{ kind: 'lognormal', logMean: 1, logVariance: 0.2 }, Math.exp(1.1)],
  [{ kind: 'gamma', shape: 3, scale: 2 }, 6],
  [{ kind: 'beta', alpha: 1, beta: 3 }, 0.25],
];
for (const [law, mean] of laws) near(await meanOf((model, level) => model.distribution(level, law)), mean, 0.01);
near(await meanOf((model, level) => model.correlatedNormals([level], { mean: [9], covariance: [[1]] })), 9, 0.01);
near(await meanOf((model, level) => model.simulate([level], (random) => ({ level: 10 + random() }))), 10.5, 0.01);

// x + E[(d - x)^2] is least at the mean less a half, where it is the mean plus the variance less a quarter.
const squares = new Model('squares');
const miss = squares.second.variable('miss', { lower: -Infinity });
const aim = squares.first.variable('aim', { upper: 10 });
squares.second.constraint('error', miss.plus(aim), '=', squares.parameter('d'));
squares.minimize(aim.plus(miss.times(miss)));
squares.scenarios([{ d: 2 }, { d: 6 }]);
near((await solve(await squares.build())).objective, 7.75);

function withFunction(recourse: RecourseFunction): Promise<Problem> {
  const model = new Model('function');
  model.maximize(model.first.variable('crates', { upper: 8 }).times(-50));
  model.distribution(model.parameter('demand'), even);
  model.recourse(recourse);
  return model.build();
}
const takings = await withFunction(({ crates }, { demand }): RecourseAnswer => {
  if (25 * crates < 30 - 1e-7) return { violation: 30 - 25 * crates, subgradient: { crates: -25 } };
  return { value: 5 * Math.min(25 * crates, demand), subgradient: { crates: 25 * crates < demand ? 125 : 0 } };
});
solved(await solve(takings), RELAXED);

const sense: Sense = 'maximize';
const relations: Relation[] = ['<=', '<='];
const c: VectorInput = Float64Array.of(-50);
const T: MatrixInput = { triplets: [[0, 0, -25]] };
const form: MatrixForm = {
  name: 'shop',
  sense,
  first: {
    ...{ c, A: [[1]], b: [8], relations: '<=' },
    ...{ lower: 0, upper: [20], integer: true, columnNames: ['crates'], rowNames: ['shelf'] },
  },
  second: {
    ...{ q: [5], W: { rows: 2, columns: 1, get: () => 1 }, T, h: [0, 70], relations },
    ...{ lower: [30], upper: 1000, integer: [false], columnNames: ['sales'], rowNames: ['stock', 'market'] },
  },
  scenarios: DEMANDS.map((d) => ({ name: `d${d}`, probability: 0.25, q: [5], W: [[1], [1]], T, h: [0, d] })),
};
const matrices = problemFromMatrices(form);
solved(await solve(matrices), WHOLE);

// A problem is plain data, which a program may put together itself.
const first: Stage = { ...matrices.first, integer: undefined };
const target: Target = { kind: 'rhs', row: 1, column: -1 };
const factor: Factor = {
  kind: 'discrete',
  name: 'demand',
  targets: [target],
  probabilities: new Float64Array(4).fill(0.25),
  outcomes: {
    ...{ rows: 4, columns: 1, starts: Int32Array.of(0, 1, 2, 3, 4) },
    ...{ indices: new Int32Array(4), values: Float64Array.from(DEMANDS) },
  },
};
const { second, technology } = matrices;
const own: Problem = { name: 'own', sense, constant: 10, first, second, technology, factors: [factor] };
solved(await solve(own), { ...RELAXED, objective: 175 });

writeShop();
const reading: ReadOptions = { maximize: true, relax: true, scenarios: 'demand.csv' };
solved(await solve(await readModel('shop', reading)), RELAXED);
// Minimised, the shop fills its shelf and sells the least that it may.
solved(await solve(await readModel(['shop.cor', 'shop.tim', 'shop.sto'])), { objective: -250, crates: 8 });
solved(await solve(problemFromJson(problemToJson(listed), 'listed.json')), WHOLE);
const writing: WriteOptions = { signal: new AbortController().signal };
for (const output of ['copy.json', 'copy.smps']) {
  const { files, warnings }: WriteResult = await writeModel(matrices, output, writing);
  assert.ok(files.some(({ path, replaced }) => path.endsWith(output) && !replaced) && Array.isArray(warnings));
  solved(await solve(await readModel(output)), WHOLE);
}
await assert.rejects(writeModel(listed, 'never.json', { signal: AbortSignal.abort() }), { name: 'AbortError' });

const schema = createRequire(import.meta.url).resolve('lshaped/schema/model-1.schema.json');
assert.ok('factors' in JSON.parse(readFileSync(schema, 'utf8')).properties);

assert.throws(
  () => problemFromJson('{\n"format": }', 'bad.json'),
  (error) => error instanceof InputError && error.file === 'bad.json' && error.line === 2,
);
await assert.rejects(solve(listed, { gap: -1 }), InputError);
await assert.rejects(
  solve(await withFunction(() => Promise.reject(new Error('closed')))),
  (error) => error instanceof RecourseError && error instanceof InputError && typeof error.scenario === 'string',
);
assert.ok(new BackendError('missing') instanceof InputError);
