/* The tolerances of the method. Each is relative to the sizes of the terms that it compares. */

export { ROUNDING } from '../base/tolerances.js';

/** A search that would otherwise stall takes any cut that is higher by this much, which is a few of its last bits. */
export const FINEST = 1e-15;

/** The weight of the cuts' terms among the objective's. They set its rounding, but a huge penalty swells them unpaid. */
export const CUT_TERMS = 1e-3;

/** What is left of a sum of cuts' terms that should cancel. Left in the master, it would pass for data. */
export const NOISE = 1e-13;

/** Slopes that differ by less than this share of their largest entry are the same: the cuts are parallel. */
export const PARALLEL = 1e-10;

/** A slope this far below the largest of its cut is noise, and is dropped where a bound can make up for it. */
export const NEGLIGIBLE_SLOPE = 1e-11;

/** A retired cut returns to the master when it is violated by more than this, which is the master's own tolerance. */
export const VIOLATION = 1e-9;

/** The objective falls along a ray only if it does so by more than this: less could be the error of the duals. */
export const DESCENT = 1e-8;

/** The most that a scenario's rows are widened when the master cannot meet a feasibility cut any more closely. */
export const WIDEST_ROW_TOLERANCE = 2e-7;

/** A first-stage integer column this near to a whole number is rounded to it. */
export const INTEGRALITY = 1e-7;

/** A value whose rounding error passes this share of it cannot be optimal within any usual gap. */
export const LOST_VALUE = 1e-5;

/** A slope this many times another's leaves too few digits in their difference, and so do terms this many times their sum. */
export const STEEP = 1e3;

/** The terms of a cut from a far bound count as its noise only up to this many times its intercept. */
export const FAR_REFERENCE = 1e5;

/** A projection meets a row this closely, which leaves room for moving the point inside its bounds. */
export const PROJECTED = 1e-11;

/** A normal with less than this outside the span of the active ones depends on them. */
export const DEPENDENT = 1e-9;

/** One with less than this has lost two digits of its orthogonality to them. */
export const CANCELLED_NORMAL = 1e-2;

/** A row is weakened by this share of its terms before it is rounded, which is more than the errors of the cuts behind it. */
export const ROUNDING_MARGIN = 1e-9;

/** Pieces cannot agree on a first stage only if they miss by more than this: less could be the error of their searches. */
export const DISAGREEMENT = 1e-8;
