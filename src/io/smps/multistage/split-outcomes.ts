import type { SparseMatrix } from '../../../sparse/matrix.js';
import { applyEffect } from '../effects.js';
import type { PlacedEffect } from './layout.js';

/** A group's outcomes over all periods. Outcome `s` looks like an earlier one in the first `shared[s]` periods. */
interface Group {
  readonly outcomes: SparseMatrix;
  readonly shared: Int32Array;
  /** Those of each quantity, which all fall in one period. */
  readonly effects: readonly (readonly PlacedEffect[])[];
}

/** The effects of one period, and their values: a row for each outcome, and a column for each effect. */
export interface PeriodOutcomes {
  readonly effects: readonly PlacedEffect[];
  readonly outcomes: SparseMatrix;
}

/**
 * Divides a group's values among the periods from `first` to `last`. An outcome has none where it still looks like its twin.
 * Most of a tree's values are inherited, and so are passed over by a look at `periods` alone.
 */
export function splitOutcomes(group: Group, first: number, last: number): PeriodOutcomes[] {
  const { outcomes, shared, effects } = group;
  const periods = Int32Array.from(effects, (own) => own.at(0)?.period ?? -1);
  const byPeriod = Array.from({ length: last + 1 - first }, (): PlacedEffect[] => []);
  const columns = Int32Array.from(effects, (own, quantity) =>
    own.length > 0 ? byPeriod[periods[quantity] - first].push(...own) - own.length : -1,
  );
  const parts = byPeriod.map(() => ({
    starts: new Int32Array(outcomes.rows + 1),
    indices: [] as number[],
    values: [] as number[],
  }));
  const kept = new Int32Array(outcomes.columns);
  for (let s = 0; s < outcomes.rows; s++) {
    const count = listFrom(outcomes, s, periods, shared[s], kept);
    for (let k = 0; k < count; k++) {
      const quantity = outcomes.indices[kept[k]];
      const own = effects[quantity];
      const { indices, values } = parts[periods[quantity] - first];
      for (let e = 0; e < own.length; e++) {
        indices.push(columns[quantity] + e);
        values.push(applyEffect(own[e], outcomes.values[kept[k]]));
      }
    }
    for (const { starts, values } of parts) starts[s + 1] = values.length;
  }
  return parts.map(({ starts, indices, values }, k) => ({
    effects: byPeriod[k],
    outcomes: {
      rows: outcomes.rows,
      columns: byPeriod[k].length,
      starts,
      indices: new Int32Array(indices),
      values: new Float64Array(values),
    },
  }));
}

/** Lists the entries of a row whose columns belong to the period `from` or a later one. Returns their number. */
function listFrom(
  { starts, indices }: SparseMatrix,
  row: number,
  periods: Int32Array,
  from: number,
  list: Int32Array,
): number {
  let count = 0;
  for (let k = starts[row]; k < starts[row + 1]; k++) if (periods[indices[k]] >= from) list[count++] = k;
  return count;
}
