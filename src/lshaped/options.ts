import type { LpBackend } from '../lp/backend.js';
import type { OpenOracle } from '../recourse/oracle.js';
import type { CheckpointFile } from './progress/checkpoint.js';

/** How the method is to run. `SolveOptions` describes the choices. */
export interface MethodOptions {
  /** Solves the master. */
  readonly backend: LpBackend;
  readonly openOracle: OpenOracle;
  readonly cuts: 'auto' | 'single' | 'multi' | number;
  readonly feasibilityCuts: 'first' | 'all';
  readonly stabilization: 'auto' | 'none' | 'trust-region';
  readonly gap: number;
  /** A point that meets the first stage's rows and bounds. */
  readonly start?: Float64Array;
  readonly checkpoint?: CheckpointFile;
}
