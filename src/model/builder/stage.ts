import { quote } from '../validation/nearest.js';
import type { Relation } from './checks.js';
import { checkKeys, checkName, checkRelation, refuse } from './checks.js';
import type { Atom, Operand, Term } from './expression.js';
import { describeTerm, Expression, negated, show, Variable } from './expression.js';

/** The values that a variable may take. In the second stage a bound may hold parameters. */
export interface VariableOptions {
  /** The default is 0. `-Infinity` means none. */
  readonly lower?: Operand;
  /** The default is `Infinity`, or 1 for a binary variable. */
  readonly upper?: Operand;
  /** The default is `continuous`. */
  readonly type?: 'continuous' | 'integer' | 'binary';
}

/** Declares the variables and constraints of one stage. */
export interface StageBuilder {
  /** Adds a variable. No other variable or parameter of the model may have its name. */
  variable(name: string, options?: VariableOptions): Variable;
  /** Adds a linear constraint. Its dual is the objective's rate of change as `right` grows. */
  constraint(name: string, left: Operand, relation: Relation, right: Operand): void;
  /** Adds the constraint `lower <= expression <= upper`, whose two sides hold no variables. */
  range(name: string, lower: Operand, expression: Operand, upper: Operand): void;
}

/** The two ends of a column or row, free of variables. One that is missing is infinite. */
interface Ends {
  readonly name: string;
  readonly lower: readonly Term[] | undefined;
  readonly upper: readonly Term[] | undefined;
}

export interface DraftColumn extends Ends {
  readonly integer: boolean;
}

export interface DraftRow extends Ends {
  /** Each has one variable. */
  readonly terms: readonly Term[];
}

/** The names that one model has given out. */
export class Scope {
  readonly #atoms = new Set<string>();
  readonly #rows = new Set<string>();

  declare(kind: Atom['kind'], name: string, index: number): Atom {
    if (this.#atoms.has(name)) refuse(`The model already has a variable or parameter named ${quote(name)}.`);
    this.#atoms.add(name);
    return { owner: this, kind, name, index };
  }

  declareRow(name: string): void {
    if (this.#rows.has(name)) refuse(`The model already has a constraint named ${quote(name)}.`);
    this.#rows.add(name);
  }

  /** The terms of an operand, all of whose variables and parameters must be this model's. */
  termsOf(operand: unknown, subject: string): readonly Term[] {
    const terms = Expression.termsOf(operand, () => subject);
    const isForeign = ({ owner }: Atom): boolean => owner !== this;
    for (const { variables, parameters } of terms) {
      const foreign = variables.find(isForeign) ?? parameters.find(isForeign);
      if (foreign) refuse(`${subject} holds ${foreign.name}, which belongs to another model.`);
    }
    return terms;
  }
}

/** A stage as it has been declared so far. A call that throws leaves it as it was. */
export class StageDraft implements StageBuilder {
  readonly columns: DraftColumn[] = [];
  readonly rows: DraftRow[] = [];
  readonly #scope: Scope;
  readonly #kind: 'first' | 'second';

  constructor(scope: Scope, kind: 'first' | 'second') {
    this.#scope = scope;
    this.#kind = kind;
  }

  variable(name: string, options: VariableOptions = {}): Variable {
    checkName(name, 'variable');
    checkKeys(options, ['lower', 'upper', 'type'], `The second argument of the variable ${name}`);
    const { type = 'continuous', lower = 0, upper = type === 'binary' ? 1 : Infinity } = options;
    if (!['continuous', 'integer', 'binary'].includes(type)) {
      refuse(`The type of ${name} must be continuous, integer or binary, not ${show(type)}.`);
    }
    if (type === 'binary' && [lower, upper].some((bound) => bound !== 0 && bound !== 1)) {
      refuse(`${name} is binary, so each of its bounds must be 0 or 1.`);
    }
    const ends = this.#ends(name, 'bound', lower, upper);
    const atom = this.#scope.declare(this.#kind, name, this.columns.length);
    this.columns.push({ ...ends, integer: type !== 'continuous' });
    return new Variable(atom);
  }

  constraint(name: string, left: Operand, relation: Relation, right: Operand): void {
    checkName(name, 'constraint');
    checkRelation(relation, name);
    const terms = this.#linear(left, `The left side of ${name}`).concat(
      negated(this.#linear(right, `The right side of ${name}`)),
    );
    this.#addRow({ name, lower: relation === '<=' ? undefined : [], upper: relation === '>=' ? undefined : [] }, terms);
  }

  range(name: string, lower: Operand, expression: Operand, upper: Operand): void {
    checkName(name, 'constraint');
    this.#addRow(this.#ends(name, 'side', lower, upper), this.#linear(expression, `The expression of ${name}`));
  }

  /** Terms without a variable move to the sides. */
  #addRow({ name, lower, upper }: Ends, all: readonly Term[]): void {
    const terms = all.filter(({ variables }) => variables.length > 0);
    if (terms.length === 0) refuse(`The constraint ${name} holds no variable.`);
    const moved = negated(all.filter(({ variables }) => variables.length === 0));
    this.#scope.declareRow(name);
    this.rows.push({ name, terms, lower: lower?.concat(moved), upper: upper?.concat(moved) });
  }

  #ends(name: string, noun: string, lower: Operand, upper: Operand): Ends {
    const end = (operand: Operand, which: string, open: number): readonly Term[] | undefined => {
      if (operand === open) return undefined;
      const subject = `The ${which} ${noun} of ${name}`;
      const terms = this.#linear(operand, subject);
      const held = terms.find(({ variables }) => variables.length > 0)?.variables[0];
      if (held) refuse(`${subject} holds the variable ${held.name}. Write it as a constraint.`);
      return terms;
    };
    const ends = { name, lower: end(lower, 'lower', -Infinity), upper: end(upper, 'upper', Infinity) };
    if (typeof lower === 'number' && typeof upper === 'number' && lower > upper) {
      refuse(`The lower ${noun} of ${name}, ${lower}, is above the upper, ${upper}.`);
    }
    return ends;
  }

  #linear(operand: Operand, subject: string): readonly Term[] {
    const terms = this.#scope.termsOf(operand, subject);
    for (const term of terms) {
      const { variables, parameters } = term;
      if (variables.length > 1) refuse(`${subject} holds ${describeTerm(term)}. Only the objective may be quadratic.`);
      const late = this.#kind === 'first' && (parameters.at(0) ?? variables.find(({ kind }) => kind === 'second'));
      if (late) refuse(`${subject} holds ${late.name}, which the first stage cannot know. Move it to model.second.`);
    }
    return terms;
  }
}
