/* Below these sizes a solve takes less time than the presolve needs to warm up. */

/** The rows of a program that is solved once. */
export const FEWEST_ROWS = 4000;

/** The rows of a second stage, which is solved for every scenario at every point. */
export const FEWEST_RECOURSE_ROWS = 200;
