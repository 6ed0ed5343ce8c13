import { maxNorm } from '../../sparse/matrix.js';
import type { DualVisitor, SweepDuals } from '../duals.js';
import type { FeasibilityCut } from '../oracle.js';
import { CANCELLATION } from '../tolerances.js';

/**
 * A slope below this share of the largest comes from duals that are zero but for rounding. Its own terms cannot show that,
 * and the master would flee the cut along it.
 */
const DUAL_ROUNDING = 1e-13;

/** A mean over all scenarios. `sizes` are the sums of the magnitudes of the terms of each slope. */
interface Mean extends Pick<FeasibilityCut, 'intercept' | 'slope' | 'rows'> {
  readonly sizes: Float64Array;
  readonly duals?: SweepDuals;
}

/**
 * The feasibility cut that says that some linking rows cannot be met. Its largest slope is 1, as the master holds it, so that
 * the master's multiplier weighs its duals as they are.
 */
export function meanCut({ intercept, slope: sums, sizes, rows, duals }: Mean): FeasibilityCut {
  const noise = DUAL_ROUNDING * maxNorm(sizes);
  const slope = sums.map((entry, j) => (Math.abs(entry) < Math.max(CANCELLATION * sizes[j], noise) ? 0 : entry));
  const divisor = maxNorm(slope) || Math.abs(intercept) || 1;
  const visit = (scenario: number, group: number, visitor: DualVisitor): boolean =>
    duals?.visit(scenario, group, (row, dual) => {
      visitor(row, dual / divisor);
    }) ?? false;
  const across = duals && { bytes: duals.bytes, visit };
  return { scenario: 0, intercept: intercept / divisor, slope: slope.map((entry) => entry / divisor), rows, across };
}
