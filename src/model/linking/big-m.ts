/* How far the rows of a chance constraint can miss their sides in a scenario that is given up. */
import { InputError } from '../../base/errors.js';
import { concatenate, descending } from '../../sparse/matrix.js';
import type { Stage } from '../linear-program.js';
import type { Linking, Problem } from '../problem.js';
import { ScenarioCursor } from '../scenarios.js';
import { rowsOf } from './rows.js';

/** Bounds pass from row to row so many times. Each pass reaches one row further from the columns that have their own. */
const PASSES = 3;

/** One side of a row in each scenario, and the most by which the row can miss it there. */
interface Miss {
  readonly sides: Float64Array;
  readonly amounts: Float64Array;
}

/** Those below a row's lower side, and above its upper. It may lack either side. */
export interface Misses {
  readonly below?: Miss;
  readonly above?: Miss;
}

/** Bounds on the columns of both stages, the first's before the second's. */
interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** The terms of a row, in the columns of a box. */
type Terms = readonly (readonly [column: number, coefficient: number])[];

/**
 * The misses of each row, from the columns' bounds or, where those leave one without limit, from the bounds that the other
 * rows imply. A row that is the same in the first stage alone in every scenario misses far less: since the scenarios that are
 * given up have a probability of at most `allowance`, it must reach that quantile of its sides in all.
 */
export function findMisses(problem: Problem, link: Extract<Linking, { kind: 'chance' }>, allowance: number): Misses[] {
  const cursor = new ScenarioCursor(problem);
  const { space, second } = cursor;
  const probabilities = space.listProbabilities();
  const sides = link.rows.map(() => [0, 0].map(() => new Float64Array(space.count)));
  for (let scenario = 0; scenario < space.count; scenario++) {
    cursor.moveTo(scenario);
    link.rows.forEach((row, k) => {
      [sides[k][0][scenario], sides[k][1][scenario]] = [second.rowLower[row], -second.rowUpper[row]];
    });
  }
  const varying = new Set(
    problem.factors.flatMap(({ targets }) => targets.map(({ row, column }) => (column < 0 ? -1 : row))),
  );
  const ranges = new Ranges(problem, cursor);
  // With each upper side negated, both sides are least values of the row times a sign.
  const misses = link.rows.map((row, k) =>
    sides[k].map((own, side) => {
      if (own.every((value) => value === -Infinity)) return undefined;
      const fixed = !varying.has(row) && second.matrix.starts[row] === second.matrix.starts[row + 1];
      const sign = 1 - 2 * side;
      const floor = fixed ? Math.max(quantile(own, probabilities, allowance), ranges.least(row, sign)) : -Infinity;
      return { row, sign, floor, sides: own.map((value) => sign * value), amounts: own };
    }),
  );
  const open = misses.flat().filter((miss) => miss !== undefined);
  for (let scenario = 0; scenario < space.count; scenario++) {
    if (open.some(({ floor }) => floor === -Infinity)) ranges.moveTo(scenario);
    for (const { row, sign, floor, amounts } of open) {
      if (amounts[scenario] === -Infinity) amounts[scenario] = 0;
      else
        amounts[scenario] = Math.max(
          0,
          amounts[scenario] - (floor > -Infinity ? floor : ranges.require(row, sign, link.name)),
        );
    }
  }
  return misses.map(([below, above]) => ({ below, above }));
}

/** The least of the values that is passed with a weight of no more than `allowance`, or -Infinity if that covers them all. */
export function quantile(values: Float64Array, weights: Float64Array, allowance: number): number {
  let left = allowance;
  for (const scenario of descending(values)) if ((left -= weights[scenario]) < 0) return values[scenario];
  return -Infinity;
}

/** The least values of rows in one scenario at a time. */
class Ranges {
  readonly #ofFirstStage: Box;
  readonly #ordinaryRows: number[];
  #box: Box;
  #tightened = false;

