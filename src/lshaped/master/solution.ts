import type { LinearProgram } from '../../model/linear-program.js';
import type { Cut, Origin } from './cut-pool.js';

/** The least of the model within the master's box. */
export interface MasterOptimum {
  readonly status: 'optimal';
  readonly x: Float64Array;
  /** The model's value at `x`, and a proven bound on it over the box. Both are -Infinity until every theta has a cut. */
  readonly value: number;
  readonly boxBound: number;
  /** A proven bound over the first stage's own bounds, from the same duals. A restricted master has none. */
  readonly bound: number;
  /** These begin with those of the first stage's rows and columns. */
  readonly duals: Float64Array;
  readonly reducedCosts: Float64Array;
}

/** The first-stage rows and the feasibility cuts that no point meets together. */
export interface Conflict {
  readonly rows: readonly number[];
  readonly origins: readonly Origin[];
}

export type MasterSolution =
  | MasterOptimum
  | { readonly status: 'unbounded'; readonly x: Float64Array; readonly direction: Float64Array }
  | { readonly status: 'infeasible'; readonly conflict: Conflict }
  | { readonly status: 'stopped' }
  | { readonly status: 'failed'; readonly reason: string };

/** How much lower the dual objective is with the first stage's own bounds in place of a box. */
export function gainBeyondBox(
  first: LinearProgram,
  box: Pick<LinearProgram, 'columnLower' | 'columnUpper'>,
  reducedCosts: Float64Array,
): number {
  let gain = 0;
  for (let j = 0; j < first.cost.length; j++) {
    if (reducedCosts[j] > 0) gain += reducedCosts[j] * (first.columnLower[j] - box.columnLower[j]);
    if (reducedCosts[j] < 0) gain += reducedCosts[j] * (first.columnUpper[j] - box.columnUpper[j]);
  }
  return gain;
}

/** What a dual ray weighs, among the first stage's rows and the `cuts` that follow them. */
export function conflictOf(first: LinearProgram, cuts: readonly Cut[], ray: Float64Array): Conflict {
  const { matrix, rowLower, rowUpper } = first;
  const rows = [...rowLower.keys()].filter((i) => ray[i] !== 0 || rowLower[i] > rowUpper[i]);
  const origins = cuts.flatMap(({ origin }, k) => (origin && ray[matrix.rows + k] !== 0 ? [origin] : []));
  return { rows, origins };
}
