import type { LpBackend } from '../lp/backend.js';
import type { OpenOracle } from '../recourse/oracle.js';
import type { CheckpointFile } from './progress/checkpoint.js';

/** How the method is to run. `SolveOptions` describes the choices. */
export interface MethodOptions {
  /** Solves the master. */
  readonly backend: LpBackend;
  readonly openOracle: OpenOracle;
  readonly cuts: 'auto' | 'single' | 'multi' | number;
  readonly feasibilityCuts: 'auto' | 'first' | 'all';
  readonly stabilization: 'auto' | 'none' | 'trust-region' | 'level';
  /** Whether the oracle blends the recourse with its tail, so that the problem's own data do not give the objective. */
  readonly blended: boolean;
  /** Whether independent blocks of the second stage may have oracles and thetas of their own. */
  readonly splits: boolean;
  readonly gap: number;
  /** A point that meets the first stage's rows and bounds. */
  readonly start?: Float64Array;
  readonly checkpoint?: CheckpointFile;
}
