import type { Box } from '../../lp/reduced-costs.js';
import type { Optimum } from '../../lp/verification/certificates.js';
import type { LinearProgram } from '../../model/linear-program.js';
import { emptyMatrix } from '../../sparse/matrix.js';
import { ROUNDING, VIOLATION } from '../tolerances.js';
import type { Candidates } from './candidates.js';
import type { Context } from './context.js';
import { widthOf } from './context.js';
import type { Point } from './points.js';
import { MasterUnits } from './units.js';

/** As in the LP interface. */
const BASIC = 0;
const AT_LOWER = 1;

/** The range within which the master may put each copy's price. */
export interface PriceRange {
  readonly centre: Float64Array;
  readonly radius: Float64Array;
}

/** A basis of the master, in a form that outlasts a change of its points and its pieces. */
export interface MixBasis {
  /** The first stage's columns and rows. */
  readonly first: Uint8Array;
  /** For each copy: its excess, its shortfall and its row. */
  readonly copies: Uint8Array;
  readonly points: Set<Point>;
}

/** A piece that takes a mean of several points, with the weight of each. */
export interface Blend {
  readonly candidates: Candidates;
  readonly parts: readonly { readonly point: Point; readonly weight: number }[];
}

/** An optimum of the master. */
export interface Mix {
  readonly x: Float64Array;
  readonly value: number;
  /** For each copy. */
  readonly prices: Float64Array;
  /** For each piece, the least height of its points at those prices. A search looks for less. */
  readonly heights: Float64Array;
  /** Whether a price is held by its range, so that the pieces do not agree with `x`. */
  readonly strained: boolean;
  readonly blends: readonly Blend[];
  readonly basis: MixBasis;
}

/**
 * The restricted master of Dantzig and Wolfe, within one box. Each piece takes a weighted mean of its points, whose needs
 * the first stage must meet. It may miss them at a price, which keeps the duals within a `PriceRange`.
 *
 * The columns are the first stage's, and then for each open piece its copies' excesses and shortfalls, and its points. The
 * rows are the first stage's, and then for each open piece one for each copy, and one that sums its weights to 1.
 * No bound rests on this program. It only proposes prices, plans and branches.
 */
export class RestrictedMaster {
  /** It is in these units. */
  readonly program: LinearProgram;
  readonly units: MasterUnits;
  readonly #settledCosts: readonly (number | undefined)[];
  readonly #open: readonly Candidates[];
  /** Where the next row, column and entry go while it is built. */
  #row: number;
  #column: number;
  #entry: number;

