import type { FrontierPoint, FrontierResult } from '../../../analysis/frontier/result.js';
import type { Units, Values } from '../../../model/problem.js';
import { describeVaried, movingColumns, positionOf } from '../../frontier-table.js';
import type { Markup } from '../html.js';
import { brief, percent } from '../parts.js';
import { Money, opening, openingWithout, sayNames, sayValues } from '../sentences.js';

type Planned = FrontierPoint & { readonly objective: number; readonly firstStage: Values };

/** What there is to choose, what the two ends come to, and how much of that is proved. */
export function frontierOpening(result: FrontierResult, units: Units): Markup {
  const planned = result.points.filter(
    (point): point is Planned => point.objective !== null && point.firstStage !== null,
  );
  if (planned.length === 0) {
    const open = result.points.find(({ status }) => status !== 'infeasible');
    return openingWithout(open?.status ?? 'infeasible', 'plan');
  }
  const money = new Money(result.sense, planned[0].objective, units.objective);
  return opening(sayChoice(result, planned[0], units), sayEnds(result, planned, money), saySureness(result, planned));
}

function sayChoice(result: FrontierResult, { firstStage }: Planned, units: Units): string {
  const moving = movingColumns(result);
  if (moving.length === 0) return `${sayValues(firstStage, units)} That is the plan at every point that has one.`;
  const choice = result.vary
    ? `Take the plan of the point that has your ${describeVaried(result)}`
    : 'Choose how much of the average to give up for better bad outcomes, and take the plan of that point';
  return `${choice}: the plans differ in ${sayNames(moving)}.`;
}

function sayEnds(result: FrontierResult, planned: readonly Planned[], money: Money): string {
  const ends = planned.length > 1 ? [planned[0], planned[planned.length - 1]] : planned;
  const { vary, cvar = 0 } = result;
  if (vary) {
    const amounts = ends.map((end) => `${money.say(end.objective)} at ${brief(positionOf(end))}`);
    const risk = result.cvar === undefined ? '' : ', with the charge for risk';
    return `As the ${describeVaried(result)} varies, the plan ${money.verb} ${amounts.join(' and ')}${risk}.`;
  }
  const [bold, safe] = ends.map(
    ({ objective, mean, tail }) =>
      `${money.verb} ${money.say(mean ?? objective)} on average and ${money.say(tail ?? objective)}`,
  );
  const worst = `in the worst ${percent(1 - cvar)} of outcomes`;
  return ends.length > 1
    ? `The boldest plan ${bold} ${worst}, and the most careful one ${safe} there.`
    : `The one plan that was found ${bold} ${worst}.`;
}

function saySureness({ points, sample }: FrontierResult, planned: readonly Planned[]): string {
  const proved = planned.filter(({ status }) => status === 'optimal').length;
  const share = proved === points.length ? 'all' : `${brief(proved)} of the`;
  const caveat = sample ? '; but the scenarios are a sample, and another would give somewhat different figures' : '';
  return `The plan is proved best at ${share} ${brief(points.length)} points, and nothing was solved between them${caveat}.`;
}
