import type { LinearProgram } from '../../model/linear-program.js';
import { withWholeBounds } from '../../model/linear-program.js';
import { components } from '../../sparse/components.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { concatenate, pick } from '../../sparse/matrix.js';
import { Triplets } from '../../sparse/triplets.js';
import type { Tenders } from './tenders.js';
import { findTenders } from './tenders.js';

/** No tolerance on a row is as wide as this share of its side. */
const NEARLY_WHOLE = 1e-6;

/** A part of one scenario that shares no row or column with the rest. Its costs are weighted by the scenario's probability. */
export interface Piece {
  /** Its first columns are copies of `tenders`, with no cost and no bounds. The rest are the equivalent's `columns`. */
  readonly program: LinearProgram & { readonly integer: Uint8Array };
  readonly tenders: Int32Array;
  readonly columns: Int32Array;
  /** For each copy: 1 if raising it only loosens rows, -1 if lowering it does, and otherwise 0. */
  readonly loosening: Int8Array;
  /** The equivalent's row behind each of its own. */
  readonly rows: Int32Array;
  /** Where its copies start, in a vector over those of all pieces. */
  readonly offset: number;
}

/** An equivalent as a first stage and the pieces that hang on it. */
export interface Pieces {
  readonly equivalent: LinearProgram;
  /** The first stage's own `decisions` columns, then one for each tender that is a sum, with an equation that defines it. */
  readonly first: LinearProgram & { readonly integer: Uint8Array };
  readonly decisions: number;
  readonly sums: Tenders['sums'];
  readonly pieces: readonly Piece[];
  readonly copies: number;
}

/** Splits a program whose first `decisions` columns are its first stage. */
export function splitIntoPieces(equivalent: LinearProgram, decisions: number): Pieces {
  const { matrix, rowLower, rowUpper } = equivalent;
  const [columnLower, columnUpper] = [equivalent.columnLower.slice(), equivalent.columnUpper.slice()];
  const [technology, recourse] = [new Triplets(), new Triplets()];
  const firstRows: number[] = [];
  const laterRows: number[] = [];
  for (let i = 0; i < matrix.rows; i++) {
    if (rowLower[i] === -Infinity && rowUpper[i] === Infinity) continue;
    const entries: number[] = [];
    for (let k = matrix.starts[i]; k < matrix.starts[i + 1]; k++) if (matrix.values[k] !== 0) entries.push(k);
    if (entries.every((k) => matrix.indices[k] < decisions)) firstRows.push(i);
    else if (entries.length > 1 || !becomesBound(equivalent, i, entries[0], columnLower, columnUpper)) {
      laterRows.push(i);
      for (const k of entries)
        (matrix.indices[k] < decisions ? technology : recourse).add(i, matrix.indices[k], matrix.values[k]);
    }
  }
  const tenders = findTenders(technology.toMatrix(matrix.rows, decisions));
  const first = withSums(equivalent, decisions, Int32Array.from(firstRows), tenders.sums);
  const own = recourse.toMatrix(matrix.rows, matrix.columns);
  const { ofRow, ofColumn } = components(own);
  const members = new Map<number, { rows: number[]; columns: number[] }>();
  for (let j = decisions; j < matrix.columns; j++) {
    if (!members.has(ofColumn[j])) members.set(ofColumn[j], { rows: [], columns: [] });
    members.get(ofColumn[j])?.columns.push(j);
  }
  for (const i of laterRows) members.get(ofRow[i])?.rows.push(i);
  const later = withWholeBounds({ ...equivalent, columnLower, columnUpper, matrix: own });
  let copies = 0;
  const pieces = Array.from(members.values(), ({ rows, columns }) => {
    const piece = makePiece(later, tenders.matrix, first.integer, Int32Array.from(rows), Int32Array.from(columns));
    copies += piece.tenders.length;
    return { ...piece, offset: copies - piece.tenders.length };
  });
  return { equivalent, first, decisions, sums: tenders.sums, pieces, copies };
}

/**
 * Makes a bound of a row with one entry, unless dividing by it would round, or the bounds would cross. Nor if an integer
 * column would lose a value that misses the row by rounding alone: a row has a tolerance, and a bound has none.
 */
