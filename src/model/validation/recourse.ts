import { refuse } from '../../base/errors.js';
import type { Stage } from '../linear-program.js';
import type { Problem } from '../problem.js';

/** Throws unless a problem's recourse function, if it has one, fits its stages. */
export function checkRecourseFunction({ recourse, recourseBound, first, second }: Problem): void {
  if (recourse === undefined) return;
  if (typeof recourse !== 'function') refuse('recourse must be a function.');
  if (second.columnNames.length > 0 || second.rowLower.some((side, row) => side !== second.rowUpper[row])) {
    refuse('With a recourse function, the second stage has no columns, and each row is an equation for a parameter.');
  }
  const other = recourseBound === undefined ? undefined : findNonBinary(first);
  if (other !== undefined) refuse(`binaryRecourse needs a binary first stage, and ${other} is not binary.`);
}

/** The name of a column that can be something other than 0 or 1. */
export function findNonBinary({ columnNames, integer, columnLower, columnUpper }: Stage): string | undefined {
  return columnNames.find((_, j) => !integer?.[j] || columnLower[j] <= -1 || columnUpper[j] >= 2);
}
