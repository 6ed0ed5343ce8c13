import type { Deadline } from '../base/deadline.js';
import { InputError, messageOf } from '../base/errors.js';
import type { Screen } from '../base/progress/progress.js';
import { VIOLATION } from '../lshaped/tolerances.js';
import { rounded } from '../lshaped/tree/integers.js';
import { show } from '../model/builder/expression.js';
import { INFINITE } from '../model/limits.js';
import type { Stage } from '../model/linear-program.js';
import { withWholeBounds } from '../model/linear-program.js';
import { byName } from '../model/plans/values.js';
import type { Problem } from '../model/problem.js';
import { refuseLinking } from '../model/validation/linking.js';
import { quote, suggestion } from '../model/validation/nearest.js';
import type { FeasibilityCut } from '../recourse/oracle.js';
import { absoluteDot, concatenate, dot } from '../sparse/matrix.js';
import { nearestPlan } from './nearest-plan.js';
import type { LazyRows } from './options.js';
import { obstacleToDecomposition } from './prepare.js';
import type { Solvers } from './solvers.js';

/** A callback compares with a tolerance of its own, so a plan that it took may miss a later row. None is as wide as this. */
const WIDEST_TOLERANCE = 1e-3;
const FIELDS = ['coefficients', 'lower', 'upper', 'name'];

/** A row that has been checked, over all the first stage's columns. */
interface Row {
  readonly name: string;
  readonly entries: Float64Array;
  readonly lower: number;
  readonly upper: number;
}

/** Shows the plans of a problem to the user's callback, and makes feasibility cuts of the rows that it returns. */
export function screenOf({ first }: Problem, lazyRows: LazyRows, solvers: Solvers, deadline: Deadline): Screen {
  const places = new Map(first.columnNames.map((name, j) => [name, j]));
  // The method may have columns of its own after the user's.
  const planOf = (x: Float64Array): Float64Array => rounded(first, x.slice(0, places.size));
  return {
    async cutsAgainst(x, incumbent) {
      const plan = planOf(x);
      return (await call(lazyRows, first, plan)).flatMap((given, k) => {
        const row = readRow(given, k, places);
        requireViolation(row, plan, incumbent && planOf(incumbent));
        return cutsOf(row, x.length);
      });
    },
    async planNear(x) {
      const plan = await nearestPlan(withWholeBounds(first), x.slice(0, places.size), solvers, deadline);
      return plan && concatenate(plan, x.subarray(places.size));
    },
  };
}

/** Throws for a problem whose plans cannot all be shown. */
export function refuseUnfit(problem: Problem): void {
  refuseLinking(problem, 'The option lazyRows');
  if (problem.presolved ?? problem.first.copies?.length)
    throw new InputError('The option lazyRows cannot go by the names of this file, since reading it merged columns.');
  const obstacle = obstacleToDecomposition(problem);
  if (obstacle)
    throw new InputError(`The option lazyRows needs the L-shaped method, which this model rules out. ${obstacle}`);
}

function fault(what: string, cause?: unknown): InputError {
  return Object.assign(new InputError(`The callback lazyRows ${what}`, undefined, 'LSHAPED_LAZY_ROWS'), { cause });
}

async function call(lazyRows: LazyRows, { columnNames }: Stage, plan: Float64Array): Promise<unknown[]> {
  let rows: unknown;
  try {
    rows = await lazyRows(byName(columnNames, plan));
  } catch (error) {
    throw fault(`threw: ${messageOf(error)}`, error);
  }
  if (Array.isArray(rows)) return Array.from<unknown>(rows);
  if (rows === undefined || rows === null) return [];
  throw fault(`must return a list of rows or nothing, not ${show(rows)}.`);
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

function readRow(given: unknown, place: number, places: ReadonlyMap<string, number>): Row {
  if (!isRecord(given))
    throw fault(`returned ${show(given)} as row ${place + 1}. A row is { coefficients, lower, upper }.`);
  const { coefficients, lower = -Infinity, upper = Infinity, name } = given;
  const refusal = (what: string): InputError =>
    fault(`returned a row, ${typeof name === 'string' ? quote(name) : `number ${place + 1}`}, ${what}`);
  const unknown = Object.keys(given).find((key) => !FIELDS.includes(key));
  if (unknown !== undefined) throw refusal(`with the unknown key ${quote(unknown)}.${suggestion(unknown, FIELDS)}`);
  if (name !== undefined && typeof name !== 'string') throw refusal(`whose name is ${show(name)}, not text.`);
  if (!isRecord(coefficients)) throw refusal('with no coefficients. They are a plain object of names and numbers.');
  const side = (value: unknown, key: string, outwards: number): number => {
    if (typeof value !== 'number' || !(outwards * value > -INFINITE))
      throw refusal(`whose ${key} limit is ${show(value)}.`);
    return outwards * value < INFINITE ? value : outwards * Infinity;
  };
  const row = {
    name: name ?? 'a lazy row',
    entries: new Float64Array(places.size),
    lower: side(lower, 'lower', -1),
    upper: side(upper, 'upper', 1),
  };
  if (row.lower === -Infinity && row.upper === Infinity) throw refusal('with neither a lower nor an upper limit.');
  if (row.lower > row.upper) throw refusal('whose lower limit is above its upper limit.');
  for (const [column, entry] of Object.entries(coefficients)) {
    const j = places.get(column);
    if (j === undefined)
      throw refusal(`that names ${quote(column)}, no first-stage column.${suggestion(column, places.keys())}`);
    if (typeof entry !== 'number' || !(Math.abs(entry) < INFINITE))
      throw refusal(`with ${show(entry)} as the coefficient of ${quote(column)}.`);
    row.entries[j] = entry;
  }
  return row;
}

/** A row must rule out the plan in hand, or that plan would come back for ever. And it must spare the best so far. */
function requireViolation({ name, entries, lower, upper }: Row, plan: Float64Array, best?: Float64Array): void {
  const missAt = (x: Float64Array): number => Math.max(lower - dot(entries, x), dot(entries, x) - upper);
  const stated = (x: Float64Array): string =>
    `${name} is ${dot(entries, x)} there, and its limits are [${lower}, ${upper}]`;
  const miss = missAt(plan);
  if (miss <= 0) {
    const advice = 'Return only rows that it misses by more than a tolerance, such as 1e-6.';
    throw fault(`returned a row that the plan does not violate: ${stated(plan)}. ${advice}`);
  }
  if (!best) return;
  const size = Math.max(1, absoluteDot(entries, best));
  if (missAt(best) >= Math.max(VIOLATION * size, Math.min(miss, WIDEST_TOLERANCE * size)))
    throw fault(`contradicts itself: it returned a row that rules out a plan which it had taken: ${stated(best)}.`);
}

/** Each finite side as `intercept + slope'x <= 0`. */
function cutsOf({ name, entries, lower, upper }: Row, columns: number): FeasibilityCut[] {
  const sides = [
    { sign: -1, side: lower },
    { sign: 1, side: upper },
  ].filter(({ side }) => Number.isFinite(side));
  return sides.map(({ sign, side }) => {
    const slope = new Float64Array(columns);
    slope.set(entries.map((entry) => sign * entry));
    return { scenario: 0, lazyRow: name, intercept: 0 - sign * side, slope, rows: new Int32Array(0) };
  });
}
