// Every function that solves, with every option but `redis`, on each backend and from both entries.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import GLPK from 'glpk.js/node';
import type { AnalysisProgress, AnalysisStatus, AnalyzeOptions, AnalyzeResult, BackendName, Basis } from 'lshaped';
import type { Estimate, EvaluateOptions, EvaluateResult, Iteration, LpBackend, Profile, SaaOptions } from 'lshaped';
import type { SaaResult, Sample, Sampling, ScenarioOutcome, SecondStageOptions, SecondStageResult } from 'lshaped';
import type { SolveOptions, SolveProgress, SolveResult, Status, Values } from 'lshaped';
import { analyze, evaluate, glpkBackend, highsBackend, oneShotSolver, readModel, saa } from 'lshaped';
import { secondStage, solve } from 'lshaped';
import * as browser from 'lshaped/browser';
import type { ConformanceResult } from 'lshaped/conformance';
import { checkBackend } from 'lshaped/conformance';
import { dense, DenseSolver } from './backend.js';
import { CAUTIOUS, DEMANDS, near, profit, RELAXED, solved, WHOLE, writeShop } from './shop.js';

writeShop();
const shop = await readModel('shop', { maximize: true, scenarios: 'demand.csv' });

const oneShot: LpBackend = {
  ...dense,
  name: 'one-shot',
  create: (program) => oneShotSolver(program, async (now, limits) => new DenseSolver(now).solve(limits)),
};
for (const backend of [dense, oneShot]) {
  const cases: ConformanceResult[] = await checkBackend(backend);
  assert.ok(cases.length > 0);
  assert.deepEqual(
    cases.filter(({ passed }) => !passed).map(({ name, message }) => `${name}: ${message}`),
    [],
  );
}

const highs = await highsBackend({ wasm: createRequire(import.meta.url).resolve('highs/runtime') });
const names: BackendName[] = ['native', 'highs', 'glpk'];
for (const backend of [...names, dense, oneShot, highs, glpkBackend(await GLPK())]) {
  const result: SolveResult = await solve(shop, { backend, relax: true });
  solved(result, RELAXED);
  assert.equal(result.backend, typeof backend === 'string' ? backend : backend.name);
  solved(await solve(shop, { backend }), WHOLE);
  solved(await solve(shop, { backend, method: 'lshaped' }), WHOLE);
  solved(await solve(shop, { backend, relax: true, method: 'extensive' }), RELAXED);
}

// A built-in backend may be driven directly.
const direct = highs.create({ ...shop.first, integer: undefined });
const solution = await direct.solve({ timeLimit: 60, gap: 0, signal: new AbortController().signal });
near(solution.status === 'optimal' ? solution.objective : null, -400);
const basis: Basis | undefined = direct.getBasis?.();
assert.deepEqual(basis, Uint8Array.of(0, 2));
direct.setBasis?.(basis);
direct.dispose();

for (const cuts of ['auto', 'single', 'multi', 2] as const) {
  for (const stabilization of ['auto', 'none', 'trust-region'] as const) {
    for (const feasibilityCuts of ['first', 'all'] as const) {
      solved(await solve(shop, { backend: 'auto', cuts, stabilization, feasibilityCuts, threads: 2 }), WHOLE);
    }
  }
}

const sampling: Sampling = 'latin-hypercube';
const sample: Sample = { size: 4, seed: 3, sampling };
const signal = new AbortController().signal;
const shaping = { relax: true, sample: sample.size, seed: sample.seed, sampling, timeLimit: 100, signal };
const tuning = { method: 'lshaped', cuts: 'multi', feasibilityCuts: 'all', stabilization: 'none', gap: 1e-8 } as const;

const seen: SolveProgress[] = [];
const start: Values = { crates: 2 };
const options: SolveOptions = { ...shaping, ...tuning };
const full = await solve(shop, { ...options, start, onProgress: (progress) => seen.push(progress) });
solved(full, RELAXED);
near(full.bound, RELAXED.objective);
near(full.gap, 0);
assert.deepEqual([full.format, full.sense, full.scenarios, full.sample], ['lshaped-result', 'maximize', 4, sample]);
const history: Iteration[] = full.history;
assert.ok(seen.length > 0 && history.length > 0);
for (const { objective, bound } of [...seen, ...history]) {
  assert.ok((objective ?? -Infinity) <= RELAXED.objective + 1e-6 && (bound ?? Infinity) >= RELAXED.objective - 1e-6);
}
const profile: Profile = full.profile;
assert.ok(profile.seconds.total > 0 && profile.sweeps.count > 0 && profile.cuts.optimality > 0);

const cautious = await solve(shop, { relax: true, cvar: 0.5, cvarWeight: 0.5 });
solved(cautious, CAUTIOUS);
near(cautious.risk?.mean, 155, 1e-4);
near(cautious.risk?.tail, 130, 1e-4);