  constructor(
    private readonly context: Context,
    private readonly candidates: readonly Candidates[],
    private readonly box: Box,
    range: PriceRange,
  ) {
    const { split } = context;
    const { matrix } = split.first;
    this.#settledCosts = candidates.map(({ settledCost }) => settledCost);
    this.#open = candidates.filter((_, k) => this.#settledCosts[k] === undefined);
    this.#row = matrix.rows;
    this.#column = matrix.columns;
    this.#entry = matrix.starts[matrix.rows];
    const program = (this.program = firstStageWithRoom(split.first, box, this.#open));
    if (candidates.some(({ costWeight }) => costWeight === 0)) program.cost.fill(0);
    for (const own of this.#open) this.#addPiece(own, range);
    const indices = program.matrix.indices.subarray(0, this.#entry);
    const values = program.matrix.values.subarray(0, this.#entry);
    this.units = new MasterUnits(context, this.#open);
    this.program = this.units.convert({ ...program, matrix: { ...program.matrix, indices, values } });
  }

  /** An earlier master's basis in this one's places. A solver mends it where points have gone. */
  positionsOf(basis: MixBasis): Uint8Array {
    const { rows, columns } = this.program.matrix;
    const { matrix } = this.context.split.first;
    const positions = new Uint8Array(columns + rows).fill(AT_LOWER);
    positions.set(basis.first.subarray(0, matrix.columns));
    positions.set(basis.first.subarray(matrix.columns), columns);
    let column = matrix.columns;
    let row = columns + matrix.rows;
    for (const { piece, held } of this.#open) {
      for (let at = 3 * piece.offset; at < 3 * (piece.offset + piece.tenders.length); at += 3) {
        positions[column++] = basis.copies[at];
        positions[column++] = basis.copies[at + 1];
        positions[row++] = basis.copies[at + 2];
      }
      for (const point of held) positions[column++] = basis.points.has(point) ? BASIC : AT_LOWER;
      row++;
    }
    return positions;
  }

  /** Reads an optimum. Without a basis, the columns that are in use count as basic. */
  read(optimum: Optimum, given: Uint8Array | undefined): Mix {
    const [values, duals] = [this.units.restoreValues(optimum.values), this.units.restoreDuals(optimum.duals)];
    const { matrix } = this.context.split.first;
    const positions = given ?? new Uint8Array(values.length + duals.length).map((_, j) => Number(!(values[j] > 0)));
    const basis = this.#firstStageOf(positions);
    const prices = new Float64Array(this.context.split.copies);
    const blends: Blend[] = [];
    let column = matrix.columns;
    let row = matrix.rows;
    let strained = false;
    const specks = this.#specksAmong(duals);
    for (const candidates of this.#open) {
      const { tenders, offset } = candidates.piece;
      for (let copy = offset; copy < offset + tenders.length; copy++) {
        strained ||= values[column] + values[column + 1] > VIOLATION * (1 + Math.abs(values[tenders[copy - offset]]));
        basis.copies[3 * copy] = positions[column++];
        basis.copies[3 * copy + 1] = positions[column++];
        basis.copies[3 * copy + 2] = positions[values.length + row];
        prices[copy] = Math.abs(duals[row++]) > specks[tenders[copy - offset]] ? duals[row - 1] : 0;
      }
      row++;
      const parts: Blend['parts'][number][] = [];
      for (const point of candidates.held) {
        if (positions[column] === BASIC) basis.points.add(point);
        if (values[column++] > 0) parts.push({ point, weight: values[column - 1] });
      }
      for (const { point } of parts) candidates.points.use(point);
      if (parts.length > 1) blends.push({ candidates, parts });
    }
    const heights = Float64Array.from(this.candidates, (own, k) => this.#settledCosts[k] ?? leastHeight(own, prices));
    const value = this.#settledCosts.reduce((sum: number, cost) => sum + (cost ?? 0), optimum.objective);
    return { x: values.slice(0, matrix.columns), value, prices, heights, strained, blends, basis };
  }

  /**
   * For each tender, the price that is only rounding. On a copy with no bound it would make its piece unbounded. Prices are
   * compared by the money that they move across the box, since the tenders' units may be far apart.
   */
  #specksAmong(duals: Float64Array): Float64Array {
    const { context, box } = this;
    const widths = box.lower.map((_, j) => widthOf(context, box, j));
    let row = context.split.first.matrix.rows;
    let largest = 0;
    for (const { piece } of this.#open) {
      for (const tender of piece.tenders) largest = Math.max(largest, Math.abs(duals[row++]) * widths[tender]);
      largest = Math.max(largest, Math.abs(duals[row++]));
    }
    return widths.map((width) => (ROUNDING * largest) / width);
  }

  /** A basis with the first stage's positions, in which no piece has anything basic but its copies' rows. */
  #firstStageOf(positions: Uint8Array): MixBasis {
    const { rows, columns } = this.context.split.first.matrix;
    const first = new Uint8Array(columns + rows);
    first.set(positions.subarray(0, columns));
    first.set(positions.subarray(this.#column, this.#column + rows), columns);
    const copies = new Uint8Array(3 * this.context.split.copies).fill(AT_LOWER);
    for (let at = 2; at < copies.length; at += 3) copies[at] = BASIC;
    return { first, copies, points: new Set() };
  }

  #addPiece(candidates: Candidates, { centre, radius }: PriceRange): void {
    const { cost, columnUpper } = this.program;
    const { piece, held } = candidates;
    const firstPoint = this.#column + 2 * piece.tenders.length;
    for (let copy = 0; copy < piece.tenders.length; copy++) {
      const loosening = piece.loosening[copy];
      // Measuring from the tight end of the box leaves most entries 0.
      const end = (loosening < 0 ? this.box.upper : this.box.lower)[piece.tenders[copy]];
      const origin = Number.isFinite(end) ? end : 0;
      this.#put(piece.tenders[copy], -1);
      for (let sign = -1; sign <= 1; sign += 2) {
        cost[this.#column] = sign * centre[piece.offset + copy] + radius[piece.offset + copy];
        // A price has the sign of its row, so a range that reaches past 0 needs no end there.
        if (sign === loosening && cost[this.#column] >= 0) columnUpper[this.#column] = 0;
        this.#put(this.#column++, sign);
      }
      for (let p = 0; p < held.length; p++)
        this.#put(firstPoint + p, candidates.need(held[p], copy) - (held[p].isRay ? 0 : origin));
      this.#endRow(loosening > 0 ? -Infinity : -origin, loosening < 0 ? Infinity : -origin);
    }
    for (const point of held) {
      cost[this.#column] = candidates.costWeight * point.cost;
      this.#put(this.#column++, point.isRay ? 0 : 1);
    }
    this.#endRow(1, 1);
  }

  #put(column: number, value: number): void {
    if (value === 0) return;
    this.program.matrix.indices[this.#entry] = column;
    this.program.matrix.values[this.#entry++] = value;
  }

  #endRow(lower: number, upper: number): void {
    this.program.rowLower[this.#row] = lower;
    this.program.rowUpper[this.#row++] = upper;
    this.program.matrix.starts[this.#row] = this.#entry;
  }
}

function leastHeight(candidates: Candidates, prices: Float64Array): number {
  let least = Infinity;
  for (const point of candidates.held) if (!point.isRay) least = Math.min(least, candidates.heightOf(point, prices));
  return least;
}

/** The first stage within a box, in arrays that are long enough for the open pieces too. */
function firstStageWithRoom(first: LinearProgram, box: Box, open: readonly Candidates[]): LinearProgram {
  let { rows, columns } = first.matrix;
  let entries = first.matrix.values.length;
  for (const { piece, held } of open) {
    rows += piece.tenders.length + 1;
    columns += 2 * piece.tenders.length + held.length;
    entries += 3 * piece.tenders.length + held.length * (piece.tenders.length + 1);
  }
  const matrix = emptyMatrix(rows, columns, entries);
  matrix.starts.set(first.matrix.starts);
  matrix.indices.set(first.matrix.indices);
  matrix.values.set(first.matrix.values);
  const lengthen = (values: Float64Array, length: number, filling = 0): Float64Array => {
    const longer = new Float64Array(length).fill(filling);
    longer.set(values);
    return longer;
  };
  return {
    cost: lengthen(first.cost, columns),
    columnLower: lengthen(box.lower, columns),
    columnUpper: lengthen(box.upper, columns, Infinity),
    rowLower: lengthen(first.rowLower, rows),
    rowUpper: lengthen(first.rowUpper, rows),
    matrix,
  };
}
