// Solves a problem whose blocks are subtrees by the nested method, on the tree that its equivalent shows.
import { unlessStopped } from '../../base/deadline.js';
import type { Progress } from '../../base/progress/progress.js';
import { sweepsNodes } from '../../lp/backends/native/node-types.js';
import { verdict } from '../../lshaped/loop.js';
import { stalled } from '../../lshaped/progress/ending.js';
import { buildEquivalent } from '../../model/derived/extensive.js';
import { findNesting } from '../../model/derived/nesting.js';
import { sizeOf } from '../../model/linear-program.js';
import { leastAmount } from '../../model/money.js';
import { Handover } from '../../multistage/methods/handover.js';
import { sizeOfTree } from '../../multistage/model/topology.js';
import { solveGraph } from '../../multistage/solve.js';
import type { TreeConclusion, TreeTask } from '../../solve/platform.js';
import { LARGEST_EQUIVALENT } from '../../solve/strategy/route.js';
import { LEAST_NESTED_NODE } from '../../solve/strategy/traits.js';
import { graphOf } from './graph.js';

/** A gap that is wider than the objective tells nothing of the work that is left, but is waited out for only so many passes. */
const BLIND_PASSES = 5;
/** With fewer rows and entries in a node on average, making the nodes and their cuts takes as long as the barrier method. */
const PAYING_NODE = 200;

/**
 * Gives the task the plans and the bounds of the graph. It stalls where the equivalent looks like less work, and also at a proof
 * that there is no optimum, so that the equivalent explains the cause in the problem's own names.
 */
export async function solveAsTree({ problem, settings, solvers, progress }: TreeTask): Promise<TreeConclusion> {
  const { bounds, deadline, profile } = progress;
  const program = await unlessStopped(buildEquivalent(problem, deadline));
  const stopped = { ending: { status: 'stopped' }, method: 'lshaped', backend: solvers.backend.name } as const;
  if (!program) return stopped;
  const [width, least] = [problem.first.cost.length, leastAmount(problem)];
  const nesting = findNesting(program.matrix, LEAST_NESTED_NODE, width);
  const size = program.matrix.rows + program.matrix.values.length;
  if (size < PAYING_NODE * nesting.parents.length && sizeOf(program) <= LARGEST_EQUIVALENT)
    return { ...stopped, ending: stalled('The nodes of the tree are too small to be solved apart.') };
  const graph = graphOf(program, problem.constant, nesting);
  if (deadline.reached) return stopped;

  let inner: Progress | undefined;
  const takeBounds = (): void => {
    const { incumbent, upper = Infinity, lower = -Infinity } = inner?.bounds ?? {};
    if (incumbent) bounds.offer(incumbent.slice(0, width), upper, Math.max(Math.abs(problem.constant), least));
    bounds.raise(lower);
  };
  const follow = (own: Progress): void => {
    inner = own;
    const handover = new Handover(sizeOfTree(graph), sweepsNodes(solvers.backend));
    own.onIteration(() => {
      takeBounds();
      const telling = bounds.upper - bounds.lower < Math.abs(bounds.upper) || own.iterations >= BLIND_PASSES;
      if (handover.isDue(own) && telling) own.handsOver = () => true;
      return progress.completeIteration();
    });
  };
  progress.enter('iterations');
  const { backend, threads, gap, signal } = settings;
  const options = { backend, threads, gap, signal, timeLimit: deadline.limits.timeLimit };
  const result = await solveGraph(solvers.platform, graph, options, { follow, forced: { handover: false } });
  profile.sweeps.solves += result.profile.solves;
  profile.sweeps.pivots += result.profile.pivots;
  takeBounds();
  if (!['optimal', 'time-limit', 'aborted'].includes(result.status)) bounds.retract();
  const ending = verdict(bounds) ?? progress.interruption() ?? stalled('The nested method found no optimum.');
  return { ending, method: result.method === 'extensive' ? 'extensive' : 'lshaped', backend: result.backend };
}
