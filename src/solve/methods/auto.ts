import { rowsOfEquivalent } from '../../model/derived/extensive.js';
import { hasIntegers } from '../../model/linear-program.js';
import type { Route } from '../strategy/choices.js';
import type { Chosen } from '../strategy/choose.js';
import { chooseStrategy } from '../strategy/choose.js';
import type { Decomposed } from './decomposed.js';
import { decompose, openDecomposed } from './decomposed.js';
import { solveByBarrier, solveExtensive } from './extensive.js';
import { Handover } from './handover.js';
import type { Conclusion, Task } from './task.js';

/** Where our own barrier method fails, that of HiGHS overtakes the simplex method at about this many rows. */
const INTERIOR_ROWS = 25_000;
/** A gap this wide leaves room for a MIP solver's own tolerances. */
const COARSE_GAP = 1e-5;

/** The strategy of a task, and what the L-shaped method would work on. */
export async function planTask(task: Task): Promise<{ strategy: Chosen; decomposed: Decomposed }> {
  const { problem, settings, solvers, objective } = task;
  const decomposed = await decompose(task);
  const situation = {
    problem,
    settings,
    backend: solvers.backend,
    wrapped: objective !== undefined,
    direct: decomposed.direct,
  };
  const own = {
    ...situation,
    problem: decomposed.problem,
    settings: { ...settings, cuts: decomposed.cuts },
  };
  return { strategy: chooseStrategy(situation, own, decomposed.checkpoint?.saved?.groups), decomposed };
}

/**
 * Solves a task by the methods that its strategy names. Each keeps the plan and the bound of the one before. If the
 * equivalent fails, as for lack of memory, the L-shaped method has the last word.
 */
export async function solveTask(task: Task, open = openDecomposed): Promise<Conclusion> {
  const { problem, solvers, progress } = task;
  const { strategy, decomposed } = await planTask(task);
  progress.profile.strategy = strategy.shown;
  if (strategy.method === 'extensive') return solveExtensive(task, { barrier: strategy.equivalent === 'barrier' });
  const bracketed = strategy.method === 'barrier' ? await solveByBarrier(task) : undefined;
  if (bracketed) return bracketed;

  const method = strategy.priced
    ? (await import('./priced.js')).openPriced(task, strategy)
    : await open(task, decomposed, strategy.decomposition(solvers.warnings));
  try {
    progress.handsOver = new Handover(problem, strategy, progress).isDue;
    const first = await method.solve(task.start);
    progress.handsOver = undefined;
    const { status } = first.ending;
    const ended = (status !== 'stopped' && status !== 'stalled') || progress.deadline.reached;
    if (ended || strategy.handover === 'never') return first;

    strategy.shown.handover.reason += ` It did so after ${progress.iterations} iterations.`;
    const second = await solveEquivalent(task, strategy, status === 'stalled');
    if (second && second.ending.status !== 'stalled') return second;
    return status === 'stalled' ? first : await method.solve(progress.bounds.incumbent);
  } finally {
    await method.dispose();
  }
}

async function solveEquivalent(task: Task, route: Route, stalled: boolean): Promise<Conclusion | undefined> {
  const { problem, solvers, progress, settings } = task;
  const { first, second } = problem;
  if (hasIntegers(first) || hasIntegers(second)) {
    const backend = await solvers.quietlyFor('integer');
    // Given a plan that is merely good, HiGHS is slower to find the best. So a plan from the root alone is kept back.
    const start = settings.start !== undefined || progress.profile.nodes > 2 ? progress.bounds.incumbent : undefined;
    return backend && solveExtensive({ ...task, start }, { backend, coarse: settings.gap >= COARSE_GAP });
  }
  if (route.equivalent === 'barrier') {
    const bracketed = route.method === 'barrier' ? undefined : await solveByBarrier(task);
    // The loop was judged slow against the barrier method. Any other is likely to be slower still than the loop.
    if (bracketed || (route.handover === 'on slow progress' && !stalled)) return bracketed;
  }
  const large = rowsOfEquivalent(problem) > INTERIOR_ROWS;
  const interior = large ? await solvers.quietlyFor('interior') : undefined;
  return solveExtensive(task, { backend: interior ?? solvers.backend, interior: interior !== undefined });
}
