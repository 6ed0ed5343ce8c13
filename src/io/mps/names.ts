import { quote, suggestion } from '../../model/validation/nearest.js';
import type { Records } from './records.js';

/** The names of a file's rows or columns, numbered in order. */
export class NameTable {
  readonly names: string[] = [];
  readonly #numbers = new Map<string, number>();
  /** How many of the names `#numbers` has seen. */
  #numbered = 0;
  readonly #what: string;

  constructor(what: 'row' | 'column') {
    this.#what = what;
  }

  /** The number of each name. It is filled in on demand, since the reader of LP files seldom needs it. */
  get numbers(): Map<string, number> {
    for (; this.#numbered < this.names.length; this.#numbered++)
      this.#numbers.set(this.names[this.#numbered], this.#numbered);
    return this.#numbers;
  }

  /** The number of the name in a field. An unknown one is an error that offers the nearest. */
  require(records: Records, field: number): number {
    return this.numbers.get(records.text(field)) ?? this.refuse(records, records.text(field));
  }

  /** Throws because the current line has a name that is not in the table. */
  refuse(records: Records, name: string): never {
    const mend = suggestion(name, this.names) || ` Declare it in ${this.#what.toUpperCase()}S.`;
    return records.fail(`There is no ${this.#what} ${quote(name)}.${mend}`);
  }

  /** Adds a new name, and returns its number. */
  add(name: string): number {
    return this.names.push(name) - 1;
  }
}
