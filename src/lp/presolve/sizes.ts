/* Below these sizes a solve takes less time than the presolve needs to warm up. */

/** The rows of a program that is solved once. */
export const FEWEST_ROWS = 4000;

/** The rows of a second stage, which is solved for every scenario at every point. */
export const FEWEST_RECOURSE_ROWS = 200;

/** The native sweep is so quick that it repays a presolve only with this many rows, or with this many in all its solves. */
export const FEWEST_SWEPT_ROWS = 1000;
export const FEWEST_ROWS_IN_ALL = 1e6;
