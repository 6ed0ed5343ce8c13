import { chooseAlgorithm, outlineOf } from '../../lp/algorithm.js';
import type { Hints, LpBackend } from '../../lp/backend.js';
import { isNative } from '../../lp/backends/native/types.js';
import { solvePresolved } from '../../lp/presolve/solve.js';
import type { VerifiedSolution } from '../../lp/verification/verifier.js';
import { verdict } from '../../lshaped/loop.js';
import type { Ending } from '../../lshaped/progress/ending.js';
import { NO_WHOLE_PLAN, stalled, UNBOUNDED } from '../../lshaped/progress/ending.js';
import { timed } from '../../base/progress/profile.js';
import type { Progress } from '../../base/progress/progress.js';
import { solveMeanValue } from '../../lshaped/stabilization/start.js';
import { buildEquivalent } from '../../model/derived/extensive.js';
import type { LinearProgram } from '../../model/linear-program.js';
import { boundWithoutRows } from '../../model/linear-program.js';
import type { Problem } from '../../model/problem.js';
import { Deadline, unlessStopped } from '../../base/deadline.js';
import { concatenate } from '../../sparse/matrix.js';
import { needOf } from '../solvers.js';
import type { Conclusion, Task } from './task.js';
import type { WholeTask } from './whole.js';
import { conflictOf, inWholeForm, offerPoint, offerProof } from './whole.js';

/** The seconds that a solve which was stopped with no bound may still spend on one. */
const LAST_BOUND_SECONDS = 0.2;

/** What solves an equivalent, and how. */
export interface Approach extends Omit<Hints, 'gap' | 'start'> {
  /** The default is the chosen one, if it can solve the program. */
  readonly backend?: LpBackend;
  /** Whether our barrier method has a try first. */
  readonly barrier?: boolean;
}

/** One solve of a program. */
type Run = Omit<Hints, 'gap'> & { readonly backend: LpBackend };

/** Solves a task as one program, its deterministic equivalent. */
export async function solveExtensive(given: Task, { barrier, ...approach }: Approach): Promise<Conclusion> {
  const task = inWholeForm(given);
  const { problem, solvers, progress, start } = task;
  progress.enter('equivalent');
  const program = await unlessStopped(buildEquivalent(problem, progress.deadline));
  const backend = approach.backend ?? (program ? await solvers.backendFor(needOf(program)) : solvers.backend);
  if (program && start && !progress.bounds.incumbent) await tryStart(task, program, backend, start);
  const bracketed = program && barrier ? await bracket(task, program) : undefined;
  const ending = program
    ? (bracketed ?? (await solveWhole(task, program, { ...approach, start, backend })))
    : ({ status: 'stopped' } as const);
  if (ending.status === 'stopped') await raiseLastBound(given.problem, program, solvers.backend, progress);
  return { ending, method: 'extensive', backend: backend.name };
}

/** Solves a linear task by the barrier method. If that leaves a gap before the deadline, only its plan and its bound remain. */
export async function solveByBarrier(given: Task): Promise<Conclusion | undefined> {
  const task = inWholeForm(given);
  const { problem, solvers, progress } = task;
  progress.enter('equivalent');
  const program = await unlessStopped(buildEquivalent(problem, progress.deadline));
  const ending = program ? await bracket(task, program) : ({ status: 'stopped' } as const);
  if (ending?.status === 'stopped') await raiseLastBound(given.problem, program, solvers.backend, progress);
  return ending && { ending, method: 'extensive', backend: solvers.backend.name };
}

/** Narrows the bounds by the barrier method. Gives an ending if they meet or a limit is reached. */
async function bracket(task: WholeTask, program: LinearProgram): Promise<Ending | undefined> {
  const { problem, solvers, progress, settings } = task;
  const { bounds, deadline, profile } = progress;
  const { backend } = solvers;
  if (!isNative(backend)) return undefined;
  const choice = chooseAlgorithm(backend, outlineOf(program));
  const { bracketByBarrier } = await import('../../lp/barrier.js');
  const mostWork = choice.algorithm === 'barrier' ? choice.mostWork : Number.MAX_VALUE;
  const request = { gap: settings.gap, constant: problem.constant, mostWork, threads: solvers.threads, deadline };
  const { values, bound, duals, reducedCosts } = await timed(profile, 'master', () =>
    bracketByBarrier(backend, program, request),
  );
  profile.master.solves++;
  if (values) offerPoint(task, program, values);
  bounds.raise(problem.constant + bound);
  if (duals && reducedCosts) offerProof(task, { bound, duals, reducedCosts });
  if (bounds.met) await progress.completeIteration();
  return verdict(bounds) ?? progress.interruption();
}

async function solveTimed(
  task: WholeTask,
  program: LinearProgram,
  { backend, ...hints }: Run,
): Promise<VerifiedSolution> {
  const { progress, problem, settings } = task;
  const { profile, deadline } = progress;
  // A backend's gap leaves out the constant, so it is only safe to ask for one when there is none.
  const gap = problem.constant ? 0 : settings.gap;
  const limits = { ...deadline.limits, ...hints, gap };
  const solution = await timed(profile, 'master', () => solvePresolved(backend, program, limits));
  profile.master.solves++;
  profile.master.pivots += solution.pivots;
  const values = solution.status !== 'infeasible' && solution.status !== 'unbounded' ? solution.values : undefined;
  if (values) offerPoint(task, program, values);
  return solution;
}

/** With the first stage fixed, the equivalent gives the value of that plan. */
async function tryStart(task: WholeTask, program: LinearProgram, backend: LpBackend, x: Float64Array): Promise<void> {
  const [columnLower, columnUpper] = [program.columnLower, program.columnUpper].map((bounds) =>
    concatenate(x, bounds.subarray(x.length)),
  );
  await solveTimed(task, { ...program, columnLower, columnUpper }, { backend });
}

async function solveWhole(task: WholeTask, program: LinearProgram, approach: Run): Promise<Ending> {
  const { problem, progress } = task;
  const { bounds } = progress;
  const solution = await solveTimed(task, program, approach);
  if (solution.status === 'failed')
    return stalled(`The deterministic equivalent could not be solved: ${solution.reason}.`);
  if (solution.status === 'unbounded') return UNBOUNDED;
  if (solution.status === 'infeasible') {
    if (bounds.incumbent) return stalled('The deterministic equivalent was called infeasible, though a plan meets it.');
    const conflict = conflictOf(task, solution.dualRay);
    const unexplained = conflict.rows.length + conflict.origins.length === 0;
    return unexplained ? NO_WHOLE_PLAN : { status: 'infeasible', conflict };
  }
  bounds.raise(problem.constant + (solution.bound ?? -Infinity));
  if (solution.status === 'stopped') return verdict(bounds) ?? { status: 'stopped' };
  offerProof(task, solution);
  await progress.completeIteration();
  return (
    verdict(bounds) ?? stalled('Rounding leaves the bounds of the deterministic equivalent further apart than the gap.')
  );
}

/** A backend has no bound until it has solved the whole relaxation. The mean-value problem may give one in a moment. */
async function raiseLastBound(
  problem: Problem,
  program: LinearProgram | undefined,
  backend: LpBackend,
  { bounds, profile }: Progress,
): Promise<void> {
  if (bounds.lower > -Infinity) return;
  const deadline = new Deadline({ timeLimit: LAST_BOUND_SECONDS });
  bounds.raise((await solveMeanValue(problem, { backend }, { deadline, profile })).bound);
  if (program && bounds.lower === -Infinity) bounds.raise(problem.constant + boundWithoutRows(program));
}
