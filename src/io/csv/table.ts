import Papa from 'papaparse';
import { InputError } from '../../model/errors.js';
import { quote, suggestion } from '../../model/validation/nearest.js';
import { rescaleProbabilities, totalOf } from '../../model/validation/probabilities.js';
import { matchBeyond, trimMarks } from '../files/text.js';
import { MAX_LISTED_OUTCOMES, MAX_TABLE_CELLS } from '../limits.js';
import type { DecimalMark } from './decimals.js';
import { isNumeric, MarkEvidence, parseCell } from './decimals.js';
import type { Role, Vocabulary } from './header.js';
import { foldName, ROLES } from './header.js';

export type { Vocabulary } from './header.js';
export { vocabularyOf } from './header.js';

/** A table with a row for each scenario. */
export interface ScenarioTable<Key> {
  /** One for each random quantity. A value may be infinite, but is never NaN. */
  readonly columns: readonly { readonly key: Key; readonly header: string; readonly values: Float64Array }[];
  /** They sum to 1. Without a probability or weight column they are equal. */
  readonly probabilities: Float64Array;
  /** The scenarios' names, if a column gives them. */
  readonly names?: readonly string[];
  /** The line of the header, and of each scenario. */
  readonly headerLine: number;
  readonly lines: readonly number[];
  readonly warnings: readonly string[];
}

interface Row {
  readonly cells: string[];
  readonly line: number;
}

/** Visits the rows below the header until `visit` returns true. */
type Scan = (visit: (row: Row) => boolean) => void;

/** The semicolon comes first because a table of one column, which has no delimiter, may have decimal commas. */
const DELIMITERS = [';', ',', '\t', '|'];
/** The header must be among this many rows that are not empty. */
const HEADER_WITHIN = 50;
const SUMMARY = /^(grand |sub)?(totals?|sum|mean)\b:?$/i;

/**
 * Reads a table of scenarios from CSV text. `vocabulary` says which random quantities a column may name: see
 * `vocabularyOf`. It finds the delimiter, the decimal mark and the header itself. `file` names the text in errors.
 */
export function readTable<Key>(text: string, vocabulary: Vocabulary<Key>, file = 'the table'): ScenarioTable<Key> {
  return new TableReader(text, vocabulary, file).read();
}

class TableReader<Key> {
  readonly #text: string;
  readonly #vocabulary: Vocabulary<Key>;
  readonly #file: string;
  readonly #warnings: string[] = [];

  constructor(text: string, vocabulary: Vocabulary<Key>, file: string) {
    this.#text = trimMarks(text).replace(/\r\n?/g, '\n');
    this.#vocabulary = vocabulary;
    this.#file = file;
  }

