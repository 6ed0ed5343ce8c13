import { kmeansGenerator } from 'ml-kmeans';
import type { Deadline } from '../../base/deadline.js';
import { throwIfReached } from '../../base/deadline.js';
import type { RandomStream } from '../../model/sampling/random.js';

/** Lloyd's steps. The seeds are already well spread, and each step costs as much as they did. */
const STEPS = 4;

/** A scenario that stands for a cluster, with the probability of all its members. */
export interface Representative {
  readonly scenario: number;
  readonly probability: number;
}

function distance(a: readonly number[], b: readonly number[]): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += (a[k] - b[k]) * (a[k] - b[k]);
  return sum;
}

/** Up to `size` scenarios, in their order: from each cluster of k-means, the one that is nearest to its mean. */
export async function chooseRepresentatives(
  points: number[][],
  probabilities: Float64Array,
  size: number,
  random: RandomStream,
  deadline: Deadline,
): Promise<Representative[]> {
  const initialization = await seedCentres(points, probabilities, size, random, deadline);
  const options = { initialization, maxIterations: STEPS, distanceFunction: distance };
  let clusters: readonly number[] = [];
  for (const step of kmeansGenerator(points, initialization.length, options)) {
    clusters = step.clusters;
    await deadline.yieldToEventLoop();
    throwIfReached(deadline);
  }
  const members = initialization.map((): number[] => []);
  clusters.forEach((cluster, scenario) => members[cluster].push(scenario));
  return members
    .filter((own) => own.length > 0)
    .map((own) => {
      const probability = own.reduce((sum, s) => sum + probabilities[s], 0);
      const mean = points[0].map(
        (_, k) => own.reduce((sum, s) => sum + probabilities[s] * points[s][k], 0) / probability,
      );
      const scenario = own.reduce((best, s) => (distance(points[s], mean) < distance(points[best], mean) ? s : best));
      return { scenario, probability };
    })
    .sort((a, b) => a.scenario - b.scenario);
}

/**
 * The seeding of k-means++: each centre is drawn by probability times squared distance from those before it. The library's own
 * knows no probabilities, and fails where fewer than `size` points differ.
 */
async function seedCentres(
  points: readonly number[][],
  probabilities: Float64Array,
  size: number,
  random: RandomStream,
  deadline: Deadline,
): Promise<number[][]> {
  const centres: number[][] = [];
  const chances = probabilities.slice();
  await deadline.inSlices(size, (from, to) => {
    for (let k = from; k < to; k++) {
      let rest = random.uniform() * chances.reduce((sum, chance) => sum + chance, 0);
      const drawn = chances.findIndex((chance) => chance > 0 && (rest -= chance) <= 0);
      if (drawn < 0) return;
      centres.push(points[drawn]);
      for (let s = 0; s < points.length; s++)
        chances[s] = Math.min(k === 0 ? Infinity : chances[s], probabilities[s] * distance(points[s], points[drawn]));
    }
  });
  return centres;
}
