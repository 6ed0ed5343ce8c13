import type { Distribution } from '../problem.js';
import { probabilityFault } from '../validation/probabilities.js';
import { betaQuantile, gammaQuantile, normalQuantile } from './quantiles/quantiles.js';

/** A law with a density. */
export type ContinuousLaw = Exclude<Distribution, { kind: 'discrete' }>;

/** The two parameters of each continuous law. */
export const PARAMETERS = {
  uniform: ['lower', 'upper'],
  normal: ['mean', 'variance'],
  lognormal: ['logMean', 'logVariance'],
  gamma: ['scale', 'shape'],
  beta: ['alpha', 'beta'],
} as const satisfies Record<ContinuousLaw['kind'], readonly [string, string]>;

/** The law with these parameters, in the order of `PARAMETERS`, which is that of SMPS. */
export function continuousLaw(kind: ContinuousLaw['kind'], first: number, second: number): ContinuousLaw {
  return { kind, [PARAMETERS[kind][0]]: first, [PARAMETERS[kind][1]]: second } as unknown as ContinuousLaw;
}

/** The parameters of a law, in the order of `PARAMETERS`. */
export function parametersOf(law: ContinuousLaw): number[] {
  return PARAMETERS[law.kind].map((name) => Reflect.get(law, name) as number);
}

/** Why a law is not one, or undefined if it is. */
export function distributionFault(law: Distribution): string | undefined {
  if (law.kind === 'discrete') {
    if (!Array.isArray(law.values) || !Array.isArray(law.probabilities)) return 'it needs values and probabilities';
    if (law.values.length !== law.probabilities.length) return 'it needs one probability for each value';
    return law.values.every(Number.isFinite) ? probabilityFault(law.probabilities) : 'a value is not a finite number';
  }
  if (!Object.hasOwn(PARAMETERS, law.kind)) return `the kind ${law.kind} is unknown`;
  const [first, second] = parametersOf(law);
  const [firstName, secondName] = PARAMETERS[law.kind];
  if (!Number.isFinite(first) || !Number.isFinite(second))
    return `${firstName} and ${secondName} must be finite numbers`;
  if (law.kind === 'uniform')
    return first <= second ? undefined : `the lower end ${first} is above the upper ${second}`;
  if (law.kind === 'normal' || law.kind === 'lognormal') {
    return second >= 0 ? undefined : `the variance ${second} is negative`;
  }
  return first > 0 && second > 0 ? undefined : `${firstName} and ${secondName} must be positive`;
}

/** Maps a uniform number in (0, 1) to an outcome, in constant expected time. It never picks one of probability 0. */
export class OutcomePicker {
  readonly #cumulative: Float64Array;
  /** For each of equal slices of (0, 1), the first outcome that reaches into it: Chen and Asau's guide table. */
  readonly #guide: Int32Array;
  readonly #slices: number;

  constructor(probabilities: ArrayLike<number>) {
    const cumulative = new Float64Array(probabilities);
    const last = cumulative.findLastIndex((probability) => probability > 0);
    for (let k = 1; k < last; k++) cumulative[k] += cumulative[k - 1];
    cumulative[last] = Infinity;
    // A power of two keeps the edges of the slices exact; many slices make the search's first guess nearly always right.
    const slices = 2 ** Math.max(8, 32 - Math.clz32(last));
    this.#guide = new Int32Array(slices);
    for (let slice = 0, outcome = 0; slice < slices; outcome++) {
      const end = Math.min(slices, Math.ceil(cumulative[outcome] * slices));
      this.#guide.fill(outcome, slice, end);
      slice = end;
    }
    this.#slices = slices;
    this.#cumulative = cumulative;
  }

  pick(uniform: number): number {
    let outcome = this.#guide[(uniform * this.#slices) | 0];
    while (this.#cumulative[outcome] <= uniform) outcome++;
    return outcome;
  }
}

/** The inverse of a law's distribution function. Each library is loaded only by a law that needs it. */
export async function quantileFunction(law: Distribution): Promise<(uniform: number) => number> {
  switch (law.kind) {
    case 'discrete': {
      const picker = new OutcomePicker(law.probabilities);
      return (uniform) => law.values[picker.pick(uniform)];
    }
    case 'uniform':
      return (uniform) => law.lower + uniform * (law.upper - law.lower);
    case 'normal':
      return normalQuantile(law.mean, Math.sqrt(law.variance));
    case 'lognormal': {
      const logarithm = await normalQuantile(law.logMean, Math.sqrt(law.logVariance));
      return (uniform) => Math.exp(logarithm(uniform));
    }
    case 'gamma':
      return gammaQuantile(law.shape, law.scale);
    case 'beta':
      return betaQuantile(law.alpha, law.beta);
  }
}
