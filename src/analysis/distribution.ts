/** A sum of probabilities reaches a level if it falls short by no more than this share, as three thirds may of 1. */
const MASS_ROUNDING = 1e-12;

/** The law of a number with finitely many values. */
export class Distribution {
  /** Ascending and distinct. */
  readonly values: Float64Array;
  /** The probability of each value. They sum to 1. */
  readonly masses: Float64Array;

  /** It is conditional on the values that are finite, and empty if those have no probability. */
  constructor(values: Float64Array, probabilities: Float64Array) {
    const counts = (k: number): boolean => probabilities[k] > 0 && Number.isFinite(values[k]);
    const sorted = new Float64Array(values.length);
    let [listed, distinct, total] = [0, 0, 0];
    for (let k = 0; k < values.length; k++) if (counts(k)) sorted[listed++] = values[k] + 0;
    sorted.subarray(0, listed).sort();
    for (let k = 0; k < listed; k++) if (k === 0 || sorted[k] !== sorted[k - 1]) sorted[distinct++] = sorted[k];
    this.values = sorted.subarray(0, distinct);
    const masses = new Float64Array(distinct);
    for (let k = 0; k < values.length; k++) if (counts(k)) masses[this.#find(values[k])] += probabilities[k];
    for (const mass of masses) total += mass;
    this.masses = masses.map((mass) => mass / total);
  }

  get mean(): number {
    return this.values.reduce((sum, value, k) => sum + this.masses[k] * value, 0);
  }

  get standardDeviation(): number {
    const { mean } = this;
    return Math.sqrt(this.values.reduce((sum, value, k) => sum + this.masses[k] * (value - mean) ** 2, 0));
  }

  /** The least value with at least the probability `level` at or below it. */
  quantile(level: number): number {
    let [k, below] = [0, this.masses[0]];
    while (k < this.values.length - 1 && below < level * (1 - MASS_ROUNDING)) below += this.masses[++k];
    return this.values[k];
  }

  #find(value: number): number {
    let [low, high] = [0, this.values.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.values[middle] < value) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
