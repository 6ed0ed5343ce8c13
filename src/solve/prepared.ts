import type { Profile } from '../base/progress/profile.js';
import { emptyProfile } from '../base/progress/profile.js';
import { Progress } from '../base/progress/progress.js';
import { VIOLATION } from '../lshaped/tolerances.js';
import { minimization } from '../model/derived/transform.js';
import { Mismatch } from '../base/errors.js';
import { withWholeBounds } from '../model/linear-program.js';
import { takePlan } from '../model/plans/plan.js';
import type { Problem } from '../model/problem.js';
import { refuseLinking } from '../model/validation/linking.js';
import { Deadline } from '../base/deadline.js';
import { clamp } from '../sparse/matrix.js';
import { hasDuals, withDuals } from './duals.js';
import { planTask, solveTask } from './methods/auto.js';
import type { Memory } from './methods/decomposed.js';
import type { Task } from './methods/task.js';
import { startIn } from './methods/task.js';
import type { Settings } from './options.js';
import type { Platform } from './platform.js';
import { obstacleToMethod, requireConvex } from './prepare.js';
import { Reporter } from './result/reporter.js';
import type { SolveResult } from './result/result.js';
import type { Risk } from './risk/problems.js';
import { Solvers } from './solvers.js';

/**
 * Optimises a prepared problem: its expectation or, given a `risk`, the blend with its tail. Time counts from `began`, a
 * reading of `performance.now()`.
 */
export async function solvePrepared(
  problem: Problem,
  settings: Settings,
  platform: Platform,
  began = performance.now(),
  risk?: Risk,
  memory?: Memory,
): Promise<SolveResult> {
  const timeLimit = settings.timeLimit - (performance.now() - began) / 1000;
  const deadline = new Deadline({ timeLimit, signal: settings.signal });
  const progress = new Progress({ ...settings, deadline, duals: settings.duals && hasDuals(problem) }, emptyProfile());
  const reporter = new Reporter(problem, progress, began, settings);
  const task = await taskOf(problem, settings, platform, progress, risk, memory);
  const solved = reporter.result(await solveTask(task, memory?.open), task.solvers.warnings);
  const result = task.objective ? await task.objective.complete(task, solved) : solved;
  if (!settings.duals) return result;
  const priced = await withDuals(task, problem, result, memory !== undefined || settings.checkpoint !== undefined);
  return task.objective?.addDuals?.(priced) ?? priced;
}

/** The choices that a solve of a prepared problem would begin with, each with its reason. */
export async function strategyOf(
  problem: Problem,
  settings: Settings,
  platform: Platform,
): Promise<Profile['strategy']> {
  const progress = new Progress({ ...settings, deadline: new Deadline() }, emptyProfile());
  const { strategy } = await planTask(await taskOf(problem, settings, platform, progress));
  if (strategy.method === 'lshaped' && !strategy.priced) strategy.decomposition(new Set());
  return strategy.shown;
}

async function taskOf(
  problem: Problem,
  settings: Settings,
  platform: Platform,
  progress: Progress,
  risk?: Risk,
  memory?: Memory,
): Promise<Task> {
  const cost = minimization(problem);
  const { lazyRows } = settings;
  if (lazyRows) (await import('./lazy-rows.js')).refuseUnfit(cost);
  const linked = cost.linking?.length ? new (await import('./linking/linked.js')).Linked(cost, risk) : undefined;
  const [objective, own] = [linked ?? (await objectiveOf(cost, settings, risk, memory)), linked?.problem ?? cost];
  const obstacle = settings.method === 'lshaped' ? obstacleToMethod(own, settings) : undefined;
  if (obstacle) refuseLinking(cost, 'The L-shaped method', obstacle);
  if (obstacle) throw new Mismatch(obstacle);
  for (const stage of [cost.first, cost.second]) await requireConvex(stage, problem.sense);
  const solvers = await Solvers.open(platform, settings);
  if (lazyRows) progress.screen = (await import('./lazy-rows.js')).screenOf(cost, lazyRows, solvers, progress.deadline);
  await progress.deadline.yieldToEventLoop();
  const task = {
    problem: cost,
    objective,
    settings,
    solvers,
    progress,
    start: await givenStart(cost, settings, solvers, progress.deadline),
  };
  return { ...task, problem: own, start: startIn(own, task) };
}

/** The blend that the options ask for, or the one that a lone file states in its own rows. */
async function objectiveOf(
  problem: Problem,
  { method, lazyRows, checkpoint }: Settings,
  risk?: Risk,
  memory?: Memory,
): Promise<Task['objective']> {
  if (risk) return memory?.tail(problem, risk) ?? new (await import('./risk/cvar.js')).Cvar(problem, risk);
  const mayState = problem.additive && problem.factors.length > 0 && method !== 'extensive' && !lazyRows;
  // A checkpoint holds cuts on the file's own rows, as those of earlier releases do.
  return mayState && !checkpoint ? (await import('./risk/stated.js')).statedCvar(problem) : undefined;
}

async function givenStart(
  problem: Problem,
  { start }: Settings,
  solvers: Solvers,
  deadline: Deadline,
): Promise<Float64Array | undefined> {
  if (!start) return undefined;
  const first = withWholeBounds(problem.first);
  const { x, violation } = takePlan(first, start, 'The option start', VIOLATION);
  if (!violation) return clamp(x, first.columnLower, first.columnUpper);
  const nearest = await (await import('./nearest-plan.js')).nearestPlan(first, x, solvers, deadline);
  const fate = nearest ? 'moved to the nearest plan that meets the first stage' : 'not used';
  solvers.warnings.add(`The starting point was ${fate}: ${violation}.`);
  return nearest;
}
