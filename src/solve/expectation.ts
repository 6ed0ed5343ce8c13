import { clamp } from '../lp/verification/certificates.js';
import { solveLShaped } from '../lshaped/method.js';
import { emptyProfile } from '../lshaped/progress/profile.js';
import { Progress } from '../lshaped/progress/progress.js';
import { VIOLATION } from '../lshaped/tolerances.js';
import { Deadline, unlessStopped } from '../model/deadline.js';
import { buildEquivalent } from '../model/extensive.js';
import { withWholeBounds } from '../model/linear-program.js';
import { takePlan } from '../model/plan.js';
import type { Problem } from '../model/problem.js';
import { minimization } from '../model/transform.js';
import { raiseLastBound, solveExtensive } from './extensive.js';
import type { Settings } from './options.js';
import type { Platform } from './platform.js';
import { requireConvex, requireDecomposable } from './prepare.js';
import { Reporter } from './report.js';
import type { SolveResult } from './result.js';
import { needOf, Solvers } from './solvers.js';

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
  const timeLimit = settings.timeLimit - (performance.now() - began) / 1000;
  const deadline = new Deadline({ timeLimit, signal: settings.signal });
  const progress = new Progress({ ...settings, deadline }, emptyProfile());
  const reporter = new Reporter(problem, progress, began, settings.onProgress);
  const cost = minimization(problem);
  if (settings.method === 'lshaped') requireDecomposable(cost);
  for (const stage of [cost.first, cost.second]) await requireConvex(stage, problem.sense);
  const solvers = await Solvers.open(platform, settings);
  if (settings.method === 'lshaped') {
    const whole = { ...cost, first: withWholeBounds(cost.first) };
    const { backend, openOracle, warnings } = solvers;
    const checkpoint = settings.checkpoint ? await platform.openCheckpoint(settings.checkpoint, whole) : undefined;
    const start = givenStart(whole, settings, warnings);
    const ending = await solveLShaped(whole, { ...settings, backend, openOracle, checkpoint, start }, progress);
    return reporter.result(ending, backend.name, warnings);
  }
  const program = await unlessStopped(buildEquivalent(cost, deadline));
  const backend = program ? await solvers.backendFor(needOf(program)) : solvers.backend;
  const ending = program
    ? await solveExtensive(cost, program, backend, progress, settings.gap)
    : ({ status: 'stopped' } as const);
  if (ending.status === 'stopped') await raiseLastBound(cost, program, solvers.backend, progress);
  return reporter.result(ending, backend.name, solvers.warnings);
}

function givenStart({ first }: Problem, { start }: Settings, warnings: Set<string>): Float64Array | undefined {
  if (!start) return undefined;
  const { x, violation } = takePlan(first, start, 'The option start', VIOLATION);
  if (!violation) return clamp(x, first.columnLower, first.columnUpper);
  warnings.add(`The starting point was not used: ${violation}.`);
  return undefined;
}
