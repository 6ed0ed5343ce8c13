import { listNames } from '../base/messages.js';
import { FAR_BOUND, NOISE } from '../lp/tolerances.js';
import type { Stage } from '../model/linear-program.js';
import { maxNorm } from '../sparse/matrix.js';
import type { Decomposition } from './decomposition.js';
import type { Ending } from './progress/ending.js';
import { endingOfSweep, stalled, unboundedScenario } from './progress/ending.js';
import type { Screen } from '../base/progress/progress.js';
import type { Watchdog } from './progress/watchdog.js';
import { DESCENT } from './tolerances.js';

/** Beyond this, a step along a ray leaves no digits for the point that it started from. */
const FARTHEST_PROBE = 1e15;
/** The plans along a ray that the user's own cuts are sought at are each this many times further out. */
const PROBE_GROWTH = 8;
/** A master that is still unbounded after so many points along its rays may well be so for good. */
const MOST_NEAR_PROBES = 100;

/**
 * Deals with the rays of an unbounded master. The recession of each scenario along a ray gives a feasibility cut that
 * ends the ray, or optimality cuts with the true slope of the recourse far out. If the objective still falls at that
 * slope, it has no floor, and one feasible point will prove the problem unbounded.
 */
export class Recession {
  readonly #decomposition: Decomposition;
  readonly #watchdog: Watchdog;
  #step = 1;
  /** The points near the starts of rays that have been tried. */
  readonly #nearProbes = new Set<string>();

  constructor(decomposition: Decomposition, watchdog: Watchdog) {
    this.#decomposition = decomposition;
    this.#watchdog = watchdog;
  }

  /**
   * Returns nothing if the master has changed and should be solved again. A recourse that curves for ever has no cut
   * for a whole ray: then it returns a point on the ray, further out each time, whose own cuts are steeper.
   */
  async follow(from: Float64Array, ray: Float64Array): Promise<Ending | Float64Array | undefined> {
    const decomposition = this.#decomposition;
    const { first } = decomposition.problem;
    const length = maxNorm(ray);
    if (length === 0) return stalled('The master is unbounded along a ray that does not move the first stage.');
    const direction = ray.map((entry) => entry / length);
    const near = decomposition.techniques.rayProbes && this.#nearProbe(from, direction);
    if (near) return near;
    const evaluation = await decomposition.sweep(direction, { kind: 'direction' });
    const ending = endingOfSweep(decomposition, evaluation);
    if (ending) return ending;
    if (evaluation.status === 'unknown') return this.#probe(from, direction);
    if (evaluation.status === 'unbounded') {
      decomposition.noteDescent(unboundedScenario(decomposition, evaluation));
      return undefined;
    }
    if (evaluation.status === 'feasible' && falls([first.cost, evaluation.slopes], direction)) {
      const { screen } = decomposition.progress;
      if (screen) return this.#seekLazyRows(screen, from, direction);
      decomposition.noteDescent(describeDescent(first, direction));
      return undefined;
    }
    // Two cuts that are nearly parallel are told apart where they matter, which is far along the ray.
    const far = from.map((value, j) => value + direction[j] * 1e6 * (1 + maxNorm(from)));
    if ((await decomposition.addCuts(evaluation, far)) > 0) return undefined;
    // Where a row keeps a capacity from falling, rounding may still let the ray lower it, which no scenario can follow.
    const cleaned = withoutNoise(direction);
    if (cleaned.some((entry, j) => entry !== direction[j])) return this.follow(from, cleaned);
    return stalled('The master stays unbounded along a ray on which the objective is flat to within rounding.');
  }

  /** A row of the user's may end a ray anywhere, so no number of plans that stand proves the problem unbounded. */
  async #seekLazyRows(screen: Screen, from: Float64Array, direction: Float64Array): Promise<Ending | undefined> {
    const decomposition = this.#decomposition;
    const { progress } = decomposition;
    // A step that is short beside its start would give a row that hardly turns the ray.
    const first = PROBE_GROWTH * (1 + maxNorm(from));
    for (let step = first; step <= FARTHEST_PROBE; step *= PROBE_GROWTH) {
      const limit = progress.limit();
      if (limit) return limit;
      const x = await screen.planNear(from.map((value, j) => value + step * direction[j]));
      const refusal = x && (await decomposition.refusal(x));
      if (!refusal || (await decomposition.addCuts(refusal, x)) === 0) continue;
      await progress.completeIteration();
      return undefined;
    }
    return (
      progress.interruption() ??
      stalled(
        `The objective improves along a ray in ${namesAlong(decomposition.problem.first, direction)}, and no lazy row was found to end it. It may be unbounded. Give those columns bounds.`,
      )
    );
  }

  /** A point on a ray, as far from its start as that is from the origin. Its cuts mostly end the ray, though they prove nothing of it. */
  #nearProbe(from: Float64Array, direction: Float64Array): Float64Array | undefined {
    const [step, cleaned] = [Math.max(1, maxNorm(from)), withoutNoise(direction)];
    const x = from.map((value, j) => value + step * cleaned[j]);
    const tried = this.#nearProbes;
    if (step > FAR_BOUND || tried.size >= MOST_NEAR_PROBES || tried.has(x.join())) return undefined;
    tried.add(x.join());
    this.#watchdog.reset();
    return x;
  }

  #probe(from: Float64Array, direction: Float64Array): Ending | Float64Array {
    const step = this.#step;
    this.#step *= 2;
    // Probes teach nothing until they pass the points already seen. That is no stall, and they have their own end.
    this.#watchdog.reset();
    if (step > FARTHEST_PROBE)
      return stalled(`The objective still improves ${FARTHEST_PROBE} along a ray. It may be unbounded.`);
    return from.map((value, j) => value + step * direction[j]);
  }
}

function withoutNoise(direction: Float64Array): Float64Array {
  return direction.map((entry) => (Math.abs(entry) < NOISE ? 0 : entry));
}

/** Whether a sum of slopes falls along a direction by more than rounding. An array may hold several slopes, one after another. */
export function falls(slopes: readonly Float64Array[], direction: Float64Array): boolean {
  let [rate, size] = [0, 0];
  for (const some of slopes) {
    for (let k = 0; k < some.length; k++) {
      const term = some[k] * direction[k % direction.length];
      rate += term;
      size += Math.abs(term);
    }
  }
  return rate < -DESCENT * size;
}

/** Why the objective has no floor, for a direction along which it falls. */
export function describeDescent(first: Stage, direction: Float64Array): string {
  return `The objective improves without limit along a ray in ${namesAlong(first, direction)}.`;
}

function namesAlong({ columnNames }: Stage, direction: Float64Array): string {
  return listNames(columnNames.filter((_, j) => direction[j] !== 0));
}
