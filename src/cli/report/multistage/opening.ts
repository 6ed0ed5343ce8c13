import type { Units } from '../../../model/problem.js';
import type { SimulationResult } from '../../../multistage/policy/types.js';
import type { MultistageResult } from '../../../multistage/result.js';
import type { Markup } from '../html.js';
import { brief } from '../parts.js';
import { Money, opening, openingWithout, sayProof, sayValues } from '../sentences.js';

/** What to do first, what the policy comes to, and how sure that is. */
export function graphOpening(result: MultistageResult, units: Units): Markup {
  const { status, sense, objective, estimate, bound, method } = result;
  const typical = objective ?? estimate?.mean ?? (method === 'sddp' ? bound : null);
  if (typical === null || status === 'infeasible' || status === 'unbounded') return openingWithout(status, 'policy');
  const money = new Money(sense, typical, units.objective);
  return opening(sayFirst(result, units), sayCost(result, money), saySureness(result, money) + fullStop(result));
}

/** Whether the policy got through the paths, what it came to on them, and what that proves. `source` names those paths. */
export function simulationOpening(result: SimulationResult, units: Units, source: string): Markup {
  const { sense, objectives, estimate, bound, risk } = result;
  const totals = objectives.filter((objective) => objective !== null).sort((a, b) => a - b);
  const failures = objectives.length - totals.length;
  const advice =
    failures > 0
      ? `Do not rely on the policy yet: it found no decision on ${brief(failures)} of ${source}.`
      : totals.length > 0
        ? `The policy can be followed: it found a decision at every stage of ${source}.`
        : 'Simulate again, and for longer: no path was finished.';
  if (totals.length === 0)
    return opening(advice, 'Without a finished path there is nothing to price.', 'Nothing is known of its average.');

  const mean = totals.reduce((sum, total) => sum + total) / totals.length;
  const money = new Money(sense, mean, units.objective);
  const [least, greatest] = [totals[0], totals[totals.length - 1]];
  const spread = least === greatest ? '' : ` on average, and ${money.between(least, greatest)} depending on the path`;
  const cost = `${failures > 0 ? 'Where it got through' : 'Over all stages'} it ${money.verb} ${money.say(mean)}${spread}.`;
  const doubt = estimate
    ? `Other paths like these would very likely give an average within ${money.difference(estimate.halfWidth, 0)} of that`
    : 'These paths do not say what it comes to on others';
  const measure = risk
    ? 'with the charge for risk, which that average leaves out'
    : "on average under the model's own noise";
  const proof = bound === null ? '' : `, and it is proved that no policy ${sayLimit(bound, money)} ${measure}`;
  return opening(advice, cost, doubt + proof + fullStop(result));
}

function fullStop({ sample }: Pick<MultistageResult, 'sample'>): string {
  return sample ? '; but the noise is a sample, and another would give somewhat different figures.' : '.';
}

function sayLimit(bound: number, money: Money): string {
  return `${money.verb} ${money.verb === 'costs' ? 'less' : 'more'} than ${money.say(bound)}`;
}

function sayFirst({ firstStage }: MultistageResult, units: Units): string {
  return firstStage
    ? sayValues(firstStage, units)
    : 'Follow the policy: even its first decision depends on what is seen by then.';
}

function sayCost({ objective, estimate, risk }: MultistageResult, money: Money): string {
  const subject = `Over all stages the policy ${money.verb}`;
  if (objective !== null)
    return `${subject} ${money.say(objective)} ${risk ? 'with the charge for risk' : 'on average'}.`;
  if (!estimate) return `What the policy ${money.verb} is not known, since no paths were simulated.`;
  const { mean, halfWidth, paths } = estimate;
  return `${subject} about ${money.say(mean)} on average, give or take ${money.difference(halfWidth, 0)}, judging by ${brief(paths)} simulated paths.`;
}

function saySureness(result: MultistageResult, money: Money): string {
  const { objective, estimate, bound, risk } = result;
  if (objective !== null || bound === null) return sayProof(result, money, 'policy', 'in this model');
  const proof = `This policy is not proved best, but it is proved that none ${sayLimit(bound, money)}`;
  if (risk) return `${proof} with the charge for risk, which that average leaves out`;
  if (!estimate) return `${proof} on average`;
  const { mean, halfWidth } = estimate;
  const furthest = mean + (result.sense === 'minimize' ? halfWidth : -halfWidth);
  const isBeyond = result.sense === 'minimize' ? furthest < bound : furthest > bound;
  if (isBeyond) return `${proof} on average, so those paths were on the lucky side`;
  return `${proof} on average, so the best is very likely within ${money.difference(furthest, bound)} of it`;
}
