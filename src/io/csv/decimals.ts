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

/** A cell and its line. */
export interface Cell {
  readonly text: string;
  readonly line: number;
}

/**
 * The decimal mark of a table, which the first cell that makes sense under one mark only decides. If there is none,
 * these are the first cells with each mark, such as 1.234 and 1,234, that could mean two numbers a thousandfold apart.
 */
export function findDecimalMark(cells: Iterable<Cell>): DecimalMark | Partial<Record<DecimalMark, Cell>> {
  const doubtful: Partial<Record<DecimalMark, Cell>> = {};
  for (const cell of cells) {
    if (!/[.,]/.test(cell.text)) continue;
    const [point, comma] = [parseCell(cell.text, '.'), parseCell(cell.text, ',')];
    if (Number.isNaN(point) !== Number.isNaN(comma)) return Number.isNaN(point) ? ',' : '.';
    if (!Number.isNaN(point)) doubtful[cell.text.includes(',') ? ',' : '.'] ??= cell;
  }
  return doubtful;
}
