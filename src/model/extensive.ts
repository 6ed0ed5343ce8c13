import { Triplets } from '../sparse/triplets.js';
import { InputError } from './errors.js';
import type { LinearProgram } from './linear-program.js';
import { hasIntegers } from './linear-program.js';
import type { Problem } from './problem.js';
import { ScenarioCursor } from './scenarios.js';

/** Building takes about 40 bytes an entry, so this keeps it within a few gigabytes. */
const MAX_ENTRIES = 100_000_000;

/**
 * The deterministic equivalent: the first stage's columns and rows, then those of each scenario in turn.
 * Its costs keep the problem's sense, and leave out its constant.
 */
export function deterministicEquivalent(problem: Problem): LinearProgram {
  if (problem.recourse)
    throw new InputError('A recourse function has no deterministic equivalent. Use --method lshaped.');
  const { first } = problem;
  const cursor = new ScenarioCursor(problem);
  const { space, second, technology } = cursor;
  const columns = first.cost.length + space.count * second.cost.length;
  const rows = first.rowLower.length + space.count * second.rowLower.length;
  const size = rows + columns + space.count * (second.matrix.values.length + technology.values.length);
  if (size > MAX_ENTRIES) {
    throw new InputError(
      `The deterministic equivalent would have ${size} rows, columns and entries, and the limit is ${MAX_ENTRIES}. ` +
        'Use --method lshaped, or fewer scenarios with --sample N.',
    );
  }

  const [cost, columnLower, columnUpper] = [0, 1, 2].map(() => new Float64Array(columns));
  const [rowLower, rowUpper] = [0, 1].map(() => new Float64Array(rows));
  const integer = new Uint8Array(columns);
  const entries = new Triplets();
  const quadratic = new Triplets();
  const place = (stage: LinearProgram, row: number, column: number, weight: number): void => {
    for (let j = 0; j < stage.cost.length; j++) cost[column + j] = weight * stage.cost[j];
    columnLower.set(stage.columnLower, column);
    columnUpper.set(stage.columnUpper, column);
    rowLower.set(stage.rowLower, row);
    rowUpper.set(stage.rowUpper, row);
    entries.addBlock(stage.matrix, row, column);
    if (stage.integer) integer.set(stage.integer, column);
    if (stage.quadratic) quadratic.addBlock(stage.quadratic, column, column, weight);
  };

  place(first, 0, 0, 1);
  for (let scenario = 0; scenario < space.count; scenario++) {
    cursor.moveTo(scenario);
    const row = first.rowLower.length + scenario * second.rowLower.length;
    place(second, row, first.cost.length + scenario * second.cost.length, space.probability(scenario));
    entries.addBlock(technology, row, 0);
  }
  return {
    cost,
    columnLower,
    columnUpper,
    rowLower,
    rowUpper,
    matrix: entries.toMatrix(rows, columns),
    integer: hasIntegers(first) || hasIntegers(second) ? integer : undefined,
    quadratic: (first.quadratic ?? second.quadratic) && quadratic.toMatrix(columns, columns),
  };
}
