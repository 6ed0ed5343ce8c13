import type { Ending } from '../../lshaped/progress/ending.js';
import type { Progress } from '../../lshaped/progress/progress.js';
import type { Problem } from '../../model/problem.js';
import type { Settings } from '../options.js';
import type { Solvers } from '../solvers.js';

/** What a method is given. */
export interface Task {
  /** A minimisation with discrete factors. */
  readonly problem: Problem;
  readonly settings: Settings;
  readonly solvers: Solvers;
  /** Takes the plans and the bounds that the method finds. */
  readonly progress: Progress;
  /** A first stage to try first, which meets its rows and bounds. */
  readonly start: Float64Array | undefined;
}

/** How a task ended, and the method and the backend that it ended on. */
export interface Conclusion {
  readonly ending: Ending;
  readonly method: 'lshaped' | 'extensive';
  readonly backend: string;
}
