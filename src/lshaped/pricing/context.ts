import { throwIfReached } from '../../base/deadline.js';
import type { Progress } from '../../base/progress/progress.js';
import type { LpLimits } from '../../lp/backend.js';
import type { Box } from '../../lp/reduced-costs.js';
import type { VerifiedSolution } from '../../lp/verification/verifier.js';
import type { PieceSolver, PieceTools } from '../../recourse/pieces/solver.js';
import { nodesWithin } from '../../recourse/pieces/solver.js';
import type { Piece, Pieces } from '../../recourse/pieces/split.js';
import { pick } from '../../sparse/matrix.js';
import { ROUNDING, VIOLATION } from '../tolerances.js';
import type { Points } from './points.js';

/** A search may take this many nodes times the size of its piece, and no fewer nodes than the second. */
const [SEARCH_WORK, FEWEST_NODES] = [1e7, 100];

/** A range of more than the first times a column's size stands in for an endless one, and counts as only the second. */
const [FAR_WIDTH, NEAR_WIDTH] = [1e4, 10];

/** What branch-and-price is given. */
export interface PricingTask {
  readonly split: Pieces;
  readonly tools: PieceTools;
  readonly progress: Progress;
  /** The objective's constant, and the least amount of money that the model tells apart. */
  readonly constant: number;
  readonly leastAmount: number;
  /** Takes a feasible point of the equivalent as a plan. */
  readonly offer: (values: Float64Array) => void;
}

/** What its parts share. */
export interface Context extends PricingTask {
  readonly points: readonly Points[];
  readonly solver: PieceSolver;
  /** For each column of the first stage, a length that stands in for its range where that has no end. */
  readonly extents: Float64Array;
}

/** The absolute gap at which the search will end, as far as can be told. It is never so small that rounding decides. */
export function toleranceOf({ progress: { bounds }, leastAmount }: Context): number {
  const size = Math.max(leastAmount, Math.abs(bounds.incumbent ? bounds.upper : bounds.lower));
  return Math.max(bounds.incumbent ? bounds.tolerance : Math.max(bounds.gap, VIOLATION) * size, ROUNDING * size);
}

/** The length of a column's range in a box, as far as it is likely to matter. Its extent if that is 0 or has no end. */
export function widthOf({ extents }: Context, { lower, upper }: Box, column: number): number {
  const width = upper[column] - lower[column];
  if (!(width > 0 && width < Infinity)) return extents[column];
  const size = Math.max(extents[column], lower[column], -upper[column]);
  return width > FAR_WIDTH * size ? NEAR_WIDTH * size : width;
}

/** The bounds of a piece's copies, within a box of the first stage. */
export function boxOf({ tenders }: Piece, { lower, upper }: Box): Box {
  return { lower: pick(lower, tenders), upper: pick(upper, tenders) };
}

export function nodeLimitOf({ program }: Piece): number {
  return Math.max(FEWEST_NODES, nodesWithin(SEARCH_WORK, program));
}

/** Solves a linear program as the master's work. Throws `Stopped` at the deadline. */
export async function solveLinear(
  progress: Progress,
  solve: (limits: LpLimits) => Promise<VerifiedSolution>,
): Promise<VerifiedSolution> {
  const solution = await progress.solveAsMaster(() => solve(progress.deadline.limits));
  throwIfReached(progress.deadline);
  return solution;
}
