import type { LinearProgram } from '../../model/linear-program.js';
import { multiply, subtract } from '../../sparse/matrix.js';

/**
 * A point from which a master measures its columns, as in iterative refinement. An LP may miss a row by a share of its
 * terms, and a penalty's cut is a small difference of huge ones, so an optimum can pass a cut by more than the gap. In
 * steps from a point nearby, the terms are only as large as the steps.
 */
export class Centre {
  /** The first stage in steps. */
  readonly first: LinearProgram;
  #box: readonly [lower: Float64Array, upper: Float64Array];

  constructor(
    first: LinearProgram,
    readonly x: Float64Array,
  ) {
    this.#box = [first.columnLower, first.columnUpper];
    const [columnLower, columnUpper] = this.confine(...this.#box);
    const activities = multiply(first.matrix, x);
    const [rowLower, rowUpper] = [subtract(first.rowLower, activities), subtract(first.rowUpper, activities)];
    this.first = { ...first, columnLower, columnUpper, rowLower, rowUpper };
  }

  /** Takes new bounds on the columns, and returns those on their steps. */
  confine(lower: Float64Array, upper: Float64Array): [lower: Float64Array, upper: Float64Array] {
    this.#box = [lower, upper];
    return [subtract(lower, this.x), subtract(upper, this.x)];
  }

  /** Turns the steps at the head of a solution into columns. One that steps to a bound lands on it exactly. */
  restore(values: Float64Array): Float64Array {
    const [lower, upper] = this.#box;
    const restored = values.slice();
    this.x.forEach((from, j) => {
      const step = values[j];
      restored[j] = step <= lower[j] - from ? lower[j] : step >= upper[j] - from ? upper[j] : from + step;
    });
    return restored;
  }
}
