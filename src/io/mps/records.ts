import { InputError } from '../../model/errors.js';
import { quote, suggestion } from '../../model/nearest.js';
import { MAX_LINE_BYTES, MPS_INFINITY } from '../limits.js';
import { parseNumber, parseShortDecimal } from './numbers.js';

/** An MPS or SMPS file as UTF-8 bytes. */
export interface Source {
  readonly file: string;
  readonly bytes: Uint8Array;
}

/** A source from decoded text. Word processors put in no-break spaces and a minus sign of their own. */
export function sourceOf(text: string, file: string): Source {
  const plain = text.replace(/[\u00a0\u2007\u202f\ufeff]/g, ' ').replaceAll('\u2212', '-');
  return { file, bytes: new TextEncoder().encode(`${plain}\n`) };
}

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

const [LINE_FEED, RETURN, SPACE, HASH, STAR, NINE] = [0x0a, 0x0d, 0x20, 0x23, 0x2a, 0x39];
/** No line has a use for this many fields. Any further ones are folded into the last. */
const MAX_FIELDS = 12;
/** The name fields of fixed format, as offsets from the start of a line. Each is eight characters wide. */
const FIXED_NAME_FIELDS = [4, 14, 39];
const END = ['ENDATA', 'ENDDATA'];

let decoder: InstanceType<typeof TextDecoder> | undefined;

/** The lines of a file, one at a time, as fields. A field is a span of `bytes`: it becomes a string only on request. */
export class Records {
  readonly file: string;
  readonly bytes: Uint8Array;
  readonly starts = new Int32Array(MAX_FIELDS);
  readonly ends = new Int32Array(MAX_FIELDS);
  /** The number of fields on the current line. */
  count = 0;
  line = 0;
  readonly #grammar: Grammar;
  readonly #fixed: boolean;
  #position = 0;
  #lineStart = 0;
  #indents = false;

