/*
 * Most tables are written by programs, and hold nothing but plain decimals. These are read here in one pass, with no string
 * for a number. At the first thing that is unusual, right or wrong, this gives up, and leaves the table to `TableReader`.
 */
import type { DecimalMark } from './decimals.js';
import type { Layout } from './layout.js';
import { Contents, REMARK, SUMMARY } from './layout.js';

/** What stands below the header. */
export interface Body {
  /** The values of the quantities, row after row. */
  readonly values: Float64Array;
  readonly chances: Float64Array;
  /** The cells of each row's labels, joined. */
  readonly labels: readonly string[];
  readonly lines: readonly number[];
}

/** A body of plain decimals. */
interface PlainBody extends Body {
  /** Of the columns that are not yet settled. */
  readonly contents: Contents;
  /** Whether every number with a mark could also be a number of thousands, as 1.234 could. */
  readonly doubtful: boolean;
}

const [NEWLINE, SPACE, QUOTE, PLUS, COMMA, MINUS, POINT, ZERO, LOWER_E] = Array.from('\n "+,-.0e', (one) =>
  one.charCodeAt(0),
);
/** Up to so many digits make an exact whole number. Divided by an exact power of ten, it is then rounded correctly. */
const EXACT_DIGITS = 15;
const POWERS = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, k) => Number(`1e${k}`));
/** What a column is for, where it is not the quantity with that number. */
const [CHANCE, LABEL, OTHER] = [-1, -2, -3];

/** The rows of `text` from `start` on, or nothing if any is unusual. `width` is the number of the header's cells. */
export function readPlainBody(
  text: string,
  start: number,
  delimiter: string,
  width: number,
  layout: Layout<unknown>,
): PlainBody | undefined {
  const { quantities, chance, labels: labelColumns, unsettled } = layout;
  const uses = new Int32Array(width).fill(OTHER);
  for (const [k, { column }] of quantities.entries()) uses[column] = k;
  for (const column of labelColumns) uses[column] = LABEL;
  if (chance) uses[chance.column] = CHANCE;
  const watched = new Set(unsettled);

  const room = Math.min(
    countLines(text, start, text.length) + 1,
    Math.ceil((text.length - start) / (quantities.length || 1)),
  );
  const [values, chances] = [new Float64Array(room * quantities.length), new Float64Array(room)];
  const [labels, lines, contents] = [[] as string[], [] as number[], new Contents()];
  const scanner = new Scanner(text, start, delimiter);
  for (let line = countLines(text, 0, start) + 1; scanner.position < text.length; line++) {
    if (scanner.endRow()) continue;
    const row = lines.push(line) - 1;
    let label = '';
    for (let column = 0; column < width; column++) {
      const use = uses[column];
      if (use >= CHANCE) {
        const value = scanner.number();
        if (Number.isNaN(value)) return undefined;
        if (use === CHANCE) chances[row] = value;
        else values[row * quantities.length + use] = value;
        continue;
      }
      const cell = scanner.word();
      if (cell === undefined || (column === 0 && REMARK.test(cell)) || (use === LABEL && SUMMARY.test(cell)))
        return undefined;
      if (use === LABEL) label += ` ${cell}`;
      if (watched.has(column)) contents.note(column, cell);
    }
    if (!scanner.endRow()) return undefined;
    if (labelColumns.length > 0) labels.push(label.trim());
  }
  return {
    values: values.subarray(0, lines.length * quantities.length),
    chances: chances.subarray(0, lines.length),
    labels,
    lines,
    contents,
    doubtful: scanner.mark !== undefined && !scanner.sure,
  };
}

