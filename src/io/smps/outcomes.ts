import type { SparseMatrix } from '../../sparse/matrix.js';
import { MAX_LISTED_OUTCOMES, MAX_STORED_VALUES } from '../limits.js';
import type { Records } from '../mps/records.js';
import type { Quantity } from './randomness.js';
import { OutcomeTemplate } from './template.js';

/** Making a template costs as much as reading about this many outcomes line by line. */
const OUTCOMES_BEFORE_TEMPLATE = 12;
/** Longer lines would make its patterns too large to compile. */
const MAX_TEMPLATE_LINE = 1024;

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
  /** Where the values of the current outcome start. */
  #start = 0;
  #parent = -1;
  #ascending = true;
  #lastIndex = -1;
  /** For each quantity, where its latest value was stored. */
  readonly #positions: number[] = [];
  /** The line of each value of the first outcome, for as long as each has a line to itself. */
  #firstLines: string[] | undefined = [];
  #template: OutcomeTemplate | undefined;
  /** How many quantities, from the first on, the template has set in the current outcome. */
  #matched = 0;

  constructor(name: string, records: Records) {
    this.name = name;
    this.line = records.line;
    this.#records = records;
  }

  /** Makes a quantity one of this factor's, and returns its index. */
  adopt(quantity: Quantity): number {
    const { fields, count, fixed } = this.#records;
    const [line] = fields;
    // A template takes the last word of a line for its value, which a comment would upset.
    if (count > 4 || fixed || line.length > MAX_TEMPLATE_LINE || line.includes('$')) this.#firstLines = undefined;
    if (this.probabilities.length === 1) this.#firstLines?.push(line);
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

  /** Reads the lines of the outcome just begun in one step, if they differ from the first outcome's only in values. */
  readLikeFirst(): void {
    if (this.probabilities.length <= OUTCOMES_BEFORE_TEMPLATE || !this.#firstLines?.length) return;
    this.#template ??= new OutcomeTemplate(this.#firstLines);
    if (!this.#template.read(this.#records)) return;
    const { values } = this.#template;
    while (this.#count + values.length > this.#values.length) this.#grow();
    this.#indices.copyWithin(this.#count, 0, values.length);
    this.#values.set(values, this.#count);
    this.#count += values.length;
    this.#matched = values.length;
    this.#lastIndex = values.length - 1;
  }

  /** Gives a quantity its value in the current outcome. Returns false if the outcome has given it another. */
  set(index: number, value: number): boolean {
    if (index <= this.#lastIndex) {
      const position = this.#positionOf(index);
      if (position >= this.#start && position < this.#count && this.#indices[position] === index) {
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

  #positionOf(index: number): number {
    return index < this.#matched ? this.#start + index : this.#positions[index];
  }

  #push(index: number, value: number): void {
    if (this.#count === this.#values.length) this.#grow();
    this.#indices[this.#count] = index;
    this.#values[this.#count++] = value;
  }

  #grow(): void {
    if (this.#values.length >= MAX_STORED_VALUES) {
      this.#records.fail(`${this.name} holds more than the limit of ${MAX_STORED_VALUES} values. Use fewer outcomes.`);
    }
    const size = Math.min(2 * this.#values.length, MAX_STORED_VALUES);
    const [indices, values] = [new Int32Array(size), new Float64Array(size)];
    indices.set(this.#indices);
    values.set(this.#values);
    [this.#indices, this.#values] = [indices, values];
  }

  /** Most files list every quantity in the same order each time, and then there is nothing to sort or inherit. */
  #close(): void {
    const start = this.#start;
    const inherits = this.#parent >= 0 && this.#count - start < this.quantities.length;
    if (inherits || !this.#ascending) this.#mergeWithParent(start);
    this.#starts.push((this.#start = this.#count));
    this.#matched = 0;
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
      if (k < own.length) this.#push(index, ownValues[this.#positionOf(index) - start]);
    }
  }
}
