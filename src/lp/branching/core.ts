import type { LinearProgram } from '../../model/linear-program.js';
import { indicesWhere, leastActivity, pick, pickMarks, pickRows, transpose } from '../../sparse/matrix.js';
import type { Box } from '../reduced-costs.js';

/** A search starts again on the columns that may still be nonzero, once they are at most this share. */
const CORE_SHARE = 0.7;

/** A program on some of the given one's columns. The others are zero in every point that is worth finding. */
export interface Core {
  readonly program: LinearProgram;
  readonly columns: Int32Array;
}

/**
 * Drops the columns that a box fixes at zero, if there are enough, and the rows that every point in the box meets or none can
 * change. Points are still checked on the whole program. Dropping zeros changes no side, so it adds no rounding error.
 */
export function shrink({ program, columns }: Core, { lower, upper }: Box): Core | undefined {
  const { matrix, rowLower, rowUpper } = program;
  const kept = indicesWhere(columns.length, (j) => lower[j] !== 0 || upper[j] !== 0);
  if (program.quadratic || kept.length > CORE_SHARE * columns.length) return undefined;
  const rows = indicesWhere(rowLower.length, (i) => {
    const [least, most] = [leastActivity(matrix, i, 1, lower, upper), -leastActivity(matrix, i, -1, lower, upper)];
    return least < most && (least < rowLower[i] || most > rowUpper[i]);
  });
  return {
    columns: kept.map((j) => columns[j]),
    program: {
      cost: pick(program.cost, kept),
      columnLower: pick(lower, kept),
      columnUpper: pick(upper, kept),
      integer: pickMarks(program.integer, kept),
      rowLower: pick(rowLower, rows),
      rowUpper: pick(rowUpper, rows),
      matrix: transpose(pickRows(transpose(pickRows(matrix, rows)), kept)),
    },
  };
}
