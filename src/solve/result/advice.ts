import type { Progress } from '../../lshaped/progress/progress.js';
import type { Problem } from '../../model/problem.js';
import { countScenarios } from '../../model/scenarios.js';

/** A sample is worth suggesting from this many scenarios on. */
const MANY_SCENARIOS = 50;

/** One line for a solve that ended at a limit: where most of its time went, and what to try. */
export function advise(problem: Problem, { phase, profile, bounds }: Progress): string {
  const { start, master, sweeps, cuts, total } = profile.seconds;
  const many = countScenarios(problem) >= MANY_SCENARIOS;
  const sample = many && !problem.additive ? ['fewer scenarios with --sample N'] : [];
  const looser = bounds.incumbent ? ['a wider --gap'] : [];
  const parts = [
    { seconds: start, where: 'finding a starting point', tries: ['a plan of your own with --start', ...sample] },
    { seconds: sweeps, where: 'solving scenarios', tries: ['more --threads', ...sample, ...looser] },
    { seconds: total - start - master - sweeps - cuts, where: 'preparing the model', tries: sample },
    phase === 'equivalent'
      ? { seconds: master, where: 'the deterministic equivalent', tries: ['--method lshaped', ...sample, ...looser] }
      : profile.nodes > 0
        ? {
            seconds: master + cuts,
            where: `the master, over ${profile.nodes} nodes`,
            tries: [...looser, 'a good plan with --start', '--method extensive'],
          }
        : { seconds: master + cuts, where: 'the master', tries: ['fewer --cuts', '--method extensive'] },
  ];
  const { seconds, where, tries } = parts.reduce((most, part) => (part.seconds > most.seconds ? part : most));
  const share = total > 0 ? Math.round((100 * seconds) / total) : 100;
  return `${share}% of the time went to ${where}. Try ${[...tries, 'a higher limit'].join(', or ')}.`;
}
