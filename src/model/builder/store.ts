import { Triplets } from '../../sparse/triplets.js';
import { FormulaList } from '../parameters.js';
import type { Target } from '../problem.js';
import type { Atom, Term } from './expression.js';

/** A side or a bound: a number, which may be infinite, or terms that are free of variables. */
export type End = number | readonly Term[];

/** The values that a column may take. */
export interface Domain {
  readonly lower: End;
  readonly upper: End;
  readonly integer: boolean;
}

/**
 * The columns and rows of a stage, as flat lists, so that a large model keeps no object for each. A random number has
 * a formula, and only a finite stand-in there.
 */
export class StageStore {
  readonly columnNames: string[] = [];
  readonly columnLower: number[] = [];
  readonly columnUpper: number[] = [];
  readonly integer: number[] = [];
  readonly rowNames: string[] = [];
  readonly rowLower: number[] = [];
  readonly rowUpper: number[] = [];
  /** The coefficients of each stage's variables. */
  readonly entries = { first: new Triplets(), second: new Triplets() };
  readonly formulas = new FormulaList();

  addColumn(name: string, { lower, upper, integer }: Domain): void {
    const column = this.columnNames.push(name) - 1;
    this.columnLower.push(this.place(lower, 'columnLower', -1, column));
    this.columnUpper.push(this.place(upper, 'columnUpper', -1, column));
    this.integer.push(Number(integer));
  }

  /** Each term has one variable. An equation, or a row with one side, has an `rhs` target: under it scenarios share bases. */
  addRow(name: string, terms: readonly Term[], lower: End, upper: End): void {
    const row = this.rowNames.push(name) - 1;
    if (isOpen(lower) || isOpen(upper) || areSame(lower, upper)) {
      const side = this.place(isOpen(lower) ? upper : lower, 'rhs', row, -1);
      this.rowLower.push(isOpen(lower) ? -Infinity : side);
      this.rowUpper.push(isOpen(upper) ? Infinity : side);
    } else {
      this.rowLower.push(this.place(lower, 'rowLower', row, -1));
      this.rowUpper.push(this.place(upper, 'rowUpper', row, -1));
    }
    // The terms of a variable are added up by the matrix, unless one of them is random and they make a formula together.
    const random = terms.some(isRandom) ? byRandomColumn(terms) : undefined;
    for (let k = 0; k < terms.length; k++) {
      const { coefficient, variables } = terms[k];
      this.#entriesOf(variables[0]).add(row, variables[0].index, coefficient + 0);
    }
    for (const own of random ?? []) {
      const { kind, index } = own[0].variables[0];
      this.formulas.add({ kind: kind === 'first' ? 'technology' : 'recourse', row, column: index }, own);
    }
  }

  /** The value of terms without their variables. If that is random it is 0, and the target gets their formula. */
  place(terms: End, kind: Target['kind'], row: number, column: number): number {
    if (typeof terms === 'number') return terms + 0;
    if (!terms.some(isRandom)) return terms.reduce((total, { coefficient }) => total + coefficient, 0);
    this.formulas.add({ kind, row, column }, terms);
    return 0;
  }

  /** Returns the function that takes back whatever is added from now on. */
  mark(): () => void {
    const { columnNames, columnLower, columnUpper, integer, rowNames, rowLower, rowUpper, entries, formulas } = this;
    const lists = [columnNames, columnLower, columnUpper, integer, rowNames, rowLower, rowUpper];
    const collections = [entries.first, entries.second, formulas];
    const [ofLists, ofCollections] = [lists, collections].map((parts) => parts.map(({ length }) => length));
    return () => {
      for (const [k, list] of lists.entries()) list.length = ofLists[k];
      for (const [k, collection] of collections.entries()) collection.truncate(ofCollections[k]);
    };
  }

  #entriesOf({ kind }: Atom): Triplets {
    return kind === 'first' ? this.entries.first : this.entries.second;
  }
}

export function isRandom({ parameters }: Term): boolean {
  return parameters.length > 0;
}

function isOpen(end: End): boolean {
  return typeof end === 'number' && !Number.isFinite(end);
}

function areSame(lower: End, upper: End): boolean {
  if (lower === upper) return true;
  if (typeof lower === 'number' || typeof upper === 'number' || lower.length !== upper.length) return false;
  return lower.every((term, k) => term.coefficient === upper[k].coefficient && term.parameters === upper[k].parameters);
}

/** For each variable that has a random term among these linear ones, all its terms. */
export function byRandomColumn(terms: readonly Term[]): Term[][] {
  const columns = new Map<number, Term[]>();
  for (const term of terms) {
    const { kind, index } = term.variables[0];
    const key = kind === 'first' ? -1 - index : index;
    if (!columns.get(key)?.push(term)) columns.set(key, [term]);
  }
  return [...columns.values()].filter((own) => own.some(isRandom));
}
