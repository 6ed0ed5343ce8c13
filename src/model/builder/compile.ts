import type { SparseMatrix } from '../../sparse/matrix.js';
import { Triplets } from '../../sparse/triplets.js';
import type { Sense, Stage } from '../linear-program.js';
import type { Problem, RecourseFunction, Target } from '../problem.js';
import { validateProblem } from '../validation/validate.js';
import { refuse } from './checks.js';
import type { Atom, Term } from './expression.js';
import { describeTerm } from './expression.js';
import type { RandomNumber } from './factors.js';
import { factorsOf, valueOf } from './factors.js';
import type { Source } from './sources.js';
import type { DraftColumn, DraftRow } from './stage.js';

/** The name of the column and the row that carry uncertain costs of the first stage into the second. */
const CARRIER = '(uncertain cost)';

interface StageParts {
  readonly columns: readonly DraftColumn[];
  readonly rows: readonly DraftRow[];
}

/** Everything that a model has declared. */
export interface Draft {
  readonly name: string;
  readonly sense: Sense;
  readonly objective: readonly Term[];
  readonly first: StageParts;
  readonly second: StageParts;
  readonly parameters: readonly Atom[];
  readonly sources: readonly Source[];
  readonly recourse: RecourseFunction | undefined;
  readonly warnings: readonly string[];
}

/** The problem that a draft describes. It reads the draft before its first pause, and shares no array with it. */
export async function compile(given: Draft): Promise<Problem> {
  const draft = given.recourse ? withParameterRows(given) : withCarrier(given);
  const { name, sense, objective, parameters, sources, recourse } = draft;
  const numbers = new Numbers(draft);
  const first = stageOf(draft, 'first', numbers);
  const second = stageOf(draft, 'second', numbers);
  const technology = coefficientsOf(draft.second.rows, 'first', first.columnNames.length, numbers);
  const constant = objective.reduce((sum, term) => sum + (term.variables.length === 0 ? term.coefficient : 0), 0);

  const used = new Set(numbers.random.flatMap(({ terms }) => terms.flatMap((term) => term.parameters)));
  const valued = new Set(sources.flatMap((source) => source.parameters));
  const missing = parameters.find((atom) => used.has(atom) && !valued.has(atom));
  if (missing) refuse(`The parameter ${missing.name} has no values. Give it scenarios or a distribution.`);
  const idle = parameters.filter((atom) => !used.has(atom));
  const warnings = draft.warnings.concat(idle.map((atom) => `The parameter ${atom.name} is used nowhere.`));

  const factors = await factorsOf(sources, numbers.random, parameters.length);
  const problem = {
    name,
    sense,
    constant,
    first,
    second,
    technology,
    factors,
    warnings,
    ...(recourse && { recourse }),
  };
  validateProblem(problem);
  return problem;
}

/** Whether a term of the objective is uncertain, and yet the cost of no second-stage variable. */
function needsCarrier({ parameters, variables }: Term): boolean {
  return parameters.length > 0 && variables.at(0)?.kind !== 'second';
}

/** Such terms are paid through a free second-stage column that equals their sum. Their mean would not do for CVaR. */
function withCarrier(draft: Draft): Draft {
  const carried = draft.objective.filter(needsCarrier);
  if (carried.length === 0) return draft;
  const { columns, rows } = draft.second;
  const atom: Atom = { owner: draft, kind: 'second', index: columns.length, name: CARRIER };
  const unit: Term = { coefficient: 1, variables: [atom], parameters: [] };
  const side = carried.filter(({ variables }) => variables.length === 0);
  const terms = carried
    .filter(({ variables }) => variables.length > 0)
    .map((term) => ({ ...term, coefficient: -term.coefficient }));
  return {
    ...draft,
    objective: [...draft.objective.filter((term) => !needsCarrier(term)), unit],
    second: {
      columns: [...columns, { name: CARRIER, lower: undefined, upper: undefined, integer: false }],
      rows: [...rows, { name: CARRIER, terms: [unit, ...terms], lower: side, upper: side }],
    },
  };
}

/** A recourse function reads each parameter from the side of an empty equation. */
function withParameterRows(draft: Draft): Draft {
  const declared = draft.second.columns.at(0) ?? draft.second.rows.at(0);
  if (declared) refuse(`A recourse function takes the place of the second stage, which here holds ${declared.name}.`);
  const uncertain = draft.objective.find(needsCarrier);
  if (uncertain) refuse(`The objective holds ${describeTerm(uncertain)}. Move it into the recourse function.`);
  const rows = draft.parameters.map((atom) => {
    const side = [{ coefficient: 1, variables: [], parameters: [atom] }];
    return { name: atom.name, terms: [], lower: side, upper: side };
  });
  return { ...draft, second: { columns: [], rows } };
}

