// Solves a problem whose blocks are subtrees by the nested method, on the tree that its equivalent shows.
import { unlessStopped } from '../../base/deadline.js';
import type { Progress } from '../../base/progress/progress.js';
import { verdict } from '../../lshaped/loop.js';
import { stalled } from '../../lshaped/progress/ending.js';
import { buildEquivalent } from '../../model/derived/extensive.js';
import { findNesting } from '../../model/derived/nesting.js';
import { leastAmount } from '../../model/money.js';
import { solveGraph } from '../../multistage/solve.js';
import type { TreeConclusion, TreeTask } from '../../solve/platform.js';
import { LEAST_NESTED_NODE } from '../../solve/strategy/traits.js';
import { graphOf } from './graph.js';

/**
 * Gives the task the plans and the bounds of the graph. Where those do not meet it stalls, even at a proof that there is no
 * optimum, so that the equivalent explains the cause in the problem's own names.
 */
export async function solveAsTree({ problem, settings, solvers, progress }: TreeTask): Promise<TreeConclusion> {
  const { bounds, deadline, profile } = progress;
  const program = await unlessStopped(buildEquivalent(problem, deadline));
  const stopped = { ending: { status: 'stopped' }, method: 'lshaped', backend: solvers.backend.name } as const;
  if (!program) return stopped;
  const [width, least] = [problem.first.cost.length, leastAmount(problem)];
  const graph = graphOf(program, problem.constant, findNesting(program.matrix, LEAST_NESTED_NODE, width));
  if (deadline.reached) return stopped;

  let inner: Progress | undefined;
  const takeBounds = (): void => {
    const { incumbent, upper = Infinity, lower = -Infinity } = inner?.bounds ?? {};
    if (incumbent) bounds.offer(incumbent.slice(0, width), upper, Math.max(Math.abs(problem.constant), least));
    bounds.raise(lower);
  };
  const follow = (own: Progress): void => {
    inner = own;
    own.onIteration(() => {
      takeBounds();
      return progress.completeIteration();
    });
  };
  progress.enter('iterations');
  const { backend, threads, gap, signal } = settings;
  const options = { backend, threads, gap, signal, timeLimit: deadline.limits.timeLimit };
  const result = await solveGraph(solvers.platform, graph, options, { follow });
  profile.sweeps.solves += result.profile.solves;
  profile.sweeps.pivots += result.profile.pivots;
  takeBounds();
  const limited = result.status === 'time-limit' || result.status === 'aborted';
  if (!limited && result.status !== 'optimal') bounds.retract();
  const ending = verdict(bounds) ?? (limited ? stopped.ending : stalled('The nested method found no optimum.'));
  return { ending, method: result.method === 'extensive' ? 'extensive' : 'lshaped', backend: result.backend };
}