const stops: [SolveOptions, Status][] = [
  [{ maxIterations: 0 }, 'iteration-limit'],
  [{ timeLimit: 0 }, 'time-limit'],
  [{ signal: AbortSignal.abort() }, 'aborted'],
];
for (const [limit, status] of stops) assert.equal((await solve(shop, limit)).status, status);
const paused = await solve(shop, { checkpoint: 'shop.checkpoint', maxIterations: 1 });
const resumed = await solve(shop, { checkpoint: 'shop.checkpoint' });
solved(resumed, WHOLE);
assert.equal(resumed.iterations, paused.iterations + resumed.history.length);

const cramped = await solve({ ...shop, first: { ...shop.first, rowUpper: Float64Array.of(1) } }, { relax: true });
assert.deepEqual([cramped.status, cramped.objective], ['infeasible', null]);
assert.ok(cramped.reason && cramped.infeasibility);

const plan = { crates: 2.8 };
const stageOptions: SecondStageOptions = { backend: dense, ...shaping };
const drawn: SecondStageResult[] = [];
for (const k of DEMANDS.keys()) drawn.push(await secondStage(shop, plan, k, stageOptions));
near(
  drawn.reduce((mean, { probability, recourse }) => mean + probability * (recourse ?? NaN), 0),
  300,
);
const low = await secondStage(shop, plan, 'd40', { relax: true });
assert.deepEqual([low.status, low.scenario, low.name], ['optimal', 0, 'd40']);
near(low.values?.sales, 40);
near(low.duals?.market, 5);
near(low.reducedCosts?.sales, 0);

const steps: AnalysisProgress[] = [];
const watching = { backend: 'native', threads: 1, onProgress: (step: AnalysisProgress) => steps.push(step) } as const;
const outcomes: ScenarioOutcome[] = [];
const evaluating: EvaluateOptions = { ...shaping, ...watching, cvar: 0.5, onOutcome: (one) => outcomes.push(one) };
const evaluation: EvaluateResult = await evaluate(shop, plan, evaluating);
const done: AnalysisStatus = 'done';
solved(evaluation, { objective: 160, ...plan }, done);
near(evaluation.tail, 110);
near(evaluation.standardDeviation, Math.sqrt(3750));
near(evaluation.quantiles?.[0].value, 60);
const profits = outcomes.map(({ objective }) => objective ?? NaN).sort((a, b) => a - b);
DEMANDS.forEach((demand, k) => near(profits[k], profit(plan.crates, demand)));

// One seed gives one sample, whichever function draws it.
const random = { sample: 30, seed: 8, sampling: 'monte-carlo' } as const;
const sampled = await solve(shop, random);
near((await evaluate(shop, sampled.firstStage ?? {}, random)).mean, sampled.objective ?? NaN);

const analyzing: AnalyzeOptions = { ...shaping, ...tuning, ...watching };
const analysis: AnalyzeResult = await analyze(shop, analyzing);
solved(analysis, RELAXED, done);
near(analysis.waitAndSee?.objective, 210);
near(analysis.meanValue?.mean, 160);
near(analysis.evpi, 45);
near(analysis.vss, 5);

const replicating: SaaOptions = { ...shaping, ...tuning, ...watching, replications: 3, evaluation: 80 };
const bounds: SaaResult = await saa(shop, replicating);
const [lower, upper]: (Estimate | null)[] = [bounds.lower, bounds.upper];
assert.deepEqual([bounds.status, bounds.replications, bounds.evaluation], [done, 3, 80]);
near(upper?.mean, RELAXED.objective);
near(lower?.mean, RELAXED.objective);
near(bounds.firstStage?.crates, RELAXED.crates);
assert.ok(steps.length > 0 && steps.every(({ step, done, seconds }) => step !== '' && done >= 0 && seconds >= 0));

// The entry for browsers also runs in Node.
const model = new browser.Model();
const [x, y] = [model.first.variable('x', { lower: 1 }), model.second.variable('y')];
model.second.constraint('cover', y, '>=', model.parameter('d'));
model.minimize(browser.sum(x, y));
model.scenarios([{ d: 2 }, { d: 4 }]);
near((await browser.solve(browser.problemFromJson(browser.problemToJson(await model.build())))).objective, 4);
const tiny = { first: { c: [1], lower: 1 }, second: { q: [1], W: [[1]], T: [[0]] }, scenarios: [{ h: [3] }] };
near((await browser.solve(browser.problemFromMatrices(tiny), { backend: await browser.highsBackend() })).objective, 4);
solved(await browser.solve(shop, { backend: browser.glpkBackend(await GLPK()) }), WHOLE);
near((await browser.secondStage(shop, { crates: 3 }, 3)).recourse, 375);
near((await browser.evaluate(shop, { crates: 3 })).mean, WHOLE.objective);
near((await browser.analyze(shop, { relax: true })).evpi, 45);
near((await browser.saa(shop, { sample: 4 })).upper?.mean, WHOLE.objective);
const wrapped = browser.oneShotSolver(shop.first, (program) => new DenseSolver(program).solve());
assert.equal((await wrapped.solve()).status, 'optimal');
await assert.rejects(browser.solve(shop, { checkpoint: 'none' }), browser.InputError);
assert.ok(new browser.BackendError('missing') instanceof browser.InputError);
assert.equal(new browser.RecourseError('d40', 'failed').scenario, 'd40');
