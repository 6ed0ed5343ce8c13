import { INFINITE } from '../../model/limits.js';
import { MAX_LINE_LENGTH } from '../limits.js';

/** Digits and powers of ten up to this many places are exact in a double. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => +`1e${power}`);
/** The bytes that are compared at once. No line has fewer before its value. */
const WORD = 4;

/**
 * The text of an outcome with its values left open. A program that writes many outcomes writes the same names in the
 * same order each time. Then the names need only be compared with the first outcome's, and just the digits are read.
 */
export class OutcomeTemplate {
  /** The number of lines, and of values. */
  readonly size: number;
  /** Whether the last line is indented. */
  readonly indented: boolean;
  readonly #bytes: Buffer;
  readonly #view: DataView;
  /** For each line, its bytes up to the first gap before the value: their number, and then the bytes as words. */
  readonly #prefixes: Int32Array;
  /** Where each value starts and ends that `#scan` has left as NaN. */
  readonly #spans: Int32Array;
  #unread = 0;

  /** Each of `lines` ends in its one value. `bytes` is the whole file. */
  constructor(lines: readonly string[], bytes: Buffer) {
    this.size = lines.length;
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#prefixes = prefixesOf(lines);
    this.#spans = new Int32Array(2 * lines.length);
    this.indented = lines[lines.length - 1][0] <= ' ';
  }

  /** Reads the lines at `start` into `values`, from `first` on. Returns where they end, or -1 if they do not fit. */
  read(start: number, values: Float64Array, first: number): number {
    const end = this.#scan(start, values, first);
    return end < 0 || this.#unread === 0 || this.#readSpans(start, end, values, first) ? end : -1;
  }

  /** It calls nothing and is short, so that the engine is quick to compile it. */
  #scan(start: number, values: Float64Array, first: number): number {
    const bytes = this.#bytes;
    const view = this.#view;
    const prefixes = this.#prefixes;
    let unread = 0;
    let at = start;
    for (let k = 0, word = 0; word < prefixes.length; k++) {
      const lineStart = at;
      const last = at + prefixes[word++] - WORD;
      if (last + WORD > bytes.length) return -1;
      for (; at < last; at += WORD) if (view.getInt32(at, true) !== prefixes[word++]) return -1;
      if (view.getInt32(last, true) !== prefixes[word++]) return -1;
      at = last + WORD;
      let code = bytes[at];
      while (code === 0x20 || code === 0x09) code = bytes[++at];

      const from = at;
      const negative = code === 0x2d ? 1 : 0;
      let digits = 0;
      let point = -1;
      for (code = bytes[(at += negative)]; ; code = bytes[++at]) {
        if (code >= 0x30 && code <= 0x39) digits = digits * 10 + (code - 0x30);
        else if (code === 0x2e && point < 0) point = at;
        else break;
      }
      const count = at - from - negative - (point < 0 ? 0 : 1);
      if (code <= 0x20 && count > 0 && count <= EXACT_DIGITS) {
        // The quotient of two exact numbers is correctly rounded, so this gives what `Number` would.
        values[first + k] = (digits / POWERS_OF_TEN[point < 0 ? 0 : at - point - 1]) * (1 - 2 * negative);
      } else {
        while ((code >= 0x2b && code <= 0x39) || (code | 0x20) === 0x65) code = bytes[++at];
        values[first + k] = NaN;
        this.#spans[2 * k] = from;
        this.#spans[2 * k + 1] = at;
        unread++;
      }

      while (code === 0x20 || code === 0x09) code = bytes[++at];
      if (code === 0x0d) code = bytes[++at];
      if (code !== 0x0a || ++at - lineStart > MAX_LINE_LENGTH) return -1;
    }
    this.#unread = unread;
    return at;
  }

  /** Reads the values with many digits, a plus sign or an exponent, and tells whether all are moderate numbers. */
  #readSpans(start: number, end: number, values: Float64Array, first: number): boolean {
    const text = this.#bytes.toString('latin1', start, end);
    const spans = this.#spans;
    for (let k = 0; k < this.size; k++) {
      if (!Number.isNaN(values[first + k])) continue;
      const field = text.slice(spans[2 * k] - start, spans[2 * k + 1] - start);
      if (field === '' || !(Math.abs((values[first + k] = +field)) < INFINITE)) return false;
    }
    return true;
  }
}

/** The last word of a prefix overlaps the one before, so that it ends with the prefix. */
function prefixesOf(lines: readonly string[]): Int32Array {
  const text = lines.map((line) => line.replace(/(?<=[^\0- ][\0- ])[\0- ]*[^\0- ]+[\0- ]*$/, '')).join('\n');
  const bytes = Buffer.from(`${text}\n`);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const words: number[] = [];
  for (let at = 0; at < bytes.length;) {
    const end = bytes.indexOf(0x0a, at);
    words.push(end - at);
    for (; at < end - WORD; at += WORD) words.push(view.getInt32(at, true));
    words.push(view.getInt32(end - WORD, true));
    at = end + 1;
  }
  return new Int32Array(words);
}
