import { quote } from '../../model/nearest.js';
import { parseNumber } from '../mps/numbers.js';

/** The mark between the whole and the fractional part of a number. */
export type DecimalMark = '.' | ',';

const GROUPED = {
  '.': /^[+-]?[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/,
};

/** A cell without what spreadsheets dress a number in: currency signs, spaced thousands, brackets for a minus. */
function undress(cell: string): string {
  return cell
    .replace(/[$€£¥]/g, '')
    .trim()
    .replace(/^'/, '')
    .replace(/^[−–]/, '-')
    .replace(/^\((\d[^()]*)\)$/, '-$1')
    .replace(/(?<=\d)[\s'’](?=\d{3}(?!\d))/g, '');
}

/** The value of a cell under a decimal mark, or NaN. A percentage is a hundredth. */
export function parseCell(cell: string, mark: DecimalMark): number {
  if (/^-?\d+$/.test(cell) || (mark === '.' && /^-?\d+\.\d+$/.test(cell))) return Number(cell);
  const percent = cell.endsWith('%');
  let text = undress(percent ? cell.slice(0, -1) : cell);
  const grouping = mark === '.' ? ',' : '.';
  if (text.includes(grouping)) {
    if (!GROUPED[mark].test(text)) return NaN;
    text = text.replaceAll(grouping, '');
  }
  const value = parseNumber(text.replace(',', '.'));
  return percent ? value / 100 : value;
}

/** Whether a cell is a number under either mark. */
export function isNumeric(cell: string): boolean {
  return !Number.isNaN(parseCell(cell, '.')) || !Number.isNaN(parseCell(cell, ','));
}

/**
 * The decimal mark of a table. The first cell that makes sense under one mark only decides it. If there is none, a cell
 * such as 1,234 could mean two numbers a thousandfold apart, and is refused unless `usual` settles it.
 */
export function findDecimalMark(
  cells: Iterable<{ text: string; line: number }>,
  usual: DecimalMark | undefined,
  fail: (cause: string, line: number) => never,
): DecimalMark {
  let doubtful: { text: string; line: number } | undefined;
  for (const cell of cells) {
    if (!/[.,]/.test(cell.text)) continue;
    const [point, comma] = [parseCell(cell.text, '.'), parseCell(cell.text, ',')];
    if (Number.isNaN(point) !== Number.isNaN(comma)) return Number.isNaN(point) ? ',' : '.';
    if (!Number.isNaN(point) && !(usual && !cell.text.includes(usual === '.' ? ',' : '.'))) doubtful ??= cell;
  }
  if (!doubtful) return usual ?? '.';
  const { text, line } = doubtful;
  return fail(
    `${quote(text)} is ambiguous: it may be ${parseCell(text, '.')} or ${parseCell(text, ',')}. ` +
      'Save the numbers without thousands separators, or with a fourth decimal.',
    line,
  );
}
