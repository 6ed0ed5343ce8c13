import type { LinearProgram } from '../../model/linear-program.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { transpose } from '../../sparse/matrix.js';
import type { Box } from '../reduced-costs.js';
import { FEASIBILITY } from '../tolerances.js';

/** A bound passes along this many rows. */
const ROUNDS = 4;

/** Narrows integer columns to the room that the other terms of their rows leave. It reads a row only after a change. */
export class Propagator {
  readonly #byColumn: SparseMatrix;
  /** The last box, and the rows that have not been read since it changed. */
  readonly #lower: Float64Array;
  readonly #upper: Float64Array;
  readonly #unread: Uint8Array;

  constructor(private readonly program: LinearProgram) {
    this.#byColumn = transpose(program.matrix);
    this.#lower = program.columnLower.slice();
    this.#upper = program.columnUpper.slice();
    this.#unread = new Uint8Array(program.matrix.rows).fill(1);
  }

  /** Narrows a box in place, and keeps every point that meets the rows within their tolerance. Returns false if none does. */
  narrow({ lower, upper }: Box): boolean {
    const { rowLower, rowUpper } = this.program;
    const unread = this.#unread;
    for (let j = 0; j < lower.length; j++) {
      if (lower[j] !== this.#lower[j] || upper[j] !== this.#upper[j]) this.#move(j, lower[j], upper[j]);
    }
    for (let round = 0; round < ROUNDS && unread.includes(1); round++) {
      for (let i = 0; i < unread.length; i++) {
        if (!unread[i]) continue;
        unread[i] = 0;
        if ((rowUpper[i] < Infinity && !this.#read(i, 1)) || (rowLower[i] > -Infinity && !this.#read(i, -1))) {
          unread[i] = 1;
          return false;
        }
      }
    }
    lower.set(this.#lower);
    upper.set(this.#upper);
    return true;
  }

  #move(column: number, lower: number, upper: number): void {
    const { starts, indices } = this.#byColumn;
    this.#lower[column] = lower;
    this.#upper[column] = upper;
    for (let k = starts[column]; k < starts[column + 1]; k++) this.#unread[indices[k]] = 1;
  }

  /** Reads a row's upper side, or with the sign -1 its lower. Returns false if no point meets it. */
  #read(row: number, sign: 1 | -1): boolean {
    const { matrix, integer, rowLower, rowUpper } = this.program;
    const { starts, indices, values } = matrix;
    const lower = this.#lower;
    const upper = this.#upper;
    let room = sign > 0 ? rowUpper[row] : -rowLower[row];
    let size = Math.abs(room);
    let widest = 0;
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      const entry = sign * values[k];
      if (entry === 0) continue;
      const j = indices[k];
      const term = entry * (entry > 0 ? lower[j] : upper[j]);
      const range = Math.abs(entry) * (upper[j] - lower[j]);
      room -= term;
      // A side that should be zero may be off by rounding, so a column at zero counts as one unit.
      size += Math.abs(term) + Math.abs(entry);
      if (range > widest) widest = range;
    }
    room += 4 * FEASIBILITY * size;
    if (room < 0) return false;
    for (let k = starts[row]; widest > room && k < starts[row + 1]; k++) {
      const j = indices[k];
      const rate = Math.abs(values[k]);
      if (!(rate * (upper[j] - lower[j]) > room && integer?.[j])) continue;
      const steps = Math.floor(room / rate);
      if (sign * values[k] > 0) this.#move(j, lower[j], lower[j] + steps);
      else this.#move(j, upper[j] - steps, upper[j]);
    }
    return true;
  }
}