function countLines(text: string, from: number, to: number): number {
  let count = 0;
  for (let at = text.indexOf('\n', from); at >= 0 && at < to; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** Reads one cell after another, with the delimiter after it. At the end of a row it stays put, and cells are empty. */
class Scanner {
  /** The decimal mark so far, and whether any number proves that it is one. */
  mark: DecimalMark | undefined;
  sure = false;
  readonly #text: string;
  readonly #delimiter: number;

  constructor(
    text: string,
    public position: number,
    delimiter: string,
  ) {
    this.#text = text;
    this.#delimiter = delimiter.charCodeAt(0);
  }

  /** Passes to the next row, if only empty cells are left in this one. */
  endRow(): boolean {
    let at = this.position;
    while (this.#codeAt(at) === SPACE || this.#codeAt(at) === this.#delimiter) at++;
    if (this.#codeAt(at) !== NEWLINE) return false;
    this.position = at + 1;
    return true;
  }

  /** A decimal with an optional sign and exponent, perhaps in quotation marks, or else NaN. */
  number(): number {
    const value = this.sure && this.mark === '.' ? this.#shortDecimal() : NaN;
    return Number.isNaN(value) ? this.#anyDecimal() : value;
  }

  /** The commonest cell, in a loop tight enough to matter: a few digits around a point, and a delimiter. Otherwise NaN. */
  #shortDecimal(): number {
    const text = this.#text;
    const last = Math.min(text.length - 1, this.position + EXACT_DIGITS);
    const negative = text.charCodeAt(this.position) === MINUS;
    const begin = negative ? this.position + 1 : this.position;
    let whole = 0;
    let point = -1;
    for (let at = begin; at <= last; at++) {
      // The digits have the codes from 48 on, and the point has 46. As named constants they would be loaded each time.
      const digit = text.charCodeAt(at) - 48;
      if (digit >= 0 && digit <= 9) whole = 10 * whole + digit;
      else if (digit === -2 && point < 0) point = at;
      else {
        if (digit + 48 !== this.#delimiter || at - begin <= (point < 0 ? 0 : 1)) break;
        this.position = at + 1;
        return (negative ? -whole : whole) / POWERS[point < 0 ? 0 : at - point - 1];
      }
    }
    return NaN;
  }

  #anyDecimal(): number {
    let at = this.position;
    const quoted = this.#codeAt(at) === QUOTE;
    if (quoted) at++;
    while (this.#codeAt(at) === SPACE) at++;
    const begin = at;
    const sign = this.#codeAt(at);
    if (sign === MINUS || sign === PLUS) at++;
    const lead = this.#codeAt(at);
    let whole = 0;
    let digits = 0;
    let before = -1;
    let code = lead;
    for (; ; code = this.#codeAt(++at)) {
      if (code >= ZERO && code <= ZERO + 9) {
        whole = 10 * whole + (code - ZERO);
        digits++;
      } else if (before < 0 && (code === POINT || (code === COMMA && code !== this.#delimiter))) {
        const mark = code === POINT ? '.' : ',';
        if ((this.mark ??= mark) !== mark) return NaN;
        before = digits;
      } else break;
    }
    const decimals = before < 0 ? 0 : digits - before;
    const scaled = (code | 32) === LOWER_E;
    if (scaled) {
      code = this.#codeAt(++at);
      if (code === MINUS || code === PLUS) code = this.#codeAt(++at);
      while (code >= ZERO && code <= ZERO + 9) code = this.#codeAt(++at);
    }
    if (before >= 0 && (scaled || decimals !== 3 || before === 0 || before > 3 || lead === ZERO)) this.sure = true;
    if (digits === 0 || (quoted && code !== QUOTE) || !this.#endCell(quoted ? at + 1 : at)) return NaN;
    if (!scaled && digits <= EXACT_DIGITS) return (sign === MINUS ? -whole : whole) / POWERS[decimals];
    const written = this.#text.slice(begin, at);
    return Number(this.mark === ',' ? written.replace(',', '.') : written);
  }

  /** Text on one line that has no quotation marks but a pair around it, or else nothing. */
  word(): string | undefined {
    const quoted = this.#codeAt(this.position) === QUOTE;
    const begin = this.position + Number(quoted);
    let at = begin;
    let code = this.#codeAt(at);
    while (code !== QUOTE && code !== NEWLINE && (quoted || code !== this.#delimiter)) code = this.#codeAt(++at);
    if (quoted !== (code === QUOTE) || !this.#endCell(at + Number(quoted))) return undefined;
    return this.#text.slice(begin, at).trim();
  }

  #endCell(from: number): boolean {
    let at = from;
    while (this.#codeAt(at) === SPACE) at++;
    const code = this.#codeAt(at);
    this.position = code === NEWLINE ? at : at + 1;
    return code === NEWLINE || code === this.#delimiter;
  }

  #codeAt(at: number): number {
    return at < this.#text.length ? this.#text.charCodeAt(at) : NEWLINE;
  }
}
