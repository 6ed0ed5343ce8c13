import type { Basis, LpBackend, LpLimits, LpStructure } from '../../lp/backend.js';
import type { Box } from '../../lp/reduced-costs.js';
import type { Estimate } from '../../lp/verification/verified-lp.js';
import { VerifiedLp } from '../../lp/verification/verified-lp.js';
import type { VerifiedSolution } from '../../lp/verification/verifier.js';
import type { LinearProgram } from '../../model/linear-program.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { concatenate, indicesWhere, leastActivity, pick } from '../../sparse/matrix.js';
import { AT_LOWER, BASIC } from './basis.js';

/**
 * The fixed terms of a row are summed in two columns that are fixed at 1, the positive terms in one and the negative in the
 * other. Moved to the row's sides they could cancel, and the row would then be held to a far finer tolerance than before.
 */
const CONSTANTS = 2;

/** What a master asks of its linear program. */
export type MasterLp = Pick<VerifiedLp, keyof RestrictedLp>;

/**
 * A program within a box. The backend sees neither the columns that the box fixes, nor those of the given rows that hold all over
 * the box. Edits and answers are in terms of the whole program. Bounds must stay within the box, only added rows may be deleted,
 * and the reduced cost of a fixed column reads as zero.
 */
export class RestrictedLp {
  readonly #lp: VerifiedLp;
  /** The value of each fixed column, and zero for the others. */
  readonly #fixed: Float64Array;
  /** For each column, its place in the backend's program, or -1. */
  readonly #places: Int32Array;
  readonly #keptColumns: Int32Array;
  readonly #keptRows: Int32Array;
  readonly #givenRows: number;

