import { uniqueNamer } from '../../base/unique.js';
import type { Sense, Stage } from '../../model/linear-program.js';
import type { Formulas } from '../../model/parameters.js';
import { termsOf } from '../../model/parameters.js';
import type { Target } from '../../model/problem.js';
import type { Subproblem } from '../../multistage/model/graph.js';
import { usedParameters } from '../../multistage/model/observation.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { unitsToJson } from '../json/units.js';

/** A number times some variables, by name. */
type Product = readonly [coefficient: number, ...variables: string[]];

/** What one entry of `subproblems` is written from. */
export interface Variant {
  readonly subproblem: Subproblem;
  readonly formulas: Formulas;
  /** A constant of the objective. */
  readonly constant: number;
}

/** The column whose cost is the objective's constant, or -1. The format has no need of it. */
function constantColumn({ columnNames, columnLower, columnUpper, matrix }: Stage): number {
  const column = columnNames.lastIndexOf('(constant)');
  return columnLower[column] === 1 && columnUpper[column] === 1 && !matrix.indices.includes(column) ? column : -1;
}

/** Whether the format can hold some formulas: its products have at most two variables, random or not. */
export function areQuadratic(formulas: Formulas, program: Stage): boolean {
  const one = constantColumn(program);
  return formulas.targets.every(({ kind, column }, k) => {
    const most = (kind === 'cost' && column !== one) || kind === 'technology' || kind === 'recourse' ? 1 : 2;
    return termsOf(formulas, k).every(({ parameters }) => parameters.length <= most);
  });
}

function functionOf(products: readonly Product[]): object {
  const ofDegree = (degree: number): Product[] =>
    products.filter((product) => product.length === degree + 1 && product[0] !== 0);
  const constant = ofDegree(0).reduce((sum, [coefficient]) => sum + coefficient, 0);
  const terms = ofDegree(1).map(([coefficient, variable]) => ({ variable, coefficient }));
  // The format's quadratic part is x'Qx / 2.
  const quadratic = ofDegree(2).map(([value, one, other]) => ({
    variable_1: one,
    variable_2: other,
    coefficient: one === other ? 2 * value : value,
  }));
  if (quadratic.length === 0) return { type: 'ScalarAffineFunction', terms, constant };
  return { type: 'ScalarQuadraticFunction', affine_terms: terms, quadratic_terms: quadratic, constant };
}

function setOf(lower: number, upper: number): object {
  if (lower === upper) return { type: 'EqualTo', value: lower };
  if (lower === -Infinity) return { type: 'LessThan', upper };
  return upper === Infinity ? { type: 'GreaterThan', lower } : { type: 'Interval', lower, upper };
}

/**
 * Writes a subproblem in MathOptFormat, where states and random numbers are variables too. Every subproblem of a file has all
 * its states, so one with fewer leaves the rest at 0.
 */
export class SubproblemWriter {
  /** The variable of each of the formulas' parameters. */
  readonly randomNames: ReadonlyMap<number, string>;
  readonly #incoming: string[];
  readonly #unused: string[];
  readonly #one: number;
  /** The formula of each target, and for each row the columns and states whose coefficients have one. */
  readonly #formulaOf = new Map<string, number>();
  readonly #randomEntries = new Map<string, number[]>();

