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

/** What the cells of a table say of its decimal mark. */
export class MarkEvidence {
  /** Decided by the first cell that makes sense under one mark only. */
  mark: DecimalMark | undefined;
  /** The first cell with each mark, such as 1.234 and 1,234, that could mean two numbers a thousandfold apart. */
  readonly doubtful: Partial<Record<DecimalMark, { text: string; line: number }>> = {};

  /** Takes one cell into account, and tells whether it decides the mark. */
  weigh(text: string, line: number): boolean {
    if (!/[.,]/.test(text)) return false;
    const [point, comma] = [parseCell(text, '.'), parseCell(text, ',')];
    if (Number.isNaN(point) !== Number.isNaN(comma)) this.mark = Number.isNaN(point) ? ',' : '.';
    else if (!Number.isNaN(point)) this.doubtful[text.includes(',') ? ',' : '.'] ??= { text, line };
    return this.mark !== undefined;
  }
}
