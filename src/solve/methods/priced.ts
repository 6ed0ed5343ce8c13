import { unlessStopped } from '../../base/deadline.js';
import { Progress } from '../../base/progress/progress.js';
import { solvePresolved } from '../../lp/presolve/solve.js';
import { withoutFarColumnBounds } from '../../lp/recovery/far-bounds.js';
import { verifyPoint } from '../../lp/verification/certificates.js';
import { verdict } from '../../lshaped/loop.js';
import type { PricingTask } from '../../lshaped/pricing/context.js';
import { solveLinear } from '../../lshaped/pricing/context.js';
import { branchAndPrice } from '../../lshaped/pricing/method.js';
import type { Ending } from '../../lshaped/progress/ending.js';
import { NO_WHOLE_PLAN, stalled, UNBOUNDED } from '../../lshaped/progress/ending.js';
import { buildEquivalent } from '../../model/derived/extensive.js';
import type { LinearProgram } from '../../model/linear-program.js';
import { leastAmount } from '../../model/money.js';
import type { PieceTools } from '../../recourse/pieces/solver.js';
import { nodesWithin, searchOnce } from '../../recourse/pieces/solver.js';
import { splitIntoPieces } from '../../recourse/pieces/split.js';
import { maxNorm } from '../../sparse/matrix.js';
import type { Route } from '../strategy/choices.js';
import type { OpenMethod } from './decomposed.js';
import type { Conclusion, Task } from './task.js';
import type { WholeTask } from './whole.js';
import { conflictOf, inWholeForm, offerPoint } from './whole.js';

/** The nodes after which the search of a piece makes cuts. */
const NODES_WITHOUT_CUTS = { never: 2 ** 30, 'when long': 40, 'at once': 0 };
/** The work of a first search of the whole equivalent, in nodes times its size. It takes about a second. */
const WHOLE_WORK = 3e7;
/** A bound is taken for infinity only at this many times the largest value in the relaxation. */
const REMOTE = 1e4;

/** Branch-and-price, on the pieces of a task's equivalent. */
export function openPriced(task: Task, route: Route): OpenMethod {
  const { cuts, feasibilityCuts, stabilization } = task.settings;
  for (const [name, value] of Object.entries({ cuts, feasibilityCuts, stabilization })) {
    if (value && value !== 'auto')
      task.solvers.warnings.add(`The option ${name} has no effect on integer recourse under this first stage.`);
  }
  return {
    solve: (start) => solveByPrices({ ...task, start }, route),
    dispose: () => Promise.resolve(),
  };
}

async function solveByPrices(given: Task, { scenarioCuts, wholeSearch }: Route): Promise<Conclusion> {
  const task = inWholeForm(given);
  const { problem, solvers, progress } = task;
  const { backend, threads } = solvers;
  const nodesWithoutCuts = NODES_WITHOUT_CUTS[scenarioCuts];
  const tools = { backend, threads, nodesWithoutCuts, integerBackend: () => solvers.backendFor('integer') };
  progress.enter('root');
  const ending = await unlessStopped(
    buildEquivalent(problem, progress.deadline).then((program) => search(task, program, tools, wholeSearch)),
  );
  const method = wholeSearch && progress.profile.nodes === 0 ? 'extensive' : 'lshaped';
  return { ending: ending ?? { status: 'stopped' }, method, backend: backend.name };
}

async function search(task: WholeTask, program: LinearProgram, tools: PieceTools, wholeFirst = false): Promise<Ending> {
  const { problem, progress, start } = task;
  const relaxation = { ...program, integer: undefined };
  const relaxed = await solveLinear(progress, (limits) => solvePresolved(tools.backend, relaxation, limits));
  if (relaxed.status === 'stopped') return relaxed;
  if (relaxed.status === 'failed') return stalled(`The relaxation could not be solved: ${relaxed.reason}.`);
  if (relaxed.status === 'infeasible') return { status: 'infeasible', conflict: conflictOf(task, relaxed.dualRay) };
  if (relaxed.status === 'unbounded') return seekAnyPlan(task, program, tools);
  progress.raise(problem.constant + relaxed.bound);
  const ending = wholeFirst ? await searchWhole(task, program, tools) : undefined;
  if (ending) return ending;
  const searchOn = (equivalent: LinearProgram): Promise<Ending> => {
    const priced: PricingTask = {
      split: splitIntoPieces(equivalent, problem.first.cost.length),
      tools,
      progress,
      constant: problem.constant,
      leastAmount: leastAmount(problem) || 1,
      offer(values) {
        if (values.some((value, j) => value < program.columnLower[j] || value > program.columnUpper[j])) return;
        offerPoint(task, program, values);
        progress.onNews?.();
      },
    };
    return branchAndPrice(priced, { relaxed, plan: start, names: problem.first.columnNames });
  };
  // Points at bounds that stand in for infinity would leave a master no digits for the others, which rays in their place do.
  const open = withoutFarColumnBounds(program, REMOTE * maxNorm(relaxed.values));
  const first = await searchOn(open ?? program);
  return open && first.status === 'stalled' ? searchOn(program) : first;
}

/** Gives our own search a short try at the whole equivalent. Its plan and its bound stay if that does not settle it. */
async function searchWhole(task: WholeTask, program: LinearProgram, tools: PieceTools): Promise<Ending | undefined> {
  const { problem, progress } = task;
  const { bounds } = progress;
  const limits = {
    tolerance: (bounds.gap * Math.abs(bounds.lower)) / 1.1,
    nodeLimit: nodesWithin(WHOLE_WORK, program),
  };
  const integer = program.integer ?? new Uint8Array(program.cost.length);
  const { bound, points } = await searchOnce({ ...program, integer }, limits, tools, progress);
  if (bound === Infinity) return NO_WHOLE_PLAN;
  for (const point of points) {
    const values = verifyPoint(program, point);
    if (values instanceof Float64Array) offerPoint(task, program, values);
  }
  await progress.completeIteration(problem.constant + bound);
  return verdict(bounds);
}

/** An integer program whose relaxation is unbounded is so itself, if it has any point. With no costs, the first is optimal. */
async function seekAnyPlan(task: WholeTask, program: LinearProgram, tools: PieceTools): Promise<Ending> {
  const { problem, settings, progress: outer } = task;
  const progress = new Progress({ ...settings, deadline: outer.deadline }, outer.profile);
  progress.onIteration(() => outer.completeIteration());
  progress.handsOver = outer.handsOver;
  const costless = { ...program, cost: new Float64Array(program.cost.length) };
  const own = { ...task, problem: { ...problem, constant: 0 }, progress, onPoint: undefined };
  const ending = await search(own, costless, tools);
  return ending.status === 'optimal' ? UNBOUNDED : ending;
}