/** Gives each number its base value, and keeps a list of those that are random. */
class Numbers {
  readonly random: RandomNumber[] = [];
  /** Every scenario replaces the base values, so these only have to be finite. */
  readonly #nominal: Float64Array;

  constructor({ parameters, sources }: Draft) {
    this.#nominal = new Float64Array(parameters.length).fill(1);
    for (const source of sources) {
      if (source.kind !== 'table') continue;
      for (const [p, { index }] of source.parameters.entries()) this.#nominal[index] = source.columns[p][0];
    }
  }

  place(terms: readonly Term[], kind: Target['kind'], row: number, column: number): number {
    if (terms.some(({ parameters }) => parameters.length > 0))
      this.random.push({ target: { kind, row, column }, terms });
    return valueOf(terms, this.#nominal);
  }
}

function stageOf(draft: Draft, stage: 'first' | 'second', numbers: Numbers): Stage {
  const { columns, rows } = draft[stage];
  const cost = new Float64Array(columns.length);
  for (const [j, terms] of byColumn(draft.objective, stage)) cost[j] = numbers.place(terms, 'cost', -1, j);
  const sides = rows.map((row, i) => sidesOf(row, i, numbers));
  const quadratic = hessianOf(draft.objective, stage, columns.length);
  return {
    columnNames: columns.map(({ name }) => name),
    rowNames: rows.map(({ name }) => name),
    cost,
    columnLower: Float64Array.from(columns, ({ lower }, j) =>
      lower ? numbers.place(lower, 'columnLower', -1, j) : -Infinity,
    ),
    columnUpper: Float64Array.from(columns, ({ upper }, j) =>
      upper ? numbers.place(upper, 'columnUpper', -1, j) : Infinity,
    ),
    rowLower: Float64Array.from(sides, ([lower]) => lower),
    rowUpper: Float64Array.from(sides, ([, upper]) => upper),
    matrix: coefficientsOf(rows, stage, columns.length, numbers),
    ...(columns.some(({ integer }) => integer) && { integer: Uint8Array.from(columns, (c) => Number(c.integer)) }),
    ...(quadratic && { quadratic }),
  };
}

/** An equation, or a row with one side, has an `rhs` target: the kind under which scenarios share bases. */
function sidesOf({ lower, upper }: DraftRow, row: number, numbers: Numbers): [number, number] {
  const same = (a: Term, b: Term): boolean => a.coefficient === b.coefficient && a.parameters === b.parameters;
  if (lower && upper && (lower.length !== upper.length || !lower.every((term, k) => same(term, upper[k])))) {
    return [numbers.place(lower, 'rowLower', row, -1), numbers.place(upper, 'rowUpper', row, -1)];
  }
  const side = numbers.place(lower ?? upper ?? [], 'rhs', row, -1);
  return [lower ? side : -Infinity, upper ? side : Infinity];
}

/** The linear terms in each variable of a stage. */
function byColumn(terms: readonly Term[], stage: Atom['kind']): Map<number, Term[]> {
  const columns = new Map<number, Term[]>();
  for (const term of terms) {
    if (term.variables.length !== 1 || term.variables[0].kind !== stage) continue;
    const { index } = term.variables[0];
    if (!columns.get(index)?.push(term)) columns.set(index, [term]);
  }
  return columns;
}

function coefficientsOf(rows: readonly DraftRow[], stage: Atom['kind'], width: number, numbers: Numbers): SparseMatrix {
  const entries = new Triplets();
  const kind = stage === 'first' ? 'technology' : 'recourse';
  for (const [i, row] of rows.entries()) {
    for (const [j, terms] of byColumn(row.terms, stage)) entries.add(i, j, numbers.place(terms, kind, i, j));
  }
  return entries.toMatrix(rows.length, width);
}

/** The cost is `y'Hy / 2`, so a term adds its coefficient to both triangles, and twice to the diagonal. */
function hessianOf(objective: readonly Term[], stage: Atom['kind'], size: number): SparseMatrix | undefined {
  const entries = new Triplets();
  for (const { coefficient, variables } of objective) {
    if (variables.length !== 2 || variables[0].kind !== stage) continue;
    entries.add(variables[0].index, variables[1].index, coefficient);
    entries.add(variables[1].index, variables[0].index, coefficient);
  }
  const hessian = entries.toMatrix(size, size);
  return hessian.values.some((value) => value !== 0) ? hessian : undefined;
}
