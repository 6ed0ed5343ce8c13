// Routes to an answer, engines and features, of which every two meet in some test. Each gives the value that stock.ts works
// out, or is refused by name.
import { afterAll, expect, test } from 'vitest';
import { analyze, evaluate, readModel, saa, secondStage, solve } from '../../src/index.js';
import { FEWEST_ROWS, FEWEST_SWEPT_ROWS } from '../../src/lp/presolve/sizes.js';
import { findFootprints } from '../../src/model/templates/padding.js';
import { signOf } from '../../src/model/derived/transform.js';
import { Deadline } from '../../src/base/deadline.js';
import { splitIntoComponents } from '../../src/recourse/components/split.js';
import { presolveRecourse } from '../../src/recourse/local/presolve/second-stage.js';
import { describeWithRedis, withWorker } from '../recourse/cluster/support.js';
import { expectNear } from '../support/analysis.js';
import { pairwise } from '../support/pairwise.js';
import { list } from '../support/random-problem.js';
import { folderWith, scratch } from '../support/scratch.js';
import { byHand, SCENARIOS } from './stock.js';

const RISK = { cvar: 0.8, cvarWeight: 0.6 };
/** Every probability is a multiple of 1/20, so a Latin hypercube of 20 has the model's own distribution. */
const SAMPLE = { sample: 20, seed: 3 };

/**
 * One scenario of the stock model, in a longer form with the same value. The rush comes in equal `parts`, which are
 * `joined` by an idle row or not. The fixed cost is paid in `fees`, each with a row that the presolve removes. If `wide`, each
 * part draws on a copy of the stock. Every name of the second stage ends in `tag`.
 */
function scenarioOf(demand, { parts = 1, fees = 1, wide = false, joined = wide, tag = '' }) {
  const stockOf = (k) => (wide && k > 0 ? `stock${k}` : 'stock');
  const [rushes, paid] = [list(parts, (k) => `rush${k}${tag}`), list(fees, (k) => `fee${k}${tag}`)];
  return {
    costs: [...rushes.map((rush) => [3 / parts, rush]), ...paid.map((fee) => [7 / fees, fee])],
    rows: [
      ...list(wide ? parts - 1 : 0, (k) => `copy${k}: ${stockOf(k + 1)} - stock = 0`),
      ...rushes.map((rush, k) => `need${k}${tag}: ${stockOf(k)} + ${rush} >= ${demand}`),
      ...paid.map((fee) => `due_${fee}: ${fee} >= 1`),
      ...(joined ? [`all${tag}: ${rushes.join(' + ')} - ${paid[0]} <= ${8 * parts}`] : []),
    ],
    rushes,
  };
}

/** An LP file with the stock and some weighted scenarios. As a maximisation, it has every cost negated. */
function lpFile(sense, weighted, integer = false) {
  const costs = weighted.flatMap(([weight, { costs }]) => costs.map(([cost, name]) => [weight * cost, name]));
  const rushes = weighted.flatMap(([, { rushes }]) => rushes);
  return [
    sense,
    ...[[1.3, 'stock'], ...costs].map(([cost, name]) => `${sense === 'minimize' ? '+' : '-'} ${cost} ${name}`),
    'subject to',
    ...weighted.flatMap(([, { rows }]) => rows),
    'bounds',
    'stock <= 15',
    ...rushes.map((rush) => `${rush} <= 8`),
    ...(integer ? ['general', 'stock', ...rushes] : []),
    'end\n',
  ].join('\n');
}

/** A lone file of one scenario, with a table of the demands. */
const fromTable =
  ({ parts = 1, integer = false, ...shape } = {}) =>
  (sense) => {
    const path = folderWith({
      'stock.lp': lpFile(sense, [[1, scenarioOf(1, { parts, ...shape })]], integer),
      'demand.csv': [
        [...list(parts, (k) => `need${k}`), 'probability'],
        ...SCENARIOS.map(({ demand, probability }) => [...list(parts, () => demand), probability]),
      ].join('\n'),
    });
    return readModel(path('stock.lp'), { split: 'stock*', scenarios: path('demand.csv') });
  };

/** A lone file of all scenarios, in three shapes. */
const fromEquivalent = (sense) => {
  const weighted = SCENARIOS.map(({ demand, probability }, s) => [
    probability,
    scenarioOf(demand, { parts: 1 + (s % 3), joined: true, tag: `_${s}` }),
  ]);
  return readModel(scratch('stock.lp', lpFile(sense, weighted)), { split: 'stock' });
};

/** A folder in mpi-sppy's layout, with scenarios of three shapes. */
const fromFolder = (sense) => {
  const files = SCENARIOS.flatMap(({ demand, probability }, s) => [
    [`s${s}.lp`, lpFile(sense, [[1, scenarioOf(demand, { parts: 1 + 2 * (s % 3), fees: 1 + (s % 3) })]])],
    [
      `s${s}_nonants.json`,
      JSON.stringify({
        scenarioData: { name: `s${s}`, scenProb: probability },
        treeData: { nodes: { ROOT: { nonAnts: ['stock'] } } },
      }),
    ],
  ]);
  return readModel(folderWith(Object.fromEntries(files))());
};

