import type { LpBackend } from '../lp/backend.js';
import type { Problem } from '../model/problem.js';
import { countScenarios } from '../model/scenarios.js';
import type { Settings } from './options.js';

/** The number of groups of scenarios, each of which has a theta and gives one cut an iteration. */
export function countGroups(problem: Problem, cuts: Settings['cuts'], backend: LpBackend): number {
  const scenarios = countScenarios(problem);
  if (cuts === 'single') return 1;
  if (cuts === 'multi') return scenarios;
  if (cuts !== 'auto') return Math.min(scenarios, cuts);
  const { first, second, technology } = problem;
  const linking = new Set(technology.indices).size || first.cost.length;
  const scenarioSize = second.matrix.values.length + second.rowLower.length + second.cost.length;
  const balanced = Number(process.env.GC ?? 3) * Math.sqrt((scenarios * scenarioSize) / (linking + 10));
  const wanted = Math.min(balanced, Number(process.env.GN ?? 16) * linking, backend.capabilities.basis ? Infinity : 50);
  return Math.max(1, Math.min(scenarios, Math.round(Number(process.env.G ?? wanted))));
}
