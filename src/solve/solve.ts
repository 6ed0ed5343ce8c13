import type { Problem } from '../model/problem.js';
import { solveExpectation } from './expectation.js';
import type { SolveOptions } from './options.js';
import { settle } from './options.js';
import type { Platform } from './platform.js';
import { prepare } from './prepare.js';
import type { SolveResult } from './result.js';

/** Solves a problem for its mean or, under the option `cvar`, for a blend of its mean and its worst outcomes. */
export async function solve(platform: Platform, problem: Problem, options?: SolveOptions): Promise<SolveResult> {
  const began = performance.now();
  const settings = settle(options);
  const prepared = await prepare(problem, settings);
  const { cvar, cvarWeight } = settings;
  if (cvar === undefined) return solveExpectation(prepared, settings, platform, began);
  return (await import('./risk/cvar.js')).solveCvar(prepared, { cvar, cvarWeight }, settings, platform, began);
}
