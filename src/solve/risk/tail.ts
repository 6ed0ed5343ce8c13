/** Pivots are taken at multiples of this along the candidates, so that no regular order of scenarios defeats them. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** The mean of some costs, and the mean of their worst. */
export interface MeanAndTail {
  readonly mean: number;
  readonly tail: number;
}

/** Those two means, and where the worst begin. */
export interface Tail extends MeanAndTail {
  /** The least cost in the tail. */
  readonly threshold: number;
  /** The share of that cost's probability which belongs to the tail. */
  readonly share: number;
}

/**
 * The greatest costs that together have the probability `1 - cvar`, among the finite ones, of which one must have a
 * positive probability. Every sweep asks for it, so it selects, in expected linear time, where a sort would do.
 */
export function findTail(costs: Float64Array, probabilities: Float64Array, cvar: number): Tail {
  const candidates = new Int32Array(costs.length);
  let [count, total, sum] = [0, 0, 0];
  for (let s = 0; s < costs.length; s++) {
    if (!(probabilities[s] > 0 && Number.isFinite(costs[s]))) continue;
    candidates[count++] = s;
    total += probabilities[s];
    sum += probabilities[s] * costs[s];
  }
  const mass = (1 - cvar) * total;
  // The probability that the tail still lacks, and probability times cost over what it has.
  let [lacking, taken] = [mass, 0];
  for (let round = 1; ; round++) {
    const pivot = costs[candidates[Math.floor(((round * GOLDEN_RATIO) % 1) * count)]];
    const { above, sumAbove, equal, below } = split(costs, probabilities, candidates.subarray(0, count), pivot);
    const side = above >= lacking ? 1 : -1;
    if (side < 0) {
      lacking -= above;
      taken += sumAbove;
      if (equal >= lacking || below === 0) {
        const share = Math.min(1, lacking / equal);
        return { mean: sum / total, tail: (taken + lacking * pivot) / mass, threshold: pivot, share };
      }
      lacking -= equal;
      taken += equal * pivot;
    }
    let kept = 0;
    for (let k = 0; k < count; k++) if (side * (costs[candidates[k]] - pivot) > 0) candidates[kept++] = candidates[k];
    count = kept;
  }
}

/** The candidates' probability above, at and below a pivot, and probability times cost over those above. */
function split(
  costs: Float64Array,
  probabilities: Float64Array,
  candidates: Int32Array,
  pivot: number,
): Record<'above' | 'sumAbove' | 'equal' | 'below', number> {
  const parts = { above: 0, sumAbove: 0, equal: 0, below: 0 };
  for (let k = 0; k < candidates.length; k++) {
    const s = candidates[k];
    if (costs[s] < pivot) parts.below += probabilities[s];
    else if (costs[s] === pivot) parts.equal += probabilities[s];
    else {
      parts.above += probabilities[s];
      parts.sumAbove += probabilities[s] * costs[s];
    }
  }
  return parts;
}
