import { refuse } from '../../base/errors.js';
import type { Relation } from './checks.js';
import { checkKeys, checkName, checkRelation, isList } from './checks.js';
import type { Atom, Operand } from './expression.js';
import { describeTerm, negated, show, Term, Variable } from './expression.js';
import { ConstraintFamily, Family } from './family.js';
import type { IndexSet, KeysOf } from './grid.js';
import { Grid } from './grid.js';
import type { Scope } from './scope.js';
import type { Domain, End } from './store.js';
import { isUncertain, StageStore } from './store.js';

/** The values that a variable may take. A bound may hold parameters: in the first stage, those with a known value. */
export interface VariableOptions {
  /** The default is 0. `-Infinity` means none. */
  readonly lower?: Operand;
  /** The default is `Infinity`, or 1 for a binary variable. */
  readonly upper?: Operand;
  /** The default is `continuous`. */
  readonly type?: 'continuous' | 'integer' | 'binary';
}

/** One member of a family of constraints: the arguments of `constraint` or of `range`, or `null` to leave it out. */
export type ConstraintInput =
  | readonly [left: Operand, relation: Relation, right: Operand]
  | readonly [lower: Operand, expression: Operand, upper: Operand]
  | null;

/** Declares the variables and constraints of one stage. */
export interface StageBuilder {
  /** Adds a variable. No other variable or parameter of the model may have its name. */
  variable(name: string, options?: VariableOptions): Variable;
  /** Adds a variable for each choice of a key from each set. The options may depend on the keys. */
  variables<const Sets extends readonly IndexSet[]>(
    name: string,
    sets: Sets,
    options?: VariableOptions | ((...keys: KeysOf<Sets>) => VariableOptions),
  ): Family<KeysOf<Sets>, Variable>;
  /** Adds a linear constraint. Its dual is the objective's rate of change as `right` grows. */
  constraint(name: string, left: Operand, relation: Relation, right: Operand): void;
  /** Adds the constraint that `rule` returns for each choice of a key from each set. */
  constraints<const Sets extends readonly IndexSet[]>(
    name: string,
    sets: Sets,
    rule: (...keys: KeysOf<Sets>) => ConstraintInput,
  ): ConstraintFamily<KeysOf<Sets>>;
  /** Adds the constraint `lower <= expression <= upper`, whose two limits hold no variables. */
  range(name: string, lower: Operand, expression: Operand, upper: Operand): void;
}

const OPTION_KEYS = new Set(['lower', 'upper', 'type']);
const TYPES = ['continuous', 'integer', 'binary'];

/** A stage as it has been declared so far. A call that throws leaves it as it was. */
export class StageDraft implements StageBuilder {
  readonly store = new StageStore();
  readonly #scope: Scope;
  readonly #kind: 'first' | 'second';
  /** The family whose members are being declared. */
  #open: string | undefined;

  constructor(scope: Scope, kind: 'first' | 'second') {
    this.#scope = scope;
    this.#kind = kind;
  }

