import type { NativeBackend } from '../../lp/backends/native/types.js';
import { runBarrier } from '../../lp/barrier.js';
import type { LinearProgram } from '../../model/linear-program.js';
import type { Deadline } from '../../base/deadline.js';
import type { Evaluation } from '../../recourse/oracle.js';
import { concatenate, dot, multiply, subtract } from '../../sparse/matrix.js';
import { Triplets } from '../../sparse/triplets.js';
import type { CutSource } from '../master/cut-pool.js';
import { NEGLIGIBLE_SLOPE } from '../tolerances.js';

/** A step costs the square of this. Fewer take more sweeps. */
const MOST_PLANES = 16;
/** A step may promise this share less than the best one does. */
const STEP_ACCURACY = 1e-2;
/** The multiplications that a factorisation may take, so that a step stays cheaper than a solve of the master. */
const MOST_WORK = 1e9;

/** A lower bound on the whole expected recourse, with a dense slope. */
export interface Plane {
  readonly intercept: number;
  readonly slope: Float64Array;
  /** The sweeps that it is a mean of, each with its share. */
  readonly shares: ReadonlyMap<CutSource | undefined, number>;
}

/** A few cuts, and means of cuts, that model the expected recourse near a point. Any mean of valid cuts is valid. */
export class Bundle {
  #planes: Plane[] = [];
  /** The mean of the planes by their multipliers in the last step. It alone would give that step. */
  aggregate: Plane | undefined;

  add({ intercepts, slopes }: Evaluation, source: CutSource | undefined): void {
    const columns = slopes.length / intercepts.length;
    const cuts = Array.from(intercepts, (intercept, g) => ({
      intercept,
      slope: slopes.subarray(g * columns, (g + 1) * columns),
      shares: new Map([[source, 1 / intercepts.length]]),
    }));
    this.#planes.push(sumOf(cuts, () => 1));
    this.aggregate ??= this.#planes[0];
  }

  heightAt(x: Float64Array): number {
    return Math.max(...this.#planes.map(({ intercept, slope }) => intercept + dot(slope, x)));
  }

  /** Roughly the step from `centre` that minimises the model plus half of each `curvature` times the step's square. */
  async step(
    backend: NativeBackend,
    first: LinearProgram,
    centre: Float64Array,
    curvature: Float64Array,
    deadline: Deadline,
  ): Promise<Float64Array | undefined> {
    const request = { accuracy: STEP_ACCURACY, mostWork: MOST_WORK, threads: 1, curvature };
    const point = await runBarrier(backend, this.#programAt(first, centre), request, deadline);
    const weights = Array.from(point.duals.subarray(first.matrix.rows), (dual) => Math.max(Number.EPSILON, dual));
    if (!(point.error <= 10 * STEP_ACCURACY)) return undefined;
    this.aggregate = meanOf(this.#planes, weights);
    this.#makeRoom(weights);
    return point.values.subarray(0, centre.length);
  }

  /** Its columns are the step, and what the model adds to the aggregate's rise. Differences of slopes are the sparser. */
  #programAt(first: LinearProgram, centre: Float64Array): LinearProgram {
    const [planes, base] = [this.#planes, (this.aggregate ?? this.#planes[0]).slope];
    const [rows, columns] = [first.matrix.rows, centre.length];
    const matrix = new Triplets();
    matrix.addBlock(first.matrix, 0, 0);
    planes.forEach(({ slope }, k) => {
      for (let j = 0; j < columns; j++) {
        const entry = base[j] - slope[j];
        if (Math.abs(entry) > NEGLIGIBLE_SLOPE * Math.abs(base[j])) matrix.add(rows + k, j, entry);
      }
      matrix.add(rows + k, columns, 1);
    });
    const [activity, height] = [multiply(first.matrix, centre), this.heightAt(centre)];
    const shortfalls = planes.map(({ intercept, slope }) => intercept + dot(slope, centre) - height);
    return {
      cost: concatenate(
        first.cost.map((cost, j) => cost + base[j]),
        [1],
      ),
      columnLower: concatenate(subtract(first.columnLower, centre), [-Infinity]),
      columnUpper: concatenate(subtract(first.columnUpper, centre), [Infinity]),
      rowLower: concatenate(subtract(first.rowLower, activity), shortfalls),
      rowUpper: concatenate(
        subtract(first.rowUpper, activity),
        planes.map(() => Infinity),
      ),
      matrix: matrix.toMatrix(rows + planes.length, columns + 1),
    };
  }

  /** The lightest planes give way to their mean, so the aggregate is still a mean of those that stay. */
  #makeRoom(weights: readonly number[]): void {
    if (this.#planes.length < MOST_PLANES) return;
    const order = [...weights.keys()].sort((a, b) => weights[b] - weights[a]);
    const lightest = order.splice(MOST_PLANES - 2);
    const merged = meanOf(
      lightest.map((k) => this.#planes[k]),
      lightest.map((k) => weights[k]),
    );
    this.#planes = [...order.map((k) => this.#planes[k]), merged];
  }
}

function meanOf(planes: readonly Plane[], weights: readonly number[]): Plane {
  const total = weights.reduce((sum, weight) => sum + weight);
  return sumOf(planes, (k) => weights[k] / total);
}

function sumOf(planes: readonly Plane[], weightOf: (k: number) => number): Plane {
  const sum = {
    intercept: 0,
    slope: new Float64Array(planes[0].slope.length),
    shares: new Map<CutSource | undefined, number>(),
  };
  planes.forEach(({ intercept, slope, shares }, k) => {
    const weight = weightOf(k);
    for (const [source, share] of shares) sum.shares.set(source, (sum.shares.get(source) ?? 0) + weight * share);
    sum.intercept += weight * intercept;
    for (let j = 0; j < slope.length; j++) sum.slope[j] += weight * slope[j];
  });
  return sum;
}
