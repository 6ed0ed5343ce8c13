import type { Box } from '../../lp/reduced-costs.js';
import type { PieceJob } from '../../recourse/pieces/solver.js';
import type { Piece } from '../../recourse/pieces/split.js';
import { NEGLIGIBLE_SLOPE } from '../tolerances.js';
import type { Candidates } from './candidates.js';
import type { Context } from './context.js';
import { boxOf, nodeLimitOf } from './context.js';
import type { FirstStage } from './first-stage.js';

/** A piece's node limit is multiplied by so much, so many times, before a MIP solver takes over. */
const [RAISE, RAISES] = [4, 2];

/** A Lagrangian cut for each piece: throughout some box, its cost is at least `floors[piece] + prices'copies`. */
export interface Cuts {
  readonly prices: Float64Array;
  readonly floors: Float64Array;
}

/** The objective is at least `intercept + slope'x`, throughout some box. */
interface Plane {
  readonly intercept: number;
  readonly slope: Float64Array;
}

/** What one set of prices proves in a box. */
export interface Priced extends Cuts {
  /** The sum of the cuts and the first stage's cost, and its least value. */
  readonly plane: Plane;
  readonly bound: number;
  /** Whether the searches found a point that lowers the master. */
  readonly added: boolean;
  /** The pieces whose searches did not end. */
  readonly unfinished: readonly number[];
}

/** What a sweep asks of the pieces. */
export interface Question {
  readonly prices: Float64Array;
  /** What each piece has to beat, by more than `tolerance`. One that the known cuts show cannot is not searched. */
  readonly heights: Float64Array;
  readonly tolerance: number;
  /** With 0 in place of 1, a bound above 0 proves that the pieces cannot agree. */
  readonly costWeight: number;
}

/**
 * The bound of dual decomposition. Each piece chooses its own copy of the tenders within the box, and pays prices for it,
 * which the first stage earns. Whatever the prices are, the least costs of all add up to a lower bound.
 */
export class Lagrangian {
  /** How many times each piece's node limit has been raised. */
  readonly #efforts: Uint8Array;

  constructor(
    private readonly context: Context,
    private readonly firstStage: FirstStage,
  ) {
    this.#efforts = new Uint8Array(context.split.pieces.length);
  }

  /** `known` are cuts that hold in the box. What the searches find goes to `candidates`. */
  async sweep(box: Box, question: Question, known: Cuts, candidates: readonly Candidates[]): Promise<Priced> {
    const { split, solver, constant } = this.context;
    const { prices, heights, tolerance, costWeight } = question;
    const floors = known.floors.map((floor, k) => floor + leastGain(split.pieces[k], known.prices, prices, box));
    const jobs: PieceJob[] = [];
    floors.forEach((floor, k) => {
      if (floor < heights[k] - tolerance) jobs.push(this.#job(k, box, question));
    });
    const unfinished: number[] = [];
    let added = false;
    for (const [j, { status, bound, points }] of (await solver.solve(jobs)).entries()) {
      const { piece, cutoff } = jobs[j];
      const own = candidates[piece];
      if (status === 'partial' || status === 'failed') unfinished.push(piece);
      floors[piece] = Math.max(floors[piece], bound);
      for (const values of points) {
        const point = own.points.add(values, status === 'unbounded');
        if (own.add(point) && (point.isRay || own.heightOf(point, prices) < cutoff - tolerance / 4)) added = true;
      }
    }
    const intercept = floors.includes(Infinity)
      ? Infinity
      : floors.reduce((sum, floor) => sum + floor, costWeight * constant);
    const plane = { intercept, slope: this.#earnings(prices, costWeight) };
    return { prices, floors, added, unfinished, plane, bound: await this.#leastOf(plane, box) };
  }

  /** Gives the searches of some pieces more nodes, and in the end a MIP solver. Returns false if all had that already. */
  raiseEffort(pieces: readonly number[]): boolean {
    const raised = pieces.filter((piece) => this.#efforts[piece] <= RAISES);
    for (const piece of raised) this.#efforts[piece]++;
    return raised.length > 0;
  }

  async #leastOf({ intercept, slope }: Plane, box: Box): Promise<number> {
    if (!Number.isFinite(intercept)) return intercept;
    const first = await this.firstStage.minimize(slope, box);
    if (first.status === 'optimal') return intercept + first.bound;
    return first.status === 'infeasible' ? Infinity : -Infinity;
  }

  #job(k: number, box: Box, { prices: all, heights, costWeight, tolerance }: Question): PieceJob {
    const piece = this.context.split.pieces[k];
    const { lower, upper } = boxOf(piece, box);
    const prices = all.subarray(piece.offset, piece.offset + piece.tenders.length);
    const hard = this.#efforts[k] > RAISES;
    const nodeLimit = hard ? Infinity : nodeLimitOf(piece) * RAISE ** this.#efforts[k];
    return { piece: k, lower, upper, costWeight, prices, cutoff: heights[k], tolerance, nodeLimit, hard };
  }

  /** The first stage's costs with the prices of its copies. What is left where they cancel could pass for a ray. */
  #earnings(prices: Float64Array, costWeight: number): Float64Array {
    const { first, pieces } = this.context.split;
    const cost = first.cost.map((own) => costWeight * own);
    const sizes = cost.map(Math.abs);
    for (const { tenders, offset } of pieces) {
      for (let copy = 0; copy < tenders.length; copy++) {
        cost[tenders[copy]] += prices[offset + copy];
        sizes[tenders[copy]] += Math.abs(prices[offset + copy]);
      }
    }
    return cost.map((sum, j) => (Math.abs(sum) < NEGLIGIBLE_SLOPE * sizes[j] ? 0 : sum));
  }
}

/** The least that a piece can gain in the box from a change of its prices. */
function leastGain({ tenders, offset }: Piece, before: Float64Array, now: Float64Array, { lower, upper }: Box): number {
  let gain = 0;
  for (let copy = 0; copy < tenders.length; copy++) {
    const change = before[offset + copy] - now[offset + copy];
    if (change !== 0) gain += change * (change > 0 ? lower : upper)[tenders[copy]];
  }
  return gain;
}
