import { refuse } from '../../base/errors.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { emptyMatrix, entryAt, findEntry } from '../../sparse/matrix.js';
import { Triplets } from '../../sparse/triplets.js';
import type { Sense, Stage } from '../linear-program.js';
import type { DiscreteFactor, Problem, Target } from '../problem.js';
import { validateProblem } from '../validation/validate.js';
import type { MatrixInput, VectorInput } from './arrays.js';
import { toMatrix, toVector } from './arrays.js';
import type { Relation } from './checks.js';
import { checkKeys, checkRelation, isList } from './checks.js';
import { show } from './expression.js';
import { checkRows, LABELS, labelsOf } from './tables.js';

/** What either stage of a matrix form may say of its columns and rows. A single value holds for all of them. */
interface StageForm {
  /** The default is `=`. */
  readonly relations?: Relation | readonly Relation[];
  /** The default is 0. */
  readonly lower?: number | VectorInput;
  /** The default is `Infinity`. */
  readonly upper?: number | VectorInput;
  readonly integer?: boolean | readonly boolean[];
  /** The defaults are x0, x1, ... in the first stage and y0, y1, ... in the second. */
  readonly columnNames?: readonly string[];
  /** The defaults are b0, b1, ... in the first stage and h0, h1, ... in the second. */
  readonly rowNames?: readonly string[];
}

/** The data of the second stage. */
interface RecourseForm {
  readonly q?: VectorInput;
  readonly W?: MatrixInput;
  readonly T?: MatrixInput;
  readonly h?: VectorInput;
}

/** Optimise `c'x + E[q'y]` subject to `A x = b` and, in each scenario, `T x + W y = h`, or other `relations`. */
export interface MatrixForm {
  readonly name?: string;
  /** The default is `minimize`. */
  readonly sense?: Sense;
  readonly first: StageForm & { readonly c: VectorInput; readonly A?: MatrixInput; readonly b?: VectorInput };
  /** Any of q, W, T and h may be left out if every scenario has its own. */
  readonly second: StageForm & RecourseForm;
  /** What a scenario gives replaces the whole of that vector or matrix. With no `probability` or `weight`, all are equally likely. */
  readonly scenarios: readonly (RecourseForm & {
    readonly probability?: number;
    readonly weight?: number;
    readonly name?: string;
  })[];
}

const STAGE_KEYS = ['relations', 'lower', 'upper', 'integer', 'columnNames', 'rowNames'];
const RECOURSE_KEYS = ['q', 'W', 'T', 'h'] as const;

/** The problem that vectors and matrices describe. It copies them. Bad input is an `InputError` that names the entry. */
export function problemFromMatrices(form: MatrixForm): Problem {
  checkKeys(form, ['name', 'sense', 'first', 'second', 'scenarios'], 'The matrix form');
  const { name = 'model', sense = 'minimize', scenarios } = form;
  checkKeys(form.first, ['c', 'A', 'b', ...STAGE_KEYS], 'first');
  checkKeys(form.second, [...RECOURSE_KEYS, ...STAGE_KEYS], 'second');
  checkRows(scenarios);
  const known = new Set([...RECOURSE_KEYS, ...LABELS]);
  for (const [k, scenario] of scenarios.entries()) checkKeys(scenario, known, `Scenario ${k + 1}`);
  const base = (key: keyof RecourseForm): [unknown, string] => {
    if (form.second[key] !== undefined) return [form.second[key], `second.${key}`];
    const lacking = scenarios.findIndex((scenario) => scenario[key] === undefined);
    if (lacking >= 0) refuse(`Neither second nor scenarios[${lacking}] has ${key}.`);
    return [scenarios[0][key], `scenarios[0].${key}`];
  };
  if ((form.first.A === undefined) !== (form.first.b === undefined)) refuse('first needs both A and b, or neither.');
  const [c, b] = [toVector(form.first.c, 'first.c'), toVector(form.first.b ?? [], 'first.b')];
  const [q, h] = [toVector(...base('q')), toVector(...base('h'))];
  const A = form.first.A ? toMatrix(form.first.A, 'first.A', b.length, c.length) : emptyMatrix(0, c.length);
  const [W, T] = [toMatrix(...base('W'), h.length, q.length), toMatrix(...base('T'), h.length, c.length)];

  const warnings: string[] = [];
  const problem = {
    name,
    sense,
    constant: 0,
    first: stageOf(form.first, 'first', c, A, b),
    second: stageOf(form.second, 'second', q, W, h),
    technology: T,
    factors: [factorOf(scenarios, { q, W, T, h }, warnings)],
    warnings,
  };
  validateProblem(problem);
  return problem;
}

