/** The most values that one factor's outcomes may store. Each takes 12 bytes. */
export const MAX_STORED_VALUES = 200_000_000;

/** By the custom of MPS files and LP solvers, a value this large is infinite. */
export const INFINITE = 1e20;
