import type { SparseMatrix } from '../../sparse/matrix.js';
import { entryAt } from '../../sparse/matrix.js';
import { refuse } from '../../base/errors.js';
import type { Stage } from '../linear-program.js';
import type { ContinuousFactor, DiscreteFactor, Factor, Problem, Target } from '../problem.js';
import { describeTarget } from '../problem.js';
import { distributionFault } from '../sampling/distributions.js';
import { checkRecourseFunction } from './recourse.js';
import { checkLinking } from './linking.js';
import { quote } from './nearest.js';
import { probabilityFault } from './probabilities.js';
import { checkBlocks } from './shapes.js';

/** The one infinite value that a side or bound may take. Every other number of a problem is finite. */
export const OPEN_END: Partial<Record<string, number>> = {
  rowLower: -Infinity,
  columnLower: -Infinity,
  rowUpper: Infinity,
  columnUpper: Infinity,
};

/** Two halves of a symmetric matrix that were computed apart may differ by rounding. */
const SYMMETRY_TOLERANCE = 1e-12;

/**
 * Throws an `InputError` unless `problem` keeps the contract of its type. It takes time in proportion to the data.
 * Crossed bounds pass: they make a model infeasible, not malformed. `distinct` is a caller's word that no name or target
 * repeats, which saves most of the time.
 */
export function validateProblem(problem: Problem, { distinct = false } = {}): void {
  checkObject(problem, 'The problem');
  if ('build' in problem || 'then' in problem) {
    refuse('This is not yet a problem. Pass "await model.build()" or "await readModel(path)".');
  }
  checkObjective(problem);
  const { first, second } = problem;
  validateStage(first, 'first', distinct);
  validateStage(second, 'second', distinct);
  checkCoefficients(problem.technology, 'technology', second.rowNames, first.columnNames);
  checkRecourseFunction(problem);
  validateFactors(problem, { distinct });
  checkBlocks(problem);
  checkLinking(problem);
}

/** The part of `validateProblem` that concerns the factors. `checked` collects the targets found fit for these stages. */
export function validateFactors(
  problem: Problem,
  { distinct, checked }: { distinct?: boolean; checked?: Set<Factor['targets']> },
): void {
  checkList(problem.factors, 'factors');
  const owners = new Map<string, Factor>();
  for (const factor of problem.factors) {
    checkObject(factor, 'A factor');
    if (typeof factor.name !== 'string') refuse('Every factor needs a name.');
    checkList(factor.targets, `The targets of ${factor.name}`);
    const known = problem.factors.length === 1 && checked?.has(factor.targets);
    for (const target of known ? [] : factor.targets) {
      checkTarget(problem, factor, target);
      if (!distinct) claim(problem, factor, target, owners);
    }
    checked?.add(factor.targets);
    const kind: string = factor.kind;
    if (factor.kind === 'discrete') checkDiscrete(problem, factor);
    else if (factor.kind === 'continuous') checkContinuous(factor);
    else if (kind !== 'simulated') refuse(`${factor.name} must be discrete, continuous or simulated, not ${kind}.`);
    else if (typeof factor.draw !== 'function') refuse(`${factor.name} needs a draw function.`);
  }
}

/** `validateProblem`, for a problem that is to be written to a file, which cannot hold a function. */
export function validateStorable(problem: Problem): void {
  validateProblem(problem);
  if (problem.recourse) refuse('The recourse of this problem is a function, which no file can hold.');
  const simulated = problem.factors.find(({ kind }) => kind === 'simulated');
  if (simulated) refuse(`${simulated.name} is drawn by a function, which no file can hold. Save a sample of it.`);
}

/** The part of `validateProblem` that concerns one stage, or a linear program. Messages call it `path`. */
export function validateStage(stage: Stage, path: string, distinct = false): void {
  checkObject(stage, path);
  const { columnNames, rowNames, integer, quadratic } = stage;
  if (!distinct) for (const key of ['columnNames', 'rowNames'] as const) checkNames(stage[key], `${path}.${key}`);
  for (const key of ['cost', 'columnLower', 'columnUpper', 'rowLower', 'rowUpper'] as const) {
    const names = key.startsWith('row') ? rowNames : columnNames;
    checkArray(stage[key], Float64Array, names.length, `${path}.${key}`);
    const bad = firstUnfit(stage[key], OPEN_END[key]);
    if (bad >= 0) refuse(`${path}.${key} of ${names[bad]} is ${stage[key][bad]}. ${allowed(key)}`);
  }
  checkCoefficients(stage.matrix, `${path}.matrix`, rowNames, columnNames);
  if (integer !== undefined) {
    checkArray(integer, Uint8Array, columnNames.length, `${path}.integer`);
    if (integer.some((mark) => mark > 1)) refuse(`${path}.integer may hold only 0 and 1.`);
  }
  if (quadratic !== undefined) {
    checkCoefficients(quadratic, `${path}.quadratic`, columnNames, columnNames);
    checkSymmetry(quadratic, `${path}.quadratic`, columnNames);
  }
}

