import { InputError } from '../errors.js';
import { quote } from '../validation/nearest.js';

/** A variable of either stage, or a parameter. */
export interface Atom {
  /** The model that declared it. */
  readonly owner: object;
  readonly kind: 'first' | 'second' | 'parameter';
  /** Its place among those of its kind. */
  readonly index: number;
  readonly name: string;
}

/** A number times at most two variables and any parameters. */
export interface Term {
  readonly coefficient: number;
  readonly variables: readonly Atom[];
  readonly parameters: readonly Atom[];
}

/** What may stand in an expression. */
export type Operand = Expression | number;

/** A sum of products of numbers, parameters and variables. It never changes: each operation makes a new one. */
export class Expression {
  readonly #terms: readonly Term[];

  constructor(terms: readonly Term[]) {
    this.#terms = terms;
  }

  /** The terms of an operand. `subject` names it in an error, and is worked out only for one. */
  static termsOf(operand: unknown, subject: () => string): readonly Term[] {
    if (operand instanceof Expression) return operand.#terms;
    if (typeof operand === 'number' && Number.isFinite(operand)) {
      return [{ coefficient: operand, variables: [], parameters: [] }];
    }
    const mend = Array.isArray(operand) ? ' Add up a list with sum().' : '';
    throw new InputError(`${subject()} must be a finite number or an expression, not ${show(operand)}.${mend}`);
  }

  /** This plus another. To add up many, `sum` is faster. */
  plus(other: Operand): Expression {
    return new Expression(this.#terms.concat(Expression.termsOf(other, () => `What is added to ${this.toString()}`)));
  }

  /** This less another. */
  minus(other: Operand): Expression {
    const terms = Expression.termsOf(other, () => `What is taken from ${this.toString()}`);
    return new Expression(this.#terms.concat(negated(terms)));
  }

  /** This times another. A product of two variables may stand only in the objective. */
  times(other: Operand): Expression {
    const factors = Expression.termsOf(other, () => `What multiplies ${this.toString()}`);
    return new Expression(this.#terms.flatMap((term) => factors.map((factor) => product(term, factor))));
  }

  /** Its first few terms, for messages. */
  toString(): string {
    const shown = this.#terms.slice(0, 4).map(describeTerm).join(' + ') || '0';
    return this.#terms.length > 4 ? `${shown} + ...` : shown;
  }

  /** JavaScript's own operators would quietly give NaN, or compare nothing. */
  [Symbol.toPrimitive](hint: string): string {
    if (hint === 'string') return this.toString();
    throw new InputError(`${this.toString()} is no number, so operators do not work on it. Use plus, minus and times.`);
  }
}

/** A decision of the first or second stage. Results give its value under its `name`. */
export class Variable extends Expression {
  readonly name: string;

  constructor(atom: Atom) {
    super([{ coefficient: 1, variables: [atom], parameters: [] }]);
    this.name = atom.name;
  }
}

/** A number that is unknown in the first stage and known in the second. */
export class Parameter extends Expression {
  readonly name: string;
  /** Tells it from a variable, for the type checker. */
  readonly uncertain = true;

  constructor(atom: Atom) {
    super([{ coefficient: 1, variables: [], parameters: [atom] }]);
    this.name = atom.name;
  }
}

/** The sum of numbers, expressions and lists of them. */
export function sum(...operands: readonly (Operand | readonly Operand[])[]): Expression {
  return new Expression(operands.flat().flatMap((one, k) => Expression.termsOf(one, () => `Term ${k + 1} of a sum`)));
}

export function negated(terms: readonly Term[]): Term[] {
  return terms.map((term) => ({ ...term, coefficient: 0 - term.coefficient }));
}

export function describeTerm({ coefficient, variables, parameters }: Term): string {
  const names = [...parameters, ...variables].map(({ name }) => name);
  return (coefficient === 1 && names.length > 0 ? names : [coefficient, ...names]).join(' * ');
}

/** A value of the wrong kind, for a message. */
export function show(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (value instanceof Expression) return value.toString();
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  return Array.isArray(value) ? 'a list' : 'an object';
}

function product(a: Term, b: Term): Term {
  const term = {
    coefficient: a.coefficient * b.coefficient,
    variables: a.variables.concat(b.variables),
    parameters: a.parameters.concat(b.parameters),
  };
  if (term.variables.length > 2) {
    throw new InputError(`${describeTerm(term)} multiplies more than two variables. A model is at most quadratic.`);
  }
  if (!Number.isFinite(term.coefficient)) throw new InputError(`${describeTerm(term)} is too large a product.`);
  return term;
}
