import { barChart, seriesChart } from './charts.js';
import type { Family } from './families.js';
import { layOut } from './families.js';
import type { Markup } from './html.js';
import { markup } from './html.js';
import { brief, canvas, labelled, sumOver } from './parts.js';

/** The most families that are drawn in one section, and the most names that stand alone in their chart. */
const [MOST_DRAWINGS, MOST_BARS] = [8, 15];

interface Style {
  /** What becomes of the indices that a grid has no room for. */
  readonly over: 'summed' | 'averaged';
  readonly unit?: string;
}

type UnitOf = (place: number) => string | undefined;

/**
 * A drawing of each family: bars for one index, and a grid for more. The names that stand alone share one. Where there are
 * too many, those with the most `importance` are drawn. `unitOf` takes a place in `values`.
 */
export function drawFamilies(
  families: readonly Family[],
  values: readonly number[],
  importance: readonly number[],
  { over, unitOf, most = MOST_DRAWINGS }: Pick<Style, 'over'> & { unitOf: UnitOf; most?: number },
): Markup {
  const isZero = ({ members }: Family): boolean => members.every((member) => values[member] === 0);
  const weights = importance.map(Math.abs);
  const indexed = families.filter(({ members }) => members.length > 1);
  const ranked = indexed
    .filter((family) => !isZero(family))
    .map((family) => ({ family, weight: sumOver(family.members, weights) }))
    .sort((a, b) => b.weight - a.weight);
  const drawn = new Set(ranked.slice(0, most).map(({ family }) => family));
  const alone = families.filter(({ members }) => members.length === 1);
  const figures = [
    ...indexed
      .filter((family) => drawn.has(family))
      .map((family) => drawFamily(family, values, { over, unit: unitOf(family.members[0]) })),
    !alone.every(isZero) && drawAlone(alone, values, unitOf, indexed.length > 0),
  ];
  const remarks = [
    listTitles('Zero throughout', indexed.filter(isZero)),
    listTitles(
      'Not drawn',
      ranked.slice(most).map(({ family }) => family),
    ),
  ].join(' ');
  return markup`<div class="figures">${figures}</div>${remarks.trim() !== '' && markup`<small>${remarks}</small>`}`;
}

function listTitles(lead: string, families: readonly Family[]): string {
  const titles = families.slice(0, MOST_BARS).map(({ title }) => title);
  const rest = families.length > titles.length ? ` and ${families.length - titles.length} more` : '';
  return titles.length === 0 ? '' : `${lead}: ${titles.join(', ')}${rest}.`;
}

export function figure(title: string, remark: string, drawing: Markup): Markup {
  const caption = title + remark !== '' && markup`<figcaption><b>${title}</b> ${remark}</figcaption>`;
  return markup`<figure>${caption}${drawing}</figure>`;
}

function drawAlone(families: readonly Family[], values: readonly number[], unitOf: UnitOf, beside: boolean): Markup {
  const all = families.map(({ title, members }) => [labelled(title, unitOf(members[0])), values[members[0]]] as const);
  const many = all.length > MOST_BARS;
  const entries = many
    ? all
        .filter(([, value]) => value !== 0)
        .sort(([, a], [, b]) => Math.abs(b) - Math.abs(a))
        .slice(0, MOST_BARS)
    : all;
  const drawing = canvas('chart', 'Names with no index', barChart(entries), 40 + 26 * entries.length);
  return figure(beside ? 'Others' : '', many ? `the ${entries.length} largest of ${brief(all.length)}` : '', drawing);
}

export function drawFamily(family: Family, values: readonly number[], { over, unit }: Style): Markup {
  const { title, members } = family;
  const { rows, columns, cells: exact, note } = layOut(family, values, over);
  const cells = exact.map((value) => value && Number(value.toPrecision(6)));
  const used = members.filter((member) => values[member] !== 0).length;
  const count = `${unit ? `in ${unit}, ` : ''}${brief(used)} of ${brief(members.length)} not zero`;
  if (rows.length === 1)
    return figure(
      title,
      [count, note].filter(Boolean).join(', '),
      canvas('chart', title, seriesChart(columns, cells), 170),
    );
  const [least, greatest] = [Math.min, Math.max].map((pick) =>
    cells.reduce<number>((end, value) => pick(end, value ?? 0), 0),
  );
  const scale = [greatest > 0 && `blue up to ${brief(greatest)}`, least < 0 && `orange down to ${brief(least)}`];
  const height = 20 + Math.min(400, Math.max(rows.length * 13, Math.min(150, rows.length * 30)));
  return figure(
    title,
    [count, note, ...scale].filter(Boolean).join(', '),
    canvas('grid', title, { rows, columns, cells }, height),
  );
}