  constructor(
    private readonly variant: Variant,
    private readonly states: readonly string[],
  ) {
    const { subproblem, formulas } = variant;
    this.#one = constantColumn(subproblem.program);
    const unique = uniqueNamer(subproblem.program.columnNames);
    this.randomNames = new Map(usedParameters(formulas).map((index) => [index, unique(formulas.names[index])]));
    this.#incoming = states.map((state, k) => unique(`${subproblem.incoming.at(k) ?? state}_in`));
    this.#unused = states.slice(subproblem.outgoing.length).map((state) => unique(`(unused ${state})`));
    formulas.targets.forEach(({ kind, row, column }, k) => {
      this.#formulaOf.set(`${kind} ${row} ${column}`, k);
      if (!this.#randomEntries.get(`${kind} ${row}`)?.push(column)) this.#randomEntries.set(`${kind} ${row}`, [column]);
    });
  }

  write(sense: Sense): object {
    const { subproblem, constant } = this.variant;
    const { columnNames, cost } = subproblem.program;
    const leaving = [...Array.from(subproblem.outgoing, (column) => columnNames[column]), ...this.#unused];
    const random = [...this.randomNames.values()];
    const objective = columnNames.flatMap((name, j): Product[] => {
      const variables = j === this.#one ? [] : [name];
      return this.#random('cost', -1, j, 1, ...variables) ?? [[cost[j], ...variables]];
    });
    const [rows, splitRows] = this.#rows();
    const units = unitsToJson(subproblem.units, [subproblem.program]);
    return {
      state_variables: Object.fromEntries(
        this.states.map((state, k) => [state, { in: this.#incoming[k], out: leaving[k] }]),
      ),
      random_variables: random,
      subproblem: {
        version: { major: 1, minor: 2 },
        variables: [
          ...this.#incoming,
          ...columnNames.filter((_, j) => j !== this.#one),
          ...this.#unused,
          ...random,
        ].map((name) => ({ name })),
        objective: { sense: sense.slice(0, 3), function: functionOf([...objective, [constant]]) },
        constraints: [...rows, ...splitRows, ...this.#bounds()],
        units: units && { objective: units.objective, columns: units.columns },
      },
    };
  }

  /** The formula of a target, times a sign and some variables, or undefined if it is not random. */
  #random(
    kind: Target['kind'],
    row: number,
    column: number,
    sign: number,
    ...variables: string[]
  ): Product[] | undefined {
    const formula = this.#formulaOf.get(`${kind} ${row} ${column}`);
    if (formula === undefined) return undefined;
    return termsOf(this.variant.formulas, formula).map(({ coefficient, parameters }) => [
      sign * coefficient,
      ...parameters.map((index) => this.randomNames.get(index) ?? ''),
      ...variables,
    ]);
  }

  #entries(kind: 'technology' | 'recourse', matrix: SparseMatrix, row: number, names: readonly string[]): Product[] {
    const random = new Set(this.#randomEntries.get(`${kind} ${row}`));
    const products = [...random].flatMap((column) => this.#random(kind, row, column, 1, names[column]) ?? []);
    for (let k = matrix.starts[row]; k < matrix.starts[row + 1]; k++)
      if (!random.has(matrix.indices[k])) products.push([matrix.values[k], names[matrix.indices[k]]]);
    return products;
  }

  /** `body` less a random side, whose constant goes into the set, as the format asks. */
  #compare(name: string, body: readonly Product[], side: readonly Product[], below: boolean, above: boolean): object {
    const constant = side.reduce((sum, product) => sum - (product.length === 1 ? product[0] : 0), 0);
    const set = setOf(below ? constant : -Infinity, above ? constant : Infinity);
    return { name, function: functionOf([...body, ...side.filter(({ length }) => length > 1)]), set };
  }

  /** A row whose sides move apart is two, and the second comes after all others. One with no side constrains nothing. */
  #rows(): [object[], object[]] {
    const { program, technology } = this.variant.subproblem;
    const [rows, extra]: object[][] = [[], []];
    program.rowNames.forEach((name, i) => {
      const [lower, upper] = [program.rowLower[i], program.rowUpper[i]];
      const body = [
        ...this.#entries('recourse', program.matrix, i, program.columnNames),
        ...this.#entries('technology', technology, i, this.#incoming),
      ];
      const [both, low, high] = (['rhs', 'rowLower', 'rowUpper'] as const).map((kind) => this.#random(kind, i, -1, -1));
      if (both) rows.push(this.#compare(name, body, both, lower > -Infinity, upper < Infinity));
      else if (low ?? high) {
        const hasLower = low !== undefined || lower > -Infinity;
        if (hasLower) rows.push(this.#compare(name, body, low ?? [[-lower]], true, false));
        if (!high && upper === Infinity) return;
        const row = this.#compare(hasLower ? `(upper limit of ${name})` : name, body, high ?? [[-upper]], false, true);
        (hasLower ? extra : rows).push(row);
      } else if (lower > -Infinity || upper < Infinity)
        rows.push({ name, function: functionOf(body), set: setOf(lower, upper) });
    });
    return [rows, extra];
  }

  /** A random bound is a row. */
  #bounds(): object[] {
    const { columnNames, columnLower, columnUpper, integer } = this.variant.subproblem.program;
    const on = (name: string, set: object): object => ({ function: { type: 'Variable', name }, set });
    const constraints = this.#unused.map((name) => on(name, setOf(0, 0)));
    columnNames.forEach((name, j) => {
      if (j === this.#one) return;
      const [low, high] = (['columnLower', 'columnUpper'] as const).map((kind) => this.#random(kind, -1, j, -1));
      if (low) constraints.push(this.#compare(`(lower bound of ${name})`, [[1, name]], low, true, false));
      if (high) constraints.push(this.#compare(`(upper bound of ${name})`, [[1, name]], high, false, true));
      const [lower, upper] = [low ? -Infinity : columnLower[j], high ? Infinity : columnUpper[j]];
      // JuMP knows a variable's two bounds only as two constraints.
      if (lower === upper) constraints.push(on(name, setOf(lower, upper)));
      if (lower !== upper && lower > -Infinity) constraints.push(on(name, setOf(lower, Infinity)));
      if (lower !== upper && upper < Infinity) constraints.push(on(name, setOf(-Infinity, upper)));
      if (integer?.[j]) constraints.push(on(name, { type: 'Integer' }));
    });
    return constraints;
  }
}
