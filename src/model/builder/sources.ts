import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { refuse } from '../../base/errors.js';
import { entryAt } from '../../sparse/matrix.js';
import type { ParameterTable } from '../parameters.js';
import type { Distribution } from '../problem.js';
import { distributionFault, PARAMETERS } from '../sampling/distributions.js';
import { rescaleProbabilities } from '../validation/probabilities.js';
import type { ArrayInput } from './arrays.js';
import { copyArray, toMatrix, toVector } from './arrays.js';
import { checkKeys } from './checks.js';
import type { Atom } from './expression.js';
import { show } from './expression.js';
import type { ParameterGroup } from './parameters.js';
import { listParameters, numbersOf } from './parameters.js';

/** Scaled to a unit diagonal, a covariance may miss symmetry or semidefiniteness by this much through rounding. */
const COVARIANCE_TOLERANCE = 1e-9;

interface Valued {
  /** The numbers of the parameters that get values. */
  readonly parameters: readonly number[];
  /** Their names, with one for a whole family. */
  readonly titles: readonly string[];
}

/** A list of joint outcomes. */
export interface Table extends Valued, ParameterTable {
  readonly kind: 'table';
}

/** Parameters that are `offsets + weights * z`, for independent draws `z`. */
export interface Mixture extends Valued {
  readonly kind: 'mixture';
  readonly distributions: readonly Distribution[];
  readonly offsets: ArrayLike<number>;
  /** A row for each parameter. */
  readonly weights: readonly (readonly number[])[];
}

/** Parameters that a function draws. It returns a value for each. */
export interface Simulation extends Valued {
  readonly kind: 'simulation';
  readonly draw: (random: () => number) => ArrayLike<number>;
}

/** Where some parameters get their values. Each source is independent of every other. */
export type Source = Table | Mixture | Simulation;

/** One draw: a value for each parameter, or an array in its shape for each family, by name. */
export type Draw = Readonly<Record<string, number | ArrayInput>>;

export function sourceOfLaw(parameter: Atom, given: Distribution, warnings: string[]): Source {
  const subject = `The distribution of ${parameter.name}`;
  const fields: Partial<Record<string, readonly string[]>> = { ...PARAMETERS, discrete: ['values', 'probabilities'] };
  const kind: unknown = (given as Distribution | undefined)?.kind;
  const known = typeof kind === 'string' && Object.hasOwn(fields, kind) ? fields[kind] : undefined;
  if (!known) refuse(`${subject} must have a kind among ${Object.keys(fields).join(', ')}, not ${show(kind)}.`);
  checkKeys(given, ['kind', ...known], subject);
  const valued = { parameters: [parameter.index], titles: [parameter.name] };
  if (given.kind === 'discrete') {
    const values = toVector(given.values, `${parameter.name}: values`);
    const chances = toVector(given.probabilities, `${parameter.name}: probabilities`, values.length);
    const probabilities = rescaleProbabilities(chances, parameter.name, warnings);
    return { kind: 'table', ...valued, values, probabilities };
  }
  const fault = distributionFault(given);
  if (fault !== undefined) refuse(`${subject} is not valid: ${fault}.`);
  return { kind: 'mixture', ...valued, distributions: [{ ...given }], offsets: [0], weights: [[1]] };
}

/**
 * With the correlations `V L V'`, the parameters are `mean + D V sqrt(L) z` for standard normal z and the deviations D.
 * Unlike a Cholesky factor, this serves a singular covariance too.
 */
export function correlatedNormals(
  parameters: readonly Atom[],
  titles: readonly string[],
  mean: unknown,
  given: unknown,
): Mixture {
  const size = parameters.length;
  const subject = `The covariance of ${listParameters(titles)}`;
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
    parameters: parameters.map(({ index }) => index),
    titles,
    distributions: parameters.map(() => ({ kind: 'normal', mean: 0, variance: 1 })),
    offsets,
    weights: deviations.map((deviation, i) => roots.map((root, k) => deviation * eigenvectorMatrix.get(i, k) * root)),
  };
}

export function simulation(groups: readonly ParameterGroup[], draw: (random: () => number) => Draw): Simulation {
  const [parameters, titles] = [numbersOf(groups), groups.map(({ name }) => name)];
  const subject = `the sampling function of ${listParameters(titles)}`;
  if (typeof draw !== 'function') refuse(`The second argument must be ${subject}, not ${show(draw)}.`);
  const known = new Set(titles);
  const values = new Float64Array(parameters.length);
  return {
    kind: 'simulation',
    parameters,
    titles,
    draw(random) {
      const drawn = draw(random);
      checkKeys(drawn, known, `The result of ${subject}`);
      let offset = 0;
      for (const { name, shape, size } of groups) {
        copyArray(drawn[name], shape, values, offset, (place) => `${name}${place}, from ${subject},`);
        offset += size;
      }
      return values;
    },
  };
}
