import type { Risk } from '../../solve/risk/problems.js';
import { descending } from '../../sparse/matrix.js';
import { TAIL_ROUNDING } from '../tolerances.js';

/**
 * The weights under which the mean of some costs is their blend with their tail. They sum to what the probabilities do.
 * Of all the weights that the blend allows they give the most, so they also weigh cuts on the costs into a cut on the blend.
 */
export function riskWeights(costs: Float64Array, probabilities: Float64Array, risk?: Risk): Float64Array {
  if (!risk || costs.length === 1) return probabilities;
  const { cvar, cvarWeight } = risk;
  const weights = probabilities.map((probability) => (1 - cvarWeight) * probability);
  const tail = (1 - cvar) * probabilities.reduce((sum, probability) => sum + probability, 0);
  let lacking = tail;
  for (const branch of descending(costs)) {
    if (lacking <= TAIL_ROUNDING * tail) break;
    const taken = Math.min(lacking, probabilities[branch]);
    weights[branch] += (cvarWeight * taken) / (1 - cvar);
    lacking -= taken;
  }
  return weights;
}

/** The blend of some costs. `Infinity` stands for an infeasible branch, which counts whatever its weight. */
export function blend(costs: Float64Array, probabilities: Float64Array, risk?: Risk): number {
  if (costs.includes(Infinity)) return Infinity;
  const weights = riskWeights(costs, probabilities, risk);
  let sum = 0;
  for (let branch = 0; branch < costs.length; branch++) if (weights[branch] > 0) sum += weights[branch] * costs[branch];
  return sum;
}
