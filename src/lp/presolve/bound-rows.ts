import type { LinearProgram } from '../../model/linear-program.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { pick, pickRows, spread } from '../../sparse/matrix.js';
import type { Postsolve } from './presolve.js';
import { intersect } from './rows.js';

/**
 * Writes rows with one entry as bounds, for a series of programs in which those rows keep their entries while their
 * right-hand sides move. Every result has the same shape, so each solve can start from the basis of the last.
 */
export class BoundRows {
  readonly #singletons: Int32Array;
  readonly #others: Int32Array;

  /** `varies` marks the columns whose entries change, and so cannot be divided by. */
  constructor({ rows, starts, indices, values }: SparseMatrix, varies: Uint8Array) {
    const isBound = (i: number): boolean =>
      starts[i + 1] - starts[i] === 1 && values[starts[i]] !== 0 && !varies[indices[starts[i]]];
    const all = new Int32Array(rows).map((_, i) => i);
    this.#singletons = all.filter(isBound);
    this.#others = all.filter((i) => !isBound(i));
  }

  get count(): number {
    return this.#singletons.length;
  }

  /** The smaller program, or a dual ray of this one if two bounds cross. */
  reduce(program: LinearProgram): { program: LinearProgram; postsolve: Postsolve } | { dualRay: Float64Array } {
    const { rows, starts, indices, values } = program.matrix;
    const others = this.#others;
    const [columnLower, columnUpper] = [program.columnLower.slice(), program.columnUpper.slice()];
    // The row that gives each column its lower bound, and then its upper.
    const sources = new Int32Array(2 * columnLower.length).fill(-1);
    const entryOf = (row: number): number => values[starts[row]];
    for (const row of this.#singletons) {
      const j = indices[starts[row]];
      const entry = entryOf(row);
      const lower = (entry > 0 ? program.rowLower : program.rowUpper)[row] / entry;
      const upper = (entry > 0 ? program.rowUpper : program.rowLower)[row] / entry;
      const shared = intersect([columnLower[j], columnUpper[j]], [lower, upper]);
      if (!shared) {
        const dualRay = new Float64Array(rows);
        const sign = lower > columnUpper[j] ? 1 : -1;
        const opposite = sources[2 * j + Number(sign > 0)];
        dualRay[row] = sign / entry;
        if (opposite >= 0) dualRay[opposite] = -sign / entryOf(opposite);
        return { dualRay };
      }
      // A row wins a tie, since its cut says what happens when the row tightens.
      if (lower >= columnLower[j] && lower > -Infinity) sources[2 * j] = row;
      if (upper <= columnUpper[j] && upper < Infinity) sources[2 * j + 1] = row;
      [columnLower[j], columnUpper[j]] = shared.interval;
    }
    const postsolve: Postsolve = {
      values: (point) => point,
      duals(ofRows, ofColumns) {
        const duals = spread(ofRows, others, rows);
        const reducedCosts = ofColumns.map((cost, j) => {
          const row = sources[2 * j + Number(cost < 0)];
          if (row < 0 || cost === 0) return cost;
          duals[row] = cost / entryOf(row);
          return 0;
        });
        return { duals, reducedCosts };
      },
    };
    const [rowLower, rowUpper] = [pick(program.rowLower, others), pick(program.rowUpper, others)];
    const matrix = pickRows(program.matrix, others);
    return { program: { cost: program.cost, columnLower, columnUpper, rowLower, rowUpper, matrix }, postsolve };
  }
}
