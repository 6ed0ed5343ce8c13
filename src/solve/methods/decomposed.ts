import { LShapedMethod } from '../../lshaped/method.js';
import type { CheckpointFile } from '../../lshaped/progress/checkpoint.js';
import { tolerating } from '../../lshaped/progress/checkpoint.js';
import { withWholeBounds } from '../../model/linear-program.js';
import type { Problem } from '../../model/problem.js';
import type { Risk } from '../risk/problems.js';
import type { Chosen } from '../strategy/choose.js';
import type { Conclusion, DecomposedForm, Objective, Task } from './task.js';
import { startIn } from './task.js';

/** What the L-shaped method would work on, with the checkpoint that it goes on from and saves to. */
export interface Decomposed extends DecomposedForm {
  readonly checkpoint?: CheckpointFile;
}

export async function decompose({ problem: given, objective, settings, solvers }: Task): Promise<Decomposed> {
  const plain: DecomposedForm = { problem: given, cuts: settings.cuts };
  const form = objective && settings.method !== 'extensive' ? objective.decomposed(settings) : plain;
  const problem = { ...form.problem, first: withWholeBounds(form.problem.first) };
  if (!settings.checkpoint) return { ...form, problem };
  const file = await solvers.platform.openCheckpoint(settings.checkpoint, form.mark?.(problem) ?? problem);
  return { ...form, problem, checkpoint: tolerating(file, solvers.warnings) };
}

/** The L-shaped method at work on a task. A later solve goes on from the cuts of an earlier one. */
export interface OpenMethod {
  solve(start: Float64Array | undefined): Promise<Conclusion>;
  dispose(): Promise<void>;
}

/** What a solve may take from earlier ones, in place of opening its own. */
export interface Memory {
  tail(problem: Problem, risk: Risk): Objective;
  readonly open: typeof openDecomposed;
}

export async function openDecomposed(
  task: Task,
  { problem, solve, wrap, restate, checkpoint, start: findStart }: Decomposed,
  chosen: ReturnType<Chosen['decomposition']>,
): Promise<OpenMethod> {
  const { solvers, progress } = task;
  const { backend } = solvers;
  if (chosen.nested) return { solve: () => solvers.platform.solveAsTree(task), dispose: () => Promise.resolve() };
  if (solve) {
    return {
      solve: async (start) => ({
        ending: await solve({ ...task, start }, chosen.techniques.groups),
        method: 'lshaped',
        backend: backend.name,
      }),
      dispose: () => Promise.resolve(),
    };
  }
  const openOracle = wrap?.(solvers.openOracle, backend) ?? solvers.openOracle;
  const method = await LShapedMethod.open(problem, { ...chosen, backend, openOracle, checkpoint }, progress);
  return {
    async solve(given) {
      const start = given ?? (await findStart?.(task));
      progress.bounds.incumbent = startIn(problem, { ...task, start: progress.bounds.incumbent });
      const before = progress.proof;
      const ending = await method.solve(progress, startIn(problem, { ...task, start }));
      if (restate && progress.proof && progress.proof !== before) progress.proof = restate(progress.proof);
      return { ending, method: 'lshaped', backend: backend.name };
    },
    dispose: () => method.dispose(),
  };
}
