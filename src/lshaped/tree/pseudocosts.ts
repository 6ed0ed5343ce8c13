import type { Branch } from './tree.js';

/** Keeps the product of a column's two gains from vanishing with one of them. */
const LEAST_GAIN = 1e-6;

/**
 * Chooses the column to branch on by pseudocosts: the rise in the bound, for each unit that a column was moved, in past
 * branchings. A column with no record takes the mean of all, so that at first the most fractional one wins.
 */
export class Pseudocosts {
  readonly #integers: readonly number[];
  /** By column and then side, with the totals over all columns last. */
  readonly #sums: Float64Array;
  readonly #counts: Float64Array;

  constructor(integers: readonly number[], columns: number) {
    this.#integers = integers;
    this.#sums = new Float64Array(2 * columns + 1);
    this.#counts = new Float64Array(2 * columns + 1);
  }

  record({ column, up, distance }: Branch, gain: number): void {
    if (!Number.isFinite(gain)) return;
    for (const place of [2 * column + Number(up), this.#sums.length - 1]) {
      this.#sums[place] += Math.max(0, gain) / distance;
      this.#counts[place]++;
    }
  }

  /** Of the integer columns further than `tolerance` from a whole number, the one that promises most on both sides. */
  choose(x: Float64Array, tolerance: number): number | undefined {
    const mean = this.#rate(this.#sums.length - 1, 1) || 1;
    let best: number | undefined;
    let bestScore = -1;
    for (const column of this.#integers) {
      if (Math.abs(x[column] - Math.round(x[column])) <= tolerance) continue;
      const fraction = x[column] - Math.floor(x[column]);
      const down = Math.max(LEAST_GAIN * mean, fraction * this.#rate(2 * column, mean));
      const up = Math.max(LEAST_GAIN * mean, (1 - fraction) * this.#rate(2 * column + 1, mean));
      if (down * up > bestScore) [best, bestScore] = [column, down * up];
    }
    return best;
  }

  #rate(place: number, otherwise: number): number {
    return this.#counts[place] > 0 ? this.#sums[place] / this.#counts[place] : otherwise;
  }
}
