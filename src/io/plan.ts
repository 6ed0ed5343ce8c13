import Papa from 'papaparse';
import { InputError } from '../base/errors.js';
import type { Stage } from '../model/linear-program.js';
import { byColumn, byName } from '../model/plans/values.js';
import type { Problem, Values } from '../model/problem.js';
import { quote, suggestion } from '../model/validation/nearest.js';
import { earlierSplit } from '../solve/earlier-split.js';
import type { DecimalMark } from './csv/decimals.js';
import { isNumeric, MarkEvidence, parseCell } from './csv/decimals.js';
import type { Vocabulary } from './csv/header.js';
import { vocabularyOf } from './csv/header.js';
import { planInSolution } from './csv/solution.js';
import { readText } from './files/files.js';
import { parseJson } from './json/syntax.js';

/** The stored formats that hold a plan in `firstStage`. */
const SAVED_FORMATS = ['lshaped-result', 'lshaped-evaluation', 'lshaped-analysis', 'lshaped-saa'];
/** The comma comes after those that leave a decimal comma whole. */
const DELIMITERS = [';', '\t', '|', '=', ':', ',', ' '];

interface Cell {
  readonly text: string;
  readonly line: number;
}

interface Row {
  readonly cells: readonly string[];
  readonly line: number;
}

/**
 * Reads a value for each first-stage column from a saved result or solution, a JSON object of names and values, or a
 * table: a name and a value on each line, or a line of names above a line of values.
 */
