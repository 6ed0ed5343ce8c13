import type { Progress } from '../base/progress/progress.js';
import type { LpBackend, LpLimits } from '../lp/backend.js';
import type { BackendLoaders } from '../lp/backends/load.js';
import type { CheckpointFile } from '../lshaped/progress/checkpoint.js';
import type { Ending } from '../lshaped/progress/ending.js';
import type { Problem } from '../model/problem.js';
import type { OracleSpec, RecourseOracle } from '../recourse/oracle.js';
import type { Settings } from './options.js';
import type { SolveResult } from './result/result.js';

/** Where and how an oracle should do its work. */
export interface OraclePlan {
  readonly backend: LpBackend;
  /** Whether the backend is one of the package's, which another thread can load by its name. */
  readonly builtIn: boolean;
  readonly threads: number;
  readonly redis?: string;
  /** Bound the wait for a cluster. */
  readonly limits?: LpLimits;
  /** Of the memory for stored bases. The default is all. */
  readonly share?: number;
}

/** What the nested method needs of a solve. `problem` is a minimisation, and `progress` takes its plans and bounds. */
export interface TreeTask {
  readonly problem: Problem;
  readonly settings: Settings;
  readonly solvers: { readonly platform: Platform; readonly backend: LpBackend };
  readonly progress: Progress;
}

export interface TreeConclusion extends Pick<SolveResult, 'method' | 'backend'> {
  readonly ending: Ending;
}

/** What differs between Node and a browser. The entry points supply it. */
export interface Platform {
  readonly backends: Partial<BackendLoaders>;
  /** The default number of threads. */
  readonly processors: number;
  /** Throws an `InputError` for a plan that it cannot serve. */
  createOracle(spec: OracleSpec, plan: OraclePlan): Promise<RecourseOracle>;
  /** Throws an `InputError` for a file that is damaged or belongs to another problem. */
  openCheckpoint(path: string, problem: Problem): Promise<CheckpointFile>;
  /** The nested method lies above this layer, and is loaded only for a problem whose blocks are subtrees. */
  solveAsTree(task: TreeTask): Promise<TreeConclusion>;
}
