import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { entryAt } from '../../sparse/matrix.js';
import type { Distribution, Values } from '../problem.js';
import { distributionFault, PARAMETERS } from '../sampling/distributions.js';
import { rescaleProbabilities } from '../validation/probabilities.js';
import { toMatrix, toVector } from './arrays.js';
import { checkKeys, finite, isList, refuse } from './checks.js';
import type { Atom } from './expression.js';
import { show } from './expression.js';

/** Scaled to a unit diagonal, a covariance may miss symmetry or semidefiniteness by this much through rounding. */
const COVARIANCE_TOLERANCE = 1e-9;

/** A list of joint outcomes. */
export interface Table {
  readonly kind: 'table';
  readonly parameters: readonly Atom[];
  /** For each parameter, its value in each outcome. */
  readonly columns: readonly Float64Array[];
  readonly probabilities: Float64Array;
  readonly names?: readonly string[];
}

/** Parameters that are `offsets + weights * z`, for independent draws `z`. */
export interface Mixture {
  readonly kind: 'mixture';
  readonly parameters: readonly Atom[];
  readonly distributions: readonly Distribution[];
  readonly offsets: ArrayLike<number>;
  /** A row for each parameter. */
  readonly weights: readonly (readonly number[])[];
}

/** Parameters that a function draws. It returns a value for each. */
export interface Simulation {
  readonly kind: 'simulation';
  readonly parameters: readonly Atom[];
  readonly draw: (random: () => number) => readonly number[];
}

/** Where some parameters get their values. Each source is independent of every other. */
export type Source = Table | Mixture | Simulation;

/** One scenario: a value for each parameter, by its name, and perhaps a `probability` and a `name`. */
export type ScenarioRow = Readonly<Record<string, number | string | undefined>>;

export function namesOf(parameters: readonly Atom[]): string {
  const names = parameters.map(({ name }) => name);
  return names.length > 3 ? `${names.slice(0, 3).join(', ')} and ${names.length - 3} more` : names.join(', ');
}

/** The probabilities and names of listed scenarios. Either all have a probability, or they are equally likely. */
export function labelsOf(
  rows: readonly { readonly probability?: unknown; readonly name?: unknown }[],
  warnings: string[],
): Pick<Table, 'probabilities' | 'names'> {
  const weighted = rows.some(({ probability }) => probability !== undefined);
  const given = rows.map(({ probability }, k) =>
    weighted ? finite(probability, () => `The probability of scenario ${k + 1}`) : 1 / rows.length,
  );
  const names = rows.map(({ name }, k) => {
    if (typeof name === 'string' || typeof name === 'number') return String(name);
    return name === undefined ? String(k + 1) : refuse(`The name of scenario ${k + 1} is ${show(name)}, not text.`);
  });
  const probabilities = rescaleProbabilities(given, 'the scenarios', warnings);
  return rows.some(({ name }) => name !== undefined) ? { probabilities, names } : { probabilities };
}

/** Throws unless `rows` is a list of at least one object, with none but the given keys and the labels. */
export function checkRows(rows: unknown, keys: readonly string[]): void {
  if (!isList(rows)) refuse(`The scenarios must be a list of objects, not ${show(rows)}.`);
  if (rows.length === 0) refuse('The list of scenarios is empty.');
  const known = new Set([...keys, 'probability', 'name']);
  for (const [k, row] of rows.entries()) checkKeys(row, known, `Scenario ${k + 1}`);
}

export function tableOfRows(rows: readonly ScenarioRow[], declared: readonly Atom[], warnings: string[]): Table {
  checkRows(
    rows,
    declared.map(({ name }) => name),
  );
  const parameters = declared.filter(({ name }) => rows.some((row) => Object.hasOwn(row, name)));
  if (parameters.length === 0) refuse('The scenarios name no parameter.');
  const columns = parameters.map(({ name }) =>
    Float64Array.from(rows, (row, k) => finite(row[name], () => `${name} in scenario ${k + 1}`)),
  );
  return { kind: 'table', parameters, columns, ...labelsOf(rows, warnings) };
}

