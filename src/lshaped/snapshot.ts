import type { Cut } from './cut-pool.js';

/** All that a solve needs in order to go on. Values are those of the minimisation that the method works on. */
export interface Snapshot {
  readonly iterations: number;
  /** The number of groups that the cuts belong to, which is at most that of the scenarios. */
  readonly groups: number;
  /** Those in the master, and those retired to the pool. A cut's `group` is below `groups`, or -1 for feasibility. */
  readonly activeCuts: readonly Cut[];
  readonly retiredCuts: readonly Cut[];
  /** The best first stage, whose value is `upper`. Without one, `upper` is `Infinity`. */
  readonly incumbent: Float64Array | undefined;
  readonly upper: number;
  /** `-Infinity` with no bound. */
  readonly lower: number;
  /** The trust region's radius, where there is one. */
  readonly radius: number | undefined;
}
