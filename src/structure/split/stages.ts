import { InputError } from '../../base/errors.js';
import type { NamedProgram, Stage } from '../../model/linear-program.js';
import { restrict } from '../../model/templates/padding.js';
import { indicesWhere } from '../../sparse/matrix.js';
import { withoutZeros } from './components.js';

/** Pyomo states an objective constant as the cost of this column, which bounds or this row fix at 1. */
const [PYOMO_COLUMN, PYOMO_ROW] = ['ONE_VAR_CONSTANT', 'c_e_ONE_VAR_CONSTANT'];

/** A program without what its writer put in: stored zeros, and a column that stands for the objective constant. */
export function asStated(read: NamedProgram): NamedProgram {
  const program = withoutZeros(read);
  const { columnNames, rowNames, columnLower, columnUpper, rowLower, rowUpper, matrix, quadratic } = program;
  const column = columnNames.indexOf(PYOMO_COLUMN);
  if (column < 0 || quadratic?.indices.includes(column)) return program;
  const row = rowNames.indexOf(PYOMO_ROW);
  const [entry, last] = [matrix.indices.indexOf(column), matrix.indices.lastIndexOf(column)];
  const fixed =
    row < 0
      ? entry < 0 && columnLower[column] === 1 && columnUpper[column] === 1
      : matrix.starts[row] === entry &&
        matrix.starts[row + 1] === last + 1 &&
        entry === last &&
        [matrix.values[entry], rowLower[row], rowUpper[row]].every((value) => value === 1) &&
        columnLower[column] <= 1 &&
        columnUpper[column] >= 1;
  if (!fixed) return program;
  const rest = restrict(program, {
    rows: indicesWhere(rowNames.length, (i) => i !== row),
    columns: indicesWhere(columnNames.length, (j) => j !== column),
  });
  return { ...program, ...rest, constant: program.constant + program.cost[column] };
}

/** Throws if a quadratic term has a column in each stage. */
export function checkProducts(
  { quadratic, columnNames }: Stage,
  isFirst: (column: number) => boolean,
  file: string,
): void {
  for (let j = 0; quadratic && j < quadratic.rows; j++) {
    if (!isFirst(j)) continue;
    const { starts, indices, values } = quadratic;
    const other = indices
      .subarray(starts[j], starts[j + 1])
      .find((k, at) => !isFirst(k) && values[starts[j] + at] !== 0);
    if (other === undefined) continue;
    throw new InputError(
      `The quadratic term of ${columnNames[j]} and ${columnNames[other]} joins the two stages. ` +
        'Copy the first into a second-stage column with an equation, and use the copy.',
      { file },
    );
  }
}
