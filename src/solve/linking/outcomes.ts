/* What the constraints across the scenarios come to, once each scenario's part in them is known. */
import type { Allotment } from '../../model/linking/allotment.js';
import type { Lowered } from '../../model/linking/lower.js';
import { PROBABILITY_ROUNDING } from '../../model/linking/lower.js';
import { largestCoefficients } from '../../model/linking/priced.js';
import { nameOf, rowsOf } from '../../model/linking/rows.js';
import { meanSides } from '../../model/linking/sides.js';
import { placesInEquivalent } from '../../model/derived/extensive.js';
import type { Linking, Problem } from '../../model/problem.js';
import { ScenarioCursor, ScenarioSpace } from '../../model/scenarios.js';
import { VIOLATION, WIDEST_ROW_TOLERANCE } from '../../lshaped/tolerances.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { sparseDot } from '../../sparse/matrix.js';
import type { LinkingOutcome } from '../result/result.js';
import { findTail } from '../risk/tail.js';

/** Each constraint of a problem with its limits, and with the value that `valueOf` finds for it. */
export function outcomesWith(
  problem: Problem,
  valueOf: (link: Linking, k: number) => number | undefined,
): LinkingOutcome[] {
  return (problem.linking ?? []).map((link, k) => {
    const [lower, upper] = limitsOf(problem, link);
    const value = valueOf(link, k);
    const [coefficient] = link.kind === 'chance' ? [0] : largestCoefficients(problem, [link.row]);
    const slack =
      link.kind === 'chance' ? 2 * PROBABILITY_ROUNDING : WIDEST_ROW_TOLERANCE * (coefficient + Math.abs(value ?? 0));
    // The presolve of a lone file may have moved constant terms of the row to its sides.
    const [name, stated] = [nameOf(problem, link), problem.presolved?.program];
    const row = stated?.rowNames.indexOf(name) ?? -1;
    const moved =
      !stated || row < 0 ? 0 : lower > -Infinity ? stated.rowLower[row] - lower : stated.rowUpper[row] - upper;
    return {
      name,
      kind: link.kind,
      value: value === undefined ? null : value + moved + 0,
      lower: lower > -Infinity ? lower + moved : null,
      upper: upper < Infinity ? upper + moved : null,
      met: value === undefined ? null : Math.max(lower - value, value - upper) <= slack,
    };
  });
}

function limitsOf(problem: Problem, link: Linking): [lower: number, upper: number] {
  if (link.kind === 'chance') return [link.probability, Infinity];
  if (link.kind === 'shortfall') return [-Infinity, link.limit];
  const { lower, upper } = meanSides(problem, [link.row]);
  return [lower[0], upper[0]];
}

/** The outcomes under an allotment. */
export function outcomesOf(problem: Problem, allotment: Allotment): LinkingOutcome[] {
  const space = new ScenarioSpace(problem);
  const probabilities = space.listProbabilities();
  const mean = (values: Float64Array): number =>
    values.reduce((sum, value, s) => (probabilities[s] > 0 ? sum + probabilities[s] * value : sum), 0);
  const outcomes = outcomesWith(problem, (link, k) => {
    if (link.kind === 'chance') return Math.min(1, mean(allotment[k].map((givenUp) => 1 - givenUp)));
    if (link.kind === 'expectation') return mean(allotment[k]);
    const misses = missesOf(problem, link.row, allotment[k]);
    if (link.kind === 'shortfall') return mean(misses.map((miss) => Math.max(0, miss)));
    const [[lower, upper], { tail }] = [limitsOf(problem, link), findTail(misses, probabilities, link.level)];
    return upper < Infinity ? upper + tail : lower - tail;
  });
  return outcomes.map((outcome, k) => {
    if (outcome.kind !== 'chance') return outcome;
    const numbers = [...allotment[k].keys()].filter((scenario) => allotment[k][scenario] === 1);
    return { ...outcome, givenUp: numbers.map((scenario) => ({ scenario, name: space.name(scenario) })) };
  });
}

/** By how much a row with these values is beyond its nearer side in each scenario. Within its sides, that is negative. */
function missesOf(problem: Problem, row: number, values: Float64Array): Float64Array {
  const cursor = new ScenarioCursor(problem);
  return values.map((value, scenario) => {
    cursor.moveTo(scenario);
    return Math.max(cursor.second.rowLower[row] - value, value - cursor.second.rowUpper[row]);
  });
}

/** The allotment in a point of the lowered problem's equivalent. A scenario whose rows hold anyway is not given up. */
export function allotmentAt(problem: Problem, lowered: Lowered, point: Float64Array): Allotment {
  const { linking = [] } = problem;
  const [cursor, placeOf] = [new ScenarioCursor(problem), placesInEquivalent(lowered.problem)];
  const allotment = linking.map(() => new Float64Array(cursor.space.count));
  const y = new Float64Array(lowered.problem.second.cost.length);
  const termsOf = ({ starts, indices, values }: SparseMatrix, row: number, at: Float64Array): number =>
    sparseDot(indices.subarray(starts[row], starts[row + 1]), values.subarray(starts[row], starts[row + 1]), at, 0);
  const activity = (row: number): number =>
    termsOf(cursor.technology, row, point) + termsOf(cursor.second.matrix, row, y);
  const fails = (row: number): boolean => {
    const value = activity(row);
    return (
      Math.max(cursor.second.rowLower[row] - value, value - cursor.second.rowUpper[row]) > VIOLATION * Math.abs(value)
    );
  };
  for (let scenario = 0; scenario < cursor.space.count; scenario++) {
    cursor.moveTo(scenario);
    const { columns, firstColumn } = placeOf(scenario);
    columns.forEach((column, j) => (y[column] = point[firstColumn + j]));
    linking.forEach((link, k) => {
      allotment[k][scenario] =
        link.kind === 'chance'
          ? Number(y[lowered.columns[k] ?? -1] > 0.5 && rowsOf(link).some(fails))
          : activity(link.row);
    });
    for (const column of columns) y[column] = 0;
  }
  return allotment;
}
