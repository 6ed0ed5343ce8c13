// @stdlib's quantiles where they are right to nine digits, and integrated ones elsewhere. The library keeps its range
// because a checkpoint names its sample by a hash, so a draw that is right must not change by a bit.
import { integratedBeta, integratedGamma, integratedNormal } from './integrated.js';
import type { Quantile } from './log-concave.js';

/** The library was compared with the integrals down to this probability, which is below every draw. */
const LEAST_PROBABILITY = 1e-19;
/** Below this shape it loses digits in the upper tail. */
const LEAST_SHAPE = 1e-4;
/** Its incomplete gamma function is wrong from 1000 on, and its inverse gives 0 below 1e-154. */
const GAMMA_RANGE = { least: 1e-150, most: 999 };
/** Above this shape its beta quantile loses digits, most of all near the median. */
const MOST_BETA_SHAPE = 1e6;
/** Its normal quantile starts from 2p - 1. Below this probability, rounding that costs more than six digits. */
const NORMAL_TAIL = 1e-8;

const standardNormal = integratedNormal();

export async function normalQuantile(mean: number, deviation: number): Promise<Quantile> {
  if (deviation === 0) return () => mean;
  const library = (await import('@stdlib/stats-base-dists-normal-quantile')).default.factory(mean, deviation);
  return (p) => (p >= NORMAL_TAIL || 2 * p - 1 + 1 === 2 * p ? library(p) : mean + deviation * standardNormal(p));
}

export async function gammaQuantile(shape: number, scale: number): Promise<Quantile> {
  const integrated = integratedGamma(shape);
  if (shape < LEAST_SHAPE || shape > GAMMA_RANGE.most) return (p) => scale * integrated(p);
  const library = (await import('@stdlib/stats-base-dists-gamma-quantile')).default.factory(shape, 1);
  // Near 0 the distribution function is a multiple of x to the power `shape`.
  const nearZero = Math.exp(shape * Math.log(GAMMA_RANGE.least));
  const anchor = nearZero > LEAST_PROBABILITY ? library(nearZero) : 0;
  // The library takes a rate, and this is how it rounds.
  const multiplier = 1 / (1 / scale);
  return (p) => {
    if (p < LEAST_PROBABILITY) return scale * integrated(p);
    if (p < nearZero) return scale * anchor * Math.exp(Math.log(p / nearZero) / shape);
    const x = library(p);
    return multiplier * (x < GAMMA_RANGE.most ? x : integrated(p));
  };
}

export async function betaQuantile(alpha: number, beta: number): Promise<Quantile> {
  const integrated = integratedBeta(alpha, beta);
  if (Math.min(alpha, beta) < LEAST_SHAPE || Math.max(alpha, beta) > MOST_BETA_SHAPE) return integrated;
  const library = (await import('@stdlib/stats-base-dists-beta-quantile')).default.factory(alpha, beta);
  return (p) => (p < LEAST_PROBABILITY ? integrated(p) : library(p));
}
