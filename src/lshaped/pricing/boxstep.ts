import type { Box } from '../../lp/reduced-costs.js';
import type { Context } from './context.js';
import { widthOf } from './context.js';
import type { PriceRange } from './master.js';

/** The range widens by the first after a step that gained at its edge, and by the second when it alone holds the prices. */
const [WIDENING, RELEASE] = [2, 4];
/** After a step that lost, it narrows by the ratio of the promised gain to the loss, within these limits. */
const [MOST_NARROWING, LEAST_NARROWING] = [0.3, 0.7];
/** Prices beyond the first have no digits left for the costs, and a node's children begin within the second. */
const [WIDEST, WIDEST_START] = [1e12, 1e3];

/**
 * Keeps a node's prices near the best so far, after Marsten, Hogan and Blankenship. A master with few points would
 * otherwise swing them between extremes. At a `reach` of 1, a tender's prices may together span the gap across its box.
 */
export class Boxstep {
  #reach: number;

  constructor(
    private readonly context: Context,
    private readonly box: Box,
    reach: number,
  ) {
    this.#reach = Math.min(reach, WIDEST_START);
  }

  get reach(): number {
    return this.#reach;
  }

  rangeAround(centre: Float64Array, gap: number): PriceRange {
    const { pieces, first } = this.context.split;
    const sharers = new Int32Array(first.cost.length);
    for (const { tenders } of pieces) for (const tender of tenders) sharers[tender]++;
    const radius = new Float64Array(centre.length);
    for (const { tenders, offset } of pieces) {
      for (let copy = 0; copy < tenders.length; copy++) {
        const span = sharers[tenders[copy]] * widthOf(this.context, this.box, tenders[copy]);
        radius[offset + copy] = (this.#reach * gap) / span;
      }
    }
    return { centre, radius };
  }

  /** Hears how much a step raised the bound, and how much the master had promised. */
  observe(gain: number, promised: number, strained: boolean): void {
    if (strained && gain >= promised / 2) this.#reach *= WIDENING;
    else if (gain < 0 && gain > -Infinity)
      this.#reach *= Math.max(MOST_NARROWING, Math.min(LEAST_NARROWING, promised / -gain));
  }

  /** Widens the range much. Returns false if it cannot be. */
  release(): boolean {
    return (this.#reach *= RELEASE) <= WIDEST;
  }
}
