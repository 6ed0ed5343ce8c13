import { moneyChart } from '../charts.js';
import type { Markup } from '../html.js';
import { brief, canvas, labelled, pair, percent, section, sumOver, table, withoutSpecks } from '../parts.js';
import type { Findings, StageView } from './findings.js';
import { describeMean, stagesOf } from './findings.js';

/** The most families of a stage that have a line of their own. */
const MOST_LINES = 7;

/** Each family's part of the objective. */
export function moneySection(findings: Findings): Markup | false {
  const lines = stagesOf(findings).flatMap((view) =>
    linesOf(view, view.stage === 'first' ? findings.problem.constant : 0),
  );
  if (lines.length === 0) return false;
  const total = lines.reduce((sum, { amount }) => sum + Math.abs(amount), 0);
  const rows = lines.map(({ title, stage, amount }) => [
    title,
    stage,
    brief(amount),
    percent(Math.abs(amount) / total),
  ]);
  const chart = canvas('chart', 'The objective by family and stage', moneyChart(lines), 80 + 24 * lines.length);
  const lead = `What each kind of decision adds to the objective, and its share of all amounts, whatever their sign. The first stage is decided now, and the second later. ${describeMean(findings)}`;
  return section(
    'Where the money goes',
    lead,
    pair(
      chart,
      table(['decision', 'stage', labelled('amount', findings.problem.units?.objective), 'share'], rows, [0, 1]),
    ),
  );
}

function linesOf({ stage, columns, digest }: StageView, constant: number) {
  const money = withoutSpecks(digest.columns.sums.money);
  const all = [
    ...columns.map(({ title, members }) => ({ title, amount: sumOver(members, money) })),
    { title: '(quadratic terms)', amount: digest.quadratic },
    { title: '(constant)', amount: constant },
  ];
  const paid = all.filter(({ amount }) => amount !== 0).sort((a, b) => Math.abs(b.amount) - Math.abs(a.amount));
  const rest = paid.length > MOST_LINES ? paid.splice(MOST_LINES - 1) : [];
  if (rest.length > 0)
    paid.push({ title: `(${rest.length} more)`, amount: rest.reduce((sum, { amount }) => sum + amount, 0) });
  return paid.map((line) => ({ ...line, stage }));
}
