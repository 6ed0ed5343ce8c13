import { linesChart, rangeChart } from '../charts.js';
import { drawFamily, figure } from '../drawings.js';
import type { Family } from '../families.js';
import { layOut } from '../families.js';
import type { Markup } from '../html.js';
import { markup } from '../html.js';
import { brief, canvas, section, sumOver, table, withoutSpecks, withUnit } from '../parts.js';
import type { Findings, StageView } from './findings.js';
import { describeMean, stagesOf } from './findings.js';

/** The most families that are drawn, the most rows in the table, and the most lines that a chart can tell apart. */
const [MOST_DRAWINGS, MOST_LISTED, MOST_LINES] = [3, 20, 6];
/** An index with more keys than these is taken for time, and drawn as a line. */
const FEW_KEYS = 12;

/**
 * The families of a stage's balance rows that have a price: equations, and inequalities that ask for some amount. Those
 * that ask for one, as a demand does, come before those that only pass something on, as a store's do.
 */
export function balancesOf({ rows, digest }: StageView): Family[] {
  const { present, equation, asking } = digest.rows.sums;
  const prices = withoutSpecks(digest.duals).map(Math.abs);
  return rows
    .map((family) => ({ family, asks: sumOver(family.members, asking) > 0, worth: sumOver(family.members, prices) }))
    .filter(({ family, asks, worth }) => worth > 0 && (asks || family.members.every((k) => equation[k] === present[k])))
    .sort((a, b) => Number(b.asks) - Number(a.asks) || b.worth - a.worth)
    .map(({ family }) => family);
}

/** The balances that this section draws. */
export function drawnBalances(view: StageView): Family[] {
  return balancesOf(view)
    .filter(({ members }) => members.length > 1)
    .slice(0, MOST_DRAWINGS);
}

/** What one more unit of each demand, or of whatever else must balance, is worth. */
export function pricesSection(findings: Findings): Markup | false {
  const { problem, result } = findings;
  const stages = stagesOf(findings).reverse();
  const varies = (view: StageView): boolean => view.stage === 'second' && !problem.additive && result.scenarios > 1;
  const drawings = stages.flatMap((view) => drawnBalances(view).map((family) => draw(view, family, varies(view))));
  const lines = stages.flatMap((view) => {
    const { names, sums } = view.digest.rows;
    const { duals } = view.digest;
    return balancesOf(view)
      .filter(({ members }) => members.length === 1)
      .map(({ members: [row] }) => {
        const show = (price: number): string => withUnit(brief(price), view.unitOfDual(row));
        return [names[row], ...[duals[row], sums.least[row], sums.greatest[row]].map(show)];
      });
  });
  if (drawings.length + lines.length === 0) return false;
  const amount = problem.sense === 'minimize' ? 'cost' : 'profit';
  return section(
    'Prices',
    `What one more unit on the right-hand side of a balance, such as a demand, would add to the ${amount}. ${describeMean(findings)}`,
    lines.length > 0 &&
      table(['balance', 'price', 'lowest in any scenario', 'highest in any scenario'], lines.slice(0, MOST_LISTED)),
    lines.length > MOST_LISTED && markup`<small>${brief(lines.length - MOST_LISTED)} more are not listed.</small>`,
    markup`<div class="figures wide">${drawings}</div>`,
  );
}

function draw({ digest, unitOfDual }: StageView, family: Family, varies: boolean): Markup {
  const { title, members } = family;
  const [prices, unit] = [withoutSpecks(digest.duals), unitOfDual(members[0])];
  const { rows, columns, cells, note } = layOut(family, prices, 'averaged');
  if (rows.length > MOST_LINES || (columns.length <= FEW_KEYS && (rows.length > 1 || !varies)))
    return drawFamily(family, prices, { over: 'averaged', unit });
  const { least, greatest } = digest.rows.sums;
  const spread = varies && rows.length === 1;
  const [low, high] = spread ? [least, greatest].map((ends) => layOut(family, ends, 'averaged').cells) : [];
  const chart = spread
    ? rangeChart(columns, { mean: cells, low, high }, columns.length > FEW_KEYS)
    : linesChart(columns, rows, cells);
  const remarks = [unit && `in ${unit}`, note, spread && 'with the range over the scenarios in a lighter shade'];
  return figure(title, remarks.filter(Boolean).join(', '), canvas('chart', `The price of ${title}`, chart, 240));
}
