// What fixed format and `$` comments make of a line. Lines in plain free format never come here.
import { parseNumber } from './numbers.js';

/** The name fields of fixed format, as offsets from the start of a line. */
const NAME_FIELDS = [4, 14, 39];
const NAME_WIDTH = 8;

/** Splits the lines of fixed format, where a name may hold spaces, and a blank first name repeats the one above. */
export class FixedFormat {
  /** Whether the last line took its first name from the one above. */
  continued = false;
  #above: string | undefined;

  /** Forgets the name above, which does not reach into another section. */
  beginSection(): void {
    this.#above = undefined;
  }

  /** Words within one name field are one name, and `$` at the start of the second or third starts a comment. */
  split(line: string): string[] {
    const words: string[] = [];
    let from = -1;
    for (const { 0: word, index } of line.matchAll(/[^\0- ]+/g)) {
      const to = index + word.length;
      if (from >= 0 && word.startsWith('$') && NAME_FIELDS.indexOf(index) > 0) break;
      if (NAME_FIELDS.some((offset) => from >= offset && to <= offset + NAME_WIDTH)) words.pop();
      else from = index;
      words.push(line.slice(from, to));
    }
    const margin = line.search(/[^ ]/);
    const above = margin >= NAME_FIELDS[1] && margin < NAME_FIELDS[1] + NAME_WIDTH ? this.#above : undefined;
    this.continued = above !== undefined;
    if (above !== undefined) return [above, ...words];
    if (!/'MARKER'/i.test(line))
      this.#above = margin >= NAME_FIELDS[0] && margin < NAME_FIELDS[1] ? words[0] : undefined;
    return words;
  }
}

/**
 * Tells a comment that starts with `$` from a name that does. Every name first appears in one of the first two fields of
 * a line, so further right only a name that has been seen there is one.
 */
export class DollarComments {
  readonly names: Set<string>;

  /** `names` are those that another file has declared. */
  constructor(names: Iterable<string> = []) {
    this.names = new Set(names);
  }

  /** Whether a line is all comment. A new name that leads a line has a row and a value after it, or stands alone. */
  fills(words: readonly string[]): boolean {
    if (!words[0].startsWith('$') || this.names.has(words[0])) return false;
    if (words.length === 1) return words[0] === '$';
    return Number.isNaN(parseNumber(words.at(2) ?? ''));
  }

  /** The words before any comment. On a header, a lone `$` names nothing. */
  strip(words: readonly string[], header: boolean): readonly string[] {
    for (const [field, word] of words.entries()) {
      if (!word.startsWith('$') || this.names.has(word)) continue;
      if (field > 1 || (field === 1 && header && (word === '$' || !/NAME$/i.test(words[0]))))
        return words.slice(0, field);
      this.names.add(word);
    }
    return words;
  }
}
