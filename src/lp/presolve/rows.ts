/*
 * The reductions that start from a row. One that would prove the program infeasible is not made: the row stays, and the
 * solver finds a ray that can be verified.
 */
import { FAR_BOUND, PRESOLVE_CANCELLATION, PRESOLVE_PIVOT } from '../tolerances.js';
import { fixColumn, substitute, times } from './columns.js';
import type { Inherited, Interval } from './postsolve.js';
import type { Workspace } from './workspace.js';
import { cancel } from './workspace.js';

/** Removes a row that its columns' bounds always meet or only just meet, that is a bound, or that ties two columns. */
export function reduceRow(work: Workspace, i: number): void {
  const lower = work.rowLower[i];
  const upper = work.rowUpper[i];
  if (work.variation.rows[i] || lower > upper) return;
  const { value, columnOf, columnLower, columnUpper } = work;
  let least = 0;
  let most = 0;
  let last = -1;
  for (let e = work.firstInRow[i]; e >= 0; e = work.nextInRow[e]) {
    if (value[e] === 0) continue;
    if (columnLower[columnOf[e]] > columnUpper[columnOf[e]]) return;
    least += value[e] * (value[e] > 0 ? columnLower : columnUpper)[columnOf[e]];
    most += value[e] * (value[e] > 0 ? columnUpper : columnLower)[columnOf[e]];
    last = e;
  }
  if (least >= lower && most <= upper) work.removeRow(i);
  else if (work.rowLength[i] === 1) removeSingleton(work, i, columnOf[last], value[last]);
  else if (most === lower) removeForcing(work, i, 1);
  else if (least === upper) removeForcing(work, i, -1);
  else if (work.rowLength[i] === 2 && lower === upper) removeDoubleton(work, i);
}

/** What two intervals share, and which of its ends are the second one's. Ends that cross by rounding meet. */
export function intersect(
  [lower, upper]: Interval,
  [otherLower, otherUpper]: Interval,
): (Inherited & { interval: Interval }) | undefined {
  const inherited = { lower: otherLower > lower, upper: otherUpper < upper };
  const low = Math.max(lower, otherLower);
  const high = Math.min(upper, otherUpper);
  if (low <= high) return { lower: inherited.lower, upper: inherited.upper, interval: [low, high] };
  if (!(low - high <= PRESOLVE_CANCELLATION * Math.abs(low))) return undefined;
  return { ...inherited, interval: inherited.lower ? [high, high] : [low, low] };
}

function tighten(work: Workspace, j: number, implied: Interval): Inherited | undefined {
  const shared = intersect([work.columnLower[j], work.columnUpper[j]], implied);
  if (shared) work.setBounds(j, shared.interval[0], shared.interval[1]);
  return shared;
}

function removeSingleton(work: Workspace, row: number, column: number, entry: number): void {
  const ends = [work.rowLower[row] / entry, work.rowUpper[row] / entry] as const;
  const inherited = tighten(work, column, entry > 0 ? ends : [ends[1], ends[0]]);
  if (!inherited) return;
  work.steps.push({ kind: 'singleton row', row, column, entry, inherited });
  work.removeRow(row);
}

function removeForcing(work: Workspace, row: number, sign: number): void {
  const entries = work.row(row);
  work.steps.push({ kind: 'forcing row', row, sign, entries });
  work.removeRow(row);
  entries.indices.forEach((j, k) => {
    fixColumn(work, j, (sign * entries.values[k] > 0 ? work.columnUpper : work.columnLower)[j]);
  });
}

/** Of the two columns of an equation, the shorter is written in terms of the other, which takes on its bounds. */
function removeDoubleton(work: Workspace, row: number): void {
  const { indices, values } = work.row(row);
  const gone = work.columnLength[indices[0]] <= work.columnLength[indices[1]] ? 0 : 1;
  const [column, kept, rhs] = [indices[gone], indices[1 - gone], work.rowLower[row]];
  const ratio = Math.abs(values[0] / values[1]);
  if (Math.min(ratio, 1 / ratio) < PRESOLVE_PIVOT || Math.abs(rhs) >= FAR_BOUND) return;
  if (!work.hasRoomFor(work.columnLength[column])) return;
  const [least, most] = times(-values[gone], work.columnLower[column], work.columnUpper[column]);
  const rest = (term: number): number => (Number.isFinite(term) ? cancel(rhs, term) : term);
  const inherited = tighten(work, kept, times(1 / values[1 - gone], rest(least), rest(most)));
  if (inherited) substitute(work, row, column, rhs, inherited);
}
