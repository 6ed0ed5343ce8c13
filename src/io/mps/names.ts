import { quote, suggestion } from '../../model/nearest.js';
import type { Records } from './records.js';

/** Stays below 2^31 at every step, so that even unoptimised code computes it without allocating. */
function hashOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0;
  for (let position = start; position < end; position++) hash = (hash * 61 + bytes[position]) & 0x1ffffff;
  return hash;
}

/** Numbers the names of one file in order, and finds them from a field of any file without making a string. */
export class NameTable {
  readonly names: string[] = [];
  readonly #bytes: Uint8Array;
  readonly #starts: number[] = [];
  readonly #ends: number[] = [];
  readonly #hashes: number[] = [];
  /** Open addressing: a name's number plus one, or 0. */
  #slots = new Int32Array(4096);
  #shift = 20;

  /** Every name that is added must come from `records`. */
  constructor(records: Records) {
    this.#bytes = records.bytes;
  }

  /** The number of the name in a field, or -1. */
  find(records: Records, field: number): number {
    const start = records.starts[field];
    const hash = hashOf(records.bytes, start, records.ends[field]);
    const slots = this.#slots;
    for (let slot = this.#home(hash); slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
      const index = slots[slot] - 1;
      if (this.#hashes[index] === hash && this.matches(index, records, field)) return index;
    }
    return -1;
  }

  /** Whether a field holds the name with this number. */
  matches(index: number, records: Records, field: number): boolean {
    const own = this.#bytes;
    const { bytes } = records;
    const end = records.ends[field];
    let position = records.starts[field];
    let ownPosition = this.#starts[index];
    if (end - position !== this.#ends[index] - ownPosition) return false;
    while (position < end) if (bytes[position++] !== own[ownPosition++]) return false;
    return true;
  }

  /** The number of the name in a field. An unknown one is an error that offers the nearest. */
  require(records: Records, field: number, what: 'row' | 'column'): number {
    const index = this.find(records, field);
    if (index >= 0) return index;
    const name = records.text(field);
    const mend = suggestion(name, this.names) || ` Declare it in ${what.toUpperCase()}S.`;
    return records.fail(`There is no ${what} ${quote(name)}.${mend}`);
  }

  /** Adds a name that `find` did not find, and returns its number. */
  add(records: Records, field: number): number {
    const index = this.names.push(records.text(field)) - 1;
    this.#starts.push(records.starts[field]);
    this.#ends.push(records.ends[field]);
    this.#hashes.push(hashOf(this.#bytes, records.starts[field], records.ends[field]));
    if (2 * index >= this.#slots.length) {
      this.#slots = new Int32Array(4 * this.#slots.length);
      this.#shift -= 2;
      for (let earlier = 0; earlier < index; earlier++) this.#place(earlier);
    }
    this.#place(index);
    return index;
  }

  /** Fibonacci hashing, which scatters the runs of neighbouring hashes that numbered names have. */
  #home(hash: number): number {
    return Math.imul(hash, -0x61c88647) >>> this.#shift;
  }

  #place(index: number): void {
    let slot = this.#home(this.#hashes[index]);
    while (this.#slots[slot] !== 0) slot = (slot + 1) & (this.#slots.length - 1);
    this.#slots[slot] = index + 1;
  }
}
