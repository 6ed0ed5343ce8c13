import { deterministicEquivalent } from '../model/extensive.js';
import { withWholeBounds } from '../model/linear-program.js';
import type { Problem } from '../model/problem.js';
import { sampleProblem } from '../model/sample.js';
import { ScenarioSpace } from '../model/scenarios.js';
import { minimization, relaxation } from '../model/transform.js';
import { validateProblem } from '../model/validate.js';
import { requireConvex, requireDecomposable, withOpenEnds } from './admission.js';
import { solveByDecomposition } from './decompose.js';
import { Engine, needOf } from './engine.js';
import { solveExtensive } from './extensive.js';
import type { Settings } from './options.js';
import type { Platform } from './platform.js';
import type { SolveResult } from './result.js';
import { Run } from './run.js';

/** The options that change the problem itself. */
type Shaping = Pick<Settings, 'relax' | 'sample' | 'seed' | 'sampling'>;

/** Checks a problem, and applies the options that change it. */
export async function reshape(problem: Problem, { relax, sample, seed, sampling }: Shaping): Promise<Problem> {
  validateProblem(problem);
  const sampled = sample === undefined ? problem : await sampleProblem(problem, { size: sample, seed, sampling });
  return withOpenEnds(relax ? relaxation(sampled) : sampled);
}

/** `reshape`, for work that goes through the scenarios: it throws unless they can be listed. */
export async function prepare(problem: Problem, shaping: Shaping): Promise<Problem> {
  const reshaped = await reshape(problem, shaping);
  new ScenarioSpace(reshaped);
  return reshaped;
}

/**
 * Optimises the expectation of a prepared problem. The options for samples and risk are the caller's to apply.
 * Time counts from `began`, a reading of `performance.now()`.
 */
export async function solveExpectation(
  problem: Problem,
  settings: Settings,
  platform: Platform,
  began = performance.now(),
): Promise<SolveResult> {
  const run = new Run(problem, settings, began);
  const cost = minimization(problem);
  if (settings.method === 'lshaped') requireDecomposable(cost);
  for (const stage of [cost.first, cost.second]) await requireConvex(stage, problem.sense);
  const engine = await Engine.open(platform, settings);
  if (settings.method === 'lshaped') {
    const ending = await solveByDecomposition({ ...cost, first: withWholeBounds(cost.first) }, settings, engine, run);
    return run.result(ending, engine.backend.name, engine.warnings);
  }
  const program = deterministicEquivalent(cost);
  const backend = await engine.backendFor(needOf(program));
  return run.result(await solveExtensive(cost, program, backend, run, settings.gap), backend.name, engine.warnings);
}
