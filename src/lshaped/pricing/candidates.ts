import type { Box } from '../../lp/reduced-costs.js';
import type { Piece } from '../../recourse/pieces/split.js';
import type { Point, Points } from './points.js';
import { moveInto } from './points.js';

/** A piece begins a node with this many of its points in the master, for each of its rows there. */
const STARTING_POINTS = 2;

/** The points of one piece that serve in a node's box, of which the master holds the most promising. */
export class Candidates {
  readonly piece: Piece;
  readonly held: Point[];
  /** It is 0 while the pieces seek only to agree. */
  costWeight = 1;
  readonly #known: Point[];

  /** The master begins with those that are best at `prices`, and those that are `basic`. */
  constructor(
    readonly points: Points,
    private readonly box: Box,
    prices: Float64Array,
    basic: ReadonlySet<Point> | undefined,
  ) {
    this.piece = points.piece;
    this.#known = points.within(box);
    const most = STARTING_POINTS * (this.piece.tenders.length + 1);
    if (this.#known.length <= most) this.held = this.#known.slice();
    else {
      const best = this.#rank(prices, Infinity).filter((point, place) => place < most || basic?.has(point));
      this.held = [...best, ...this.#known.filter(({ isRay }) => isRay)];
    }
  }

  get hasSolution(): boolean {
    return this.held.some(({ isRay }) => !isRay);
  }

  /** The least cost of the known points, if one that has it serves throughout the box. The master then needs no rows for it. */
  get settledCost(): number | undefined {
    const { tenders, loosening } = this.piece;
    const { lower, upper } = this.box;
    let least = Infinity;
    let universal = Infinity;
    for (const point of this.#known) {
      if (point.isRay) return undefined;
      const cost = this.costWeight * point.cost;
      least = Math.min(least, cost);
      let serves = cost < universal;
      for (let copy = 0; serves && copy < tenders.length; copy++) {
        const need = this.need(point, copy);
        serves = loosening[copy] < 0 || need === lower[tenders[copy]];
        serves &&= loosening[copy] > 0 || need === upper[tenders[copy]];
      }
      if (serves) universal = cost;
    }
    return universal === least ? least : undefined;
  }

  /** Takes a point that serves in the box. Returns whether it is new to the master. */
  add(point: Point): boolean {
    if (!this.#known.includes(point)) this.#known.push(point);
    return !this.held.includes(point) && this.held.push(point) > 0;
  }

  /** Takes in the best of the known solutions that lie below a height at some prices. Returns whether any is new. */
  recall(prices: Float64Array, height: number): boolean {
    const before = this.held.length;
    if (this.#known.length > before)
      for (const point of this.#rank(prices, height).slice(0, this.piece.tenders.length + 1)) this.add(point);
    return this.held.length > before;
  }

  /** What a point needs of a copy, within the box. */
  need({ needs, isRay }: Point, copy: number): number {
    return moveInto(this.box, this.piece.tenders[copy], needs[copy], isRay);
  }

  /** A point's cost, less what its needs earn. `prices` are those of all pieces' copies. */
  heightOf(point: Point, prices: Float64Array): number {
    const { tenders, offset } = this.piece;
    let height = this.costWeight * point.cost;
    for (let copy = 0; copy < tenders.length; copy++) height -= prices[offset + copy] * this.need(point, copy);
    return height;
  }

  #rank(prices: Float64Array, below: number): Point[] {
    const low: { point: Point; height: number }[] = [];
    for (const point of this.#known) {
      const height = point.isRay ? Infinity : this.heightOf(point, prices);
      if (height < below) low.push({ point, height });
    }
    return low.sort((a, b) => a.height - b.height).map(({ point }) => point);
  }
}
