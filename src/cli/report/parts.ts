import type { Markup } from './html.js';
import { markup, scriptData } from './html.js';

const EXACT = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 9 });
const [WHOLE, BRIEF] = [{ maximumFractionDigits: 0 }, { maximumSignificantDigits: 4 }].map(
  (style) => new Intl.NumberFormat('en-US', style),
);
const LARGE = new Intl.NumberFormat('en-US', {
  notation: 'compact',
  compactDisplay: 'long',
  maximumSignificantDigits: 4,
});
const PERCENT = new Intl.NumberFormat('en-US', { style: 'percent', maximumSignificantDigits: 3 });

/** A number with all the digits that a solve can vouch for. */
export const shown = (value: number | null): string => (value === null ? '–' : EXACT.format(value + 0));
/** One with as many as the eye can compare. */
export const brief = (value: number): string => (Math.abs(value) >= 1000 ? WHOLE : BRIEF).format(value + 0);
/** One as it would be read out. */
export const spoken = (value: number): string => (Math.abs(value) >= 1e6 ? LARGE.format(value) : brief(value));
export const percent = (share: number): string => PERCENT.format(share + 0);

/** A number's text with its unit, if it has one. The sign of a currency goes before the digits, as in -$5/t. */
export function withUnit(number: string, unit?: string): string {
  if (!unit) return number;
  const [, currency, rest] = /^(\p{Sc})(\/.*|)$/u.exec(unit) ?? [];
  return currency ? number.replace(/^-?/, (sign) => sign + currency) + rest : `${number} ${unit}`;
}

/** A label, with the unit of the numbers that it stands over. */
export function labelled(label: string, unit?: string): string {
  return unit ? `${label} (${unit})` : label;
}

export function section(heading: string, lead: string, ...parts: (Markup | false)[]): Markup {
  return markup`<section><h2>${heading}</h2><p>${lead}</p>${parts}</section>`;
}

/** Parts side by side, where there is room. */
export function pair(...halves: (Markup | false)[]): Markup {
  return markup`<div class="pair">${halves}</div>`;
}

/** A canvas, and the data from which the page's script draws it. */
export function canvas(kind: 'chart' | 'grid', label: string, data: object, height = 280): Markup {
  const script = markup`<script type="application/json">${scriptData(data)}</script>`;
  return markup`<div class="${kind}" style="height: ${height}px"><canvas role="img" aria-label="${label}"></canvas>${script}</div>`;
}

/** A table whose columns hold numbers, but for those at the places in `text`. */
export function table(headers: readonly string[], rows: readonly (readonly (string | Markup)[])[], text = [0]): Markup {
  const kindOf = (column: number): string => (text.includes(column) ? 'text' : 'number');
  const body = rows.map(
    (cells) => markup`<tr>${cells.map((cell, k) => markup`<td class="${kindOf(k)}">${cell}</td>`)}</tr>\n`,
  );
  const head = headers.map((header, k) => markup`<th class="${kindOf(k)}">${header}</th>`);
  return markup`<div class="table" tabindex="0"><table><tr>${head}</tr>\n${body}</table></div>`;
}

/** The same numbers, with 0 for the specks that rounding leaves beside the largest. */
export function withoutSpecks(values: readonly number[]): number[] {
  const speck = 1e-11 * values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  return values.map((value) => (Math.abs(value) <= speck ? 0 : value));
}

export function sumOver(members: readonly number[], values: readonly number[]): number {
  return members.reduce((sum, member) => sum + values[member], 0);
}
