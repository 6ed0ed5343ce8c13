import { emptyProfile } from '../base/progress/profile.js';
import { Progress } from '../base/progress/progress.js';
import { requireDistribution } from '../model/templates/shapes.js';
import { signOf } from '../model/derived/transform.js';
import type { Problem, Values } from '../model/problem.js';
import { countScenarios } from '../model/scenarios.js';
import { Deadline, unlessStopped } from '../base/deadline.js';
import { dualsBehind } from './duals.js';
import { firstStageCost } from './evaluation/outcomes.js';
import type { Memory } from './methods/decomposed.js';
import type { Settings, SolveOptions } from './options.js';
import { settle, SHAPING } from './options.js';
import type { Platform } from './platform.js';
import { prepare, scenariosOf } from './prepare.js';
import { solvePrepared } from './prepared.js';
import { Reporter } from './result/reporter.js';
import type { SolveResult } from './result/result.js';
import { Solvers } from './solvers.js';

/** What the plans of solves were found for, where duals or a second stage are kept with them. */
const origins = new WeakMap<Values, { readonly problem: Problem; readonly settings: Settings }>();

/** Whether this very object is the plan that such a solve found for the problem and these options. */
export function wasSolvedFor(firstStage: Values, problem: Problem, options: SolveOptions): boolean {
  const [origin, settings] = [origins.get(firstStage), settle(options)];
  const stated = (['cvar', 'cvarWeight'] as const).filter((name) => options[name] !== undefined);
  return (
    origin?.problem === problem && [...SHAPING, ...stated].every((name) => origin.settings[name] === settings[name])
  );
}

/** Solves a problem for its mean or, under the option `cvar`, for a blend of its mean and its worst outcomes. */
export async function solve(
  platform: Platform,
  problem: Problem,
  options?: SolveOptions,
  internal?: Pick<Settings, 'onActivity' | 'forced'>,
): Promise<SolveResult> {
  const began = performance.now();
  const settings = { ...settle(options), ...internal };
  const deadline = new Deadline(settings);
  const prepared = await unlessStopped(prepare(problem, settings, deadline));
  const { reduce = Infinity } = settings;
  if (prepared && countScenarios(prepared) <= reduce)
    return solveSettled(platform, { problem, prepared }, settings, began);
  if (prepared) {
    const { solveReduced } = await import('./reduction/reduce.js');
    const solveOne = (own: Problem): Promise<SolveResult> =>
      solveSettled(platform, { problem: own, prepared: own }, settings, began);
    const result = await unlessStopped(
      solveReduced(prepared, reduce, { platform, settings, deadline, solve: solveOne }),
    );
    if (result) {
      result.profile.seconds.total = (performance.now() - began) / 1000;
      return result;
    }
  }
  const { backend, warnings } = await Solvers.open(platform, settings);
  const reporter = new Reporter(problem, new Progress({ ...settings, deadline }, emptyProfile()), began, settings);
  const method = settings.method === 'extensive' ? 'extensive' : 'lshaped';
  return {
    ...reporter.result({ ending: { status: 'stopped' }, method, backend: backend.name }, warnings),
    ...scenariosOf(prepared, settings),
  };
}

/** The same for checked options, and for a problem that has been prepared from the one that the caller knows. */
export async function solveSettled(
  platform: Platform,
  { problem, prepared }: Record<'problem' | 'prepared', Problem>,
  settings: Settings,
  began: number,
  memory?: Memory,
): Promise<SolveResult> {
  const { cvar, cvarWeight } = settings;
  if (cvar !== undefined) requireDistribution(prepared, 'CVaR (--cvar)');
  const risk = cvar === undefined ? undefined : { cvar, cvarWeight };
  const result = await solvePrepared(prepared, settings, platform, began, risk, memory);
  if ((result.duals ?? result.linking) && result.firstStage) origins.set(result.firstStage, { problem, settings });
  const whole = withObjectiveByStage(prepared, result);
  if (!prepared.presolved || !result.firstStage) return whole;
  return (await import('./restorer.js')).withCopies(prepared, whole, dualsBehind(result.firstStage));
}

function withObjectiveByStage(problem: Problem, result: SolveResult): SolveResult {
  const { firstStage, objective } = result;
  if (!firstStage || objective === null) return result;
  const x = Float64Array.from(problem.first.columnNames, (name) => firstStage[name]);
  const first = signOf(problem.sense) * firstStageCost(problem, x) + 0;
  return { ...result, objectiveByStage: { first, second: objective - first } };
}