/** Throws unless every value of `outcomes` is one that its target can take. */
export function checkOutcomeValues(
  problem: Problem,
  { name, targets }: Factor,
  outcomes: SparseMatrix,
  from = 0,
  to = outcomes.values.length,
): void {
  const values = outcomes.values.subarray(from, to);
  for (let k = firstUnfit(values); k >= 0; k = firstUnfit(values, undefined, k + 1)) {
    const target = targets[outcomes.indices[from + k]];
    if (values[k] === OPEN_END[target.kind]) continue;
    const place = `Outcome ${rowOf(outcomes, from + k) + 1} of ${name}`;
    refuse(`${place} sets ${describeTarget(problem, target)} to ${values[k]}. ${allowed(target.kind)}`);
  }
}

export function checkObjective({ sense, constant }: { readonly sense: string; readonly constant: number }): void {
  if (sense !== 'minimize' && sense !== 'maximize') refuse(`The sense must be minimize or maximize, not ${sense}.`);
  if (!Number.isFinite(constant)) refuse(`The objective constant is ${constant}. It must be finite.`);
}

function allowed(kind: string): string {
  const end = OPEN_END[kind];
  return `It must be a finite number${end === undefined ? '' : ` or ${end}`}.`;
}

function firstUnfit(values: Float64Array, openEnd = 0, from = 0): number {
  // The engine's own search is many times faster than a loop that has yet to be compiled.
  if (from === 0 && ![NaN, Infinity, -Infinity].some((value) => value !== openEnd && values.includes(value))) return -1;
  for (let k = from; k < values.length; k++) {
    const value = values[k];
    if (!(value > -Infinity && value < Infinity) && value !== openEnd) return k;
  }
  return -1;
}

function rowOf({ starts }: SparseMatrix, position: number): number {
  return starts.findIndex((start) => start > position) - 1;
}

export function checkObject(value: unknown, path: string): void {
  if (typeof value !== 'object' || value === null) refuse(`${path} must be an object, not ${String(value)}.`);
}

export function checkList(value: unknown, path: string): void {
  if (!Array.isArray(value)) refuse(`${path} must be an array.`);
}

export function checkArray(value: unknown, type: { name: string }, length: number, path: string): void {
  // By tag, because `instanceof` fails for an array from another realm.
  if (Object.prototype.toString.call(value) !== `[object ${type.name}]`)
    refuse(`${path} must be of type ${type.name}.`);
  const actual = (value as ArrayLike<number>).length;
  if (actual !== length) refuse(`${path} has ${actual} entries where ${length} are needed.`);
}

export function checkNames(names: readonly string[], path: string): void {
  checkList(names, path);
  const bad = names.findIndex((name) => typeof name !== 'string' || name === '');
  if (bad >= 0) refuse(`${path}[${bad}] must be a name of at least one character.`);
  const unseen = new Set(names);
  if (unseen.size === names.length) return;
  refuse(`${path} holds ${quote(names.find((name) => !unseen.delete(name)) ?? '')} twice. Rename one of them.`);
}

function checkStructure(matrix: SparseMatrix, path: string, rows: number, columns: number): void {
  checkObject(matrix, path);
  if (matrix.rows !== rows || matrix.columns !== columns) {
    refuse(`${path} is ${matrix.rows} by ${matrix.columns}, and must be ${rows} by ${columns}.`);
  }
  const { starts, indices, values } = matrix;
  checkArray(starts, Int32Array, rows + 1, `${path}.starts`);
  checkArray(indices, Int32Array, starts[rows], `${path}.indices`);
  checkArray(values, Float64Array, starts[rows], `${path}.values`);
  if (starts[0] !== 0) refuse(`${path}.starts must begin with 0.`);
  const bad = firstDisorderedRow(starts, indices, columns);
  if (bad >= 0) refuse(`Row ${bad} of ${path} must list columns from 0 to ${columns - 1}, ascending and each once.`);
}

function firstDisorderedRow(starts: Int32Array, indices: Int32Array, columns: number): number {
  for (let i = 0, k = 0; i + 1 < starts.length; i++) {
    const end = starts[i + 1];
    if (end < k || end > indices.length) return i;
    let previous = -1;
    for (; k < end; k++) {
      if (indices[k] <= previous) return i;
      previous = indices[k];
    }
    if (previous >= columns) return i;
  }
  return -1;
}

export function checkCoefficients(
  matrix: SparseMatrix,
  path: string,
  rows: readonly string[],
  columns: readonly string[],
): void {
  checkStructure(matrix, path, rows.length, columns.length);
  const bad = firstUnfit(matrix.values);
  if (bad < 0) return;
  const entry = `The coefficient of ${columns[matrix.indices[bad]]} in ${rows[rowOf(matrix, bad)]}`;
  refuse(`${entry} (${path}) is ${matrix.values[bad]}. It must be a finite number.`);
}

