import type { Records } from '../mps/records.js';

/** A plain decimal below the size that stands for infinity, and the end of its line. */
const VALUE = String.raw`[ \t]+-?\d{1,15}(?:\.\d*)?[ \t]*\r?\n`;
/** Engines refuse a pattern that is too large, so a long outcome takes several. */
const PATTERN_LENGTH = 8192;
/** Digits and powers of ten up to this many places are exact in a double. */
const EXACT_DIGITS = 15;

/**
 * The text of an outcome with its values left open. A program that writes many outcomes writes the same names in the
 * same order each time, and then one match checks all the names of an outcome and leaves only the digits to read.
 */
export class OutcomeTemplate {
  /** The values of the outcome that `read` last matched. */
  readonly values: Float64Array;
  readonly #patterns: RegExp[];
  readonly #prefixLengths: Int32Array;

  /** Each of `lines` ends in its one value. */
  constructor(lines: readonly string[]) {
    const prefixes = lines.map((line) => line.replace(/[\0- ]+[^\0- ]+[\0- ]*$/, ''));
    const patterns = [''];
    for (const prefix of prefixes) {
      if (patterns[patterns.length - 1].length > PATTERN_LENGTH) patterns.push('');
      patterns[patterns.length - 1] += prefix.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&') + VALUE;
    }
    this.#patterns = patterns.map((pattern) => new RegExp(pattern, 'y'));
    this.#prefixLengths = Int32Array.from(prefixes, (prefix) => prefix.length);
    this.values = new Float64Array(prefixes.length);
  }

  /** Reads the next lines if they fit the template, and otherwise leaves `records` where it was. */
  read(records: Records): boolean {
    let end = records.position;
    for (const pattern of this.#patterns) {
      pattern.lastIndex = end;
      if (!pattern.test(records.source)) return false;
      end = pattern.lastIndex;
    }
    readValues(records.source, records.position, this.#prefixLengths, this.values);
    records.position = end;
    records.line += this.values.length;
    return true;
  }
}

/** The quotient of two exact numbers is correctly rounded, so this gives what `Number` would, without a string. */
function readValues(text: string, from: number, prefixLengths: Int32Array, values: Float64Array): void {
  for (let k = 0, position = from; k < values.length; k++) {
    const start = (position += prefixLengths[k]);
    let digits = 0;
    let count = 0;
    let scale = 0;
    let sign = 1;
    for (let code = text.charCodeAt(position++); code !== 0x0a; code = text.charCodeAt(position++)) {
      if (code >= 0x30) {
        digits = digits * 10 + (code - 0x30);
        scale *= 10;
        count++;
      } else if (code === 0x2e) scale = 1;
      else if (code === 0x2d) sign = -1;
    }
    values[k] = count > EXACT_DIGITS ? +text.slice(start, position) : sign * (digits / (scale || 1));
  }
}
