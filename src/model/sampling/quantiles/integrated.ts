// Quantiles for any parameters. Each law has a variable t, 0 at the mode, in which its density is log-concave.
import type { Quantile } from './log-concave.js';
import { invert } from './log-concave.js';

/** With shapes below this, every quantile rounds to an end of the law's range, and only the shapes' ratio matters. */
const LEAST_SHAPE = 1e-30;
/** A beta law whose mean is nearer than this to 0 or 1 counts as that number. */
const LEAST_MEAN = 1e-270;
/** The exponential of more than this is near overflow. */
const MAX_EXPONENT = 700;

/** exp(t) - 1 - t, without its cancellation near 0. */
function excess(t: number): number {
  if (Math.abs(t) > 0.1) return Math.expm1(t) - t;
  const rest = 1 / 720 + t * (1 / 5040 + t * (1 / 40_320 + t * (1 / 362_880 + t / 3_628_800)));
  return t * t * (1 / 2 + t * (1 / 6 + t * (1 / 24 + t * (1 / 120 + t * rest))));
}

/** Of the standard normal law. */
export function integratedNormal(): Quantile {
  return invert({ logDensity: (t) => (-t * t) / 2, bend: 0 });
}

/** Of the gamma law of scale 1, through t = log(x / shape). */
export function integratedGamma(shape: number): Quantile {
  if (shape < LEAST_SHAPE) return () => 0;
  const quantile = invert({ logDensity: (t) => -shape * excess(t), bend: -Math.log(shape) });
  // With a small shape most quantiles underflow, since they are at most p to the power 1 / shape.
  const underflowing = shape < 1 ? Math.exp(-750 * shape) : 0;
  return (p) => (p < underflowing ? 0 : shape * Math.exp(quantile(p)));
}

/** Of t = log(x / (1 - x)) - log(alpha / beta), where x has the beta law. */
function logOdds(alpha: number, beta: number): Quantile {
  const [mean, rest] = [1 / (1 + beta / alpha), 1 / (1 + alpha / beta)];
  // The density is (rest exp(-mean t) + mean exp(rest t)) to the power -(alpha + beta).
  const logBase = (t: number): number => {
    if (rest * t > MAX_EXPONENT) return rest * t + Math.log(mean + rest * Math.exp(-t));
    if (-mean * t > MAX_EXPONENT) return -mean * t + Math.log(rest + mean * Math.exp(t));
    return Math.log1p(rest * excess(-mean * t) + mean * excess(rest * t));
  };
  return invert({ logDensity: (t) => -alpha * (logBase(t) / mean), bend: Math.log(beta / alpha) });
}

export function integratedBeta(alpha: number, beta: number): Quantile {
  if (alpha / beta < LEAST_MEAN) return () => 0;
  if (beta / alpha < LEAST_MEAN) return () => 1;
  const factor = Math.max(1, LEAST_SHAPE / Math.max(alpha, beta));
  const quantile = logOdds(alpha * factor, beta * factor);
  return (p) => 1 / (1 + (beta / alpha) * Math.exp(-quantile(p)));
}

/** Of Student's t, which is sqrt(freedom) sinh(t / 2) for the log odds t of a beta law with both shapes freedom / 2. */
export function studentQuantile(freedom: number): Quantile {
  const quantile = logOdds(freedom / 2, freedom / 2);
  return (p) => Math.sqrt(freedom) * Math.sinh(quantile(p) / 2);
}
