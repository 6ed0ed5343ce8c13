/** The text of an MPS or SMPS file. */
export interface Source {
  readonly file: string;
  readonly text: string;
  /** The names that start with `$` in the core that this file refers to. */
  readonly dollarNames?: ReadonlySet<string>;
}

/** The same in UTF-8, for a file whose bulk may be read without decoding it. */
export interface EncodedSource extends Omit<Source, 'text'> {
  readonly bytes: Buffer;
}

/** Word processors put in no-break spaces and a minus sign of their own. */
const SPACES = ['\u00a0', '\u2007', '\u202f', '\ufeff'];
const MINUS = '\u2212';

/** A source from text beyond ASCII. */
export function sourceOf(text: string, file: string): Source {
  return { file, text: text.replace(new RegExp(`[${SPACES.join('')}]`, 'g'), ' ').replaceAll(MINUS, '-') };
}

/** Whether `sourceOf` would leave the text of some UTF-8 as it is. */
export function isPlainlyTyped(bytes: Buffer): boolean {
  return ![...SPACES, MINUS].some((character) => bytes.includes(character));
}