  variable(name: string, options: VariableOptions = {}): Variable {
    this.#checkName(name, 'variable');
    this.#scope.atoms.check(name);
    this.store.addColumn(name, this.#domainOf(name, options, 'The second argument'));
    this.#scope.atoms.take(name);
    return this.#variableAt(this.store.columnNames.length - 1);
  }

  variables<const Sets extends readonly IndexSet[]>(
    name: string,
    sets: Sets,
    options: VariableOptions | ((...keys: KeysOf<Sets>) => VariableOptions) = {},
  ): Family<KeysOf<Sets>, Variable> {
    this.#checkName(name, 'family of variables');
    const grid = new Grid(name, sets);
    const start = this.store.columnNames.length;
    let shared: Domain | undefined;
    this.#addFamily(grid, this.#scope.atoms, (keys, member) => {
      const domain =
        typeof options === 'function'
          ? this.#domainOf(member, options(...(keys as KeysOf<Sets>)), 'The set of options')
          : (shared ??= this.#domainOf(name, options, 'The third argument'));
      this.store.addColumn(member, domain);
    });
    return new Family(grid, (position) => this.#variableAt(start + position));
  }

  constraint(name: string, left: Operand, relation: Relation, right: Operand): void {
    this.#checkName(name, 'constraint');
    this.#scope.rows.check(name);
    this.#addComparison(name, left, relation, right);
    this.#scope.rows.take(name);
  }

  constraints<const Sets extends readonly IndexSet[]>(
    name: string,
    sets: Sets,
    rule: (...keys: KeysOf<Sets>) => ConstraintInput,
  ): ConstraintFamily<KeysOf<Sets>> {
    this.#checkName(name, 'family of constraints');
    const grid = new Grid(name, sets);
    if (typeof rule !== 'function')
      refuse(`The third argument of ${name} must be a function of the keys, not ${show(rule)}.`);
    const absent = new Set<number>();
    this.#addFamily(grid, this.#scope.rows, (keys, member, position) => {
      const parts = rule(...(keys as KeysOf<Sets>));
      if (parts === null) absent.add(position);
      else if (!isTriple(parts))
        refuse(
          `The rule for ${member} must return [left, relation, right], [lower, expression, upper] or null, not ${show(parts)}.`,
        );
      else if (typeof parts[1] === 'string') this.#addComparison(member, parts[0], parts[1], parts[2]);
      else this.#addRange(member, parts[0], parts[1], parts[2]);
    });
    return new ConstraintFamily(grid, absent);
  }

  range(name: string, lower: Operand, expression: Operand, upper: Operand): void {
    this.#checkName(name, 'constraint');
    this.#scope.rows.check(name);
    this.#addRange(name, lower, expression, upper);
    this.#scope.rows.take(name);
  }

  /** A family's members must follow one another, and be all that is taken back if one of them is refused. */
  #checkName(name: string, what: string): void {
    checkName(name, what);
    if (this.#open !== undefined)
      refuse(`${name} is declared inside the function of ${this.#open}. Declare it before.`);
  }

  #addFamily(grid: Grid, names: Scope['rows'], add: Parameters<Grid['forEach']>[0]): void {
    names.check(grid.name, true);
    const undo = this.store.mark();
    this.#open = grid.name;
    try {
      grid.forEach(add);
      names.take(grid.name, true);
    } catch (error) {
      undo();
      throw error;
    } finally {
      this.#open = undefined;
    }
  }

  #variableAt(index: number): Variable {
    const atom: Atom = { owner: this.#scope, kind: this.#kind, index, name: this.store.columnNames[index] };
    return new Variable(atom);
  }

  #domainOf(name: string, options: VariableOptions, subject: string): Domain {
    checkKeys(options, OPTION_KEYS, `${subject} of the variable ${name}`);
    const { type = 'continuous', lower = 0, upper = type === 'binary' ? 1 : Infinity } = options;
    if (!TYPES.includes(type)) refuse(`The type of ${name} must be continuous, integer or binary, not ${show(type)}.`);
    if (type === 'binary' && [lower, upper].some((bound) => bound !== 0 && bound !== 1)) {
      refuse(`${name} is binary, so each of its bounds must be 0 or 1.`);
    }
    const [low, high] = this.#ends(name, 'bound', lower, upper);
    return { lower: low, upper: high, integer: type !== 'continuous' };
  }

  #addComparison(name: string, left: Operand, relation: Relation, right: Operand): void {
    checkRelation(relation, name);
    const ofLeft = this.#linear(left, () => `The left side of ${name}`);
    const ofRight = this.#linear(right, () => `The right side of ${name}`);
    const terms: Term[] = [];
    const side: Term[] = [];
    for (const term of ofLeft) {
      if (term.variables.length > 0) terms.push(term);
      else side.push(negated(term));
    }
    for (const term of ofRight) {
      if (term.variables.length > 0) terms.push(negated(term));
      else side.push(term);
    }
    this.#addRow(name, terms, relation === '<=' ? -Infinity : side, relation === '>=' ? Infinity : side);
  }

  #addRange(name: string, lower: Operand, expression: Operand, upper: Operand): void {
    const ends = this.#ends(name, 'limit', lower, upper);
    const all = this.#linear(expression, () => `The expression of ${name}`);
    const moved = all.filter(({ variables }) => variables.length === 0).map(negated);
    const [low, high] = ends.map((end) => {
      if (typeof end !== 'number') return end.concat(moved);
      return Number.isFinite(end) ? [new Term(end, [], []), ...moved] : end;
    });
    const terms = all.filter(({ variables }) => variables.length > 0);
    this.#addRow(name, terms, low, high);
  }

  #addRow(name: string, terms: readonly Term[], lower: End, upper: End): void {
    if (terms.length === 0) refuse(`The constraint ${name} holds no variable.`);
    this.store.addRow(name, terms, lower, upper);
  }

  #ends(name: string, noun: string, lower: Operand, upper: Operand): [End, End] {
    const ends: [End, End] = [this.#end(name, noun, 'lower', lower), this.#end(name, noun, 'upper', upper)];
    if (typeof lower === 'number' && typeof upper === 'number' && lower > upper) {
      refuse(`The lower ${noun} of ${name}, ${lower}, is above the upper, ${upper}.`);
    }
    return ends;
  }

  #end(name: string, noun: string, which: 'lower' | 'upper', operand: Operand): End {
    if (typeof operand === 'number' && (which === 'lower' ? operand < Infinity : operand > -Infinity)) return operand;
    const subject = (): string => `The ${which} ${noun} of ${name}`;
    const terms = this.#linear(operand, subject);
    const held = terms.find(({ variables }) => variables.length > 0)?.variables[0];
    if (held) refuse(`${subject()} holds the variable ${held.name}. Write it as a constraint.`);
    return terms;
  }

  #linear(operand: Operand, subject: () => string): readonly Term[] {
    const terms = this.#scope.termsOf(operand, subject);
    for (const term of terms) {
      const { variables, parameters } = term;
      if (variables.length > 1)
        refuse(`${subject()} holds ${describeTerm(term)}. Only the objective may be quadratic.`);
      const late =
        this.#kind === 'first' && (parameters.find(isUncertain) ?? variables.find(({ kind }) => kind === 'second'));
      if (late)
        refuse(
          `${subject()} holds ${late.name}, which the first stage cannot know. A constraint of model.second may hold ` +
            'it, but must then be met in every scenario, which is stricter than being met on average. For that, name it in model.expectation.',
        );
    }
    return terms;
  }
}

function isTriple(value: unknown): boolean {
  return isList(value) && value.length === 3;
}
