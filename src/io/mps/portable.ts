import { shorten } from '../../base/messages.js';
import type { Stage } from '../../model/linear-program.js';
import { CARRIER } from '../../model/parameters.js';
import { rowsOf } from '../../model/linking/rows.js';
import type { Factor, Linking, Problem, Target } from '../../model/problem.js';
import { refuseLinking } from '../../model/validation/linking.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { entryAt, findEntry, transpose } from '../../sparse/matrix.js';
import { Triplets } from '../../sparse/triplets.js';
import { MAX_NAME_LENGTH } from '../limits.js';
import { uniqueNamer } from '../../base/unique.js';

/** A name as one field of free format, which no reader takes for a comment or a header. */
export function portableName(name: string): string {
  // eslint-disable-next-line no-control-regex -- control characters separate fields, and UTF-8 has no lone surrogate
  const word = shorten(name, MAX_NAME_LENGTH).replace(/[\s\x00-\x1f\u2212\p{Surrogate}]/gu, '_');
  return word.replace(/^(?=[$*#]|(PERIODS|'?MARKER'?)$|$)/i, '_');
}

/**
 * The same problem in a form that MPS can state: its names are single words and unique across the stages, and a row
 * whose sides cross or move apart is two rows. Each kind of change adds a line to `warnings`.
 */
export function portableProblem(problem: Problem, warnings: string[]): Problem {
  const split = splitRows(problem, warnings);
  const [columnNames, rowNames] = (['columnNames', 'rowNames'] as const).map((key) => {
    const given = [...split.first[key], ...split.second[key]];
    const unchanged = new Set(given.filter((name) => portableName(name) === name));
    const unique = uniqueNamer(unchanged);
    const names = given.map((name) => (unchanged.delete(name) ? name : unique(portableName(name))));
    const changed = given.flatMap((name, k) =>
      name === names[k] || name === CARRIER ? [] : [`"${name}" is now ${names[k]}`],
    );
    if (changed.length > 0) warnings.push(`MPS needs names that are unique single words, so ${summarize(changed)}.`);
    return [names.slice(0, split.first[key].length), names.slice(split.first[key].length)];
  });
  const [first, second] = [split.first, split.second].map((stage, k) => ({
    ...stage,
    columnNames: columnNames[k],
    rowNames: rowNames[k],
  }));
  return { ...split, name: portableName(problem.name || 'model'), first, second };
}

function summarize(items: readonly string[]): string {
  return items.length === 1 ? items[0] : `${items[0]} (and ${items.length - 1} more)`;
}

/** Whether two targets of a factor always lie `width` apart, up to the rounding of adding it. */
function moveTogether(factor: Factor, lower: number, upper: number, width: number): boolean {
  const apart = (low: number, high: number): boolean =>
    Number.isFinite(high - low) &&
    Math.abs(high - low - width) <= 4 * Number.EPSILON * Math.max(Math.abs(low), Math.abs(high));
  if (factor.kind === 'simulated') return false;
  if (factor.kind === 'continuous') {
    const { offsets, weights, distributions } = factor;
    return (
      apart(offsets[lower], offsets[upper]) &&
      distributions.every((_, k) => entryAt(weights, lower, k) === entryAt(weights, upper, k))
    );
  }
  const { outcomes } = factor;
  return factor.probabilities.every((_, outcome) => {
    const [low, high] = [findEntry(outcomes, outcome, lower), findEntry(outcomes, outcome, upper)];
    return low < 0 || high < 0 ? low === high : apart(outcomes.values[low], outcomes.values[high]);
  });
}

/** The second-stage rows with two sides that are not one right-hand side and a fixed range. */
function unevenRows({ second: { rowLower, rowUpper }, factors }: Problem): Set<number> {
  const sides = new Map<number, Partial<Record<'rowLower' | 'rowUpper', { factor: Factor; index: number }>>>();
  for (const factor of factors) {
    factor.targets.forEach(({ kind, row }, index) => {
      if (kind === 'rowLower' || kind === 'rowUpper') sides.set(row, { ...sides.get(row), [kind]: { factor, index } });
    });
  }
  const uneven = new Set<number>();
  for (const [row, { rowLower: lower, rowUpper: upper }] of sides) {
    if ((!lower && rowLower[row] === -Infinity) || (!upper && rowUpper[row] === Infinity)) continue;
    const width = rowUpper[row] - rowLower[row];
    if (!lower || lower.factor !== upper?.factor || !moveTogether(lower.factor, lower.index, upper.index, width))
      uneven.add(row);
  }
  return uneven;
}

/** A matrix with copies of some of its rows below it. */
function repeatRows(matrix: SparseMatrix, rows: readonly number[]): SparseMatrix {
  const entries = new Triplets();
  entries.addBlock(matrix, 0, 0);
  rows.forEach((row, copy) => {
    for (let k = matrix.starts[row]; k < matrix.starts[row + 1]; k++)
      entries.add(matrix.rows + copy, matrix.indices[k], matrix.values[k]);
  });
  return entries.toMatrix(matrix.rows + rows.length, matrix.columns);
}

/** Each of `rows` keeps its lower side, and a copy of it at the end takes the upper. */
function splitStage(stage: Stage, rows: readonly number[]): Stage {
  const rowUpper = Float64Array.from([...stage.rowUpper, ...rows.map((row) => stage.rowUpper[row])]);
  for (const row of rows) rowUpper[row] = Infinity;
  return {
    ...stage,
    rowNames: [...stage.rowNames, ...rows.map((row) => `${stage.rowNames[row]}.upper`)],
    rowLower: Float64Array.from([...stage.rowLower, ...rows.map(() => -Infinity)]),
    rowUpper,
    matrix: repeatRows(stage.matrix, rows),
  };
}

function splitFactor(factor: Factor, copies: ReadonlyMap<number, number>): Factor {
  const moved = (target: Target): Target => ({ ...target, row: copies.get(target.row) ?? target.row });
  const repeated = factor.targets.flatMap(({ row, column }, index) => (column >= 0 && copies.has(row) ? [index] : []));
  const targets = [
    ...factor.targets.map((target) => (target.kind === 'rowUpper' ? moved(target) : target)),
    ...repeated.map((index) => moved(factor.targets[index])),
  ];
  if (factor.kind === 'simulated') return factor;
  if (factor.kind === 'discrete')
    return { ...factor, targets, outcomes: transpose(repeatRows(transpose(factor.outcomes), repeated)) };
  const offsets = Float64Array.from([...factor.offsets, ...repeated.map((index) => factor.offsets[index])]);
  return { ...factor, targets, offsets, weights: repeatRows(factor.weights, repeated) };
}

function splitRows(problem: Problem, warnings: string[]): Problem {
  const { first, second } = problem;
  const crossed = ({ rowLower, rowUpper }: Stage): number[] =>
    [...rowLower.keys()].filter((row) => rowLower[row] > rowUpper[row]);
  const [firstRows, secondRows] = [crossed(first), [...new Set([...crossed(second), ...unevenRows(problem)])]];
  const names = [...firstRows.map((row) => first.rowNames[row]), ...secondRows.map((row) => second.rowNames[row])];
  if (names.length === 0) return problem;
  warnings.push(`MPS has no row whose limits cross or move apart, so ${summarize(names)} is written as two rows.`);
  const copies = new Map(secondRows.map((row, copy) => [row, second.rowNames.length + copy]));
  return {
    ...problem,
    first: splitStage(first, firstRows),
    second: splitStage(second, secondRows),
    technology: repeatRows(problem.technology, secondRows),
    factors: problem.factors.map((factor) => splitFactor(factor, copies)),
    linking: problem.linking?.flatMap((link) => splitLink(problem, link, copies)),
  };
}

/** The two misses of a row count together in its shortfall, so that cannot be stated of its halves. */
function splitLink(problem: Problem, link: Linking, copies: ReadonlyMap<number, number>): Linking[] {
  const added = rowsOf(link).flatMap((row) => copies.get(row) ?? []);
  if (link.kind === 'chance') return [{ ...link, rows: [...link.rows, ...added] }];
  if (link.kind !== 'expectation' && added.length > 0)
    refuseLinking(problem, 'SMPS, which must write a row whose limits move apart as two,', 'Write JSON.', [link]);
  return [link, ...added.map((row) => ({ ...link, row }))];
}
