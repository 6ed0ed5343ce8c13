import type { SolveOptions } from '../lshaped/options.js';
import { settle } from '../lshaped/options.js';
import type { Platform } from '../lshaped/platform.js';
import type { SolveResult } from '../lshaped/result.js';
import { prepare, solveExpectation } from '../lshaped/solve.js';
import type { Problem } from '../model/problem.js';

/** Solves a problem for its mean or, under the option `cvar`, for a blend of its mean and its worst outcomes. */
export async function solveWithRisk(
  platform: Platform,
  problem: Problem,
  options?: SolveOptions,
): Promise<SolveResult> {
  const began = performance.now();
  const settings = settle(options);
  const prepared = await prepare(problem, settings);
  const { cvar, cvarWeight } = settings;
  if (cvar === undefined) return solveExpectation(prepared, settings, platform, began);
  return (await import('./cvar/solve.js')).solveCvar(prepared, { cvar, cvarWeight }, settings, platform, began);
}
