import type { Records } from '../mps/records.js';

const fold = (name: string): string => name.replaceAll(' ', '').toUpperCase();

/** The names of the periods, by which a stoch file's line shows that several of its fields are one name. */
export class PeriodNames {
  readonly #folded: readonly string[];

  constructor(names: readonly string[]) {
    this.#folded = names.map(fold);
  }

  /** Whether the fields from `from` up to `to` can be a period: none, any one word, or a name in the time file. */
  spans(records: Records, from: number, to: number): boolean {
    return to >= from && (to - from < 2 || this.#folded.includes(fold(records.words(from, to))));
  }
}