  read(): ScenarioTable<Key> {
    const { delimiter, header } = this.#findHeader();
    this.#checkSize(delimiter);
    // Rows are split again for each pass, because keeping every cell as a string would take twenty times the memory.
    const scan: Scan = (visit) => {
      this.#split(delimiter, true, (row) => row.line > header.line && visit(row));
    };
    const { quantities, chance, labels } = this.#classify(header, scan);
    const numeric = [...quantities, ...(chance ? [chance] : [])].map(({ column }) => column);
    const mark = this.#decimalMark(scan, numeric, header.cells.length > 1 ? delimiter : '');
    const numbers = numeric.map((): number[] => []);
    const [lines, names]: [number[], string[]] = [[], []];
    scan((row) => {
      this.#checkRow(header, row, labels, delimiter);
      for (let k = 0; k < numeric.length; k++) numbers[k].push(this.#number(header, row, numeric[k], mark));
      lines.push(row.line);
      if (labels.length > 0) names.push(labelOf(row, labels) || String(lines.length));
      return false;
    });
    if (lines.length === 0) this.#fail('There are no scenarios below the header. Add a row for each.', header.line);
    const values = numbers.map((column) => new Float64Array(column));
    const chances = chance ? values[quantities.length] : new Float64Array(lines.length).fill(1);
    return {
      columns: quantities.map(({ key, column }, k) => ({ key, header: header.cells[column], values: values[k] })),
      probabilities: this.#probabilities(chances, chance?.role ?? 'weight', header, lines),
      names: labels.length === 0 ? undefined : names,
      headerLine: header.line,
      lines,
      warnings: this.#warnings,
    };
  }

  #checkSize(delimiter: string): void {
    const beyond =
      matchBeyond(this.#text, /[^\n]\n/g, MAX_LISTED_OUTCOMES + HEADER_WITHIN) ??
      matchBeyond(this.#text, new RegExp(`[${delimiter}\n]`, 'g'), MAX_TABLE_CELLS);
    if (beyond === undefined) return;
    const limit = `The table is over the limit of ${MAX_LISTED_OUTCOMES} rows or ${MAX_TABLE_CELLS} cells.`;
    throw new InputError(`${limit} Use a sample of its rows.`, { file: this.#file });
  }

  /** Visits the rows that are not empty, without their empty last cells, until `visit` returns true. */
  #split(delimiter: string, strict: boolean, visit: (row: Row) => boolean): void {
    const text = this.#text;
    let [line, start] = [1, 0];
    Papa.parse<string[]>(text, {
      delimiter,
      newline: '\n',
      // The fast mode splits the whole text into lines before it gives the first.
      fastMode: strict ? undefined : false,
      step: ({ data, errors, meta }, parser) => {
        if (strict && errors.length > 0) {
          this.#fail('A quotation mark is not closed, or has text after it. The file may be cut short.', line);
        }
        const cells = data.map((cell) => (cell.includes('"') ? cell.trim().replace(/^"(.*)"$/, '$1') : cell.trim()));
        while (cells.at(-1) === '') cells.pop();
        const remark = cells.length === 0 || /^(sep=.?$|# )/.test(cells[0]) || (cells.length === 1 && cells[0] === '#');
        if (!remark && visit({ cells, line })) parser.abort();
        for (let end = text.indexOf('\n', start); end >= 0 && end < meta.cursor; end = text.indexOf('\n', end + 1))
          line++;
        start = meta.cursor;
      },
    });
  }

  /** The header is the row with the most known names under any delimiter, or else the last row of words above numbers. */
  #findHeader(): { delimiter: string; header: Row } {
    const isKnown = (cell: string): boolean => this.#vocabulary.find(cell).length > 0 || ROLES.has(foldName(cell));
    let best = { delimiter: '', rows: [] as Row[], position: 0, score: -Infinity };
    for (const delimiter of DELIMITERS) {
      const rows: Row[] = [];
      this.#split(delimiter, false, (row) => rows.push(row) === HEADER_WITHIN);
      const holdsData = rows.map(({ cells }) => cells.some(isNumeric));
      rows.forEach(({ cells }, position) => {
        const known = cells.filter(isKnown).length;
        const aboveData = !holdsData[position] && holdsData[position + 1];
        const score = known + (aboveData ? 1 - 0.5 / cells.length : 0);
        if (score > best.score) best = { delimiter, rows, position, score };
      });
    }
    if (best.delimiter === '')
      throw new InputError('The file is empty. It needs a header and scenarios.', { file: this.#file });
    const { delimiter, rows, position } = best;
    const header = rows[position];
    const stray = rows
      .slice(0, position)
      .find(({ cells }) => cells.length === header.cells.length && cells.every(isNumeric));
    if (stray) this.#fail(`There are numbers above the header on line ${header.line}. Move the header up.`, stray.line);
    return { delimiter, header };
  }

  #classify({ cells, line }: Row, scan: Scan): Layout<Key> {
    let contents: Contents | undefined;
    const holds = (what: keyof Contents, column: number): boolean => (contents ??= contentsOf(scan))[what].has(column);
    const { advice = '' } = this.#vocabulary;
    const layout: Layout<Key> = { quantities: [], labels: [] };
    const headers = new Map<Key, string>();
    cells.forEach((header, column) => {
      // Data frames write their row labels first, under no header.
      if (header === '' && !holds('text', column)) return;
      if (header === '' && column > 0)
        this.#fail(`Column ${column + 1} has values but no header. Name it, or delete it.`, line);
      const keys = header === '' ? [] : this.#vocabulary.find(header);
      const role = header === '' ? 'label' : ROLES.get(foldName(header));
      if (keys.length > 1)
        this.#fail(
          `The header ${quote(header)} is ambiguous: it fits ${keys.length} names. Spell it exactly. ${advice}`.trim(),
          line,
        );
      if (keys.length === 1) {
        const earlier = headers.get(keys[0]);
        if (earlier !== undefined)
          this.#fail(`${quote(earlier)} and ${quote(header)} name the same quantity. Keep one.`, line);
        headers.set(keys[0], header);
        layout.quantities.push({ key: keys[0], column });
      } else if (role === 'label') layout.labels.push(column);
      else if (role === undefined && !holds('numbers', column)) {
        this.#warnings.push(`${this.#file}:${line}: The column ${quote(header)} has no numbers, and is ignored.`);
      } else if (role === undefined) {
        const mend = isNumeric(header)
          ? ' Add a header row.'
          : suggestion(header, [...this.#vocabulary.candidates(header), 'probability', 'weight', 'scenario']);
        this.#fail(`The header ${quote(header)} names nothing in the model.${mend} ${advice}`.trim(), line);
      } else if (layout.chance) this.#fail('There are two columns of probabilities or weights. Keep one.', line);
      else layout.chance = { role, column };
    });
    if (layout.quantities.length === 0) this.#fail(`No column names a random quantity. ${advice}`.trim(), line);
    return layout;
  }

  #checkRow(header: Row, { cells, line }: Row, labels: readonly number[], delimiter: string): void {
    if (cells.length > header.cells.length) {
      const mend = delimiter === ',' ? 'With decimal commas, separate cells by semicolons.' : 'Name every column.';
      this.#fail(`The row has ${cells.length} cells, and the header has ${header.cells.length}. ${mend}`, line);
    }
    if (labels.some((column) => SUMMARY.test(cells.at(column) ?? ''))) {
      this.#fail('The row looks like a total or a mean, not a scenario. Delete it, or give it another name.', line);
    }
  }

  /** Commas between cells go with a decimal point, and semicolons often with a decimal comma. The rest say nothing. */
  #decimalMark(scan: Scan, columns: readonly number[], delimiter: string): DecimalMark {
    const evidence = new MarkEvidence();
    scan(({ cells, line }) => columns.some((column) => evidence.weigh(cells.at(column) ?? '', line)));
    if (evidence.mark) return evidence.mark;
    const found = evidence.doubtful;
    const doubtful = found[','] ?? (delimiter === ',' ? undefined : found['.']);
    if (!doubtful) return '.';
    const { text, line } = doubtful;
    const cause = `${quote(text)} is ambiguous: it may be ${parseCell(text, '.')} or ${parseCell(text, ',')}.`;
    const mend = 'Save the numbers without thousands separators, or with a fourth decimal.';
    if (found[','] || delimiter === ';') this.#fail(`${cause} ${mend}`, line);
    this.#warnings.push(`${this.#file}:${line}: ${cause} It was read as the first. ${mend}`);
    return '.';
  }

  #number(header: Row, { cells, line }: Row, column: number, mark: DecimalMark): number {
    const cell = cells.at(column) ?? '';
    const value = parseCell(cell, mark);
    if (!Number.isNaN(value)) return value;
    const under = `under ${quote(header.cells[column])}`;
    if (cell === '') this.#fail(`The cell ${under} is empty. Fill it in, or delete the row.`, line);
    const cause = isNumeric(cell)
      ? `does not use the decimal ${mark === '.' ? 'point' : 'comma'} of the other cells. Use one mark throughout`
      : 'is not a number. Replace it with one, or delete the row';
    return this.#fail(`${quote(cell)} ${under} ${cause}.`, line);
  }

  #probabilities(values: Float64Array, role: Role, header: Row, lines: readonly number[]): Float64Array {
    const bad = values.findIndex((value) => value < 0 || value === Infinity);
    if (bad >= 0) this.#fail(`The ${role} is ${values[bad]}. It must be finite and not negative.`, lines[bad]);
    const place = { file: this.#file, line: header.line };
    if (role === 'probability') return rescaleProbabilities(values, 'the scenarios', this.#warnings, place);
    const total = totalOf(values);
    if (!(total > 0 && total < Infinity))
      this.#fail(`The weights sum to ${total}. The sum must be positive and finite.`, header.line);
    return values.map((weight) => weight / total);
  }

  #fail(cause: string, line: number): never {
    throw new InputError(cause, { file: this.#file, line });
  }
}

/** What each column of a table is for. */
interface Layout<Key> {
  readonly quantities: { readonly key: Key; readonly column: number }[];
  readonly labels: number[];
  chance?: { readonly role: Role; readonly column: number };
}

function labelOf({ cells }: Row, labels: readonly number[]): string {
  return labels
    .map((column) => cells.at(column) ?? '')
    .join(' ')
    .trim();
}

/** The columns that hold anything, and those that hold a number. */
type Contents = Record<'text' | 'numbers', Set<number>>;

function contentsOf(scan: Scan): Contents {
  const [text, numbers] = [new Set<number>(), new Set<number>()];
  scan(({ cells }) => {
    cells.forEach((cell, column) => {
      if (cell === '' || numbers.has(column)) return;
      text.add(column);
      if (isNumeric(cell)) numbers.add(column);
    });
    return false;
  });
  return { text, numbers };
}
