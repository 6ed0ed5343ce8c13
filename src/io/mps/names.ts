import { quote, suggestion } from '../../model/validation/nearest.js';
import type { Records } from './records.js';

/** The names of a file's rows or columns, numbered in order. */
export class NameTable {
  readonly names: string[] = [];
  readonly numbers = new Map<string, number>();
  readonly #what: string;

  constructor(what: 'row' | 'column') {
    this.#what = what;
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
    this.numbers.set(name, this.names.length);
    return this.names.push(name) - 1;
  }
}
