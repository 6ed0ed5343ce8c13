import type { Evaluation } from '../../recourse/oracle.js';
import type { Decomposition } from '../decomposition.js';
import type { MasterSolution } from '../master/solution.js';
import type { Proof } from '../../base/progress/proof.js';

/** Where a search begins. */
export interface Start {
  /** A point that meets the first stage's rows and bounds. */
  readonly x?: Float64Array;
  readonly radius?: number;
  /** A proven bound on the optimum. */
  readonly bound: number;
  /** The duals that prove it. */
  readonly proof?: Proof;
}

/** The next point to evaluate, with a proven bound on the optimum, or the reason that there is none. */
export type Proposal =
  | { readonly status: 'optimal'; readonly x: Float64Array; readonly bound: number }
  | Exclude<MasterSolution, { status: 'optimal' }>;

/** Chooses the points of the loop. Whatever it does, a bound and an infeasibility hold for the whole first stage. */
export interface Stabilizer {
  propose(): Promise<Proposal>;
  /** Hears the value at the last point, which is `Infinity` if a scenario was infeasible. The bounds know it already. */
  observe(x: Float64Array, value: number, evaluation: Evaluation): void;
  /** How far from the best point it looks, for a resumed search to start from. */
  readonly radius?: number;
  /** How far it has mostly stepped, for the search of a like problem. */
  readonly usualStep?: number;
}

/** The textbook method: each point is the master's optimum, after the starting point if there is one. */
export function unstabilized(decomposition: Decomposition, start?: Float64Array): Stabilizer {
  let pending = start;
  return {
    propose: async () => (pending ? { status: 'optimal', x: pending, bound: -Infinity } : decomposition.solveMaster()),
    observe() {
      pending = undefined;
    },
  };
}
