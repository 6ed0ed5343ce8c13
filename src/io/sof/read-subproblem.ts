import { uniqueNamer } from '../../base/unique.js';
import type { Sense } from '../../model/linear-program.js';
import type { Formulas } from '../../model/parameters.js';
import { FormulaList } from '../../model/parameters.js';
import type { Target } from '../../model/problem.js';
import { quote } from '../../model/validation/nearest.js';
import { SubproblemDraft } from '../../multistage/model/draft.js';
import type { Subproblem } from '../../multistage/model/graph.js';
import type { JsonNode } from '../json/node.js';
import { JsonNames } from '../json/node.js';
import { readUnits } from '../json/units.js';
import type { Domain, Product } from './functions.js';
import { readFunction, readSet } from './functions.js';

/** A subproblem, whose random variables have become the parameters of its formulas. */
export interface ReadSubproblem {
  readonly subproblem: Subproblem;
  readonly formulas: Formulas;
  /** Undefined where it has no objective. */
  readonly sense: Sense | undefined;
}

/** What a variable of the file is, and its index among those of that kind. */
interface Role {
  readonly kind: 'column' | 'state' | 'random';
  readonly index: number;
}

/** A sum of numbers, each times some random variables. */
type Polynomial = { readonly coefficient: number; readonly parameters: readonly Role[] }[];

/** Reads an entry of `subproblems`, which must have the given states. */
export function readSubproblem(name: string, node: JsonNode, states: readonly string[]): ReadSubproblem {
  return new SubproblemReader(name, node, states).read();
}

class SubproblemReader {
  readonly #model: JsonNode;
  readonly #variables: JsonNames;
  readonly #roles: Role[] = [];
  readonly #randomNames: string[];
  readonly #outgoing: number[];
  readonly #draft: SubproblemDraft;
  readonly #formulas = new FormulaList();

