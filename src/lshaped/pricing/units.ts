import { nearestPowerOfTwo } from '../../lp/scaling/equilibration.js';
import { scaleLinearPart } from '../../lp/scaling/rescale.js';
import { WELL_SCALED } from '../../lp/tolerances.js';
import type { LinearProgram } from '../../model/linear-program.js';
import type { Pieces } from '../../recourse/pieces/split.js';
import { absoluteDot, multiply } from '../../sparse/matrix.js';
import { VIOLATION } from '../tolerances.js';
import type { Candidates } from './candidates.js';
import type { Context } from './context.js';

/**
 * For each column of the first stage, its size at `origin`, which is the first stage of the relaxation's `optimum`. A column
 * that is idle there gets the mean of the others. They may be in other units, as the threshold of CVaR is, so it gets no more
 * than its range, or than all the money of the optimum would buy.
 */
export function extentsOf(
  { first, equivalent, decisions, sums }: Pieces,
  origin: Float64Array,
  optimum: Float64Array,
): Float64Array {
  const sizes = origin.map(Math.abs);
  const usual = sizes.reduce((sum, size) => sum + size, 0) / sizes.filter((size) => size > 0).length || 1;
  const money = absoluteDot(equivalent.cost, optimum);
  const guesses = first.cost.map((cost, j) =>
    Math.min(usual, first.columnUpper[j] - first.columnLower[j] || usual, money / Math.abs(cost) || usual),
  );
  const ofSums = multiply({ ...sums, values: sums.values.map(Math.abs) }, guesses.subarray(0, decisions));
  guesses.set(
    ofSums.map((guess) => Math.min(usual, guess)),
    decisions,
  );
  return sizes.map((size, j) => Math.max(size > VIOLATION * guesses[j] ? size : guesses[j], first.integer[j]));
}

/**
 * The units in which a master is solved. Its points cost money, and its other columns money for each unit of a tender. Where
 * tenders are far from 1, the smaller of those costs would pass for the rounding of the larger, and the prices would not
 * cancel. So such a tender, its copies' rows and their slacks are measured in its extent.
 */
export class MasterUnits {
  /** The unit of each column, and the factor of each row. There are none if all would be 1. */
  readonly #scales: { readonly column: Float64Array; readonly row: Float64Array } | undefined;

  /** `open` are the pieces that have rows in the master. */
  constructor({ split: { first }, extents }: Context, open: readonly Candidates[]) {
    const units = extents.map((extent) => (Math.max(extent, 1 / extent) > WELL_SCALED ? nearestPowerOfTwo(extent) : 1));
    if (units.every((unit) => unit === 1)) return;
    const column = Array.from(units, (unit, j) => (first.integer[j] ? 1 : unit));
    const row = Array.from(first.rowLower, () => 1);
    for (const { piece, held } of open) {
      for (const tender of piece.tenders) {
        column.push(units[tender], units[tender]);
        row.push(1 / units[tender]);
      }
      column.push(...held.map(() => 1));
      row.push(1);
    }
    this.#scales = { column: Float64Array.from(column), row: Float64Array.from(row) };
  }

  convert(program: LinearProgram): LinearProgram {
    return this.#scales ? scaleLinearPart(program, this.#scales.row, this.#scales.column) : program;
  }

  /** A point of the converted program, in the model's units. */
  restoreValues(values: Float64Array): Float64Array {
    const column = this.#scales?.column;
    return column ? values.map((value, j) => value * column[j]) : values;
  }

  restoreDuals(duals: Float64Array): Float64Array {
    const row = this.#scales?.row;
    return row ? duals.map((dual, i) => dual * row[i]) : duals;
  }
}