function parsePlan(text: string, file: string, first: Stage, warnings: string[]): Values {
  const json = /^\s*[{[]/.test(text) && (/\.json(\.gz)?$/i.test(file) || /^\s*(\{|\[\s*[{["\d])/.test(text));
  const values = json ? planInJson(parseJson(text, file), file) : planInTable(text, first, file, warnings);
  try {
    return byName(first.columnNames, byColumn(first, values, 'The plan'));
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message, { file }) : error;
  }
}

/** Reads a plan for a problem's first stage or, failing that, for that of its earlier split. */
export async function readPlanFor(file: string, problem: Problem, warnings: string[]): Promise<Values> {
  const text = await readText(file, warnings);
  try {
    return parsePlan(text, file, problem.first, warnings);
  } catch (error) {
    const earlier = error instanceof InputError ? earlierSplit(problem) : undefined;
    if (!earlier) throw error;
    try {
      return parsePlan(text, file, earlier.first, warnings);
    } catch {
      throw error;
    }
  }
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** A column may be called `format` or `firstStage`, but its value is then a number. */
function planInJson(document: unknown, file: string): Values {
  const refuse = (cause: string): InputError => new InputError(cause, { file });
  if (!isRecord(document)) throw refuse('A plan in JSON is a saved result, or an object of names and values.');
  const { format, version, status, firstStage } = document;
  if (typeof format !== 'string') return (isRecord(firstStage) ? firstStage : document) as Values;
  if (!SAVED_FORMATS.includes(format))
    throw refuse(`The format ${quote(format)} holds no plan. Save one with lshaped solve --json.`);
  if (version !== 1) throw refuse(`This lshaped reads version 1 of ${format}, and the file has ${String(version)}.`);
  if (!isRecord(firstStage)) throw refuse(`The result holds no plan: its status is ${String(status)}.`);
  return firstStage as Values;
}

function planInTable(text: string, first: Stage, file: string, warnings: string[]): Values {
  const columnNames = first.columnNames.concat(first.copies?.map(({ name }) => name) ?? []);
  const vocabulary = vocabularyOf(columnNames);
  const isName = (cell: string): boolean => columnsOf(cell, vocabulary).length > 0;
  const { delimiter, pairs } = planInSolution(text) ?? findPairs(text, isName);
  const start = pairs.findIndex(({ cells }) => cells.length > 1 && (isName(cells[0]) || isNumeric(cells[1])));
  if (start < 0) {
    const example = `${columnNames.at(0) ?? 'name'},100`;
    throw new InputError(`No plan was found. Give a name and a value on each line, such as ${example}.`, { file });
  }

  const cells = new Map<string, Cell>();
  for (const row of pairs.slice(start)) {
    const name = nameIn(row, columnNames, vocabulary, file);
    const earlier = cells.get(name);
    const place = { file, line: row.line };
    if (earlier) throw new InputError(`${quote(name)} has a value on line ${earlier.line} too. Keep one.`, place);
    cells.set(name, { text: row.cells[1], line: row.line });
  }
  const mark = decimalMark([...cells.values()], delimiter, file, warnings);
  const entries = [...cells].map(([name, { text: cell, line }]) => {
    const value = parseCell(cell, mark);
    if (Number.isFinite(value)) return [name, value] as const;
    const cause = `${quote(cell)}, the value of ${quote(name)}, is not a finite number with the decimal mark "${mark}".`;
    throw new InputError(cause, { file, line });
  });
  return Object.fromEntries(entries);
}

/** The rows of a table under the delimiter that gives the most known names. */
function findPairs(text: string, isName: (cell: string) => boolean): { delimiter: string; pairs: Row[] } {
  const lines = text.split(/\r\n?|\n/);
  let best = { delimiter: '', pairs: [] as Row[], known: -1 };
  for (const delimiter of DELIMITERS) {
    const pairs = pairsIn(underHeader(rowsOf(lines, delimiter), isName), isName);
    const known = pairs.filter(({ cells }) => cells.length > 1 && isName(cells[0])).length;
    if (known > best.known) best = { delimiter, pairs, known };
  }
  return best;
}

/** The lines that say something, without their empty last cells or any empty first columns. */
function rowsOf(lines: readonly string[], delimiter: string): Row[] {
  const rows = lines.flatMap((line, k) => {
    if (/^\s*(sep=.?$|[#*]( |$))/.test(line)) return [];
    const parsed = Papa.parse<string[]>(line, { delimiter }).data.at(0) ?? [];
    const cells = parsed.map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'));
    while (cells.at(-1) === '') cells.pop();
    const filled = delimiter === ' ' ? cells.filter((cell) => cell !== '') : cells;
    return filled.length > 0 ? [{ cells: filled, line: k + 1 }] : [];
  });
  const margin = rows.reduce((least, { cells }) => Math.min(least, cells.findIndex(Boolean)), Infinity);
  return rows.map(({ cells, line }) => ({ cells: cells.slice(margin), line }));
}

/** Under a header that has a column `value`, keeps that and the column of names, wherever they stand. */
function underHeader(rows: Row[], isName: (cell: string) => boolean): Row[] {
  const isValue = (cell: string): boolean => /^values?$/i.test(cell) && !isName(cell);
  const position = rows.findIndex(({ cells }) => cells.length > 1 && cells.some(isValue));
  const body = rows.slice(position + 1);
  const names = body.at(0)?.cells.findIndex(isName) ?? -1;
  if (position < 0 || names < 0) return rows;
  const header = rows[position].cells;
  const values = header.findIndex(isValue);
  // A row longer than the header may have been split at a decimal comma.
  if (names === values || body.some(({ cells }) => cells.length > header.length)) return rows;
  return body.map(({ cells, line }) => ({ cells: [cells.at(names) ?? '', cells.at(values) ?? ''], line }));
}

/** Turns a last row of values under a row of names into a row for each name. Any other table has those already. */
function pairsIn(rows: Row[], isName: (cell: string) => boolean): Row[] {
  const [names, values] = [rows.at(-2), rows.at(-1)];
  if (!names?.cells.some(isName) || values?.cells.length !== names.cells.length || isName(values.cells[0])) return rows;
  if (!values.cells.every(isNumeric)) return rows;
  return names.cells.map((name, k) => ({ cells: [name, values.cells[k]], line: values.line }));
}

/** An apostrophe before a name is how a spreadsheet keeps it from being a formula. */
function columnsOf(cell: string, vocabulary: Vocabulary<number>): readonly number[] {
  const found = vocabulary.find(cell);
  return found.length === 0 && cell.startsWith("'") ? vocabulary.find(cell.slice(1)) : found;
}

function nameIn({ cells, line }: Row, names: readonly string[], vocabulary: Vocabulary<number>, file: string): string {
  const refuse = (cause: string): InputError => new InputError(`${quote(cells[0])} ${cause}`, { file, line });
  const columns = columnsOf(cells[0], vocabulary);
  if (columns.length === 0) throw refuse(`is no first-stage column.${suggestion(cells[0], names)}`);
  if (columns.length > 1) throw refuse(`is ambiguous: it fits ${columns.length} columns. Spell it exactly.`);
  if (cells.length === 1) throw refuse('has no value.');
  if (cells.length > 2)
    throw refuse(`has ${cells.length - 1} cells after it. Keep its value only; with decimal commas, use semicolons.`);
  return names[columns[0]];
}

/** Semicolons often go with a decimal comma, so beside them 1.234 is as doubtful as 1,234 is anywhere. */
function decimalMark(cells: readonly Cell[], delimiter: string, file: string, warnings: string[]): DecimalMark {
  const evidence = new MarkEvidence();
  cells.some(({ text, line }) => evidence.weigh(text, line));
  const { mark, doubtful: found } = evidence;
  if (mark) return mark;
  const doubtful = found[','] ?? (/[;\t|]/.test(delimiter) ? found['.'] : undefined);
  if (!doubtful) return '.';
  const { text, line } = doubtful;
  const cause = `${quote(text)} may be ${parseCell(text, '.')} or ${parseCell(text, ',')}.`;
  const mend = 'Write it with no thousands separator, or with a fourth decimal.';
  if (found[','] || delimiter === ';') throw new InputError(`${cause} ${mend}`, { file, line });
  warnings.push(`${file}:${line}: ${cause} It was read as the first. ${mend}`);
  return '.';
}
