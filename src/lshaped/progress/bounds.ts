import { CROSSING, ROUNDING } from '../tolerances.js';

/** The distance between two bounds, relative to the objective but never to less than 1. */
export function relativeGap(objective: number, bound: number): number {
  return Math.abs(objective - bound) / Math.max(1, Math.abs(objective));
}

/** What is known of a minimum: the best point and its value above it, and a proven bound below. */
export class Bounds {
  upper = Infinity;
  incumbent: Float64Array | undefined;
  #lower = -Infinity;
  readonly #gap: number;

  constructor(gap: number) {
    this.#gap = gap;
  }

  /** Equal to `upper` once only rounding parts them. */
  get lower(): number {
    return this.incumbent && this.#lower > this.upper - ROUNDING * this.#scale ? this.upper : this.#lower;
  }

  /** The absolute gap at which the bounds meet. */
  get tolerance(): number {
    return Math.max(this.#gap, ROUNDING) * this.#scale;
  }

  get met(): boolean {
    return this.incumbent !== undefined && relativeGap(this.upper, this.lower) <= this.#gap;
  }

  /** Whether the lower bound has passed the upper by more than any tolerance explains. */
  get crossed(): boolean {
    return this.#lower - this.upper > Math.max(this.tolerance, CROSSING * this.#scale);
  }

  get #scale(): number {
    return this.incumbent ? Math.max(1, Math.abs(this.upper)) : 1;
  }

  /** Takes a feasible point and its true value, and keeps it if it is the best. */
  offer(x: Float64Array, value: number): void {
    if (value >= this.upper) return;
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
