import { maxNorm } from '../sparse/matrix.js';
import type { Bounds } from './bounds.js';
import type { Decomposition } from './decomposition.js';
import type { MasterSolution } from './master.js';
import type { Proposal, Stabilizer } from './stabilizer.js';

const P = (name: string, value: number): number => Number(process.env[name] ?? value);
/** With nothing better to go by, the first radius is this share of the starting point's largest entry. */


/** A box that grows this many times running may be chasing a ray, which only a master with no box can show. */
const SUSPICIOUS_GROWTHS = 6;

/**
 * Keeps each point within a box around the best one so far, after Linderoth and Wright. The box grows when the model
 * predicts well and shrinks when it misleads. A bound comes from outside the box, so the box is lifted to seek one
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

  constructor(decomposition: Decomposition, bounds: Bounds, start?: Float64Array, radius?: number) {
    this.#decomposition = decomposition;
    this.#bounds = bounds;
    this.#start = start;
    this.#centre = bounds.incumbent ?? start;
    this.#centreValue = bounds.upper;
    this.radius = radius ?? (this.#centre ? firstRadius(this.#centre) : 0);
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
    let inside = await this.#solveWithin(centre);
    if (inside.status === 'optimal' && (upper - inside.value > tolerance || upper - inside.bound <= tolerance))
      return inside;
    if (inside.status !== 'optimal' && inside.status !== 'infeasible' && inside.status !== 'failed') return inside;

    const whole = await this.#solveWithin();
    if (whole.status !== 'optimal' || upper - whole.bound <= tolerance) return whole;
    // The model promises more further out. Widen the box until it holds a fair part of that.
    const reach = distance(whole.x, centre);
    while ((this.radius *= 2) < reach) {
      inside = await this.#solveWithin(centre);
      if (inside.status === 'optimal' && upper - inside.value > tolerance / 2) return { ...inside, bound: whole.bound };
    }
    this.#predicted = whole.value;
    return whole;
  }

  observe(x: Float64Array, value: number): void {
    this.#start = undefined;
    const centre = this.#centre;
    if (!centre) this.radius = firstRadius(x);
    if (!centre || this.#centreValue === Infinity) {
      // Until a point is feasible, the box follows the search.
      [this.#centre, this.#centreValue] = [x, value];
      return;
    }
    if (value === Infinity) return;
    const ratio = (this.#centreValue - value) / (this.#centreValue - this.#predicted);
    if (process.env.TRACE)
      console.error(
        '   tr',
        value,
        this.#predicted,
        ratio.toFixed(2),
        this.radius.toPrecision(3),
        (distance(x, centre) / this.radius).toFixed(2),
      );
    if (value < this.#centreValue) {
      const grows = ratio >= P('GROW', 0.5) && distance(x, centre) > 0.99 * this.radius;
      if (grows) this.radius *= ratio > 0.9 ? P('GF2', 4) : P('GF', 2);
      this.#growths = grows ? this.#growths + 1 : 0;
      [this.#centre, this.#centreValue] = [x, value];
      this.#setbacks = 0;
    } else if (ratio < -P('BAD', 1) || (++this.#setbacks >= P('SB', 2) && ratio < -P('BAD2', 0.3))) {
      this.radius =
        Math.min(this.radius, distance(x, centre) || this.radius) / Math.max(P('MINS', 2), Math.min(-ratio, 4));
      this.#setbacks = 0;
    }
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
  return P('R0', 0.05) * maxNorm(x) || 1;
}

/** The largest difference in any column. */
export function distance(a: Float64Array, b: Float64Array): number {
  return maxNorm(a.map((value, j) => value - b[j]));
}
