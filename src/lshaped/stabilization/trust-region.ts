import type { Evaluation } from '../../recourse/oracle.js';
import { expectedCost } from '../../recourse/oracle.js';
import { dot, maxNorm, subtract } from '../../sparse/matrix.js';
import type { Decomposition } from '../decomposition.js';
import type { MasterSolution } from '../master/solution.js';
import type { Bounds } from '../../base/progress/bounds.js';
import type { Proposal, Stabilizer } from './stabilizer.js';

/** With nothing better to go by, the first radius is this share of the starting point's largest entry. */
const FIRST_RADIUS = 0.05;
/** A box that grows this many times running may be chasing a ray, which only a master with no box can show. */
const SUSPICIOUS_GROWTHS = 6;
/** A kink within this share of a step is as good as at its start, where a smaller box would meet it just the same. */
const NEAR_KINK = 0.05;
/** A box whose gain is at least this share of the tolerance is widened, before the far dearer solve with no box. */
const WIDENED_GAIN = 0.05;

/**
 * Keeps each point within a box around the best one so far, after Linderoth and Wright. The box grows when the model
 * predicts well and shrinks when it misleads. A bound must hold outside the box too, so the box is lifted to seek one
 * whenever there is nothing left to gain within it.
 */
export class TrustRegion implements Stabilizer {
  radius: number;
  readonly #decomposition: Decomposition;
  readonly #bounds: Bounds;
  #start: Float64Array | undefined;
  #centre: Float64Array | undefined;
  #centreValue: number;
  #predicted = -Infinity;
  #setbacks = 0;
  #growths = 0;
  readonly #steps: number[] = [];

  constructor(decomposition: Decomposition, bounds: Bounds, start?: Float64Array, radius?: number) {
    this.#decomposition = decomposition;
    this.#bounds = bounds;
    this.#start = start;
    this.#centre = bounds.incumbent ?? start;
    this.#centreValue = bounds.upper;
    this.radius = radius ?? (this.#centre ? firstRadius(this.#centre) : 0);
  }

  /** The median, since the last steps of a search may be far longer or shorter than is of any use to the next. */
  get usualStep(): number {
    return [...this.#steps].sort((a, b) => a - b)[this.#steps.length >> 1] || this.radius;
  }

  async propose(): Promise<Proposal> {
    if (this.#start) return { status: 'optimal', x: this.#start, bound: -Infinity };
    const centre = this.#centre;
    if (!centre) return this.#solveWithin();
    if (this.#growths >= SUSPICIOUS_GROWTHS) {
      this.#growths = 0;
      const whole = await this.#solveWithin();
      if (whole.status === 'unbounded') return whole;
    }
    const { upper, tolerance } = this.#bounds;
    for (let widened = false; ; widened = true) {
      const inside = await this.#solveWithin(centre);
      if (inside.status === 'stopped') return inside;
      if (inside.status !== 'optimal') return this.#lookOutside(centre);
      const gain = upper - inside.value;
      if (gain > tolerance || upper - inside.bound <= tolerance) return inside;
      if (!widened && gain > WIDENED_GAIN * tolerance && distance(inside.x, centre) > 0.99 * this.radius) {
        this.radius *= (3 * tolerance) / gain;
        continue;
      }
      const outside = await this.#lookOutside(centre);
      if (outside.status !== 'failed') return outside;
      // A ray that is level to within rounding may defeat a backend. The cuts at the box's optimum tilt it.
      this.#predicted = inside.value;
      return inside;
    }
  }

  observe(x: Float64Array, value: number, evaluation: Evaluation): void {
    this.#start = undefined;
    const centre = this.#centre;
    if (!centre) this.radius = firstRadius(x);
    if (centre && this.#centreValue < Infinity) {
      const ratio = (this.#centreValue - value) / (this.#centreValue - this.#predicted);
      if (value < Infinity && !(ratio < 0 && this.#hasKinkAt(centre, value, evaluation)))
        this.#resize(ratio, distance(x, centre));
      if (value >= this.#centreValue) return;
    } else if (centre && value === Infinity && distance(x, centre) > 0.99 * this.radius) {
      // Until a point is feasible, the box follows the search, and hastens where it holds the search back.
      this.radius *= 1.5;
    }
    [this.#centre, this.#centreValue] = [x, value];
  }

  /** Whether the new cuts cross the model's prediction right at the centre. */
  #hasKinkAt(centre: Float64Array, value: number, evaluation: Evaluation): boolean {
    const { constant, first } = this.#decomposition.problem;
    const below = this.#centreValue - constant - dot(first.cost, centre) - expectedCost(evaluation, centre);
    return below < NEAR_KINK * (below + value - this.#predicted);
  }

  /** `ratio` is the gain of a step over the gain that the model predicted. The factors were chosen by measurement. */
  #resize(ratio: number, step: number): void {
    this.#steps.push(step);
    const grows = ratio >= 0.6 && step > 0.99 * this.radius;
    if (grows) this.radius *= ratio > 0.9 ? 3 : 2;
    this.#growths = grows ? this.#growths + 1 : 0;
    this.#setbacks = ratio > 0 ? 0 : this.#setbacks + 1;
    if (ratio < -1 || (this.#setbacks >= 2 && ratio < -0.3)) {
      this.radius = Math.min(this.radius, step || this.radius) / Math.max(2, Math.min(-ratio, 4));
      this.#setbacks = 0;
    }
  }

  /** Finds the bound. If the model promises more further out, widens the box until it holds a fair part of that. */
  async #lookOutside(centre: Float64Array): Promise<Proposal> {
    const { upper, tolerance } = this.#bounds;
    const whole = await this.#solveWithin();
    if (whole.status !== 'optimal' || upper - whole.bound <= tolerance) return whole;
    const reach = distance(whole.x, centre);
    while ((this.radius = Math.max(2 * this.radius, 1e-9 * reach)) < reach) {
      const inside = await this.#solveWithin(centre);
      if (inside.status === 'optimal' && upper - inside.value > tolerance / 2) return { ...inside, bound: whole.bound };
    }
    this.#predicted = whole.value;
    return whole;
  }

  async #solveWithin(centre?: Float64Array): Promise<MasterSolution> {
    const { master, problem } = this.#decomposition;
    master.setBox(
      centre && problem.first.columnLower.map((lower, j) => Math.max(lower, centre[j] - this.radius)),
      centre && problem.first.columnUpper.map((upper, j) => Math.min(upper, centre[j] + this.radius)),
    );
    const solution = await this.#decomposition.solveMaster();
    this.#predicted = solution.status === 'optimal' ? solution.value : -Infinity;
    return solution;
  }
}

function firstRadius(x: Float64Array): number {
  return FIRST_RADIUS * maxNorm(x) || 1;
}

/** The largest difference in any column. */
export function distance(a: Float64Array, b: Float64Array): number {
  return maxNorm(subtract(a, b));
}