  /** The box may leave out the program's last columns. */
  constructor(backend: LpBackend, program: LinearProgram, structure: LpStructure, box: Box) {
    const { cost, matrix, rowLower, rowUpper } = program;
    const isFixed = (j: number): boolean => j < box.lower.length && box.lower[j] === box.upper[j];
    const canBind = (i: number): boolean =>
      !(leastActivity(matrix, i, 1, box.lower, box.upper) >= rowLower[i]) ||
      !(leastActivity(matrix, i, -1, box.lower, box.upper) >= -rowUpper[i]);
    const columns = (this.#keptColumns = indicesWhere(cost.length, (j) => !isFixed(j)));
    const rows = (this.#keptRows = indicesWhere(rowLower.length, canBind));
    this.#givenRows = matrix.rows;
    this.#fixed = cost.map((_, j) => (isFixed(j) ? box.lower[j] : 0));
    this.#places = new Int32Array(cost.length).fill(-1);
    columns.forEach((j, k) => (this.#places[j] = CONSTANTS + k));

    const [constantCosts, ones] = [new Float64Array(CONSTANTS), new Float64Array(CONSTANTS).fill(1)];
    this.#fixed.forEach((value, j) => (constantCosts[Number(cost[j] * value < 0)] += cost[j] * value));
    const restricted = {
      cost: concatenate(constantCosts, pick(cost, columns)),
      columnLower: concatenate(ones, pick(program.columnLower, columns)),
      columnUpper: concatenate(ones, pick(program.columnUpper, columns)),
      rowLower: pick(rowLower, rows),
      rowUpper: pick(rowUpper, rows),
      matrix: this.#restrict(matrix, rows),
    };
    this.#lp = new VerifiedLp(backend, restricted, structure);
  }

  setColumnBounds(columns: Int32Array, lower: Float64Array, upper: Float64Array): void {
    const [places, kept] = [new Int32Array(columns.length), new Int32Array(columns.length)];
    let count = 0;
    for (let k = 0; k < columns.length; k++) {
      places[count] = this.#places[columns[k]];
      if (places[count] >= 0) kept[count++] = k;
    }
    const chosen = kept.subarray(0, count);
    this.#lp.setColumnBounds(places.subarray(0, count), pick(lower, chosen), pick(upper, chosen));
  }

  addRows(matrix: SparseMatrix, lower: Float64Array, upper: Float64Array): void {
    this.#lp.addRows(this.#restrict(matrix, Int32Array.from(lower.keys())), lower, upper);
  }

  deleteRows(rows: Int32Array): void {
    this.#lp.deleteRows(rows.map((row) => row - this.#givenRows + this.#keptRows.length));
  }

  getBasis(): Basis | undefined {
    const basis = this.#lp.getBasis();
    if (!basis) return undefined;
    const [columns, firstRow] = [this.#places.length, CONSTANTS + this.#keptColumns.length];
    const added = basis.subarray(firstRow + this.#keptRows.length);
    const whole = new Uint8Array(columns + this.#givenRows + added.length).fill(BASIC).fill(AT_LOWER, 0, columns);
    this.#keptColumns.forEach((j, k) => (whole[j] = basis[CONSTANTS + k]));
    this.#keptRows.forEach((i, k) => (whole[columns + i] = basis[firstRow + k]));
    whole.set(added, columns + this.#givenRows);
    return whole;
  }

  /** A basis from outside the box may have too few or too many basic variables within it. The backend mends that. */
  setBasis(whole: Basis): void {
    const [columns, firstRow] = [this.#places.length, CONSTANTS + this.#keptColumns.length];
    const added = whole.subarray(columns + this.#givenRows);
    const basis = new Uint8Array(firstRow + this.#keptRows.length + added.length).fill(AT_LOWER, 0, CONSTANTS);
    this.#keptColumns.forEach((j, k) => (basis[CONSTANTS + k] = whole[j]));
    this.#keptRows.forEach((i, k) => (basis[firstRow + k] = whole[columns + i]));
    basis.set(added, firstRow + this.#keptRows.length);
    this.#lp.setBasis(basis);
  }

  async solve(limits?: LpLimits): Promise<VerifiedSolution> {
    const solution = await this.#lp.solve(limits);
    if (solution.status === 'stopped' || solution.status === 'failed') return { ...solution, values: undefined };
    if (solution.status === 'infeasible')
      return {
        ...solution,
        dualRay: this.#byRow(solution.dualRay),
        reducedCosts: this.#byColumn(solution.reducedCosts),
      };
    const values = this.#byColumn(solution.values, this.#fixed.slice());
    return solution.status === 'unbounded'
      ? { ...solution, values, primalRay: this.#byColumn(solution.primalRay) }
      : {
          ...solution,
          values,
          duals: this.#byRow(solution.duals),
          reducedCosts: this.#byColumn(solution.reducedCosts),
        };
  }

  estimate(limits: LpLimits): Promise<Estimate> {
    return this.#lp.estimate(limits);
  }

  dispose(): void {
    this.#lp.dispose();
  }

  #byColumn(own: Float64Array, whole = new Float64Array(this.#places.length)): Float64Array {
    const columns = this.#keptColumns;
    for (let k = 0; k < columns.length; k++) whole[columns[k]] = own[CONSTANTS + k];
    return whole;
  }

  #byRow(own: Float64Array): Float64Array {
    const rows = this.#keptRows;
    const whole = new Float64Array(this.#givenRows + own.length - rows.length);
    for (let k = 0; k < rows.length; k++) whole[rows[k]] = own[k];
    whole.set(own.subarray(rows.length), this.#givenRows);
    return whole;
  }

  /** Some rows of a matrix, in the backend's columns. */
  #restrict(matrix: SparseMatrix, rows: Int32Array): SparseMatrix {
    const [fixed, places] = [this.#fixed, this.#places];
    const room = matrix.starts[matrix.rows] + CONSTANTS * rows.length;
    const [starts, indices, values] = [new Int32Array(rows.length + 1), new Int32Array(room), new Float64Array(room)];
    let next = 0;
    rows.forEach((row, place) => {
      const [from, to] = [matrix.starts[row], matrix.starts[row + 1]];
      const constants = [0, 0];
      for (let k = from; k < to; k++) {
        const term = matrix.values[k] * fixed[matrix.indices[k]];
        constants[Number(term < 0)] += term;
      }
      constants.forEach((constant, column) => {
        if (constant !== 0) [indices[next], values[next++]] = [column, constant];
      });
      for (let k = from; k < to; k++) {
        const column = places[matrix.indices[k]];
        if (column < 0) continue;
        indices[next] = column;
        values[next++] = matrix.values[k];
      }
      starts[place + 1] = next;
    });
    const shape = { rows: rows.length, columns: CONSTANTS + this.#keptColumns.length };
    return { ...shape, starts, indices: indices.subarray(0, next), values: values.subarray(0, next) };
  }
}
