import type { NameTable } from '../mps/names.js';
import type { Tokens } from './tokens.js';

/** What follows a header. A section that is not supported goes by what it holds, in words. */
export type Section = 'rows' | 'bounds' | 'integers' | 'binaries' | 'end' | { readonly unsupported: string };

const SEMI_CONTINUOUS = { unsupported: 'semi-continuous columns' };

const SPELLINGS: readonly (readonly [Section, string])[] = [
  ['rows', 'subject to, such that, st, s.t., st., s.t'],
  ['bounds', 'bounds, bound'],
  ['integers', 'generals, general, gen, integers, integer, int'],
  ['binaries', 'binaries, binary, bin'],
  ['end', 'end'],
  [SEMI_CONTINUOUS, 'semi-continuous, semis, semi, semi-integer'],
  [{ unsupported: 'special ordered sets' }, 'sos, sos1, sos2'],
  [{ unsupported: 'lazy constraints' }, 'lazy constraints'],
  [{ unsupported: 'user cuts' }, 'user cuts'],
  [{ unsupported: 'general constraints' }, 'general constraints, gencons'],
  [{ unsupported: 'piecewise linear costs' }, 'pwl, pwlobj'],
];
const SECTIONS = new Map(SPELLINGS.flatMap(([section, all]) => all.split(', ').map((one) => [one, section] as const)));
const FIRST_WORDS = new Set([...SECTIONS.keys()].map((spelling) => spelling.split(/[ -]/)[0]));
const LONGEST_WORD = Math.max(...[...FIRST_WORDS].map((word) => word.length));

const SECOND_WORD = /(?:[ \t]+(?:to|that|constraints|cuts)|-continuous|-integer)(?![^\0- :]):?/iy;
const REST_IS_BLANK = /[ \t]*(?:[\r\n\\]|$)/y;
const CONTINUES_A_LINE = /[ \t]*(?:[-+<=>*^]|free(?![^\0- ]))/iy;
const NOTHING_MORE = /(?:[\0- ]|\\[^\r\n]*(?![^\r\n])){0,1000}$/y;

/** Tells the headers of sections from columns that are spelled like them, such as `gen`, `bin` and `end`. */
export class Headers {
  /** The section that is being read, which is undefined in the objective. */
  current: Section | undefined;
  /** Whether the file has set a line of data further from the margin than its headers. */
  #indents = false;
  readonly #margin: number;

  /** The current token is the first header of the file. */
  constructor(
    private readonly tokens: Tokens,
    private readonly columns: NameTable,
  ) {
    this.#margin = tokens.indent;
  }

  /** The section that the current token opens, if it does. `inTerm` says that it follows a sign or a coefficient. */
  peek(inTerm = false): Section | undefined {
    const { tokens } = this;
    const { word, position, indent } = tokens;
    if (indent < 0) return undefined;
    const indented = indent > this.#margin;
    this.#indents ||= indented;
    if (tokens.kind !== 'name' || word.length > LONGEST_WORD || !FIRST_WORDS.has(word.toLowerCase())) return undefined;
    const phrase = SECTIONS.get(this.#takeSpelling());
    const long = tokens.position > position;
    tokens.position = position;
    if (long && phrase) return phrase;
    const section = SECTIONS.get(word.toLowerCase());
    return section && this.#isHeader(section, indented, inTerm) ? section : undefined;
  }

  /** Moves past the header that `peek` found. */
  open(section: Section): void {
    const { position } = this.tokens;
    if (!SECTIONS.has(this.#takeSpelling())) this.tokens.position = position;
    this.current = section;
    this.#indents = false;
    this.tokens.next();
  }

  #takeSpelling(): string {
    const { tokens } = this;
    const rest = tokens.take(SECOND_WORD)?.[0] ?? '';
    return (tokens.word + rest.replace(/[ \t]+/, ' ').replace(':', '')).toLowerCase();
  }

  #isHeader(section: Section, indented: boolean, inTerm: boolean): boolean {
    const { tokens, current } = this;
    if (section === 'end' && tokens.isBefore(NOTHING_MORE)) return true;
    if (section === 'rows' && current !== undefined && this.columns.numbers.has(tokens.word)) return false;
    if (indented && (inTerm || this.columns.numbers.has(tokens.word))) return false;
    if (!tokens.isBefore(REST_IS_BLANK))
      return (section === 'rows' && current === undefined) || !tokens.isBefore(CONTINUES_A_LINE);
    // PuLP and JuMP list integer columns at the margin, one a line.
    const listing = current === 'integers' || current === 'binaries';
    return !listing || this.#indents || !this.columns.numbers.has(tokens.word);
  }
}
