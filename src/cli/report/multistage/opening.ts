import type { MultistageResult } from '../../../multistage/result.js';
import type { Markup } from '../html.js';
import { brief, withoutSpecks } from '../parts.js';
import { Money, opening, openingWithout, sayPlan, sayProof } from '../sentences.js';

/** What to do first, what the policy comes to, and how sure that is. */
export function graphOpening(result: MultistageResult): Markup {
  const { status, sense, objective, estimate, bound, method } = result;
  const typical = objective ?? estimate?.mean ?? (method === 'sddp' ? bound : null);
  if (typical === null || status === 'infeasible' || status === 'unbounded') return openingWithout(status, 'policy');
  const money = new Money(sense, typical);
  const caveat = result.sample ? '; but the noise is a sample, and another would give somewhat different figures' : '';
  return opening(sayFirst(result), sayCost(result, money), `${saySureness(result, money)}${caveat}.`);
}

function sayFirst({ firstStage }: MultistageResult): string {
  if (!firstStage) return 'Follow the policy: even its first decision depends on what is seen by then.';
  const values = withoutSpecks(Object.values(firstStage));
  return sayPlan(
    Object.keys(firstStage).map((name, k) => ({ name, value: values[k], importance: Math.abs(values[k]) })),
  );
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
  const limit = `${money.verb} ${money.verb === 'costs' ? 'less' : 'more'} than ${money.say(bound)}`;
  const proof = `This policy is not proved best, but it is proved that none ${limit}`;
  if (risk) return `${proof} with the charge for risk, which that average leaves out`;
  if (!estimate) return `${proof} on average`;
  const { mean, halfWidth } = estimate;
  const furthest = mean + (result.sense === 'minimize' ? halfWidth : -halfWidth);
  const isBeyond = result.sense === 'minimize' ? furthest < bound : furthest > bound;
  if (isBeyond) return `${proof} on average, so those paths were on the lucky side`;
  return `${proof} on average, so the best is very likely within ${money.difference(furthest, bound)} of it`;
}
