/* The tolerances of the methods for many stages. Each is relative to the sizes of the terms that it compares. */

/** A cut that lifts a cost to go by less than this is within the error of the solves that it came from. */
export const LIFT = 1e-11;

/** Along a ray, a cut is steeper than those before it only by more than this, which is the error of checked duals. */
export const STEEPER = 1e-9;

/** A cut this near to the highest at a node's optimum may bind there. */
export const BINDING = 1e-9;

/** A subtree is left alone once its own bounds are within this share of the gap. Its weight is at most 1. */
export const CLOSED_SHARE = 0.5;

/** A slope that has cancelled to this share of its terms is zero. Left in a cut, it would pass for data. */
export const CANCELLED_SLOPE = 1e-12;

/** Probability that is left over by rounding when a tail is filled, as a share of that tail. */
export const TAIL_ROUNDING = 1e-12;
