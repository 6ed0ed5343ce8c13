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
  async estimate(): Promise<Estimate | null> {
    if (this.#count < 2) return null;
    const { default: quantile } = await import('@stdlib/stats-base-dists-t-quantile');
    const freedom = this.#count - 1;
    return { mean: this.#mean, halfWidth: quantile(0.975, freedom) * Math.sqrt(this.#squares / freedom / this.#count) };
  }
}
