import { INFINITE } from '../../model/limits.js';
import { quote } from '../../model/validation/nearest.js';
import type { NameTable } from '../mps/names.js';
import { ColumnIndex } from './column-index.js';
import type { Headers } from './headers.js';
import { Numerals } from './numerals.js';
import type { Tokens } from './tokens.js';

const INDICATOR = /->|<-(?![ \t]*[\d.]+\s)/y;
/** Xpress ends a set's row with `= S1`, and the others begin a set with `S1::`. */
const ORDERED_SET = /S[12](?:[ \t]*::|[ \t]*(?:[\r\n\\]|$))/y;
const FUNCTION = /(?:max|min|abs|and|or|norm|pwl)[ \t]*\(/iy;

/** Receives the terms of an expression. */
export interface Terms {
  linear(column: number, value: number): void;
  /** A term `value * x[i] * x[j]`. */
  quadratic(i: number, j: number, value: number): void;
}

/** Reads the sums that objectives and rows are made of, and the numbers beside them. */
export class Expressions {
  /** How many columns the last expression named, and the sum of its numbers that stood alone, if it had any. */
  count = 0;
  constant: number | undefined;
  readonly numerals: Numerals;
  readonly #index: ColumnIndex;

  constructor(
    private readonly tokens: Tokens,
    private readonly headers: Headers,
    columns: NameTable,
  ) {
    this.#index = new ColumnIndex(tokens.text, columns);
    this.numerals = new Numerals(tokens, columns);
  }

  /** The number of the column that the current token names, which may be new. It moves on. */
  column(): number {
    const { tokens } = this;
    const column = this.#index.take(tokens.start, tokens.position);
    tokens.next();
    return column;
  }

  /** Whether the current token names a column. */
  atColumn(inTerm = false): boolean {
    return this.tokens.kind === 'name' && (this.tokens.indent < 0 || !this.headers.peek(inTerm));
  }

  /** Reads an expression, which may be empty, up to the first token that cannot continue it. */
  read(terms: Terms): void {
    const { tokens } = this;
    this.count = 0;
    this.constant = undefined;
    for (let first = true; first || tokens.kind === 'sign'; first = false) {
      const signed = tokens.kind === 'sign';
      let value = this.#signs();
      if (tokens.kind === 'number') this.numerals.takeTerm();
      const numbered = tokens.kind === 'number';
      if (numbered) {
        value *= tokens.value;
        if (tokens.next() === 'other' && tokens.word === '*' && tokens.next() !== 'name') this.expected('a column');
        if (tokens.kind === 'number') this.numerals.takeAfterCoefficient();
      }
      if (this.atColumn(signed || numbered)) {
        this.#checkFinite(value);
        terms.linear(this.column(), value);
        this.count++;
      } else if (numbered) this.constant = (this.constant ?? 0) + value;
      else if (this.#at('[')) this.#readQuadratic(terms, value);
      else if (signed) this.expected('a number or a column after the sign');
    }
  }

  /** A number with any signs before it, as a side or a bound. */
  bound(): number {
    const { tokens } = this;
    const sign = this.#signs();
    if (tokens.kind === 'name' && !this.headers.peek()) {
      this.#refuseExtension();
      tokens.fail(
        `${tokens.shown} is not a number. Write one such as 12, -0.5 or 1.5E+3, and keep columns on the left.`,
      );
    }
    if (tokens.kind !== 'number') this.expected('a number');
    const value = openEnded(sign * tokens.value);
    tokens.next();
    return value;
  }

  /** Throws because the current token is not what the format has at this place. */
  expected(what: string): never {
    const tokens: Tokens = this.tokens;
    this.#refuseExtension();
    if (this.#at('*') || this.#at('^'))
      tokens.fail('A product or a square must stand in the objective, between [ and ] / 2.');
    const missing =
      tokens.kind === 'name' || tokens.kind === 'number' || (tokens.kind === 'label' && tokens.indent < 0);
    const mend = missing ? ' Look for a missing sign, or a space or one of + - * ^ < > = : in a name.' : '';
    tokens.fail(`Expected ${what}, not ${tokens.shown}.${mend}`);
  }

  /** Refuses by name the kinds of constraint that other solvers write among the rows. */
  #refuseExtension(): void {
    const { tokens } = this;
    const at = (pattern: RegExp): boolean => ((pattern.lastIndex = tokens.start), pattern.test(tokens.text));
    if (at(INDICATOR)) tokens.fail('Indicator constraints are not supported. Model one with a big-M row.');
    if (at(ORDERED_SET))
      tokens.fail(`${tokens.shown} marks a special ordered set, which is not supported. Model it with binary columns.`);
    if (at(FUNCTION)) tokens.fail(`${tokens.shown} begins a general constraint, which is not supported.`);
  }

  #at(word: string): boolean {
    return this.tokens.kind === 'other' && this.tokens.word === word;
  }

  #signs(): number {
    const { tokens } = this;
    let sign = 1;
    for (; tokens.kind === 'sign'; tokens.next()) sign *= tokens.value;
    return sign;
  }

  #checkFinite(coefficient: number): void {
    if (Number.isFinite(coefficient)) return;
    this.tokens.fail(
      `The coefficient of ${quote(this.tokens.word)} is infinite, which only a bound or a limit may be.`,
    );
  }

  /** `[ 2 x ^ 2 + 4 x * y ] / 2`. The terms are held back until it is known whether they are halved. */
  #readQuadratic(terms: Terms, sign: number): void {
    const { tokens } = this;
    if (this.headers.current !== undefined) tokens.fail('Quadratic constraints are not supported.');
    const held: [number, number, number][] = [];
    for (tokens.next(); !this.#at(']');) {
      if (held.length > 0 && tokens.kind !== 'sign') this.expected('a sign or ]');
      let value = sign * this.#signs();
      if (tokens.kind === 'number') {
        value *= tokens.value;
        tokens.next();
      }
      if (tokens.kind !== 'name') this.expected('a column');
      this.#checkFinite(value);
      const column = this.column();
      held.push([column, this.#secondFactor(column), value]);
    }
    const halved = tokens.next() === 'name' && tokens.word.startsWith('/');
    if (halved) {
      tokens.position = tokens.start + 1;
      if (tokens.next() !== 'number' || tokens.value !== 2) this.expected('2 after ] /');
      tokens.next();
    } else if (held.length > 0) tokens.fail('The quadratic terms of an objective must end in ] / 2.');
    for (const [i, j, value] of held) terms.quadratic(i, j, value / 2);
  }

  #secondFactor(first: number): number {
    const { tokens } = this;
    const squared = this.#at('^');
    if (!squared && !this.#at('*')) this.expected('^ 2, or * and a column');
    const kind = tokens.next();
    if (!squared) return kind === 'name' ? this.column() : this.expected('a column');
    if (kind !== 'number' || tokens.value !== 2) tokens.fail('The only power that is supported is 2.');
    tokens.next();
    return first;
  }
}

/** A side or bound, which is infinite from the size that is so in an MPS file. */
export function openEnded(value: number): number {
  return Math.abs(value) < INFINITE ? value + 0 : value * Infinity;
}
