/* The reductions that start from a column. */
import { FAR_BOUND, PRESOLVE_PIVOT } from '../tolerances.js';
import type { Inherited, Interval } from './postsolve.js';
import type { Workspace } from './workspace.js';
import { cancel } from './workspace.js';

/** A longer row is not searched for the bounds that it implies: that would be done once for each of its columns. */
const LONGEST_IMPLYING_ROW = 50;

/** Removes a column that is fixed, that is best at one of its bounds, or that one row determines. */
export function reduceColumn(work: Workspace, j: number): void {
  const lower = work.columnLower[j];
  const upper = work.columnUpper[j];
  if (work.variation.columns[j] || lower > upper) return;
  if (lower === upper) {
    fixColumn(work, j, lower);
    return;
  }
  const { rowLower, rowUpper, value, rowOf, cost } = work;
  let gainsByRising = cost[j] < 0;
  let gainsByFalling = cost[j] > 0;
  for (let e = work.firstInColumn[j]; e >= 0 && !(gainsByRising && gainsByFalling); e = work.nextInColumn[e]) {
    if (value[e] === 0) continue;
    const i = rowOf[e];
    const hasLower = rowLower[i] > -Infinity || work.variation.rows[i] === 2;
    const hasUpper = rowUpper[i] < Infinity || work.variation.rows[i] === 2;
    gainsByRising ||= value[e] > 0 ? hasLower : hasUpper;
    gainsByFalling ||= value[e] > 0 ? hasUpper : hasLower;
  }
  if (!gainsByRising && !gainsByFalling) fixColumn(work, j, Math.min(upper, Math.max(lower, 0)));
  else if (!gainsByRising && Math.abs(lower) < FAR_BOUND) fixColumn(work, j, lower);
  else if (!gainsByFalling && Math.abs(upper) < FAR_BOUND) fixColumn(work, j, upper);
  else if (work.columnLength[j] === 1) removeFreeSingleton(work, j);
}

export function fixColumn(work: Workspace, column: number, value: number): void {
  const entries = work.column(column);
  if (value !== 0) {
    entries.indices.forEach((i, k) => {
      work.shiftRow(i, -entries.values[k] * value);
    });
  }
  work.offset += work.cost[column] * value;
  work.steps.push({ kind: 'fixed column', column, value, cost: work.cost[column], entries });
  work.removeColumn(column);
}

/** A column with one entry, whose bounds that row never lets it reach, takes the row with it. */
function removeFreeSingleton(work: Workspace, j: number): void {
  let e = work.firstInColumn[j];
  while (work.value[e] === 0) e = work.nextInColumn[e];
  const i = work.rowOf[e];
  if (work.variation.rows[i] || work.rowLength[i] > LONGEST_IMPLYING_ROW || work.rowLower[i] > work.rowUpper[i]) return;
  // The row's dual must be the cost over the entry, and its sign says which right-hand side holds.
  const entry = work.value[e];
  const dual = work.cost[j] / entry;
  const rhs = dual > 0 || (dual === 0 && work.rowLower[i] > -Infinity) ? work.rowLower[i] : work.rowUpper[i];
  if (!(Math.abs(rhs) < FAR_BOUND)) return;
  let least = rhs / entry;
  let most = least;
  for (let f = work.firstInRow[i]; f >= 0; f = work.nextInRow[f]) {
    if (f === e || work.value[f] === 0) continue;
    const rate = -work.value[f] / entry;
    if (PRESOLVE_PIVOT * Math.abs(rate) > 1) return;
    least += rate * (rate > 0 ? work.columnLower : work.columnUpper)[work.columnOf[f]];
    most += rate * (rate > 0 ? work.columnUpper : work.columnLower)[work.columnOf[f]];
  }
  if (least >= work.columnLower[j] && most <= work.columnUpper[j]) substitute(work, i, j, rhs);
}

/** Solves `row = rhs` for a column, and puts the result in its place everywhere. Its bounds are the caller's care. */
export function substitute(work: Workspace, row: number, column: number, rhs: number, inherited?: Inherited): void {
  const rest = work.row(row);
  const place = rest.indices.indexOf(column);
  rest.indices.splice(place, 1);
  const [entry] = rest.values.splice(place, 1);
  work.removeRow(row);
  const entries = work.column(column);
  work.removeColumn(column);
  const cost = work.cost[column];
  work.offset += (cost * rhs) / entry;
  entries.indices.forEach((i, k) => {
    work.shiftRow(i, (-entries.values[k] * rhs) / entry);
  });
  rest.indices.forEach((j, r) => {
    const rate = -rest.values[r] / entry;
    work.cost[j] = cancel(work.cost[j], cost * rate);
    entries.indices.forEach((i, k) => {
      work.addToEntry(i, j, entries.values[k] * rate);
    });
  });
  work.steps.push({ kind: 'substitution', row, column, entry, rest, rhs, cost, entries, inherited });
}

/** The interval of `factor` times a number of another. */
export function times(factor: number, lower: number, upper: number): Interval {
  return factor > 0 ? [factor * lower, factor * upper] : [factor * upper, factor * lower];
}
