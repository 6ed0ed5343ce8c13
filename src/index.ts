import { solveWithRisk } from './analysis/risk.js';
import type { SolveOptions } from './lshaped/options.js';
import type { Result } from './lshaped/result.js';
import type { Problem } from './model/problem.js';
import { nodePlatform } from './node.js';

export { readModel } from './io/read.js';
export { InputError } from './model/errors.js';
export type { Problem, Result, SolveOptions };

/** Solves a two-stage stochastic program. Every outcome is a status; only bad input throws, as an `InputError`. */
export function solve(problem: Problem, options?: SolveOptions): Promise<Result> {
  return solveWithRisk(nodePlatform, problem, options);
}
