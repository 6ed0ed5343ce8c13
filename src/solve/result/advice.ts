import type { Progress } from '../../base/progress/progress.js';
import { sizeOfEquivalent } from '../../model/derived/extensive.js';
import { hasIntegers } from '../../model/linear-program.js';
import type { Problem } from '../../model/problem.js';
import { countScenarios } from '../../model/scenarios.js';
import type { Settings } from '../options.js';
import { obstacleToMethod } from '../prepare.js';
import { LARGEST_EQUIVALENT } from '../strategy/route.js';

/** A sample is worth suggesting from this many scenarios on. */
const MANY_SCENARIOS = 50;

/**
 * One line for a solve that ended at a limit: where most of its time went, and what to try. Each suggestion is accepted
 * beside the solve's other options. `preparing` is the seconds before its first phase.
 */
export function advise(problem: Problem, settings: Settings, progress: Progress, preparing: number): string {
  const { phase, profile, bounds } = progress;
  const { start, sweeps, total } = profile.seconds;
  const { checkpoint, redis, threads, cuts } = settings;
  const scenarios = countScenarios(problem);
  // A checkpoint holds a solve to its scenarios and its groups.
  const sample = scenarios >= MANY_SCENARIOS && !problem.additive && !checkpoint && 'fewer scenarios with --sample N';
  const fewerCuts = scenarios > 1 && cuts !== 'single' && cuts !== 1 && !checkpoint && 'fewer --cuts';
  // A solve that is given no number of threads has every processor already.
  const power = redis ? 'more workers' : threads !== undefined && !problem.recourse && 'more --threads';
  const looser = bounds.incumbent !== undefined && 'a wider --gap';
  const extensive = allowsEquivalent(problem, settings) && '--method extensive';
  const lshaped = !obstacleToMethod(problem, settings) && '--method lshaped';

  // All that is not a sweep serves to choose the next point: the cuts, the stabiliser and the tree as well as the program.
  const master =
    phase === 'equivalent'
      ? { where: 'the deterministic equivalent', tries: [lshaped, sample, looser] }
      : profile.nodes > 0
        ? { where: `the master, over ${profile.nodes} nodes`, tries: [looser, 'a good plan with --start', extensive] }
        : { where: 'the master', tries: [fewerCuts, extensive, looser] };
  const parts = [
    { seconds: preparing, where: 'preparing the model', tries: [sample] },
    { seconds: start, where: 'finding a starting point', tries: ['a plan of your own with --start', sample] },
    { seconds: sweeps, where: 'solving scenarios', tries: [power, sample, looser] },
    { seconds: total - preparing - start - sweeps, ...master },
  ];
  const { seconds, where, tries } = parts.reduce((most, part) => (part.seconds > most.seconds ? part : most));
  const share = total > 0 ? Math.round((100 * seconds) / total) : 100;
  return `${share}% of the time went to ${where}. Try ${[...tries.filter(Boolean), 'a higher limit'].join(', or ')}.`;
}

/** Whether the method `extensive` would take the problem and the options, and have room for them. */
function allowsEquivalent(problem: Problem, { checkpoint, redis, maxIterations, cvar, lazyRows }: Settings): boolean {
  const { first, second } = problem;
  const curved = first.quadratic ?? second.quadratic;
  if (checkpoint || redis || lazyRows || problem.recourse || maxIterations < Infinity) return false;
  if (curved && (hasIntegers(first) || hasIntegers(second) || cvar !== undefined)) return false;
  return sizeOfEquivalent(problem) <= LARGEST_EQUIVALENT;
}