function checkSymmetry(matrix: SparseMatrix, path: string, names: readonly string[]): void {
  for (let i = 0; i < matrix.rows; i++) {
    for (let k = matrix.starts[i]; k < matrix.starts[i + 1]; k++) {
      const [j, value] = [matrix.indices[k], matrix.values[k]];
      if (Math.abs(value - entryAt(matrix, j, i)) <= SYMMETRY_TOLERANCE * Math.abs(value)) continue;
      refuse(`${path} is not symmetric at ${names[i]} and ${names[j]}. Store both triangles.`);
    }
  }
}

/** Which indices each kind of target uses: whether it has a row, and the stage that its column belongs to. */
export const TARGET_SHAPES: Readonly<Record<Target['kind'], { row: boolean; column?: 'first' | 'second' }>> = {
  rhs: { row: true },
  rowLower: { row: true },
  rowUpper: { row: true },
  cost: { row: false, column: 'second' },
  columnLower: { row: false, column: 'second' },
  columnUpper: { row: false, column: 'second' },
  technology: { row: true, column: 'first' },
  recourse: { row: true, column: 'second' },
};

function checkTarget(problem: Problem, { name }: Factor, target: Target): void {
  checkObject(target, `A target of ${name}`);
  const { kind, row } = target;
  if (!Object.hasOwn(TARGET_SHAPES, kind)) refuse(`A target of ${name} has the unknown kind ${kind}.`);
  const { second } = problem;
  const shape = TARGET_SHAPES[kind];
  const checkIndex = (key: 'row' | 'column', names: readonly string[] | undefined): void => {
    const index = target[key];
    if (names ? Number.isInteger(index) && index >= 0 && index < names.length : index === -1) return;
    const range = names ? `from 0 to ${names.length - 1}` : '-1';
    refuse(`A ${kind} target of ${name} has ${key} ${index}. It must be ${range}.`);
  };
  checkIndex('row', shape.row ? second.rowNames : undefined);
  checkIndex('column', shape.column && problem[shape.column].columnNames);
  if (kind !== 'rhs' || second.rowLower[row] === second.rowUpper[row]) return;
  if (Number.isFinite(second.rowLower[row]) !== Number.isFinite(second.rowUpper[row])) return;
  refuse(
    `${name} sets the right-hand side of ${second.rowNames[row]}, which is ranged or free. ` +
      'Use a rowLower or rowUpper target.',
  );
}

/** An `rhs` target claims both sides, since a random other side would change which sides it sets. */
function claim(problem: Problem, factor: Factor, target: Target, owners: Map<string, Factor>): void {
  for (const kind of target.kind === 'rhs' ? ['rowLower', 'rowUpper'] : [target.kind]) {
    const key = `${kind} ${target.row} ${target.column}`;
    const owner = owners.get(key);
    if (owner) {
      const setters = owner === factor ? `${factor.name} twice` : `both ${owner.name} and ${factor.name}`;
      refuse(`A number may have one distribution only, but ${describeTarget(problem, target)} is set by ${setters}.`);
    }
    owners.set(key, factor);
  }
}

function checkDiscrete(problem: Problem, factor: DiscreteFactor): void {
  const { name, targets, probabilities, outcomes, outcomeNames } = factor;
  checkObject(outcomes, `The outcomes of ${name}`);
  checkArray(probabilities, Float64Array, outcomes.rows, `The probabilities of ${name}`);
  const fault = probabilityFault(probabilities);
  if (fault !== undefined) refuse(`In ${name}, ${fault}.`);
  checkStructure(outcomes, `${name}.outcomes`, probabilities.length, targets.length);
  checkOutcomeValues(problem, factor, outcomes);
  if (outcomeNames === undefined) return;
  checkList(outcomeNames, `The outcome names of ${name}`);
  if (outcomeNames.length !== outcomes.rows || outcomeNames.some((label) => typeof label !== 'string')) {
    refuse(`${name} needs one name for each of its ${outcomes.rows} outcomes.`);
  }
}

function checkContinuous({ name, targets, distributions, offsets, weights }: ContinuousFactor): void {
  checkList(distributions, `The distributions of ${name}`);
  for (const [position, law] of distributions.entries()) {
    checkObject(law, `Distribution ${position + 1} of ${name}`);
    const fault = distributionFault(law);
    if (fault !== undefined) refuse(`Distribution ${position + 1} of ${name} is not valid: ${fault}.`);
  }
  checkArray(offsets, Float64Array, targets.length, `The offsets of ${name}`);
  checkStructure(weights, `${name}.weights`, targets.length, distributions.length);
  if (firstUnfit(offsets) >= 0 || firstUnfit(weights.values) >= 0) {
    refuse(`The offsets and weights of ${name} must be finite numbers.`);
  }
}
