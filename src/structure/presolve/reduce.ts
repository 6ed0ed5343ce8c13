// Substitutes defined columns into the costs and the other rows.
import type { NamedProgram } from '../../model/linear-program.js';
import type { ByPart, Copy, Definition } from '../../model/presolved.js';
import { boundsThrough, isCopy } from '../../model/presolved.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { emptyMatrix, entryAt, indicesWhere, pick, pickMarks, pickRows, placesOf } from '../../sparse/matrix.js';
import { SAME_COST } from '../scenarios/weights.js';

/** A program without some definitions, and the rows and columns of the stated one that it keeps, ascending. */
export interface Reduced extends ByPart<Int32Array> {
  readonly program: NamedProgram;
}

/** What is left of two terms that should cancel is the rounding of a file, and would pass for data. */
export function sumOrZero(a: number, b: number): number {
  return Math.abs(a + b) <= SAME_COST * Math.abs(a) ? 0 : a + b;
}

/** The definitions are in the order of `Presolved`. One that stands in a row which is kept has the side 0. */
export function reduce(stated: NamedProgram, definitions: readonly (Definition | Copy)[]): Reduced {
  const [height, width] = [stated.matrix.rows, stated.matrix.columns];
  const [defined, defining] = [new Int32Array(width).fill(-1), new Uint8Array(height)];
  definitions.forEach(({ column, row }, k) => ([defined[column], defining[row]] = [k, 1]));
  const columns = indicesWhere(width, (j) => defined[j] < 0);
  const others = indicesWhere(height, (i) => !defining[i]);
  if (definitions.length === 0) return { program: stated, rows: others, columns };
  const substituted = substitute(stated.matrix, others, definitions, defined);
  const distinct = distinctRows(stated, substituted, others, definitions.filter(isCopy));
  const [rows, places] = [distinct.map((k) => others[k]), placesOf(columns, new Int32Array(width))];
  const matrix = pickRows(substituted, distinct);
  for (let k = 0; k < matrix.indices.length; k++) matrix.indices[k] = places[matrix.indices[k]];
  const { cost, constant } = passCosts(stated, definitions);
  const [lower, upper] = passBounds(stated, definitions.filter(isCopy));
  const program = {
    ...stated,
    constant,
    cost: pick(cost, columns),
    columnLower: pick(lower, columns),
    columnUpper: pick(upper, columns),
    integer: pickMarks(stated.integer, columns),
    columnNames: Array.from(columns, (j) => stated.columnNames[j]),
    rowLower: pick(stated.rowLower, rows),
    rowUpper: pick(stated.rowUpper, rows),
    rowNames: Array.from(rows, (i) => stated.rowNames[i]),
    matrix: { ...matrix, columns: columns.length },
  };
  return { program, rows, columns };
}

function passCosts(stated: NamedProgram, definitions: readonly Definition[]): { cost: Float64Array; constant: number } {
  const { matrix } = stated;
  const cost = stated.cost.slice();
  let { constant } = stated;
  for (const { column, row, side } of definitions) {
    const rate = cost[column] / entryAt(matrix, row, column);
    constant += rate * side;
    for (let k = matrix.starts[row]; k < matrix.starts[row + 1]; k++)
      cost[matrix.indices[k]] = sumOrZero(cost[matrix.indices[k]], -rate * matrix.values[k]);
  }
  return { cost, constant };
}

function passBounds(stated: NamedProgram, copies: readonly Copy[]): Float64Array[] {
  const [lower, upper] = [stated.columnLower.slice(), stated.columnUpper.slice()];
  for (const copy of copies) {
    const [{ original }, [least, most]] = [copy, boundsThrough(stated, copy)];
    lower[original] = Math.max(lower[original], least);
    upper[original] = Math.min(upper[original], most);
    // Scaling must not make the bounds of a fixed column cross.
    if (lower[original] > upper[original] && sumOrZero(lower[original], -upper[original]) === 0)
      lower[original] = upper[original];
  }
  return [lower, upper];
}

/** Some rows of a matrix in the columns that are not defined. `defined` has each column's definition, or -1. */
function substitute(
  matrix: SparseMatrix,
  rows: Int32Array,
  definitions: readonly (Definition | Copy)[],
  defined: Int32Array,
): SparseMatrix {
  const { starts, indices, values } = matrix;
  // A sum's terms move to one other row at most, so the entries never grow in number.
  const result = emptyMatrix(rows.length, matrix.columns, indices.length);
  const [sums, met] = [new Float64Array(matrix.columns), new Int32Array(matrix.columns).fill(-1)];
  let [at, count] = [0, 0];
  const addRow = (row: number, weight: number, except: number): void => {
    for (let k = starts[row]; k < starts[row + 1]; k++) if (indices[k] !== except) add(indices[k], weight * values[k]);
  };
  const add = (column: number, value: number): void => {
    if (defined[column] >= 0) {
      const definition = definitions[defined[column]];
      if (isCopy(definition)) add(definition.original, value * definition.scale);
      else addRow(definition.row, -value / entryAt(matrix, definition.row, column), column);
    } else if (met[column] === at) sums[column] = sumOrZero(sums[column], value);
    else {
      met[column] = at;
      sums[column] = value;
      result.indices[count++] = column;
    }
  };
  for (; at < rows.length; result.starts[++at] = count) {
    addRow(rows[at], 1, -1);
    const [from, to] = [result.starts[at], count];
    let ascending = true;
    for (let k = from + 1; k < to; k++) ascending &&= result.indices[k - 1] < result.indices[k];
    if (!ascending) result.indices.subarray(from, to).sort();
    count = from;
    for (let k = from; k < to; k++) {
      if (sums[result.indices[k]] === 0) continue;
      result.values[count] = sums[result.indices[k]];
      result.indices[count++] = result.indices[k];
    }
  }
  return result;
}

/** The places of those `rows` that say something new. Each copy of a first stage repeats its rows, and spare ties are empty. */
function distinctRows(
  stated: NamedProgram,
  matrix: SparseMatrix,
  rows: Int32Array,
  copies: readonly Copy[],
): Int32Array {
  const { starts, indices, values } = matrix;
  const [copied, seen] = [new Uint8Array(matrix.columns), new Set<string>()];
  for (const { original } of copies) copied[original] = 1;
  return indicesWhere(rows.length, (i) => {
    for (let k = starts[i]; k < starts[i + 1]; k++) if (!copied[indices[k]]) return true;
    const [from, to, lower, upper] = [starts[i], starts[i + 1], stated.rowLower[rows[i]], stated.rowUpper[rows[i]]];
    if (from === to) return lower > 0 || upper < 0;
    const key = [lower, upper, indices.subarray(from, to).join(), values.subarray(from, to).join()].join();
    return seen.size < seen.add(key).size;
  });
}