const refusing = (features, message) => Object.fromEntries(features.map((feature) => [feature, message]));
const RESUMING = 'a cluster that resumes a sample with a tail';
const NO_DISTRIBUTION = refusing(
  ['CVaR', 'a sample', 'analyze', 'saa', RESUMING],
  /blocks of this model are merely added up/,
);
const NO_LOOP = {
  'a checkpoint': /option checkpoint does not go with the method extensive/,
  'a cluster': /option redis does not go with the method extensive/,
  [RESUMING]: /option checkpoint does not go with the method extensive/,
  'an iteration limit': /option maxIterations does not go with the method extensive/,
};
const NOT_BINARY = refusing(['a checkpoint', 'a cluster', RESUMING], /branch-and-price.* has no checkpoint, cluster/);

const isPresolved = async (problem) => (await presolveRecourse({ problem }, new Deadline()))?.offset;
const isInBlocks = (problem) => splitIntoComponents(problem)?.length;
const hasShapes = (problem) => findFootprints(problem);

/** What does the work. */
const ENGINES = {
  native: {},
  wasm: { backend: 'wasm' },
  highs: { backend: 'highs' },
  lshaped: { method: 'lshaped' },
  'lshaped on wasm': { method: 'lshaped', backend: 'wasm' },
  extensive: { method: 'extensive' },
  'extensive on wasm': { method: 'extensive', backend: 'wasm' },
};

/**
 * Each model takes its route on the `engines` that it lists, as `suits` shows. `method` is the one that ends a solve with no
 * other options.
 */
const ROUTES = {
  'a split file': {
    read: fromEquivalent,
    engines: ['native', 'wasm'],
    suits: ({ additive }) => additive,
    refuses: NO_DISTRIBUTION,
  },
  'a split file with a table': {
    read: fromTable(),
    engines: Object.keys(ENGINES).filter((name) => !name.startsWith('lshaped')),
  },
  'a folder of several shapes': { read: fromFolder, engines: ['native', 'extensive'], suits: hasShapes },
  'a second stage in blocks': { read: fromTable({ parts: 4, fees: 100 }), suits: isInBlocks },
  'a presolved second stage': {
    read: fromTable({ fees: FEWEST_SWEPT_ROWS }),
    engines: ['native', 'wasm', 'highs'],
    suits: isPresolved,
  },
  'a presolved equivalent': {
    read: fromTable({ fees: Math.ceil(FEWEST_ROWS / SCENARIOS.length) }),
    engines: ['extensive'],
  },
  'auto, handing over': { read: fromTable({ parts: 300, wide: true }), method: 'extensive' },
  'branch-and-price': {
    read: fromTable({ integer: true }),
    form: 'integer recourse',
    engines: ['lshaped', 'lshaped on wasm'],
    method: 'lshaped',
    refuses: NOT_BINARY,
  },
  'auto, with a search of the whole': {
    read: fromTable({ integer: true }),
    form: 'integer recourse',
    method: 'extensive',
    refuses: NOT_BINARY,
  },
};

const planOf = ({ first }, stock) => Object.fromEntries(first.columnNames.map((name) => [name, stock]));

async function expectOptimum({ problem, options, truth }, more = {}) {
  const result = await solve(problem, { ...options, ...more });
  const { optimum, valueAt } = truth(more);
  expect(result.status, result.reason).toBe('optimal');
  for (const value of [optimum, valueAt(result.firstStage.stock), result.bound]) expectNear(result.objective, value);
  return result;
}

/** A solve that may be cut short ends as it should, and whatever it says of the optimum and of its plan is true. */
async function expectTrueBounds({ problem, options, truth }, more, statuses) {
  const { status, bound, objective, firstStage } = await solve(problem, { ...options, ...more });
  const [{ optimum, valueAt }, sign] = [truth(more), signOf(problem.sense)];
  expect(statuses).toContain(status);
  if (bound !== null) expect(sign * (bound - optimum)).toBeLessThan(1e-6);
  if (objective !== null) expectNear(objective, valueAt(firstStage.stock));
}

async function expectEvaluation({ problem, options: { backend }, truth }, more = {}) {
  const options = { backend, ...more };
  expectNear((await evaluate(problem, planOf(problem, 7), options)).objective, truth().valueAt(7));
  expect((await evaluate(problem, planOf(problem, 1), options)).infeasible.scenarios).toBe(2);
}

