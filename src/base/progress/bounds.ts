import { CANCELLED_OBJECTIVE, CROSSING, ROUNDING } from '../tolerances.js';

/** The distance between two bounds, relative to the objective but never to less than 1. */
export function relativeGap(objective: number, bound: number): number {
  return Math.abs(objective - bound) / Math.max(1, Math.abs(objective));
}

/**
 * What is known of a minimum: the best point and its value above it, and a proven bound below.
 *
 * The gap is relative to the objective, whatever the unit of money. Only where the objective's terms cancel does a share
 * of their size take its place, and never more than 1, so that bounds which meet have a `relativeGap` within the gap.
 */
export class Bounds {
  upper = Infinity;
  incumbent: Float64Array | undefined;
  #lower = -Infinity;
  #size = 1;

  constructor(readonly gap: number) {}

  /** Equal to `upper` once only rounding parts them. */
  get lower(): number {
    return this.incumbent && this.#lower > this.upper - this.rounding ? this.upper : this.#lower;
  }

  /** The difference between two values of the objective that rounding alone may make. */
  get rounding(): number {
    return ROUNDING * this.#scale(1);
  }

  /** The absolute gap at which the bounds meet. */
  get tolerance(): number {
    return Math.max(this.gap * this.#scale(CANCELLED_OBJECTIVE), this.rounding);
  }

  /** A part of a search whose bound reaches this cannot improve on the best point by more than the gap. */
  get cutoff(): number {
    return this.upper - 0.99 * this.tolerance;
  }

  get met(): boolean {
    const distance =
      this.upper === this.lower ? 0 : Math.abs(this.upper - this.lower) / this.#scale(CANCELLED_OBJECTIVE);
    return this.incumbent !== undefined && distance <= this.gap;
  }

  /** Whether the lower bound has passed the upper by more than any tolerance explains. */
  get crossed(): boolean {
    return this.#lower - this.upper > Math.max(this.tolerance, CROSSING * this.#scale(1));
  }

  #scale(share: number): number {
    return this.incumbent ? Math.max(Math.abs(this.upper), Math.min(1, share * this.#size)) : 1;
  }

  /** Takes a feasible point, its true value and the size of that value's terms, and keeps it if it is the best. */
  offer(x: Float64Array, value: number, size: number): void {
    if (value >= this.upper) return;
    this.#size = size;
    this.upper = value;
    this.incumbent = x;
  }

  raise(bound: number): void {
    if (bound > this.#lower) this.#lower = bound;
  }

  /** Gives up the lower bound, which has proved untrue. */
  retract(): void {
    this.#lower = -Infinity;
  }
}
