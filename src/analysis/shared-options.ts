/* The options of `solve` that each analysis takes too. They stand apart so that the command can list its flags without
 * loading any analysis. */
import { wholeFrom } from '../model/validation/rules.js';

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

/** The rules of the options that only `saa` has. An interval needs two observations. */
export const SAA_RULES = { replications: wholeFrom(2), evaluation: wholeFrom(2) };
