/*
 * The way back from a reduced program. Each step is undone in turn, from the last to the first, and leaves values, duals
 * and reduced costs that suit the program as it was before that step. A ray goes the same way, with the constants left out.
 */

/** The entries of a row or a column. */
export interface Line {
  readonly indices: number[];
  readonly values: number[];
}

/** Which bounds or right-hand sides of what stayed came from what was removed. */
export interface Inherited {
  readonly lower: boolean;
  readonly upper: boolean;
}

/** A reduction, with what it takes to undo it. A row that was merely dropped needs none: its dual is zero. */
export type Step =
  | { kind: 'fixed column'; column: number; value: number; cost: number; entries: Line }
  | { kind: 'singleton row'; row: number; column: number; entry: number; inherited: Inherited }
  /** The row's activity could only just reach its lower right-hand side if `sign` is 1, or its upper if -1. */
  | { kind: 'forcing row'; row: number; sign: number; entries: Line }
  /** `row` was `ratio` times the row `kept`. */
  | { kind: 'parallel row'; row: number; kept: number; ratio: number; inherited: Inherited }
  /** `column` was `ratio` times the column `kept`, which has stood for both since. The bounds are those of each. */
  | { kind: 'parallel column'; column: number; kept: number; ratio: number; own: Interval; other: Interval }
  /**
   * The equation `entry * column + rest = rhs` was solved for `column`, which had `entries` in other rows. With a rest of
   * one column, that may have inherited bounds.
   */
  | {
      kind: 'substitution';
      row: number;
      column: number;
      entry: number;
      rest: Line;
      rhs: number;
      cost: number;
      entries: Line;
      inherited?: Inherited;
    };

export type Interval = readonly [lower: number, upper: number];

function weigh({ indices, values }: Line, vector: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < indices.length; k++) sum += values[k] * vector[indices[k]];
  return sum;
}

/** Completes a point, or a primal ray, in which only the columns that stayed are set. */
export function restoreValues(steps: readonly Step[], values: Float64Array, isRay: boolean): void {
  const constant = (value: number): number => (isRay && Number.isFinite(value) ? 0 : value);
  const within = (value: number, [lower, upper]: Interval): number =>
    Math.min(constant(upper), Math.max(constant(lower), value));
  for (let s = steps.length - 1; s >= 0; s--) {
    const step = steps[s];
    if (step.kind === 'fixed column') values[step.column] = constant(step.value);
    else if (step.kind === 'substitution')
      values[step.column] = (constant(step.rhs) - weigh(step.rest, values)) / step.entry;
    else if (step.kind === 'parallel column') {
      const total = values[step.kept];
      const least = within(0, step.own);
      const rest = total - step.ratio * least;
      values[step.kept] = within(rest, step.other);
      values[step.column] = values[step.kept] === rest ? least : (total - values[step.kept]) / step.ratio;
    }
  }
}

/** Completes duals, or a dual ray, and their reduced costs, in which only the rows and columns that stayed are set. */
export function restoreDuals(steps: readonly Step[], duals: Float64Array, reduced: Float64Array, isRay: boolean): void {
  const isInherited = (multiplier: number, { lower, upper }: Inherited): boolean => (multiplier > 0 ? lower : upper);
  for (let s = steps.length - 1; s >= 0; s--) {
    const step = steps[s];
    switch (step.kind) {
      case 'fixed column':
        reduced[step.column] = (isRay ? 0 : step.cost) - weigh(step.entries, duals);
        break;
      case 'singleton row':
        if (!isInherited(reduced[step.column], step.inherited)) break;
        duals[step.row] = reduced[step.column] / step.entry;
        reduced[step.column] = 0;
        break;
      case 'forcing row': {
        // The least dual under which every column is content at the bound that it was forced to.
        const { indices, values } = step.entries;
        const least = indices.reduce((most, j, k) => Math.max(most, (step.sign * reduced[j]) / values[k]), 0);
        duals[step.row] = step.sign * least;
        indices.forEach((j, k) => (reduced[j] -= values[k] * duals[step.row]));
        break;
      }
      case 'parallel row':
        if (!isInherited(duals[step.kept], step.inherited)) break;
        duals[step.row] = duals[step.kept] / step.ratio;
        duals[step.kept] = 0;
        break;
      case 'parallel column':
        reduced[step.column] = step.ratio * reduced[step.kept];
        break;
      case 'substitution': {
        duals[step.row] = ((isRay ? 0 : step.cost) - weigh(step.entries, duals)) / step.entry;
        const [kept] = step.rest.indices;
        if (!step.inherited || !isInherited(reduced[kept], step.inherited)) break;
        const moved = reduced[kept] / step.rest.values[0];
        duals[step.row] += moved;
        reduced[step.column] = -step.entry * moved;
        reduced[kept] = 0;
      }
    }
  }
}
