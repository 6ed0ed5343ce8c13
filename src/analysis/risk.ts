import { InputError } from '../model/errors.js';
import type { Problem } from '../model/problem.js';
import type { SolveOptions } from '../lshaped/options.js';
import { settle } from '../lshaped/options.js';
import type { Platform } from '../lshaped/platform.js';
import type { Result } from '../lshaped/result.js';
import { prepare, solveExpectation } from '../lshaped/solve.js';

/** Solves a problem for its mean. */
export async function solveWithRisk(platform: Platform, problem: Problem, options?: SolveOptions): Promise<Result> {
  const began = performance.now();
  const settings = settle(options);
  if (settings.cvar !== undefined) throw new InputError('The option cvar is not supported.');
  return solveExpectation(await prepare(problem, settings), settings, platform, began);
}