export function sourceOfLaw(parameter: Atom, given: Distribution, warnings: string[]): Source {
  const subject = `The distribution of ${parameter.name}`;
  const fields: Partial<Record<string, readonly string[]>> = { ...PARAMETERS, discrete: ['values', 'probabilities'] };
  const kind: unknown = (given as Distribution | undefined)?.kind;
  const known = typeof kind === 'string' && Object.hasOwn(fields, kind) ? fields[kind] : undefined;
  if (!known) refuse(`${subject} must have a kind among ${Object.keys(fields).join(', ')}, not ${show(kind)}.`);
  checkKeys(given, ['kind', ...known], subject);
  const parameters = [parameter];
  if (given.kind === 'discrete') {
    const values = toVector(given.values, `${parameter.name}: values`);
    const chances = toVector(given.probabilities, `${parameter.name}: probabilities`, values.length);
    const probabilities = rescaleProbabilities(chances, parameter.name, warnings);
    return { kind: 'table', parameters, columns: [values], probabilities };
  }
  const fault = distributionFault(given);
  if (fault !== undefined) refuse(`${subject} is not valid: ${fault}.`);
  return { kind: 'mixture', parameters, distributions: [{ ...given }], offsets: [0], weights: [[1]] };
}

/**
 * With the correlations `V L V'`, the parameters are `mean + D V sqrt(L) z` for standard normal z and the deviations D.
 * Unlike a Cholesky factor, this serves a singular covariance too.
 */
export function correlatedNormals(parameters: readonly Atom[], mean: unknown, given: unknown): Mixture {
  const size = parameters.length;
  const subject = `The covariance of ${namesOf(parameters)}`;
  const offsets = toVector(mean, 'mean', size);
  const covariance = toMatrix(given, 'covariance', size, size);
  const deviations = parameters.map(({ name }, i) => {
    const variance = entryAt(covariance, i, i);
    return variance < 0 ? refuse(`The variance of ${name}, ${variance}, is negative.`) : Math.sqrt(variance);
  });
  const correlation = (i: number, j: number): number =>
    entryAt(covariance, i, j) && entryAt(covariance, i, j) / (deviations[i] * deviations[j]);
  const correlations = parameters.map((a, i) =>
    parameters.map((b, j) => {
      const value = correlation(i, j);
      if (Math.abs(value) > 1 + COVARIANCE_TOLERANCE) {
        refuse(`${subject} gives ${a.name} and ${b.name} a correlation of ${value}, outside [-1, 1].`);
      }
      if (Math.abs(value - correlation(j, i)) > COVARIANCE_TOLERANCE) {
        refuse(`${subject} is not symmetric at ${a.name} and ${b.name}.`);
      }
      return value;
    }),
  );
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(new Matrix(correlations), {
    assumeSymmetric: true,
  });
  if (realEigenvalues.some((value) => value < -COVARIANCE_TOLERANCE)) {
    refuse(`${subject} is not positive semidefinite: its correlations contradict each other.`);
  }
  const roots = realEigenvalues.map((value) => (value > COVARIANCE_TOLERANCE ? Math.sqrt(value) : 0));
  return {
    kind: 'mixture',
    parameters,
    distributions: parameters.map(() => ({ kind: 'normal', mean: 0, variance: 1 })),
    offsets,
    weights: deviations.map((deviation, i) => roots.map((root, k) => deviation * eigenvectorMatrix.get(i, k) * root)),
  };
}

export function simulation(parameters: readonly Atom[], draw: (random: () => number) => Values): Simulation {
  const subject = `the sampling function of ${namesOf(parameters)}`;
  if (typeof draw !== 'function') refuse(`The second argument must be ${subject}, not ${show(draw)}.`);
  const known = new Set(parameters.map(({ name }) => name));
  return {
    kind: 'simulation',
    parameters,
    draw(random) {
      const values = draw(random);
      checkKeys(values, known, `The result of ${subject}`);
      return parameters.map(({ name }) => finite(values[name], () => `${name}, from ${subject},`));
    },
  };
}
