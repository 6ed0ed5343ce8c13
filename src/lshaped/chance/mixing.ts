/*
 * A ray that proves one scenario infeasible bounds the same form of x in every other, since T is not random: if the scenario
 * is kept, `form'x >= height[s]`. Few scenarios may be given up, so the form must reach a quantile of those heights whatever
 * is chosen, and beyond it each height that is not given up. That is the mixing set of Günlük and Pochet, as Luedtke uses it.
 */
import { quantile } from '../../model/linking/big-m.js';
import type { Chance } from '../../model/linking/chance.js';
import type { Problem } from '../../model/problem.js';
import { ScenarioCursor } from '../../model/scenarios.js';
import type { FeasibilityCut } from '../../recourse/oracle.js';
import type { Deadline } from '../../base/deadline.js';
import { descending, pick } from '../../sparse/matrix.js';
import { VIOLATION } from '../tolerances.js';

/** A sparse linear form. */
export type Form = ReadonlyMap<number, number>;

/** `form'x` is at least `floor`, and at least the height of each of `scenarios` that is kept. The heights descend. */
export interface MixingSet {
  readonly form: Form;
  readonly floor: number;
  readonly scenarios: Int32Array;
  readonly heights: Float64Array;
}

/** Weights on the rows of the second stage. */
type Ray = readonly (readonly [row: number, weight: number])[];

/** Makes mixing sets from the rays of the scenarios that are kept. Each ray is used once. */
export class Mixer {
  readonly #cursor: ScenarioCursor;
  readonly #sets = new Map<string, MixingSet | undefined>();
  readonly #sums: Float64Array;
  readonly #sizes: Float64Array;

  constructor(
    private readonly problem: Problem,
    private readonly chance: Chance,
  ) {
    this.#cursor = new ScenarioCursor(problem);
    const columns = Math.max(problem.first.cost.length, problem.second.cost.length);
    [this.#sums, this.#sizes] = [new Float64Array(columns), new Float64Array(columns)];
  }

  /** The set of each of the first `most` distinct rays, where its form has a floor. Throws `Stopped` at the deadline. */
  async setsOf(cuts: readonly FeasibilityCut[], most: number, deadline: Deadline): Promise<MixingSet[]> {
    const rays = new Map<string, Ray>();
    for (const cut of cuts) {
      const ray = this.#rayOf(cut);
      if (rays.size < most) rays.set(ray.map(([row, weight]) => `${row} ${weight.toPrecision(9)}`).join(), ray);
    }
    const { space } = this.#cursor;
    const fresh = [...rays]
      .filter(([key]) => !this.#sets.has(key))
      .map(([key, ray]) => ({ key, ray, heights: new Float64Array(space.count) }));
    await deadline.inSlices(fresh.length > 0 ? space.count : 0, (from, to) => {
      for (let scenario = from; scenario < to; scenario++) {
        this.#cursor.moveTo(scenario);
        for (const { ray, heights } of fresh) heights[scenario] = this.#heightOf(ray);
      }
    });
    for (const { key, ray, heights } of fresh) {
      const floor = quantile(heights, this.chance.weights, this.chance.total);
      const scenarios = descending(heights).filter((scenario) => heights[scenario] > floor);
      const form = new Map(this.#combine(ray, this.problem.technology));
      const set = { form, floor, scenarios, heights: pick(heights, scenarios) };
      this.#sets.set(key, floor > -Infinity ? set : undefined);
    }
    return [...rays.keys()].flatMap((key) => this.#sets.get(key) ?? []);
  }

  /** The ray in the problem's own rows, with 1 as its largest weight. */
  #rayOf({ rows, weights }: FeasibilityCut): Ray {
    const all = Array.from(rows, (row, k) => [row, weights?.[k] ?? 0] as const);
    const own = all.filter(([row, weight]) => weight !== 0 && row < this.problem.second.matrix.rows);
    const largest = own.reduce((most, [, weight]) => Math.max(most, Math.abs(weight)), 0);
    return own.map(([row, weight]) => [row, weight / largest]);
  }

  /** The weighted sides, less the most that the second stage can give towards them when the scenario is kept. */
  #heightOf(ray: Ray): number {
    const { rowLower, rowUpper, columnLower, columnUpper, matrix } = this.#cursor.second;
    let height = 0;
    for (const [row, weight] of ray) height += weight * (weight > 0 ? rowLower : rowUpper)[row];
    for (const [column, entry] of this.#combine(ray, matrix))
      height -=
        entry * (column === this.chance.column ? this.chance.kept : (entry > 0 ? columnUpper : columnLower)[column]);
    return height;
  }

  /** The nonzeros of the ray's sum of the rows of a matrix. What cancels to within the ray's own accuracy is zero. */
  #combine(ray: Ray, { starts, indices, values }: Problem['technology']): [number, number][] {
    const [sums, sizes] = [this.#sums, this.#sizes];
    const touched: number[] = [];
    for (const [row, weight] of ray) {
      for (let k = starts[row]; k < starts[row + 1]; k++) {
        const term = weight * values[k];
        if (sizes[indices[k]] === 0 && term !== 0) touched.push(indices[k]);
        sums[indices[k]] += term;
        sizes[indices[k]] += Math.abs(term);
      }
    }
    const entries: [number, number][] = [];
    for (const column of touched) {
      if (Math.abs(sums[column]) > VIOLATION * sizes[column]) entries.push([column, sums[column]]);
      sums[column] = sizes[column] = 0;
    }
    return entries;
  }
}

/** Whether a point, which may give up a share of each scenario, lies outside the convex hull of a mixing set. */
export function violates(
  { form, floor, scenarios, heights }: MixingSet,
  x: Float64Array,
  givenUp: Float64Array,
): boolean {
  let [needed, size, share] = [floor, Math.abs(floor), 1];
  scenarios.forEach((scenario, k) => {
    share = Math.min(share, givenUp[scenario]);
    needed += (1 - share) * (heights[k] - (heights.at(k + 1) ?? floor));
  });
  for (const [column, entry] of form) {
    needed -= entry * x[column];
    size += Math.abs(entry * x[column]);
  }
  return needed > VIOLATION * size;
}
