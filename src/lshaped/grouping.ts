import type { Problem } from '../model/problem.js';
import { countScenarios } from '../model/scenarios.js';
import type { Settings } from './options.js';

/** The number of groups of scenarios, each of which has a theta and gives one cut an iteration. */
export function countGroups(problem: Problem, cuts: Settings['cuts']): number {
  const scenarios = countScenarios(problem);
  if (cuts === 'single') return 1;
  if (cuts === 'multi') return scenarios;
  return Math.min(scenarios, cuts === 'auto' ? Number(process.env.G ?? 100) : cuts);
}
