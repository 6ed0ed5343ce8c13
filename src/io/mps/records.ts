import { InputError } from '../../base/errors.js';
import { INFINITE } from '../../model/limits.js';
import { quote, suggestion } from '../../model/validation/nearest.js';
import { MAX_LINE_LENGTH } from '../limits.js';
import { DollarComments, FixedFormat } from './dialects.js';
import { parseNumber } from './numbers.js';
import { TextPieces } from './pieces.js';
import type { EncodedSource, Source } from './source.js';

/** The sections of one kind of file. */
export interface Grammar {
  /** "core", for example. */
  readonly role: string;
  /** The keywords that may open the file and give its name. */
  readonly titles: readonly string[];
  /** For each section, the most fields that its header has. */
  readonly sections: Readonly<Record<string, number>>;
  /** For each section that is known but not read, what it holds. */
  readonly refused: Readonly<Record<string, string>>;
}

/** The fields of a line, from index 1 on. */
export type Fields = readonly string[];

// Lines are split by regular expressions, which run as machine code at once. A loop over the characters would spend
// a short run in the interpreter, and then longer in the optimising compiler than in reading.
const GAP = String.raw`[\0-\t\v\f\x0e- ]`;
const FIELD = String.raw`([^\0- ]+)`;
/** No data line has this many fields, so a line that fills them all is split again in full. */
const CAPTURED = 7;
const ANY_LINE = new RegExp(
  `${GAP}*(?:${FIELD}${`(?:${GAP}+${FIELD}`.repeat(CAPTURED - 1)}${')?'.repeat(CAPTURED)}[^\\r\\n]*(?:\\r\\n?|\\n|$)`,
  'y',
);

const END = ['ENDATA', 'ENDDATA'];

/** The lines of a file, one at a time, as fields. */
export class Records {
  readonly file: string;
  /** The text or, of an `EncodedSource`, the piece of it that is being read. */
  source: string;
  readonly fixed: boolean;
  /** Where the next line starts in `source`. */
  position = 0;
  line = 0;
  fields: Fields = [];
  /** The number of fields on the current line. */
  count = 0;
  readonly #grammar: Grammar;
  readonly #fixedFormat: FixedFormat | undefined;
  readonly #comments: DollarComments | undefined;
  readonly #pieces: TextPieces | undefined;
  #lineStart = 0;
  /** Whether the last data line was indented. */
  #indents = false;

  constructor(source: Source | EncodedSource, grammar: Grammar, fixed: boolean) {
    const encoded = 'bytes' in source;
    this.file = source.file;
    this.source = encoded ? '' : source.text;
    this.#pieces = encoded ? new TextPieces(source.bytes) : undefined;
    this.fixed = fixed;
    this.#grammar = grammar;
    this.#fixedFormat = fixed ? new FixedFormat() : undefined;
    this.#comments = (encoded ? source.bytes : source.text).includes('$')
      ? new DollarComments(source.dollarNames)
      : undefined;
  }

  /** Moves to the first header and returns the name on the title line, or undefined if the file has only comments. */
  open(): string | undefined {
    if (!this.#nextLine()) return undefined;
    if (!this.#grammar.titles.includes(this.keyword(0))) return '';
    const name = this.rest();
    if (!this.#nextLine()) this.#failCutShort();
    return name;
  }

  /** The keyword of the current header, or undefined at ENDATA. */
  section(): string | undefined {
    const { role, sections, refused } = this.#grammar;
    const keyword = this.keyword(0);
    this.#fixedFormat?.beginSection();
    if (Object.hasOwn(sections, keyword)) {
      if (this.count <= sections[keyword]) return keyword;
      this.fail(`The header ${keyword} has too many fields. Put data on the next line.`);
    }
    if (END.includes(keyword)) {
      if (this.#nextLine()) throw this.#error('There is more after ENDATA. Move it before ENDATA, or delete it.');
      return undefined;
    }
    if (Object.hasOwn(refused, keyword)) {
      this.fail(`The section ${keyword} holds ${refused[keyword]}, which are not supported.`);
    }
    const known = [...Object.keys(sections), END[0]];
    this.fail(
      `${quote(this.text(0))} is no section of a ${role} file.${suggestion(keyword, known)} ` +
        `The sections are ${known.join(', ')}. A comment starts with *.`,
    );
  }

  /** Moves to the next line and tells whether it is data. `lone` says that data here may be a single word. */
  nextData(lone = false): boolean {
    if (!this.#nextLine()) this.#failCutShort();
    const { count, fields } = this;
    const indented = this.source[this.#lineStart] <= ' ';
    const plain = indented && (count > 3 || fields[1].length < 3 || (count === 3 && fields[3] < ':'));
    if (!plain && this.#isHeader(indented, lone)) return false;
    this.#indents = indented;
    if (this.#fixedFormat) this.#splitFixed(this.#fixedFormat);
    return true;
  }

  /**
   * A short cut for the bulk of a section: moves to the next line only if a sticky `pattern` matches it, and returns the
   * match. The pattern must match only whole indented lines that `nextData` would split into the same fields.
   */
  nextMatch(pattern: RegExp): Fields | null {
    pattern.lastIndex = this.position;
    const match = pattern.exec(this.source);
    if (match === null || this.fixed || match[0].length > MAX_LINE_LENGTH) return null;
    this.position = pattern.lastIndex;
    this.line++;
    this.#indents = true;
    return (this.fields = match);
  }

  /** Where the next line starts in the bytes of an `EncodedSource`. */
  get offset(): number {
    return this.#pieces?.offsetOf(this.source, this.position) ?? NaN;
  }

  /** Passes over data lines of an `EncodedSource`, which the caller has counted. `indented` describes the last. */
  skipTo(offset: number, indented: boolean): void {
    this.#pieces?.moveTo(offset);
    this.source = '';
    this.position = 0;
    this.#indents = indented;
  }

  /** Files indent their headers and leave data unindented, so the margin alone cannot tell the two apart. */
  #isHeader(indented: boolean, lone: boolean): boolean {
    const { sections, refused } = this.#grammar;
    const { count } = this;
    const keyword = this.keyword(0);
    const widest = Object.hasOwn(sections, keyword) ? sections[keyword] : END.includes(keyword) ? 1 : 0;
    if (count <= widest) return !indented || !this.isNumber(count - 1);
    if (count === 1 && !lone) return true;
    if (indented || (count > 2 && this.isNumber(count - 1))) return false;
    return Object.hasOwn(refused, keyword) || (this.#indents && keyword.length > 2 && !lone && count <= 3);
  }

  /** Splits the next line that is neither blank nor a comment. */
  #nextLine(): boolean {
    while (this.position < this.source.length || this.#nextPiece()) {
      const { source } = this;
      ANY_LINE.lastIndex = this.#lineStart = this.position;
      const match = ANY_LINE.exec(source) as Fields;
      this.position = ANY_LINE.lastIndex;
      this.line++;
      if (match[0].length > MAX_LINE_LENGTH) this.#failLongLine();
      const count = (match as readonly unknown[]).indexOf(undefined) - 1;
      // A name may begin with * or #, so away from the margin only the mark on its own starts a comment.
      if (count === 0 || source[this.#lineStart] === '*' || match[1] === '*' || match[1] === '#') continue;
      this.fields = count > 0 ? match : [match[0], ...(match[0].match(/[^\0- ]+/g) ?? [])];
      this.count = count > 0 ? count : this.fields.length - 1;
      if (!this.#comments || !match[0].includes('$') || this.#dropComment(this.#comments)) return true;
    }
    return false;
  }

  #nextPiece(): boolean {
    if (!this.#pieces) return false;
    this.source = this.#pieces.next();
    this.position = 0;
    return this.source !== '';
  }

  /** Takes any `$` comment off the current line, and tells whether something is left. */
  #dropComment(comments: DollarComments): boolean {
    const words = this.fields.slice(1, this.count + 1);
    if (comments.fills(words)) return false;
    const { titles, sections } = this.#grammar;
    const keyword = this.keyword(0);
    const header = titles.includes(keyword) || Object.hasOwn(sections, keyword) || END.includes(keyword);
    // In fixed format, a word of a data line may be the end of a name.
    if (!this.fixed || (header && this.source[this.#lineStart] > ' ')) this.#setWords(comments.strip(words, header));
    return true;
  }

  #splitFixed(format: FixedFormat): void {
    const words = format.split(this.fields[0]);
    this.#setWords(this.#comments?.strip(words, false) ?? words);
  }

  #setWords(words: readonly string[]): void {
    this.fields = [this.fields[0], ...words];
    this.count = words.length;
  }

  /** The names so far that start with `$`. */
  get dollarNames(): ReadonlySet<string> {
    return this.#comments?.names ?? new Set();
  }

  /** Whether the line's first name is blank, and was taken from the line above. */
  get continued(): boolean {
    return this.#fixedFormat?.continued ?? false;
  }

  /** The fields from `from` up to `to`, as one name. */
  words(from: number, to = this.count): string {
    return this.fields.slice(from + 1, to + 1).join(' ');
  }

  text(field: number): string {
    return this.fields[field + 1];
  }

  /** A field in upper case, without any quotes around it. */
  keyword(field: number): string {
    return this.fields[field + 1].toUpperCase().replace(/^['"‘’](.+)['"‘’]$/, '$1');
  }

  /** The words after the first, without the FREE that marks free format. */
  rest(): string {
    return this.words(1).replace(/ FREE$/i, '');
  }

  isNumber(field: number): boolean {
    return !Number.isNaN(parseNumber(this.fields[field + 1]));
  }

  /** A field that must be a finite number. */
  number(field: number): number {
    const value = parseNumber(this.fields[field + 1]);
    return Number.isFinite(value) ? value : this.#failNumber(field);
  }

  /** A field that must be a number, and may be infinite. */
  bound(field: number): number {
    const value = parseNumber(this.fields[field + 1]);
    if (Math.abs(value) < INFINITE) return value;
    return Number.isNaN(value) ? this.#failNumber(field) : value * Infinity;
  }

  /** Throws an `InputError` at the current line. */
  fail(cause: string): never {
    const blank = !/[^\0- ]/.test(this.source.slice(this.position)) && (this.#pieces?.restIsBlank ?? true);
    const last = blank && !END.includes(this.keyword(0));
    throw this.#error(last ? `${cause} The file ends here without ENDATA, so it may be cut short.` : cause);
  }

  /** Throws because the line has the wrong number of fields for `layout`. */
  failLayout(layout: string): never {
    const mend = /[,;]/.test(this.text(0))
      ? 'Separate fields with spaces or tabs.'
      : 'Look for a missing field, or a space in a name.';
    this.fail(
      `Expected ${layout}, but the line that starts with ${quote(this.text(0))} has ${this.count} fields. ${mend}`,
    );
  }

  #failNumber(field: number): never {
    const text = this.text(field);
    if (this.isNumber(field)) this.fail(`${quote(text)} is infinite, which only a bound or a limit may be.`);
    const mend = /^[-+\d.]*,[\d,.]+$/.test(text)
      ? 'Write a decimal point, and no thousands separator.'
      : 'Write one such as 12, -0.5 or 1.5E+3, and check that no field is missing.';
    this.fail(`${quote(text)} is not a number. ${mend}`);
  }

  #failLongLine(): never {
    throw this.#error(
      `The line is longer than the limit of ${MAX_LINE_LENGTH} characters. Check that the file is MPS or SMPS.`,
    );
  }

  #failCutShort(): never {
    throw this.#error('The file ends without ENDATA, so it may be cut short. If it is whole, add that line.');
  }

  #error(cause: string): InputError {
    return new InputError(cause, { file: this.file, line: this.line });
  }
}

/**
 * Parses as free format and, if that fails, as fixed format, where names may hold spaces or be blank. That gives a
 * line a field too many or too few, so the first attempt cannot misread it. Of two failures, the later one is the real one.
 */
export function parseRecords<Result>(
  source: Source | EncodedSource,
  grammar: Grammar,
  parse: (records: Records) => Result,
): Result {
  try {
    return parse(new Records(source, grammar, false));
  } catch (freeError) {
    if (!(freeError instanceof InputError)) throw freeError;
    try {
      return parse(new Records(source, grammar, true));
    } catch (error) {
      throw error instanceof InputError && (error.line ?? Infinity) <= (freeError.line ?? Infinity) ? freeError : error;
    }
  }
}
