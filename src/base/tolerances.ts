/* The tolerances by which every method compares its bounds. Each is relative to the size of the objective. */

/** An objective below this share of its terms has cancelled. The default gap of that share is the LPs' own 1e-9. */
export const CANCELLED_OBJECTIVE = 1e-3;

/** A lower bound may pass the upper by this much. More means that a cut is wrong, and the solve stalls. */
export const CROSSING = 1e-7;

/** Values this near are equal but for rounding: two bounds, or a cut and the master's estimate. */
export const ROUNDING = 1e-12;
