import type { NameTable } from '../mps/names.js';

/** A slot holds a name's hash, its column plus 1, and where the text first has it. */
const WIDTH = 3;

/**
 * Finds a column by a stretch of the text. An LP file names a column once for each of its entries, and in a large one a
 * `Map` takes half of the reading time, since each name has to be cut out, hashed and compared as a string.
 */
export class ColumnIndex {
  #slots: Int32Array = new Int32Array(WIDTH * 64);
  #mask = 63;
  readonly #lengths: number[] = [];

  /** Columns are added to `table` through this index alone. */
  constructor(
    private readonly text: string,
    private readonly table: NameTable,
  ) {}

  /** The column that the text from `start` up to `end` names. It is added if it is new. */
  take(start: number, end: number): number {
    const { text } = this;
    const slots = this.#slots;
    let hash = 0;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
    hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
    hash ^= hash >>> 13;
    let slot = hash & this.#mask;
    for (; slots[WIDTH * slot + 1] !== 0; slot = (slot + 1) & this.#mask) {
      if (slots[WIDTH * slot] !== hash) continue;
      const column = slots[WIDTH * slot + 1] - 1;
      const shift = slots[WIDTH * slot + 2] - start;
      let at = start;
      while (at < end && text.charCodeAt(at) === text.charCodeAt(at + shift)) at++;
      if (at === end && this.#lengths[column] === end - start) return column;
    }
    const column = this.table.add(text.slice(start, end));
    slots[WIDTH * slot] = hash;
    slots[WIDTH * slot + 1] = column + 1;
    slots[WIDTH * slot + 2] = start;
    if (2 * this.#lengths.push(end - start) > this.#mask) this.#grow();
    return column;
  }

  #grow(): void {
    const old = this.#slots;
    const slots = (this.#slots = new Int32Array(4 * old.length));
    this.#mask = 4 * this.#mask + 3;
    for (let from = 0; from < old.length; from += WIDTH) {
      if (old[from + 1] === 0) continue;
      let slot = old[from] & this.#mask;
      while (slots[WIDTH * slot + 1] !== 0) slot = (slot + 1) & this.#mask;
      for (let k = 0; k < WIDTH; k++) slots[WIDTH * slot + k] = old[from + k];
    }
  }
}
