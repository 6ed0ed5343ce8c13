import { moneyUnit } from '../../model/money.js';
import type { PooledCut } from './cut-pool.js';
import { FEASIBILITY } from './cut-pool.js';

/** The units in which a master measures its thetas. */
export class ThetaUnits {
  /**
   * A theta is measured per unit of its group's probability, so that its rows have the size of one scenario's however
   * many groups there are. A group of next to no probability takes a floor as its unit.
   */
  readonly shares: Float64Array;
  /** Those shares of the unit of money, which keeps a theta from vanishing beside x where prices are tiny. */
  byGroup: Float64Array;
  readonly #isGiven: boolean;
  #price: number;

  /** `price` is a typical cost, or 0 if the data have none. */
  constructor(weights: Float64Array, price: number) {
    this.shares = weights.map((weight) => Math.max(weight, 1e-3 / weights.length));
    this.#isGiven = price > 0;
    this.#price = price;
    this.byGroup = this.shares.map((share) => share * this.money);
  }

  get money(): number {
    return moneyUnit(this.#price);
  }

  /** With no cost in the data, the steepest slope so far is the price. Returns whether that changed the units. */
  learnFrom(cuts: readonly PooledCut[]): boolean {
    if (this.#isGiven) return false;
    const before = this.money;
    for (const { group, size } of cuts)
      if (group !== FEASIBILITY) this.#price = Math.max(this.#price, size / this.shares[group]);
    this.byGroup = this.shares.map((share) => share * this.money);
    return this.money !== before;
  }
}
