import { refuse } from '../../base/errors.js';
import { Triplets } from '../../sparse/triplets.js';
import { FormulaList } from '../parameters.js';
import type { KnownNumber, Target } from '../problem.js';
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
  /** The numbers that follow from known parameters. They too have only a stand-in. */
  readonly known: Omit<KnownNumber, 'stage'>[] = [];

  addColumn(name: string, { lower, upper, integer }: Domain): void {
    if (typeof lower !== 'number') refuseMixed(lower, `The lower bound of ${name}`);
    if (typeof upper !== 'number') refuseMixed(upper, `The upper bound of ${name}`);
    const column = this.columnNames.push(name) - 1;
    this.columnLower.push(this.place(lower, 'columnLower', -1, column));
    this.columnUpper.push(this.place(upper, 'columnUpper', -1, column));
    this.integer.push(Number(integer));
  }

  /** Each term has one variable. An equation, or a row with one side, has an `rhs` target: under it scenarios share bases. */
  addRow(name: string, terms: readonly Term[], lower: End, upper: End): void {
    // The terms of a variable are added up by the matrix, unless one of them has a parameter and they make a formula together.
    const variable = terms.some(hasParameter) ? byColumnWithParameter(terms) : NONE;
    const known = holdsKnown(lower) || holdsKnown(upper);
    if (known) for (const end of [lower, upper]) if (typeof end !== 'number') refuseMixed(end, `A limit of ${name}`);
    for (const own of variable)
      if (holdsKnown(own)) refuseMixed(own, `The coefficient of ${own[0].variables[0].name} in ${name}`);
    const row = this.rowNames.push(name) - 1;
    if (!known && (isOpen(lower) || isOpen(upper) || areSame(lower, upper))) {
      const side = this.place(isOpen(lower) ? upper : lower, 'rhs', row, -1);
      this.rowLower.push(isOpen(lower) ? -Infinity : side);
      this.rowUpper.push(isOpen(upper) ? Infinity : side);
    } else {
      this.rowLower.push(this.place(lower, 'rowLower', row, -1));
      this.rowUpper.push(this.place(upper, 'rowUpper', row, -1));
    }
    for (let k = 0; k < terms.length; k++) {
      const { coefficient, variables } = terms[k];
      this.#entriesOf(variables[0]).add(row, variables[0].index, coefficient + 0);
    }
    for (const own of variable) {
      const { kind: stage, index, name: column } = own[0].variables[0];
      const kind = stage === 'first' ? 'technology' : 'recourse';
      if (!holdsKnown(own)) this.formulas.add({ kind, row, column: index }, own);
      else
        this.known.push({
          kind: kind === 'technology' ? kind : 'coefficient',
          row: name,
          column,
          formula: formulaOf(own),
        });
    }
  }

  /** The value of terms without their variables. If they hold a parameter it is 0, and the target gets their formula. */
  place(terms: End, kind: Target['kind'], row: number, column: number): number {
    if (typeof terms === 'number') return terms + 0;
    if (!terms.some(hasParameter)) return terms.reduce((total, { coefficient }) => total + coefficient, 0);
    if (kind === 'rhs' || kind === 'recourse' || !holdsKnown(terms)) this.formulas.add({ kind, row, column }, terms);
    else {
      const place = row < 0 ? { column: this.columnNames[column] } : { row: this.rowNames[row] };
      this.known.push({ kind, ...place, formula: formulaOf(terms) });
    }
    return 0;
  }

  /** Returns the function that takes back whatever is added from now on. */
  mark(): () => void {
    const { columnNames, columnLower, columnUpper, integer, rowNames, rowLower, rowUpper, entries, formulas } = this;
    const lists = [columnNames, columnLower, columnUpper, integer, rowNames, rowLower, rowUpper, this.known];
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

const NONE: readonly Term[][] = [];

export function hasParameter({ parameters }: Term): boolean {
  return parameters.length > 0;
}

export function isRandom({ parameters }: Term): boolean {
  return parameters.length > 0 && parameters.some(isUncertain);
}

export const isUncertain = ({ known }: Atom): boolean => !known;
const isKnown = ({ known }: Atom): boolean => known === true;
const hasKnown = ({ parameters }: Term): boolean => parameters.length > 0 && parameters.some(isKnown);

export function holdsKnown(end: End): boolean {
  return typeof end !== 'number' && end.some(hasKnown);
}

/** A problem keeps each scenario's numbers and not the parameters behind them, so it could not work such a one out anew. */
export function refuseMixed(terms: readonly Term[], subject: string): void {
  const known = terms.find(hasKnown)?.parameters.find(isKnown);
  const uncertain = known && terms.find(isRandom)?.parameters.find(isUncertain);
  if (!uncertain) return;
  refuse(
    `${subject} holds both ${known.name}, whose value is known, and the uncertain ${uncertain.name}. ` +
      `Give ${known.name} a variable of its own to act on, or write it as a plain number.`,
  );
}

function formulaOf(terms: readonly Term[]): KnownNumber['formula'] {
  return terms.map(({ coefficient, parameters }) => [coefficient + 0, ...parameters.map(({ name }) => name)]);
}

function isOpen(end: End): boolean {
  return typeof end === 'number' && !Number.isFinite(end);
}

function areSame(lower: End, upper: End): boolean {
  if (lower === upper) return true;
  if (typeof lower === 'number' || typeof upper === 'number' || lower.length !== upper.length) return false;
  return lower.every((term, k) => term.coefficient === upper[k].coefficient && term.parameters === upper[k].parameters);
}

/** For each variable that has a parameter in one of these linear terms, all its terms. */
export function byColumnWithParameter(terms: readonly Term[]): Term[][] {
  const columns = new Map<number, Term[]>();
  for (const term of terms) {
    const { kind, index } = term.variables[0];
    const key = kind === 'first' ? -1 - index : index;
    if (!columns.get(key)?.push(term)) columns.set(key, [term]);
  }
  return [...columns.values()].filter((own) => own.some(hasParameter));
}
