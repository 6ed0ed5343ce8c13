import type { EvaluateResult } from '../../../analysis/evaluate.js';
import { listNames, shorten } from '../../../base/messages.js';
import { signOf } from '../../../model/derived/transform.js';
import { unitOf } from '../../../model/units.js';
import { describeTail } from '../../wording.js';
import type { Markup } from '../html.js';
import type { MeanValuePlan } from '../mean-value.js';
import { brief, pair, percent, section, table, withUnit } from '../parts.js';
import { Money } from '../sentences.js';
import type { Findings } from './findings.js';

const HEADING = 'Against planning for the average';
const PLANS = ['this plan', 'plan for the average'];
/** The most decisions that are listed, and the share by which two numbers must differ to count as different. */
const [MOST_DIFFERENCES, DIFFERENT] = [12, 1e-6];

const differ = (one: number, other: number): boolean =>
  Math.abs(one - other) > DIFFERENT * Math.max(1, Math.abs(one), Math.abs(other));

/** The plan beside the one that takes every uncertain number at its mean. */
export function meanValueSection(findings: Findings): Markup | false {
  const { problem, result, later, meanValue } = findings;
  if (typeof meanValue === 'string') return section(HEADING, meanValue);
  if (!meanValue || typeof later === 'string') return false;
  const own = { ...later.evaluation.result, tail: result.risk?.tail };
  const money = new Money(problem.sense, own.mean ?? 0, problem.units?.objective);
  const lead = `Suppose that every uncertain number were taken at its average. ${verdict(own, meanValue, money)}`;
  const outcomes = meanValue.evaluation.objective !== null && outcomesTable(findings, [own, meanValue.evaluation]);
  return section(HEADING, lead, pair(decisionsTable(findings, [own, meanValue.evaluation]), outcomes));
}

function verdict(own: EvaluateResult, { promised, evaluation }: MeanValuePlan, money: Money): string {
  const { objective: mean, infeasible, linking = [], tail, cvar, sense } = evaluation;
  const promise = `The best plan for that case ${money.verb} ${money.say(promised)} on paper`;
  if (infeasible?.scenarios) {
    const where = `${brief(infeasible.scenarios)} of the scenarios, with a probability of ${percent(infeasible.probability)}`;
    return `${promise}, but cannot meet the constraints in ${where}. The first is ${shorten(infeasible.example ?? '')}.`;
  }
  const broken = linking.filter(({ met }) => !met).map(({ name }) => name);
  if (mean === null || own.mean === null)
    return `${promise}, but over the scenarios it cannot meet ${listNames(broken)}.`;
  const compare = (ours: number, theirs: number): string =>
    differ(ours, theirs)
      ? `${money.difference(ours, theirs)} ${signOf(sense) * (ours - theirs) < 0 ? 'better' : 'worse'}`
      : 'no different';
  const inTail =
    cvar !== undefined && typeof tail === 'number' && typeof own.tail === 'number'
      ? `, and ${compare(own.tail, tail)} in the worst ${percent(1 - cvar)} of outcomes`
      : '';
  return `${promise}, and ${money.say(mean)} on average over the scenarios. This report's plan is ${compare(own.mean, mean)} on average${inTail}.`;
}

function outcomesTable({ problem: { sense, units }, result: { risk } }: Findings, both: EvaluateResult[]): Markup {
  const [worst, best] = sense === 'minimize' ? [-1, 0] : [0, -1];
  const line = (label: string, pick: (one: EvaluateResult) => number | null | undefined): string[] => [
    label,
    ...both.map((one) => withUnit(brief(pick(one) ?? NaN), units?.objective)),
  ];
  const lines = [
    line('on average', ({ mean }) => mean),
    ...(risk ? [line(describeTail(risk.cvar), ({ tail }) => tail)] : []),
    line('at worst', ({ quantiles }) => quantiles?.at(worst)?.value),
    line('at best', ({ quantiles }) => quantiles?.at(best)?.value),
  ];
  return table(['outcome', ...PLANS], lines);
}

/** The decisions in which the plans differ, the dearest difference first. */
function decisionsTable({ problem: { first, units } }: Findings, both: EvaluateResult[]): Markup | false {
  const changes = first.columnNames
    .map((name, j) => ({ name, cost: first.cost[j], values: both.map(({ firstStage }) => firstStage[name]) }))
    .filter(({ values: [ours, theirs] }) => differ(ours, theirs))
    .map((change) => ({ ...change, size: Math.abs(change.cost * (change.values[0] - change.values[1])) }))
    .sort((a, b) => b.size - a.size);
  const lines = changes
    .slice(0, MOST_DIFFERENCES)
    .map(({ name, values }) => [
      name,
      ...values.map((value) => withUnit(brief(differ(value, 0) ? value : 0), unitOf(units?.columns, name))),
    ]);
  if (changes.length > lines.length) lines.push([`(${brief(changes.length - lines.length)} more differ)`, '', '']);
  return lines.length > 0 && table(['decision', ...PLANS], lines);
}
