/* A problem whose second stage keeps only some of its rows and columns. */
import { pickRows } from '../../sparse/matrix.js';
import type { LinearProgram } from '../linear-program.js';
import type { DiscreteFactor, Problem, Target } from '../problem.js';

/** A target under the new numbers of the second stage's rows and columns. */
export function moveTarget({ kind, row, column }: Target, rowPlace: Int32Array, columnPlace: Int32Array): Target {
  return {
    kind,
    row: row < 0 ? row : rowPlace[row],
    column: column < 0 || kind === 'technology' ? column : columnPlace[column],
  };
}

/** The problem with `program` as its second stage, whose rows and columns had the given numbers. It is only for solving. */
export function withSecondStage(
  { name, sense, constant, first, second, technology }: Problem,
  program: LinearProgram,
  rows: Int32Array,
  columns: Int32Array,
  factors: readonly DiscreteFactor[],
): Problem {
  const rowNames = Array.from(rows, (i) => second.rowNames[i]);
  const columnNames = Array.from(columns, (j) => second.columnNames[j]);
  const own = factors.map((factor) => ({ ...factor, shapes: undefined }));
  const stage = { ...program, rowNames, columnNames };
  return { name, sense, constant, first, second: stage, technology: pickRows(technology, rows), factors: own };
}
