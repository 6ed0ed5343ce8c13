import { uniqueNamer } from '../../base/unique.js';
import { Triplets } from '../../sparse/triplets.js';
import type { Subproblem } from './graph.js';

/** Whether a column or row is auxiliary, which a file shows only by its name. */
function isAuxiliaryName(name: string): boolean {
  return /^\((constant\)|uncertain cost\)|copy of |unused |(lower|upper) (side|bound) of )/.test(name);
}

/** Collects a subproblem: first the user's columns and rows, then those that are auxiliary. */
export class SubproblemDraft {
  readonly cost: number[] = [];
  readonly columnLower: number[] = [];
  readonly columnUpper: number[] = [];
  readonly rowLower: number[] = [];
  readonly rowUpper: number[] = [];
  readonly integer = new Set<number>();
  readonly matrix = new Triplets();
  readonly technology = new Triplets();
  readonly #columnNames: string[] = [];
  readonly #rowNames: string[] = [];
  readonly #copies = new Map<number, number>();
  #one: number | undefined;
  #unique: ((name: string) => string) | undefined;

  constructor(
    private readonly name: string,
    private readonly incoming: readonly string[],
  ) {}

  addColumn(name: string, cost: number, lower: number, upper: number): number {
    this.cost.push(cost);
    this.columnLower.push(lower);
    this.columnUpper.push(upper);
    return this.#columnNames.push(name) - 1;
  }

  addRow(name: string, lower: number, upper: number): number {
    this.rowLower.push(lower);
    this.rowUpper.push(upper);
    return this.#rowNames.push(name) - 1;
  }

  /** A column that equals an incoming state, by which that can have a cost or go on to the next stage. */
  copyOf(state: number): number {
    let column = this.#copies.get(state);
    if (column !== undefined) return column;
    const name = this.#auxiliaryName(`copy of ${this.incoming[state]}`);
    this.#copies.set(state, (column = this.addColumn(name, 0, -Infinity, Infinity)));
    const row = this.addRow(name, 0, 0);
    this.matrix.add(row, column, 1);
    this.technology.add(row, state, -1);
    return column;
  }

  /** A column that is fixed at 1, whose cost is a constant of the objective. */
  one(): number {
    return (this.#one ??= this.addColumn(this.#auxiliaryName('constant'), 0, 1, 1));
  }

  finish(outgoing: readonly number[]): Subproblem {
    const [columnNames, rowNames] = [this.#columnNames, this.#rowNames];
    const [columns, rows] = [columnNames, rowNames].map(
      (names) => names.length - 1 - names.findLastIndex((name) => !isAuxiliaryName(name)),
    );
    return {
      name: this.name,
      incoming: this.incoming,
      program: {
        columnNames,
        rowNames,
        cost: new Float64Array(this.cost),
        columnLower: new Float64Array(this.columnLower),
        columnUpper: new Float64Array(this.columnUpper),
        rowLower: new Float64Array(this.rowLower),
        rowUpper: new Float64Array(this.rowUpper),
        matrix: this.matrix.toMatrix(rowNames.length, columnNames.length),
        ...(this.integer.size > 0 && { integer: Uint8Array.from(columnNames, (_, j) => +this.integer.has(j)) }),
      },
      technology: this.technology.toMatrix(rowNames.length, this.incoming.length),
      outgoing: new Int32Array(outgoing),
      ...(columns + rows > 0 && { auxiliary: { columns, rows } }),
    };
  }

  #auxiliaryName(words: string): string {
    this.#unique ??= uniqueNamer([...this.#columnNames, ...this.#rowNames]);
    return this.#unique(`(${words})`);
  }
}
