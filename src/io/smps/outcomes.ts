import type { SparseMatrix } from '../../sparse/matrix.js';
import { MAX_LISTED_OUTCOMES, MAX_STORED_VALUES } from '../limits.js';
import type { Records } from '../mps/records.js';
import type { Quantity } from './randomness.js';

/** The outcomes of one factor as they are read. Each starts from an earlier one, or from the core, and changes it. */
export class OutcomeList {
  readonly name: string;
  readonly line: number;
  readonly quantities: Quantity[] = [];
  readonly probabilities: number[] = [];
  readonly #records: Records;
  readonly #starts = [0];
  #indices = new Int32Array(8);
  #values = new Float64Array(8);
  #count = 0;
  #parent = -1;
  #ascending = true;
  #lastIndex = -1;
  /** For each quantity, where its latest value was stored. */
  readonly #positions: number[] = [];

  constructor(name: string, records: Records) {
    this.name = name;
    this.line = records.line;
    this.#records = records;
  }

  /** Makes a quantity one of this factor's, and returns its index. */
  adopt(quantity: Quantity): number {
    this.#positions.push(-1);
    return this.quantities.push(quantity) - 1;
  }

  /** Starts an outcome that inherits from the outcome `parent`, or from the core if that is -1. */
  begin(probability: number, parent: number): void {
    if (this.probabilities.length > 0) this.#close();
    if (this.probabilities.push(probability) > MAX_LISTED_OUTCOMES) {
      this.#records.fail(
        `${this.name} lists more than the limit of ${MAX_LISTED_OUTCOMES} outcomes. Use a sample of them.`,
      );
    }
    this.#parent = parent;
  }

  /** Gives a quantity its value in the current outcome. Returns false if the outcome has given it another. */
  set(index: number, value: number): boolean {
    if (index <= this.#lastIndex) {
      const position = this.#positions[index];
      if (
        position >= this.#starts[this.#starts.length - 1] &&
        this.#indices[position] === index &&
        position < this.#count
      ) {
        return this.#values[position] === value;
      }
      this.#ascending = false;
    } else this.#lastIndex = index;
    this.#positions[index] = this.#count;
    this.#push(index, value);
    return true;
  }

  /** Ends the list: a row for each outcome and a column for each quantity. */
  finish(): SparseMatrix {
    this.#close();
    return {
      rows: this.probabilities.length,
      columns: this.quantities.length,
      starts: new Int32Array(this.#starts),
      indices: this.#indices.slice(0, this.#count),
      values: this.#values.slice(0, this.#count),
    };
  }

  #push(index: number, value: number): void {
    if (this.#count === this.#values.length) this.#grow();
    this.#indices[this.#count] = index;
    this.#values[this.#count++] = value;
  }

  #grow(): void {
    if (this.#count >= MAX_STORED_VALUES) {
      this.#records.fail(`${this.name} holds more than the limit of ${MAX_STORED_VALUES} values. Use fewer outcomes.`);
    }
    const size = Math.min(2 * this.#count, MAX_STORED_VALUES);
    const [indices, values] = [new Int32Array(size), new Float64Array(size)];
    indices.set(this.#indices);
    values.set(this.#values);
    [this.#indices, this.#values] = [indices, values];
  }

  /** Most files list every quantity in the same order each time, and then there is nothing to sort or inherit. */
  #close(): void {
    const start = this.#starts[this.#starts.length - 1];
    const inherits = this.#parent >= 0 && this.#count - start < this.quantities.length;
    if (inherits || !this.#ascending) this.#mergeWithParent(start);
    this.#starts.push(this.#count);
    this.#ascending = true;
    this.#lastIndex = -1;
  }

  #mergeWithParent(start: number): void {
    const own = this.#indices.slice(start, this.#count).sort();
    const ownValues = this.#values.slice(start, this.#count);
    let inherited = this.#parent < 0 ? 0 : this.#starts[this.#parent];
    const end = this.#parent < 0 ? 0 : this.#starts[this.#parent + 1];
    this.#count = start;
    for (let k = 0; k <= own.length; k++) {
      const index = k < own.length ? own[k] : this.quantities.length;
      for (; inherited < end && this.#indices[inherited] <= index; inherited++) {
        if (this.#indices[inherited] < index) this.#push(this.#indices[inherited], this.#values[inherited]);
      }
      if (k < own.length) this.#push(index, ownValues[this.#positions[index] - start]);
    }
  }
}
