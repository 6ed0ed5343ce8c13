import type { Box } from '../../lp/reduced-costs.js';
import type { Piece } from '../../recourse/pieces/split.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { dot, maxNorm, multiply, transpose } from '../../sparse/matrix.js';
import { ROUNDING } from '../tolerances.js';

/** A solution of a piece, or a ray along which its solutions go on for ever. */
export interface Point {
  readonly values: Float64Array;
  readonly isRay: boolean;
  readonly cost: number;
  /** The copies that it needs. It serves as well at any that only loosen its rows. */
  readonly needs: Float64Array;
  /** A hash of its integer columns. The mean of points that share them is a solution too. */
  readonly pattern: number;
  lastUse: number;
}

/** What a piece's searches have found, for the whole tree. */
export class Points {
  #all: Point[] = [];
  #clock = 0;
  #byColumn: SparseMatrix | undefined;

  /** Beyond `capacity` points it forgets the half that was used least lately. */
  constructor(
    readonly piece: Piece,
    private readonly capacity: number,
  ) {}

  add(found: Float64Array, isRay = false): Point {
    const { program, tenders } = this.piece;
    const length = isRay ? maxNorm(found) : 1;
    const values = found.map((value) => value / length);
    const cost = dot(program.cost, values);
    const needs = isRay ? values.slice(0, tenders.length) : this.#needsOf(values);
    const twin = this.#all.find(
      (point) => point.cost === cost && point.isRay === isRay && point.needs.every((need, c) => need === needs[c]),
    );
    if (twin) return twin;
    let pattern = 0;
    for (let j = tenders.length; j < values.length; j++)
      if (program.integer[j]) pattern = Math.imul(pattern ^ (pattern >>> 15), 0x2c1b3c6d) + values[j] + j;
    if (this.#all.length >= this.capacity)
      this.#all = this.#all.sort((a, b) => b.lastUse - a.lastUse).slice(0, this.capacity / 2);
    const point = { values, isRay, cost, needs, pattern, lastUse: ++this.#clock };
    this.#all.push(point);
    return point;
  }

  use(point: Point): void {
    point.lastUse = ++this.#clock;
  }

  /** Those that serve somewhere in a box of the first stage. */
  within(box: Box): Point[] {
    return this.#all.filter((point) => this.#serves(point, box));
  }

  /** The cheapest solution that serves in a box. */
  cheapest(box: Box): Point | undefined {
    let best: Point | undefined;
    for (const point of this.#all)
      if (!point.isRay && point.cost < (best?.cost ?? Infinity) && this.#serves(point, box)) best = point;
    return best;
  }

  #serves({ needs, isRay }: Point, box: Box): boolean {
    const { tenders, loosening } = this.piece;
    for (let copy = 0; copy < tenders.length; copy++) {
      const excess = needs[copy] - moveInto(box, tenders[copy], needs[copy], isRay);
      if (excess * loosening[copy] >= 0 && Math.abs(excess) > ROUNDING * (1 + Math.abs(needs[copy]))) return false;
    }
    return true;
  }

  /** Takes each copy that only loosens rows back as far as they allow. */
  #needsOf(values: Float64Array): Float64Array {
    const { program, loosening } = this.piece;
    const { starts, indices, values: entries } = (this.#byColumn ??= transpose(program.matrix));
    const activities = multiply(program.matrix, values);
    const needs = values.slice(0, loosening.length);
    for (let copy = 0; copy < needs.length; copy++) {
      if (loosening[copy] === 0) continue;
      let room = Infinity;
      for (let k = starts[copy]; k < starts[copy + 1]; k++) {
        const i = indices[k];
        const slack = Math.min(program.rowUpper[i] - activities[i], activities[i] - program.rowLower[i]);
        room = Math.min(room, Math.max(0, slack) / Math.abs(entries[k]));
      }
      const move = -loosening[copy] * (program.integer[copy] ? Math.floor(room) : room);
      for (let k = starts[copy]; k < starts[copy + 1]; k++) activities[indices[k]] += move * entries[k];
      needs[copy] += move;
    }
    return needs;
  }
}

/** The nearest value that a column has in a box. For a ray, the nearest step that never leaves the box. */
export function moveInto({ lower, upper }: Box, column: number, value: number, isRay: boolean): number {
  if (isRay) return Math.abs((value > 0 ? upper : lower)[column]) === Infinity ? value : 0;
  return Math.min(upper[column], Math.max(lower[column], value));
}