  constructor(name: string, node: JsonNode, states: readonly string[]) {
    const fields = node.fields('state_variables', 'random_variables', 'subproblem');
    this.#model = fields.subproblem;
    this.#model.field('version').field('major').integer(1, 1);
    const names = this.#model
      .field('variables')
      .items()
      .map((variable) => variable.field('name'));
    this.#variables = new JsonNames(names, 'variable');
    this.#draft = new SubproblemDraft(name, states);
    const taken = new Set<number>();
    const take = (reference: JsonNode): number => {
      const position = this.#variables.find(reference);
      if (taken.size === taken.add(position).size)
        reference.fail(`names ${quote(reference.string())}, which is a state or a random variable already.`);
      return position;
    };
    const known = new Set(states);
    const foreign = fields.state_variables.entries().find(([state]) => !known.has(state));
    foreign?.[1].fail('is no state of the root. Give it an initial value there.');
    const leaving = states.map((state, index) => {
      const pair = fields.state_variables.field(state).fields('in', 'out');
      this.#roles[take(pair.in)] = { kind: 'state', index };
      return take(pair.out);
    });
    this.#randomNames = (fields.random_variables.given?.items() ?? []).map((reference, index) => {
      this.#roles[take(reference)] = { kind: 'random', index };
      return reference.string();
    });
    this.#variables.names.forEach((variable, position) => {
      this.#roles[position] ??= { kind: 'column', index: this.#draft.addColumn(variable, 0, -Infinity, Infinity) };
    });
    this.#outgoing = leaving.map((position) => this.#roles[position].index);
  }

  read(): ReadSubproblem {
    const constraints = this.#model.field('constraints').items();
    const unique = uniqueNamer();
    constraints.forEach((constraint, position) => {
      const name = constraint.field('name').given?.string() ?? '';
      const [body, set] = [constraint.field('function'), constraint.field('set')];
      const [entries, domain] = [readFunction(body, this.#variables), readSet(set)];
      const isBare = /^(Variable|VectorOfVariables)$/.test(body.field('type').string());
      if (domain.integer && !isBare) set.fail('makes a function integer, which only a variable can be.');
      entries.forEach((products, entry) => {
        const role = isBare ? this.#roles[products[0].variables[0]] : undefined;
        const label = (name || `constraint ${position + 1}`) + (entries.length > 1 ? `[${entry + 1}]` : '');
        if (role?.kind === 'column') this.#bound(role.index, domain);
        else this.#addRow(unique(label), products, domain);
      });
    });
    const sense = this.#readObjective();
    const formulas = this.#formulas.toFormulas(this.#randomNames);
    const [subproblem, given] = [this.#draft.finish(this.#outgoing), this.#model.field('units').given];
    const units = given && readUnits(given, [subproblem.program]);
    return { subproblem: { ...subproblem, ...(units && { units }) }, formulas, sense };
  }

  #bound(column: number, { lower, upper, integer }: Domain): void {
    const draft = this.#draft;
    draft.columnLower[column] = Math.max(draft.columnLower[column], lower);
    draft.columnUpper[column] = Math.min(draft.columnUpper[column], upper);
    if (integer) draft.integer.add(column);
  }

  #addRow(name: string, products: readonly Product[], { lower, upper }: Domain): void {
    const draft = this.#draft;
    const row = draft.addRow(name, lower, upper);
    for (const [role, polynomial] of this.#collect(products)) {
      if (role) {
        const [kind, entries] =
          role.kind === 'state' ? (['technology', draft.technology] as const) : (['recourse', draft.matrix] as const);
        entries.add(row, role.index, this.#place(polynomial, { kind, row, column: role.index }));
        continue;
      }
      const moved = polynomial.map(({ coefficient, parameters }) => ({ coefficient: 0 - coefficient, parameters }));
      const side = (value: number, kind: Target['kind']): number =>
        this.#place([{ coefficient: value, parameters: [] }, ...moved], { kind, row, column: -1 });
      const isRanged = lower !== upper && Number.isFinite(upper - lower);
      if (lower > -Infinity) draft.rowLower[row] = side(lower, isRanged ? 'rowLower' : 'rhs');
      if (upper < Infinity)
        draft.rowUpper[row] = lower === upper ? draft.rowLower[row] : side(upper, isRanged ? 'rowUpper' : 'rhs');
    }
  }

  #readObjective(): Sense | undefined {
    const draft = this.#draft;
    const objective = this.#model.field('objective');
    const sense = objective.field('sense').oneOf(['min', 'max', 'feasibility']);
    if (sense === 'feasibility') return undefined;
    const entries = readFunction(objective.field('function'), this.#variables);
    if (entries.length !== 1) objective.fail(`has ${entries.length} objectives. Keep one.`);
    for (const [role, polynomial] of this.#collect(entries[0])) {
      const column = !role ? draft.one() : role.kind === 'state' ? draft.copyOf(role.index) : role.index;
      draft.cost[column] = this.#place(polynomial, { kind: 'cost', row: -1, column });
    }
    return sense === 'min' ? 'minimize' : 'maximize';
  }

  /** What multiplies each column and state, and under `undefined` the rest. */
  #collect(products: readonly Product[]): Map<Role | undefined, Polynomial> {
    const collected = new Map<Role | undefined, Polynomial>();
    for (const { coefficient, variables, node } of products) {
      if (coefficient === 0) continue;
      const roles = variables.map((position) => this.#roles[position]);
      const decisions = roles.filter(({ kind }) => kind !== 'random');
      if (decisions.length > 1) node.fail('is quadratic. A product must hold a random variable.');
      const term = { coefficient, parameters: roles.filter(({ kind }) => kind === 'random') };
      if (!collected.get(decisions.at(0))?.push(term)) collected.set(decisions.at(0), [term]);
    }
    return collected;
  }

  /** The value of a polynomial where all random variables are 0. If it holds one, the target gets it as its formula. */
  #place(polynomial: Polynomial, target: Target): number {
    if (polynomial.some(({ parameters }) => parameters.length > 0))
      this.#formulas.add(
        target,
        polynomial.filter(({ coefficient }) => coefficient !== 0),
      );
    return polynomial.reduce((sum, { coefficient, parameters }) => sum + (parameters.length > 0 ? 0 : coefficient), 0);
  }
}