function becomesBound(
  { matrix, rowLower, rowUpper, integer }: LinearProgram,
  row: number,
  entry: number,
  lower: Float64Array,
  upper: Float64Array,
): boolean {
  const [column, value] = [matrix.indices[entry], matrix.values[entry]];
  const [from, to] = value > 0 ? [rowLower[row], rowUpper[row]] : [-rowUpper[row], -rowLower[row]];
  const [least, most] = [Math.max(lower[column], from), Math.min(upper[column], to)];
  if (Math.abs(value) !== 1 || least > most) return false;
  if (integer?.[column] && (isJustAboveWhole(from) || isJustAboveWhole(-to))) return false;
  [lower[column], upper[column]] = [least, most];
  return true;
}

function isJustAboveWhole(side: number): boolean {
  const fraction = side - Math.floor(side);
  return fraction > 0 && fraction < NEARLY_WHOLE * Math.max(1, Math.abs(side));
}

function withSums(program: LinearProgram, decisions: number, rows: Int32Array, sums: SparseMatrix): Pieces['first'] {
  const { matrix } = program;
  const entries = new Triplets();
  rows.forEach((i, place) => {
    for (let k = matrix.starts[i]; k < matrix.starts[i + 1]; k++)
      if (matrix.indices[k] < decisions) entries.add(place, matrix.indices[k], matrix.values[k]);
  });
  entries.addBlock(sums, rows.length, 0);
  const integer = new Uint8Array(decisions + sums.rows);
  if (program.integer) integer.set(program.integer.subarray(0, decisions));
  for (let t = 0; t < sums.rows; t++) {
    entries.add(rows.length + t, decisions + t, -1);
    const [from, to] = [sums.starts[t], sums.starts[t + 1]];
    const whole = sums.indices.subarray(from, to).every((j) => integer[j]);
    integer[decisions + t] = Number(whole && sums.values.subarray(from, to).every(Number.isInteger));
  }
  const extend = (values: Float64Array, added: number): Float64Array =>
    concatenate(values, new Float64Array(sums.rows).fill(added));
  return withWholeBounds({
    cost: extend(program.cost.subarray(0, decisions), 0),
    columnLower: extend(program.columnLower.subarray(0, decisions), -Infinity),
    columnUpper: extend(program.columnUpper.subarray(0, decisions), Infinity),
    rowLower: extend(pick(program.rowLower, rows), 0),
    rowUpper: extend(pick(program.rowUpper, rows), 0),
    matrix: entries.toMatrix(rows.length + sums.rows, integer.length),
    integer,
  });
}

function makePiece(
  later: LinearProgram,
  links: SparseMatrix,
  wholeTenders: Uint8Array,
  rows: Int32Array,
  columns: Int32Array,
): Omit<Piece, 'offset'> {
  const used = new Set<number>();
  for (const i of rows) for (let k = links.starts[i]; k < links.starts[i + 1]; k++) used.add(links.indices[k]);
  const tenders = Int32Array.from(used).sort();
  const [copyOf, placeOf] = [tenders, columns].map((list) => new Map(Array.from(list, (item, place) => [item, place])));
  const [rises, falls] = [0, 1].map(() => new Int8Array(tenders.length).fill(1));
  const entries = new Triplets();
  rows.forEach((i, row) => {
    for (let k = links.starts[i]; k < links.starts[i + 1]; k++) {
      const [copy, value] = [copyOf.get(links.indices[k]) ?? 0, links.values[k]];
      entries.add(row, copy, value);
      if (later.rowUpper[i] < Infinity) (value > 0 ? rises : falls)[copy] = 0;
      if (later.rowLower[i] > -Infinity) (value > 0 ? falls : rises)[copy] = 0;
    }
    const { starts, indices, values } = later.matrix;
    for (let k = starts[i]; k < starts[i + 1]; k++)
      entries.add(row, tenders.length + (placeOf.get(indices[k]) ?? 0), values[k]);
  });
  const afterCopies = (values: Float64Array, ofCopies: number): Float64Array =>
    concatenate(new Float64Array(tenders.length).fill(ofCopies), pick(values, columns));
  const integer = new Uint8Array(tenders.length + columns.length).map((_, j) =>
    j < tenders.length ? wholeTenders[tenders[j]] : (later.integer?.[columns[j - tenders.length]] ?? 0),
  );
  const program = {
    cost: afterCopies(later.cost, 0),
    columnLower: afterCopies(later.columnLower, -Infinity),
    columnUpper: afterCopies(later.columnUpper, Infinity),
    rowLower: pick(later.rowLower, rows),
    rowUpper: pick(later.rowUpper, rows),
    matrix: entries.toMatrix(rows.length, integer.length),
    integer,
  };
  return { program, tenders, columns, rows, loosening: rises.map((rise, copy) => rise - falls[copy]) };
}
