import { isNative } from '../../lp/backends/native/types.js';
import { solveLShaped } from '../../lshaped/method.js';
import { withWholeBounds } from '../../model/linear-program.js';
import type { Conclusion, Task } from './task.js';

/** Solves a task by the L-shaped method. */
export async function solveDecomposed(task: Task): Promise<Conclusion> {
  const { settings, solvers, progress, start } = task;
  const { backend, openOracle, platform } = solvers;
  const problem = { ...task.problem, first: withWholeBounds(task.problem.first) };
  const checkpoint = settings.checkpoint ? await platform.openCheckpoint(settings.checkpoint, problem) : undefined;
  const blended = settings.cvar !== undefined;
  // A checkpoint, a cluster and a tail all go by groups of whole scenarios, and only the native sweep is cheap to call.
  const byScenario = checkpoint !== undefined || settings.redis !== undefined || blended;
  const splits = isNative(backend) && settings.cuts === 'auto' && settings.stabilization !== 'none' && !byScenario;
  const options = { ...settings, backend, openOracle, checkpoint, start, blended, splits };
  const ending = await solveLShaped(problem, options, progress);
  return { ending, method: 'lshaped', backend: backend.name };
}
