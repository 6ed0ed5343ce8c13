import { deterministicEquivalent } from '../model/extensive.js';
import type { Problem } from '../model/problem.js';
import { sampleProblem } from '../model/sample.js';
import { ScenarioSpace } from '../model/scenarios.js';
import { minimization, relaxation, withWholeBounds } from '../model/transform.js';
import { validateProblem } from '../model/validate.js';
import { requireConvex, requireDecomposable } from './admission.js';
import { solveByDecomposition } from './decompose.js';
import { Engine, needOf } from './engine.js';
import { solveExtensive } from './extensive.js';
import type { Settings } from './options.js';
import type { Platform } from './platform.js';
import type { Result } from './result.js';
import { Run } from './run.js';

/** Checks a problem, and applies the options that change it. Its scenarios can then be listed. */
export async function prepare(
  problem: Problem,
  settings: Pick<Settings, 'relax' | 'sample' | 'seed' | 'sampling'>,
): Promise<Problem> {
  const { relax, sample, seed, sampling } = settings;
  validateProblem(problem);
  const sampled = sample === undefined ? problem : await sampleProblem(problem, { size: sample, seed, sampling });
  new ScenarioSpace(sampled);
  return relax ? relaxation(sampled) : sampled;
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
): Promise<Result> {
  const run = new Run(problem, settings, began);
  const cost = minimization(problem);
  if (settings.method === 'lshaped') requireDecomposable(cost);
  for (const stage of [cost.first, cost.second]) await requireConvex(stage, problem.sense);
  const engine = await Engine.open(platform, settings);
  if (settings.method === 'lshaped') {
    const ending = await solveByDecomposition(withWholeBounds(cost), settings, engine, run);
    return run.result(ending, engine.backend.name, engine.warnings);
  }
  const program = deterministicEquivalent(cost);
  const backend = await engine.backendFor(needOf(program));
  return run.result(await solveExtensive(cost, program, backend, run, settings.gap), backend.name, engine.warnings);
}
