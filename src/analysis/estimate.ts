import { studentQuantile } from '../model/sampling/quantiles/integrated.js';

/** A mean with its 95% confidence interval, which runs from `mean - halfWidth` to `mean + halfWidth`. */
export interface Estimate {
  readonly mean: number;
  readonly halfWidth: number;
}

/** Takes independent observations of one quantity, in constant memory, by Welford's recurrence. */
export class Observations {
  #count = 0;
  #mean = 0;
  #squares = 0;

  add(value: number): void {
    const deviation = value - this.#mean;
    this.#mean += deviation / ++this.#count;
    this.#squares += deviation * (value - this.#mean);
  }

  /** Student's interval, or `null` from fewer than two observations. */
  estimate(): Estimate | null {
    if (this.#count < 2) return null;
    const freedom = this.#count - 1;
    return {
      mean: this.#mean,
      halfWidth: studentQuantile(freedom)(0.975) * Math.sqrt(this.#squares / freedom / this.#count),
    };
  }
}
