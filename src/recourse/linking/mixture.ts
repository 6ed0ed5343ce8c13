import type { LpBackend, LpLimits } from '../../lp/backend.js';
import { VerifiedLp } from '../../lp/verification/verified-lp.js';
import type { Sides } from '../../model/linking/sides.js';
import { Triplets } from '../../sparse/triplets.js';

/** Two responses that agree to this share are the same but for rounding. */
const SAME_RESPONSE = 1e-13;
/**
 * The weights add up to 1, so neither a cost that all share nor a bound above 1 changes the mixture. Without them, a response
 * at the origin has no terms beside which the rounding in its reduced cost is small, and the checks reject the optimum.
 */
const [BASE_COST, IDLE_BOUND] = [1, 2];

/** What the scenarios do at some prices: their expected cost without the prices, and the means of the linking rows. */
export interface Response {
  readonly cost: number;
  readonly means: Float64Array;
  /** Whether it is a ray of one scenario, of which any multiple may be added to a response. */
  readonly isRay: boolean;
}

/** The cheapest blend of some responses, and the prices at which no other blend is cheaper. */
export interface Mixture {
  readonly weights: Float64Array;
  readonly cost: number;
  readonly means: Float64Array;
  readonly prices: Float64Array;
}

/**
 * The master of Dantzig and Wolfe. The blend may miss a row's `sides`, but pays for that at the ends of the range of the
 * row's price, so the prices stay within `range`. It is `unbounded` if the rays rule out all of those. `sizes` are the
 * rows' typical values, and `money` that of the cost.
 */
export async function findMixture(
  responses: readonly Response[],
  { sides, range, sizes, money }: { sides: Sides; range: Sides; sizes: Float64Array; money: number },
  backend: LpBackend,
  limits: LpLimits,
): Promise<Mixture | 'unbounded' | 'stopped' | 'failed'> {
  const [links, count] = [sizes.length, responses.length];
  // Responses differ in their last digits, so all are measured from the latest.
  const origin = responses.findLast(({ isRay }) => !isRay);
  const cost = new Float64Array(count + 2 * links);
  const [entries, columnUpper] = [new Triplets(), new Float64Array(cost.length).fill(Infinity)];
  responses.forEach((response, j) => {
    const from = response.isRay ? undefined : origin;
    cost[j] = difference(response.cost, from?.cost) / money;
    response.means.forEach((mean, i) => {
      entries.add(i, j, difference(mean, from?.means[i]) / sizes[i]);
    });
    if (!from) return;
    entries.add(links, j, 1);
    cost[j] += BASE_COST;
    columnUpper[j] = IDLE_BOUND;
  });
  sizes.forEach((size, i) => {
    cost[count + 2 * i] = (range.upper[i] * size) / money;
    cost[count + 2 * i + 1] = (-range.lower[i] * size) / money;
    entries.add(i, count + 2 * i, -1);
    entries.add(i, count + 2 * i + 1, 1);
  });
  const [rowLower, rowUpper] = [sides.lower, sides.upper].map((side) =>
    Float64Array.of(...side.map((value, i) => (value - (origin?.means[i] ?? 0)) / sizes[i]), origin ? 1 : 0),
  );
  const lp = new VerifiedLp(backend, {
    cost,
    columnLower: new Float64Array(cost.length),
    columnUpper,
    rowLower,
    rowUpper,
    matrix: entries.toMatrix(links + 1, cost.length),
  });
  try {
    const solution = await lp.solve(limits);
    if (solution.status !== 'optimal') return solution.status === 'infeasible' ? 'failed' : solution.status;
    const total = responses.reduce((sum, { isRay }, j) => (isRay ? sum : sum + solution.values[j]), 0) || 1;
    const weights = solution.values.slice(0, count).map((weight) => weight / total);
    const blend = (part: (response: Response) => number): number =>
      responses.reduce((sum, response, j) => sum + weights[j] * part(response), 0);
    return {
      weights,
      cost: origin ? blend((response) => response.cost) : Infinity,
      means: sizes.map((_, i) => blend(({ means }) => means[i])),
      prices: sizes.map((size, i) => (-solution.duals[i] * money) / size),
    };
  } finally {
    lp.dispose();
  }
}

function difference(value: number, origin = 0): number {
  return Math.abs(value - origin) <= SAME_RESPONSE * Math.abs(origin) ? 0 : value - origin;
}