/** Each takes a problem, the options of its route, and the `truth` under further options. */
const FEATURES = {
  async CVaR(pair) {
    const { risk, firstStage } = await expectOptimum(pair, RISK);
    expectNear(risk.mean, pair.truth().valueAt(firstStage.stock));
    const { tail } = await evaluate(pair.problem, planOf(pair.problem, 7), {
      backend: pair.options.backend,
      cvar: 0.8,
    });
    expectNear(tail, pair.truth({ cvar: 0.8 }).valueAt(7));
  },
  async 'a sample'(pair) {
    expect((await expectOptimum(pair, SAMPLE)).scenarios).toBe(20);
  },
  async 'a checkpoint'(pair) {
    const checkpoint = scratch('checkpoint');
    await solve(pair.problem, { ...pair.options, checkpoint, stabilization: 'none', maxIterations: 2 });
    expect((await expectOptimum(pair, { checkpoint })).history[0].iteration).toBe(3);
  },
  async evaluate(pair) {
    const { problem, options } = pair;
    await expectEvaluation(pair);
    const { values } = await secondStage(problem, planOf(problem, 7), 5, { backend: options.backend });
    const rushes = Object.keys(values).filter((name) => name.startsWith('rush'));
    expect(new Set(rushes.map((name) => Math.ceil(values[name])))).toEqual(new Set([7]));
  },
  async analyze({ problem, options, truth }) {
    const { objective, waitAndSee, meanValue, warnings } = await analyze(problem, options);
    const alone = (demand) => truth({ scenarios: [{ demand, probability: 1 }] }).optimum;
    const meanOf = (of) => SCENARIOS.reduce((mean, { demand, probability }) => mean + probability * of(demand), 0);
    expectNear(objective, truth().optimum);
    expectNear(waitAndSee.objective, meanOf(alone));
    if (hasShapes(problem)) expect([meanValue, warnings]).toEqual([null, [expect.stringMatching(/no VSS/)]]);
    else expectNear(meanValue.objective, alone(meanOf(Number)));
  },
  async saa({ problem, options, truth }) {
    const { lower, upper } = await saa(problem, { ...options, ...SAMPLE, replications: 2, evaluation: 400 });
    for (const { mean } of [lower, upper]) expectNear(mean, truth().optimum);
  },
  async 'a time limit'(pair) {
    await expectTrueBounds(pair, { timeLimit: 0 }, ['time-limit']);
    await expectOptimum(pair, { timeLimit: 1000 });
  },
  'an iteration limit': (pair) =>
    expectTrueBounds(pair, { maxIterations: 1, start: planOf(pair.problem, 12) }, ['iteration-limit']),
  async 'an abort'(pair) {
    await expectTrueBounds(pair, { signal: AbortSignal.abort() }, ['aborted']);
    // The equivalent may have its answer by the time that it first reports.
    const controller = new AbortController();
    const midway = { signal: controller.signal, onProgress: () => controller.abort() };
    await expectTrueBounds(pair, midway, ['aborted', 'optimal']);
  },
};

let redis;
const ON_A_CLUSTER = {
  async 'a cluster'(pair) {
    await expectOptimum(pair, { redis });
    await expectEvaluation(pair, { redis });
  },
  async [RESUMING](pair) {
    const options = { ...RISK, ...SAMPLE, checkpoint: scratch('checkpoint') };
    await expectTrueBounds(pair, { ...options, maxIterations: 1 }, ['iteration-limit']);
    expect((await expectOptimum(pair, { ...options, redis })).history[0].iteration).toBe(2);
  },
};

const WAYS = Object.entries(ROUTES).flatMap(([route, { engines = ['native'] }]) => engines.map((one) => [route, one]));
const problems = new Map();
afterAll(() => problems.clear());

async function pairOf(route, engine, sense) {
  const { read, form = 'linear' } = ROUTES[route];
  if (!problems.has(route + sense)) problems.set(route + sense, await read(sense));
  return { problem: problems.get(route + sense), options: ENGINES[engine], truth: (more) => byHand(form, sense, more) };
}

const refusalOf = ([route, engine, feature]) =>
  ((ENGINES[engine].method === 'extensive' ? NO_LOOP : ROUTES[route].refuses) ?? {})[feature];

/** A maximisation is solved as a minimisation, and can besides lose a sign on the way. So it alone meets the features. */
function cover(features) {
  const cases = WAYS.flatMap((way) => Object.keys(features).map((feature) => [...way, feature]));
  const attempt = async (route, engine, feature) => features[feature](await pairOf(route, engine, 'maximize'));
  test.each(pairwise(cases.filter((one) => !refusalOf(one))))('%s, on %s, goes with %s', attempt);
  test.each(cases.filter(refusalOf))('%s, on %s, refuses %s', (...one) =>
    expect(attempt(...one)).rejects.toThrow(refusalOf(one)),
  );
}

test.each(WAYS)('%s, on %s, is solved in either sense', async (route, engine) => {
  const { suits = () => true, method = 'lshaped' } = ROUTES[route];
  for (const sense of ['minimize', 'maximize']) {
    const pair = await pairOf(route, engine, sense);
    expect(await suits(pair.problem)).toBeTruthy();
    expect(await expectOptimum(pair)).toMatchObject({ method, ...pair.options });
  }
});

cover(FEATURES);

describeWithRedis('through Redis', () => {
  withWorker((url) => (redis = url));
  cover(ON_A_CLUSTER);
});
