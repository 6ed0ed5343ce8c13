import { refuse } from '../../base/errors.js';
import type { Values } from '../problem.js';
import { quote } from '../validation/nearest.js';
import type { Operand, Term } from './expression.js';
import { DESCRIPTION, Expression, show } from './expression.js';
import type { Grid } from './grid.js';

/** Arrays of numbers, nested once for each key. */
type Nested<Keys> = Keys extends readonly [unknown, ...infer Rest] ? Nested<Rest>[] : number;

/** Constraints with a member for each choice of keys. */
export class ConstraintFamily<Keys extends readonly unknown[]> {
  readonly name: string;
  readonly #grid: Grid;
  readonly #absent: ReadonlySet<number> | undefined;

  /** `absent` are the positions of the members that were left out. */
  constructor(grid: Grid, absent?: ReadonlySet<number>) {
    this.name = grid.name;
    this.#grid = grid;
    this.#absent = absent;
  }

  /**
   * The members' numbers in `firstStage`, `values`, `duals` or `reducedCosts`, as nested arrays in the order of the index
   * sets. A constraint that was left out has the dual 0.
   */
  read(values: Values | null | undefined): Nested<Keys> {
    if (typeof values !== 'object' || values === null)
      refuse(
        `${this.name} cannot be read from ${show(values)}. A result has no such numbers unless it has an optimum or a plan.`,
      );
    const flat: number[] = [];
    this.#grid.forEach((_, name, position) => {
      if (this.#absent?.has(position)) flat.push(0);
      else if (Object.hasOwn(values, name)) flat.push(values[name]);
      else refuse(`There is no number for ${quote(name)}. Read each family from the result of its own stage.`);
    });
    const { shape } = this.#grid;
    let position = 0;
    const nest = (k: number): unknown =>
      k === shape.length ? flat[position++] : Array.from({ length: shape[k] }, () => nest(k + 1));
    return nest(0) as Nested<Keys>;
  }
}

/** Variables or parameters with a member for each choice of keys. A member is named like `output[coal,3]`. */
export class Family<Keys extends readonly unknown[], Member extends Expression> extends ConstraintFamily<Keys> {
  readonly #grid: Grid;
  readonly #memberAt: (position: number) => Member;

  constructor(grid: Grid, memberAt: (position: number) => Member) {
    super(grid);
    this.#grid = grid;
    this.#memberAt = memberAt;
  }

  /** The member with these keys. */
  at(...keys: Keys): Member {
    return this.#memberAt(this.#grid.positionOf(keys));
  }

  /** The sum of all members, each times its weight. */
  sum(weight: Operand | ((...keys: Keys) => Operand) = 1): Expression {
    const terms: Term[] = [];
    const subject = (): string => this.name;
    this.#grid.forEach((keys, _, position) => {
      const factor = typeof weight === 'function' ? weight(...(keys as Keys)) : weight;
      for (const term of Expression.termsOf(this.#memberAt(position).times(factor), subject)) terms.push(term);
    });
    return new Expression(terms);
  }

  /** Says, where it stands in place of an expression, what it is. */
  get [DESCRIPTION](): string {
    return `the whole family ${this.name}`;
  }
}
