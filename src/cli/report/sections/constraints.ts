import { drawFamilies } from '../drawings.js';
import type { Markup } from '../html.js';
import { markup } from '../html.js';
import { brief, percent, section, sumOver, table, withoutSpecks, withUnit } from '../parts.js';
import type { Findings, StageView } from './findings.js';
import { describeMean, stagesOf } from './findings.js';
import { drawnBalances } from './prices.js';

/** The most families of a stage that have a line, and that have their duals drawn. */
const [MOST_LINES, MOST_DRAWINGS] = [30, 2];
const HEADERS = ['family', 'stage', 'rows', 'at their limit', 'worth the most', 'its dual'];

/** Which rows hold the plan back, and what a unit more of each would be worth. */
export function constraintsSection(findings: Findings): Markup | false {
  const stages = stagesOf(findings).filter(({ rows }) => rows.length > 0);
  if (stages.length === 0) return false;
  const unpriced = stages.filter(({ digest }) => !digest.hasDuals).map(({ stage }) => stage);
  const lead = [
    "A row's dual is the change in the objective when its limit grows by one.",
    describeMean(findings),
    unpriced.length > 0 &&
      `There are no duals for the ${unpriced.join(' or the ')} stage: they need an optimum without integer columns.`,
  ];
  const drawings = stages.map((view) => {
    const { stage, rows, digest, unitOfDual: unitOf } = view;
    const priced = drawnBalances(view);
    const duals = withoutSpecks(digest.duals);
    const indexed = rows
      .filter(({ members }) => members.length > 1 && members.some((member) => duals[member] !== 0))
      .filter((family) => !priced.includes(family));
    const drawn = drawFamilies(indexed, duals, duals, { over: 'averaged', unitOf, most: MOST_DRAWINGS });
    return indexed.length > 0 && markup`<h3>Duals in the ${stage} stage</h3>${drawn}`;
  });
  return section(
    'What holds the plan back',
    lead.filter(Boolean).join(' '),
    table(HEADERS, stages.flatMap(linesOf), [0, 1, 4]),
    ...drawings,
  );
}

function linesOf({ stage, rows, digest, unitOfDual }: StageView): string[][] {
  const { present, binding, equation } = digest.rows.sums;
  const duals = withoutSpecks(digest.duals);
  const lines = rows.map(({ title, members }) => {
    const top = members.reduce((best, member) => (Math.abs(duals[member]) > Math.abs(duals[best]) ? member : best));
    const share = sumOver(members, binding) / (sumOver(members, present) || 1);
    return { title, members, top, share, equations: members.every((member) => equation[member] === present[member]) };
  });
  lines.sort((a, b) => Math.abs(duals[b.top]) - Math.abs(duals[a.top]) || b.share - a.share);
  const listed = lines.slice(0, MOST_LINES).map(({ title, members, top, share, equations }) => {
    const worth =
      duals[top] === 0
        ? ['–', digest.hasDuals ? '0' : '–']
        : [digest.rows.names[top], withUnit(brief(duals[top]), unitOfDual(top))];
    return [title, stage, brief(members.length), equations ? 'equal' : percent(share), ...worth];
  });
  return lines.length > MOST_LINES
    ? [...listed, [`(${lines.length - MOST_LINES} more)`, stage, '', '', '', '']]
    : listed;
}
