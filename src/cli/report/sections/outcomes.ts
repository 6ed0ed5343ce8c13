import { signOf } from '../../../model/derived/transform.js';
import { shorten } from '../../../base/messages.js';
import { outcomesChart } from '../charts.js';
import type { StageDigest } from '../digest.js';
import type { Markup } from '../html.js';
import { brief, canvas, labelled, pair, percent, section, shown, sumOver, table } from '../parts.js';
import type { Findings, StageView } from './findings.js';

export function outcomesSection({ problem, later }: Findings): Markup | false {
  if (typeof later === 'string') return section('Outcomes', later);
  if (problem.additive) return false;
  const { distribution, result } = later.evaluation;
  if (!distribution || !result.quantiles) return section('Outcomes', 'The plan is feasible in no scenario.');
  const names: Partial<Record<number, string>> = { 0: 'least', 0.5: 'median', 1: 'greatest' };
  const rows = [
    ['mean', shown(result.mean)],
    ['standard deviation', brief(distribution.standardDeviation)],
    ...result.quantiles
      .filter(({ level }) => level !== 0.01 && level !== 0.99)
      .map(({ level, value }) => [names[level] ?? `${percent(level)} are at or below`, brief(value)]),
  ];
  const lead = `What the plan comes to, over both stages. ${problem.sense === 'minimize' ? 'Lower' : 'Higher'} is better.`;
  const outcome = labelled('outcome', problem.units?.objective);
  const histogram = canvas('chart', 'The distribution of outcomes', outcomesChart(distribution, outcome));
  return section('Outcomes', lead, pair(histogram, table(['figure', outcome], rows)));
}

export function worstSection({ problem, later }: Findings): Markup | false {
  if (typeof later === 'string' || later.worst.length < 2) return false;
  if (problem.additive) {
    const rows = later.worst.map(({ outcome }) => [outcome.name, shown(outcome.objective)]);
    return section('The worst blocks', "Each block's own part of the objective.", table(['block', 'amount'], rows));
  }
  const sign = signOf(problem.sense);
  const mean = later.evaluation.result.mean ?? 0;
  const rows = later.worst.flatMap(({ outcome: { name, probability, objective }, own }, rank) => {
    if (objective === null || !own || (rank > 0 && sign * (objective - mean) <= 0)) return [];
    return [
      [shorten(name), percent(probability), brief(objective), signed(objective - mean), blame(later.second, own, sign)],
    ];
  });
  const lead = 'Each comes with the kind of decision that does the most to make it worse than the mean.';
  return section(
    'The worst scenarios',
    lead,
    table(
      ['scenario', 'probability', labelled('outcome', problem.units?.objective), 'from the mean', 'mostly through'],
      rows,
      [0, 4],
    ),
  );
}

function signed(value: number): string {
  return `${value > 0 ? '+' : ''}${brief(value)}`;
}

function blame({ columns, digest }: StageView, own: StageDigest, sign: number): string {
  const amounts = new Map(own.columns.names.map((name, k) => [name, own.columns.sums.money[k]]));
  const changes = digest.columns.names.map((name, k) => (amounts.get(name) ?? 0) - digest.columns.sums.money[k]);
  let worst = { title: '', change: 0 };
  for (const { title, members } of columns) {
    const change = sumOver(members, changes);
    if (sign * change > sign * worst.change) worst = { title, change };
  }
  return worst.change === 0 ? '–' : `${worst.title} (${signed(worst.change)})`;
}
