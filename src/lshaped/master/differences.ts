import type { SparseMatrix } from '../../sparse/matrix.js';
import { dot } from '../../sparse/matrix.js';
import { FAR_REFERENCE, NOISE, ROUNDING, STEEP } from '../tolerances.js';
import type { Cut, PooledCut } from './cut-pool.js';
import { FEASIBILITY, heightAt } from './cut-pool.js';
import type { References } from './references.js';

/** Stands in for a missing reference. It has the shape of every other, which keeps the code that reads cuts fast. */
const NO_CUT: PooledCut = {
  group: FEASIBILITY,
  intercept: 0,
  columns: new Int32Array(0),
  slope: new Float64Array(0),
  origin: undefined,
  source: undefined,
  state: 'gone',
  idle: 0,
  place: -1,
  idleLimit: 0,
  size: 0,
  magnitude: 0,
  bucket: 0,
};

/** Writes the costs and the rows of a master's program: the references go into the costs, and other cuts are differences from them. */
export class Differences {
  /** The costs of x, and the constant that the references add to the objective. */
  readonly cost: Float64Array;
  readonly offset: number;
  /** The largest slope of each column in any optimality cut, per unit. */
  readonly #typical: Float64Array;
  /** The most that counts for that. A penalty's slope must not make noise of those that are the size of the column's cost. */
  readonly #steepest: Float64Array;

  /** Columns count from any `centre`. */
  constructor(
    cost: Float64Array,
    private readonly units: Float64Array,
    private readonly references: References,
    private readonly centre?: Float64Array,
  ) {
    this.#typical = new Float64Array(cost.length);
    const money = units.reduce((sum, unit) => sum + unit, 0);
    this.#steepest = cost.map((entry) => (STEEP * Math.abs(entry)) / money || Infinity);
    references.forEach((cut = NO_CUT) => {
      this.#noteSizes(cut);
    });
    this.cost = costsWith(cost, references);
    this.offset = references.reduce(
      (sum, cut = NO_CUT) => sum + this.#interceptOf(cut),
      centre ? dot(cost, centre) : 0,
    );
  }

  #interceptOf(cut: Cut): number {
    return this.centre ? heightAt(cut, this.centre) : cut.intercept;
  }

  #noteSizes({ group, columns, slope }: Cut): void {
    if (group === FEASIBILITY) return;
    const typical = this.#typical;
    const scale = 1 / this.units[group];
    for (let k = 0, end = slope.length; k < end; k++) {
      const size = scale * Math.abs(slope[k]);
      if (size > typical[columns[k]]) typical[columns[k]] = Math.min(size, this.#steepest[columns[k]]);
    }
  }

  /** `excess - (slope - reference's slope)'x >= intercept - reference's intercept`, in the group's unit. */
  toRows(cuts: readonly PooledCut[]): { matrix: SparseMatrix; lower: Float64Array } {
    const columns = this.cost.length;
    const referenceOf = ({ group }: Cut): PooledCut =>
      (group === FEASIBILITY ? undefined : this.references[group]) ?? NO_CUT;
    const room = cuts.reduce(
      (sum, cut) => sum + Math.min(columns, cut.slope.length + referenceOf(cut).slope.length) + 1,
      0,
    );
    cuts.forEach((cut) => {
      this.#noteSizes(cut);
    });
    const untouched = new Float64Array(columns);
    const starts = new Int32Array(cuts.length + 1);
    const indices = new Int32Array(room);
    const values = new Float64Array(room);
    const lower = new Float64Array(cuts.length);
    for (let row = 0; row < cuts.length; row++) {
      const cut = cuts[row];
      const reference = referenceOf(cut);
      const unit = cut.group === FEASIBILITY ? 1 : this.units[cut.group];
      let next = writeDifference(
        reference,
        cut,
        unit,
        cut.group === FEASIBILITY ? untouched : this.#typical,
        indices,
        values,
        starts[row],
      );
      if (cut.group !== FEASIBILITY) {
        indices[next] = columns + cut.group;
        values[next++] = 1;
      }
      starts[row + 1] = next;
      const gap = this.#interceptOf(cut) - this.#interceptOf(reference);
      // A cut that was made far out has huge terms there, which must not excuse a gap that counts near by.
      const near = FAR_REFERENCE * (Math.abs(cut.intercept) + Math.abs(reference.intercept) + unit);
      lower[row] =
        !this.centre && Math.abs(gap) <= NOISE * Math.min(cut.magnitude + reference.magnitude, near) ? 0 : gap / unit;
    }
    const end = starts[cuts.length];
    const shape = { rows: cuts.length, columns: columns + this.units.length };
    return { matrix: { ...shape, starts, indices: indices.subarray(0, end), values: values.subarray(0, end) }, lower };
  }
}

/**
 * Writes the nonzeros of `(a.slope - b.slope) / unit` from `next` on, and returns where they end. An entry is noise if
 * it is negligible both within its cut and among the `typical` entries of its column.
 */
function writeDifference(
  a: PooledCut,
  b: PooledCut,
  unit: number,
  typical: Float64Array,
  indices: Int32Array,
  values: Float64Array,
  next: number,
): number {
  const size = Math.max(a.size, b.size) / unit;
  const { columns: leftColumns, slope: leftSlope } = a;
  const { columns: rightColumns, slope: rightSlope } = b;
  const leftEnd = leftSlope.length;
  const rightEnd = rightSlope.length;
  const beyond = typical.length;
  for (let i = 0, k = 0; i < leftEnd || k < rightEnd;) {
    const left = i < leftEnd ? leftColumns[i] : beyond;
    const right = k < rightEnd ? rightColumns[k] : beyond;
    const column = left < right ? left : right;
    const difference = (left === column ? leftSlope[i++] : 0) - (right === column ? rightSlope[k++] : 0);
    if (difference === 0) continue;
    const entry = difference / unit;
    const magnitude = Math.abs(entry);
    if (magnitude <= ROUNDING * size && magnitude <= ROUNDING * typical[column]) continue;
    indices[next] = column;
    values[next++] = entry;
  }
  return next;
}

/** The first stage's costs plus the references' slopes. Where they cancel, the rounding must not open a ray. */
function costsWith(cost: Float64Array, references: readonly (Cut | undefined)[]): Float64Array {
  const sum = cost.slice();
  const size = cost.map(Math.abs);
  references.forEach(({ columns, slope } = NO_CUT) => {
    addSparse(columns, slope, sum, size);
  });
  return sum.map((value, j) => (Math.abs(value) <= NOISE * size[j] ? 0 : value));
}

function addSparse(columns: Int32Array, slope: Float64Array, sum: Float64Array, size: Float64Array): void {
  for (let k = 0, end = slope.length; k < end; k++) {
    const j = columns[k];
    const entry = slope[k];
    sum[j] += entry;
    size[j] += Math.abs(entry);
  }
}
