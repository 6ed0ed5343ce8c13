import { drawFamilies } from '../drawings.js';
import type { Markup } from '../html.js';
import { markup } from '../html.js';
import { brief, pair, section, shown, table, withoutSpecks, withUnit } from '../parts.js';
import type { Findings, StageView } from './findings.js';
import { describeMean } from './findings.js';

/** A longer plan is listed without its zeros, and only up to a length that a page can hold. */
const [SHORT_PLAN, MOST_LISTED] = [20, 5000];

export function planSection({ first }: Findings): Markup {
  if (!first) return section('The plan', 'No feasible plan was found.');
  const parts = [draw(first), list(first)];
  const lead = 'What to decide now, before the scenario is known.';
  return section('The plan', lead, ...(first.digest.columns.names.length <= SHORT_PLAN ? [pair(...parts)] : parts));
}

export function recourseSection(findings: Findings): Markup | false {
  const { later } = findings;
  if (typeof later === 'string') return false;
  return section(
    'What is done later',
    `The recourse: how the plan is adapted once the scenario is known. ${describeMean(findings)}`,
    draw(later.second),
  );
}

function draw({ columns, digest, unitOfColumn: unitOf }: StageView): Markup {
  return drawFamilies(columns, withoutSpecks(digest.values), digest.columns.sums.money, { over: 'summed', unitOf });
}

function list({ digest, unitOfColumn }: StageView): Markup {
  const all = withoutSpecks(digest.values).map((value, column) => ({ column, value }));
  const short = all.length <= SHORT_PLAN;
  const used = short ? all : all.filter(({ value }) => value !== 0);
  const rows = used
    .slice(0, MOST_LISTED)
    .map(({ column, value }) => [digest.columns.names[column], withUnit(shown(value), unitOfColumn(column))]);
  if (short) return table(['decision', 'value'], rows);
  const count = `${rows.length < used.length ? `The first ${brief(rows.length)} of the` : 'The'} ${brief(used.length)} decisions`;
  const lines = rows.map(([name, value]) => markup`<li><span>${name}</span> <b>${value}</b></li>`);
  return markup`<h3>${count} that are not zero, of ${brief(all.length)}</h3><ul class="values" tabindex="0">${lines}</ul>`;
}
