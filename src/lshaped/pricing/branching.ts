import type { Box } from '../../lp/reduced-costs.js';
import { verifyPoint } from '../../lp/verification/certificates.js';
import { maxNorm } from '../../sparse/matrix.js';
import { INTEGRALITY, ROUNDING } from '../tolerances.js';
import type { Context } from './context.js';
import { toleranceOf, widthOf } from './context.js';
import type { Mix } from './master.js';

/** A continuous tender is split no nearer to an end of its box than this share of its width. */
const LEAST_SHARE = 0.1;
/** A child is expected to rise by at least this share of the final gap, so that its sibling's rise still counts. */
const LEAST_RISE = 0.01;

/** What made a node: its parent's value, and how much of the parent's optimum it rules out, on which side of which column. */
export interface Branch {
  readonly column: number;
  readonly side: number;
  readonly amount: number;
  readonly from: number;
}

/** One half of a box. */
export interface Child extends Box {
  readonly branch: Branch;
}

/** The mean rise of a node's value for each unit of a branch's amount. */
class Pseudocost {
  rise = 0;
  amount = 0;
}

/** Splits boxes: along fractional integer columns first, and then along the tenders on which pieces disagree. */
export class Branching {
  /** Down and up for each column, and then for all continuous and all integer ones together. */
  readonly #pseudocosts: readonly Pseudocost[];

  constructor(private readonly context: Context) {
    this.#pseudocosts = Array.from({ length: 2 * context.extents.length + 4 }, () => new Pseudocost());
  }

  isWhole(x: Float64Array): boolean {
    return !this.#telling(x).some((fraction) => fraction > 0);
  }

  /** The two halves that promise the largest product of rises. There are none if the master's optimum is a plan. */
  split(box: Box, mix: Mix): readonly [Child, Child] | undefined {
    const { x, value } = mix;
    const agreed = this.isWhole(x);
    let down = agreed ? this.#disputes(box, mix) : this.#telling(x);
    let up = agreed ? down : down.map((fraction) => fraction && 1 - fraction);
    // Behind a huge coefficient, no fraction is too small to matter.
    if (!down.some((amount) => amount > 0)) down = up = this.#fractions(x, 0);
    const least = LEAST_RISE * toleranceOf(this.context);
    const scores = down.map(
      (amount, j) => amount && (least + amount * this.#rate(j, 0)) * (least + up[j] * this.#rate(j, 1)),
    );
    const column = scores.reduce((best, score, j) => (score > scores[best] ? j : best), 0);
    if (!(scores[column] > 0)) return undefined;

    const { lower, upper } = box;
    const whole = this.context.split.first.integer[column];
    const margin = LEAST_SHARE * widthOf(this.context, box, column);
    const end = whole
      ? Math.min(Math.floor(x[column]), upper[column] - 1)
      : Math.min(upper[column] - margin, Math.max(lower[column] + margin, x[column]));
    const from = this.context.constant + value;
    return [
      { lower, upper: upper.with(column, end), branch: { column, side: 0, amount: down[column], from } },
      { lower: lower.with(column, end + whole), upper, branch: { column, side: 1, amount: up[column], from } },
    ];
  }

  /** Hears the value that a branch led to. */
  learn({ column, side, amount, from }: Branch, value: number): void {
    for (const pseudocost of this.#pseudocostsOf(column, side)) {
      pseudocost.rise += Math.max(0, value - from);
      pseudocost.amount += amount;
    }
  }

  #pseudocostsOf(column: number, side: number): Pseudocost[] {
    const kind = this.context.extents.length + this.context.split.first.integer[column];
    return [this.#pseudocosts[2 * column + side], this.#pseudocosts[2 * kind + side]];
  }

  #rate(column: number, side: number): number {
    const known = this.#pseudocostsOf(column, side).find(({ amount }) => amount > 0);
    return known ? known.rise / known.amount : 1;
  }

  /** The fractions that rounding cannot remove. The tiniest count only if a row leans on them, as on a switch of a huge bound. */
  #telling(x: Float64Array): Float64Array {
    const [clear, all] = [this.#fractions(x, INTEGRALITY), this.#fractions(x, 0)];
    if (maxNorm(clear) > 0 || maxNorm(all) === 0) return clear;
    return verifyPoint(this.context.split.first, x) instanceof Float64Array ? clear : all;
  }

  /** The fraction of each integer column that is further than `integrality` from whole. */
  #fractions(x: Float64Array, integrality: number): Float64Array {
    const { integer } = this.context.split.first;
    return x.map((value, j) =>
      integer[j] && Math.abs(value - Math.round(value)) > integrality ? value - Math.floor(value) : 0,
    );
  }

  /**
   * For each tender, what the points that the pieces blend need of it beyond the master's own value, in money. A blend of
   * points with the same integer columns is a solution itself, and does not count.
   */
  #disputes(box: Box, { x, blends, prices }: Mix): Float64Array {
    const disputes = new Float64Array(x.length);
    const leastWorth = toleranceOf(this.context) / this.context.split.pieces.length;
    for (const { candidates, parts } of blends) {
      if (parts.every(({ point }) => !point.isRay && point.pattern === parts[0].point.pattern)) continue;
      const { tenders, loosening, offset } = candidates.piece;
      tenders.forEach((j, copy) => {
        const noise = ROUNDING * (1 + Math.abs(x[j]));
        if (box.upper[j] - box.lower[j] <= noise) return;
        const rate = Math.abs(prices[offset + copy]) + leastWorth / widthOf(this.context, box, j);
        for (const { point, weight } of parts) {
          const step = candidates.need(point, copy) - (point.isRay ? 0 : x[j]);
          const excess = loosening[copy] === 0 ? Math.abs(step) / 2 : loosening[copy] * step;
          if (excess > noise) disputes[j] += rate * weight * excess;
        }
      });
    }
    return disputes;
  }
}