  constructor(
    private readonly problem: Problem,
    private readonly cursor: ScenarioCursor,
  ) {
    const { first, second, linking = [] } = problem;
    const across = new Set(linking.flatMap(rowsOf));
    this.#ordinaryRows = [...second.rowLower.keys()].filter((row) => !across.has(row));
    this.#ofFirstStage = { lower: first.columnLower.slice(), upper: first.columnUpper.slice() };
    tighten(this.#ofFirstStage, first, [...first.rowLower.keys()], (row) => termsOf(first, row, 0));
    this.#box = this.#ownBounds();
  }

  moveTo(scenario: number): void {
    this.cursor.moveTo(scenario);
    this.#box = this.#ownBounds();
    this.#tightened = false;
  }

  /** The least of the row times `sign`. */
  least(row: number, sign: number): number {
    return this.#terms(row).reduce((sum, [column, value]) => sum + leastTerm(this.#box, column, sign * value), 0);
  }

  /** The same, or an error that names the column which leaves it without limit. */
  require(row: number, sign: number, constraint: string): number {
    const { first, second } = this.problem;
    if (!this.#tightened && this.least(row, sign) === -Infinity) {
      tighten(this.#box, this.cursor.second, this.#ordinaryRows, (own) => this.#terms(own));
      this.#tightened = true;
    }
    const open = this.#terms(row).find(([column, value]) => leastTerm(this.#box, column, sign * value) === -Infinity);
    if (!open) return this.least(row, sign);
    const name = [...first.columnNames, ...second.columnNames][open[0]];
    throw new InputError(
      `In a scenario that the chance constraint ${constraint} gives up, nothing limits how far ${second.rowNames[row]} ` +
        `may be missed. Give ${name} ${sign * open[1] > 0 ? 'a lower' : 'an upper'} bound.`,
    );
  }

  #ownBounds(): Box {
    const [{ lower, upper }, { columnLower, columnUpper }] = [this.#ofFirstStage, this.cursor.second];
    return { lower: concatenate(lower, columnLower), upper: concatenate(upper, columnUpper) };
  }

  #terms(row: number): Terms {
    const { second, technology } = this.cursor;
    return [...termsOf({ matrix: technology }, row, 0), ...termsOf(second, row, technology.columns)];
  }
}

function termsOf({ matrix: { starts, indices, values } }: Pick<Stage, 'matrix'>, row: number, shift: number): Terms {
  const terms: [number, number][] = [];
  for (let k = starts[row]; k < starts[row + 1]; k++) if (values[k] !== 0) terms.push([shift + indices[k], values[k]]);
  return terms;
}

function leastTerm({ lower, upper }: Box, column: number, coefficient: number): number {
  return coefficient * (coefficient > 0 ? lower : upper)[column];
}

/** Gives columns the bounds that they lack, where a row and its other columns imply one. */
function tighten(
  box: Box,
  { rowLower, rowUpper }: Stage,
  rows: readonly number[],
  terms: (row: number) => Terms,
): void {
  const all = rows.map(terms);
  for (let pass = 0; pass < PASSES; pass++) {
    rows.forEach((row, k) => {
      for (const [sign, side] of [
        [1, rowUpper[row]],
        [-1, -rowLower[row]],
      ]) {
        if (side === Infinity) continue;
        const least = all[k].map(([column, value]) => leastTerm(box, column, sign * value));
        const open = least.filter((term) => term === -Infinity).length;
        const sum = least.reduce((sofar, term) => (term > -Infinity ? sofar + term : sofar), 0);
        all[k].forEach(([column, value], t) => {
          if (open > Number(least[t] === -Infinity)) return;
          const bounds = sign * value > 0 ? box.upper : box.lower;
          const rest = least[t] > -Infinity ? sum - least[t] : sum;
          if (!Number.isFinite(bounds[column])) bounds[column] = (side - rest) / (sign * value);
        });
      }
    });
  }
}