  constructor({ file, bytes }: Source, grammar: Grammar, fixed: boolean) {
    this.file = file;
    this.#grammar = grammar;
    this.#fixed = fixed;
    // A final line feed lets the scanning loops do without a test for the end.
    this.bytes = bytes;
    if (bytes.at(-1) !== LINE_FEED) {
      this.bytes = new Uint8Array(bytes.length + 1).fill(LINE_FEED, -1);
      this.bytes.set(bytes);
    }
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
    if (Object.hasOwn(sections, keyword) && this.count <= sections[keyword]) return keyword;
    if (END.includes(keyword)) {
      if (this.#nextLine()) throw this.#error('There is more after ENDATA. Move it before ENDATA, or delete it.');
      return undefined;
    }
    if (Object.hasOwn(refused, keyword))
      this.fail(`The section ${keyword} holds ${refused[keyword]}, which are not supported.`);
    if (Object.hasOwn(sections, keyword))
      this.fail(`The header ${keyword} has too many fields. Put data on the next line.`);
    const known = [...Object.keys(sections), END[0]];
    this.fail(
      `${quote(this.text(0))} is no section of a ${role} file.${suggestion(keyword, known)} ` +
        `The sections are ${known.join(', ')}. A comment starts with *.`,
    );
  }

  /** Moves to the next line and tells whether it is data. `lone` says that data here may be a single word. */
  nextData(lone = false): boolean {
    if (!this.#nextLine()) this.#failCutShort();
    const { count, starts } = this;
    const indented = starts[0] > this.#lineStart;
    const short = this.ends[0] - starts[0] < 3;
    const plain = indented && (count > 3 || short || (count === 3 && this.bytes[starts[2]] <= NINE));
    if (!plain && this.#isHeader(indented, short, lone)) return false;
    this.#indents = indented;
    if (this.#fixed) this.#joinFixedFields();
    return true;
  }

  /** Files indent their headers and leave data unindented, so the margin alone cannot tell the two apart. */
  #isHeader(indented: boolean, short: boolean, lone: boolean): boolean {
    const { sections, refused } = this.#grammar;
    const { count } = this;
    const keyword = this.keyword(0);
    const widest = Object.hasOwn(sections, keyword) ? sections[keyword] : END.includes(keyword) ? 1 : 0;
    if (count <= widest) return !indented || !this.isNumber(count - 1);
    if (count === 1 && !lone) return true;
    if (indented || (count > 2 && this.isNumber(count - 1))) return false;
    return Object.hasOwn(refused, keyword) || (this.#indents && !short && !lone && count <= 3);
  }

  /** Splits the next line that is neither blank nor a comment. */
  #nextLine(): boolean {
    const { bytes, starts, ends } = this;
    let position = this.#position;
    while (position < bytes.length) {
      const lineStart = position;
      let count = 0;
      let code = bytes[position];
      for (;;) {
        while (code === SPACE) code = bytes[++position];
        if (code > SPACE) {
          if (count < MAX_FIELDS) starts[count++] = position;
          do code = bytes[++position];
          while (code > SPACE);
          ends[count - 1] = position;
        } else if (code === LINE_FEED || code === RETURN) break;
        else code = bytes[++position];
      }
      this.line++;
      if (position - lineStart > MAX_LINE_BYTES) this.#failLongLine();
      position += code === RETURN && bytes[position + 1] === LINE_FEED ? 2 : 1;
      if (count === 0 || (bytes[starts[0]] <= STAR && this.#isComment(lineStart))) continue;
      this.count = count;
      this.#lineStart = lineStart;
      this.#position = position;
      return true;
    }
    return false;
  }

  /** A name may begin with * or #, so away from the margin only the mark on its own starts a comment. */
  #isComment(lineStart: number): boolean {
    const mark = this.bytes[this.starts[0]];
    return this.ends[0] - this.starts[0] === 1 ? mark === STAR || mark === HASH : this.bytes[lineStart] === STAR;
  }

  /** In fixed format, words within one name field are one name, and $ in the second or third starts a comment. */
  #joinFixedFields(): void {
    const { starts, ends } = this;
    let kept = 1;
    for (let field = 1; field < this.count; field++) {
      const [from, start, to] = [starts[kept - 1], starts[field], ends[field]].map((at) => at - this.#lineStart);
      if (this.bytes[starts[field]] === 0x24 && FIXED_NAME_FIELDS.indexOf(start) > 0) break;
      if (!FIXED_NAME_FIELDS.some((offset) => from >= offset && to <= offset + 8)) starts[kept++] = starts[field];
      ends[kept - 1] = ends[field];
    }
    this.count = kept;
  }

  text(field: number): string {
    const span = this.bytes.subarray(this.starts[field], this.ends[field]);
    if (span.length <= 64) {
      const text = String.fromCharCode.apply(undefined, span as unknown as number[]);
      if (!/[\x80-\xff]/.test(text)) return text;
    }
    return (decoder ??= new TextDecoder()).decode(span);
  }

  /** A field in upper case, without any quotes around it. */
  keyword(field: number): string {
    return this.text(field)
      .toUpperCase()
      .replace(/^['"‘’](.+)['"‘’]$/, '$1');
  }

  /** The words after the first, without the FREE that marks free format. */
  rest(): string {
    const words = Array.from({ length: this.count - 1 }, (_, field) => this.text(field + 1));
    return words.join(' ').replace(/ FREE$/i, '');
  }

  #value(field: number): number {
    const value = parseShortDecimal(this.bytes, this.starts[field], this.ends[field]);
    return Number.isNaN(value) ? parseNumber(this.text(field)) : value;
  }

  isNumber(field: number): boolean {
    return !Number.isNaN(this.#value(field));
  }

  /** A field that must be a finite number. */
  number(field: number): number {
    const value = this.#value(field);
    return Number.isFinite(value) ? value : this.#failNumber(field);
  }

  /** A field that must be a number, and may be infinite. */
  bound(field: number): number {
    const value = this.#value(field);
    if (Math.abs(value) < MPS_INFINITY) return value;
    return Number.isNaN(value) ? this.#failNumber(field) : value * Infinity;
  }

  /** Throws an `InputError` at the current line. */
  fail(cause: string): never {
    const last = this.bytes.subarray(this.#position).every((code) => code <= SPACE) && !END.includes(this.keyword(0));
    throw this.#error(last ? `${cause} The file ends here without ENDATA, so it may be cut short.` : cause);
  }

  /** Throws because the line has the wrong number of fields for `layout`. */
  failLayout(layout: string): never {
    const comma = this.count === 1 || /[,;]/.test(this.text(0)) ? ' Separate fields with spaces or tabs.' : '';
    this.fail(
      `Expected ${layout}, but the line that starts with ${quote(this.text(0))} has ${this.count} fields.${comma}`,
    );
  }

  #failNumber(field: number): never {
    const text = this.text(field);
    if (this.isNumber(field)) this.fail(`${quote(text)} is infinite, which only a bound or a side may be.`);
    const mend = /^[-+\d.]*,[\d,.]+$/.test(text)
      ? 'Write a decimal point, and no thousands separator.'
      : 'Write one such as 12, -0.5 or 1.5E+3, and check that no field is missing.';
    this.fail(`${quote(text)} is not a number. ${mend}`);
  }

  #failLongLine(): never {
    throw this.#error(
      `The line is longer than the limit of ${MAX_LINE_BYTES} bytes. Check that this is an MPS or SMPS file.`,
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
 * Parses as free format and, if that fails, as fixed format, where names may hold spaces. A name with a space gives a
 * line one field too many, so the first attempt cannot misread it. Of two failures, the later one is the real one.
 */
export function parseRecords<Result>(source: Source, grammar: Grammar, parse: (records: Records) => Result): Result {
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