function stageOf(form: StageForm, path: string, cost: Float64Array, matrix: SparseMatrix, sides: Float64Array): Stage {
  const { rows, columns } = matrix;
  const each = (key: keyof StageForm, length: number, fallback: unknown): readonly unknown[] => {
    const given: unknown = form[key] ?? fallback;
    if (!isList(given)) return Array.from({ length }, () => given);
    if (given.length !== length) refuse(`${path}.${key} has ${given.length} entries where ${length} are needed.`);
    return given;
  };
  const bounds = (key: 'lower' | 'upper', fallback: number, openEnd: number): Float64Array =>
    toVector(
      typeof form[key] === 'object' ? form[key] : each(key, columns, fallback),
      `${path}.${key}`,
      columns,
      openEnd,
    );
  const names = (key: 'columnNames' | 'rowNames', length: number, letter: string): string[] =>
    each(key, length, undefined).map((name, k) => (name ?? `${letter}${k}`) as string);
  const relations = each('relations', rows, '=');
  for (const [i, relation] of relations.entries()) checkRelation(relation, `row ${i} of ${path}`);
  const integer = Uint8Array.from(each('integer', columns, false), (mark) =>
    typeof mark === 'boolean' ? Number(mark) : refuse(`${path}.integer takes true and false, not ${show(mark)}.`),
  );
  return {
    columnNames: names('columnNames', columns, path === 'first' ? 'x' : 'y'),
    rowNames: names('rowNames', rows, path === 'first' ? 'b' : 'h'),
    cost,
    columnLower: bounds('lower', 0, -Infinity),
    columnUpper: bounds('upper', Infinity, Infinity),
    rowLower: sides.map((side, i) => (relations[i] === '<=' ? -Infinity : side)),
    rowUpper: sides.map((side, i) => (relations[i] === '>=' ? Infinity : side)),
    matrix,
    ...(integer.includes(1) && { integer }),
  };
}

/** Only the entries that differ from the base become targets, so a W that never changes is known to be fixed. */
function factorOf(
  scenarios: MatrixForm['scenarios'],
  base: { q: Float64Array; h: Float64Array; W: SparseMatrix; T: SparseMatrix },
  warnings: string[],
): DiscreteFactor {
  const targets: Target[] = [];
  const positions = new Map<string, number>();
  const entries = new Triplets();
  for (const [s, scenario] of scenarios.entries()) {
    const change = (kind: Target['kind'], row: number, column: number, value: number): void => {
      const key = `${kind} ${row} ${column}`;
      const position = positions.get(key) ?? targets.push({ kind, row, column }) - 1;
      positions.set(key, position);
      entries.add(s, position, value);
    };
    for (const key of RECOURSE_KEYS) {
      if (scenario[key] === undefined) continue;
      const subject = `scenarios[${s}].${key}`;
      if (key === 'q' || key === 'h') {
        for (const [k, value] of toVector(scenario[key], subject, base[key].length).entries()) {
          if (value === base[key][k]) continue;
          if (key === 'q') change('cost', -1, k, value);
          else change('rhs', k, -1, value);
        }
        continue;
      }
      const own = toMatrix(scenario[key], subject, base[key].rows, base[key].columns);
      for (const entry of differences(base[key], own)) change(key === 'W' ? 'recourse' : 'technology', ...entry);
    }
  }
  const { probabilities, names } = labelsOf(scenarios, warnings);
  const outcomes = entries.toMatrix(scenarios.length, targets.length);
  return {
    kind: 'discrete',
    name: 'scenarios',
    targets,
    probabilities,
    outcomes,
    ...(names && { outcomeNames: names }),
  };
}

/** The entries of `own`, stored or not, that differ from those of `base`. */
function* differences(base: SparseMatrix, own: SparseMatrix): Generator<[row: number, column: number, value: number]> {
  for (let i = 0; i < base.rows; i++) {
    for (let k = own.starts[i]; k < own.starts[i + 1]; k++) {
      if (own.values[k] !== entryAt(base, i, own.indices[k])) yield [i, own.indices[k], own.values[k]];
    }
    for (let k = base.starts[i]; k < base.starts[i + 1]; k++) {
      if (findEntry(own, i, base.indices[k]) < 0) yield [i, base.indices[k], 0];
    }
  }
}
