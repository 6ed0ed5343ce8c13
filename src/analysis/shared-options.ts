/* The options of `solve` that each analysis takes too. They stand apart so that the command can list its flags without
 * loading any analysis. */

/** Those of `evaluate`. */
export const EVALUATE_OPTIONS = [
  'backend',
  'threads',
  'timeLimit',
  'relax',
  'sample',
  'seed',
  'sampling',
  'redis',
] as const;

/** Those of `analyze` and `saa`, which also solve. */
export const SOLVING_OPTIONS = [
  ...EVALUATE_OPTIONS,
  'method',
  'cuts',
  'feasibilityCuts',
  'stabilization',
  'gap',
] as const;
