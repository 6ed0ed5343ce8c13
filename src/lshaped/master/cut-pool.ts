import type { CutCounts } from '../../base/progress/profile.js';
import type { SweepDuals } from '../../recourse/duals.js';
import { absoluteSparseDot, maxNorm, sparseDot } from '../../sparse/matrix.js';
import { PARALLEL, ROUNDING, VIOLATION } from '../tolerances.js';

/** The `group` of a cut that bounds no theta. */
export const FEASIBILITY = -1;

/** The scenario and the second-stage rows that a feasibility cut came from. */
export interface Origin {
  readonly scenario: number;
  readonly rows: Int32Array;
  /** The dual ray in those rows, where duals are kept. */
  readonly weights?: Float64Array;
  /** These two are as a feasibility cut's. */
  readonly across?: SweepDuals;
  readonly lazyRow?: string;
}

/** The scenarios' duals that the optimality cuts of one sweep were summed from, and what each was multiplied by. */
export interface CutSource {
  readonly duals: SweepDuals;
  readonly costWeights?: Float64Array;
}

/** `theta[group] >= intercept + slope'x`, or `0 >= intercept + slope'x` for feasibility. The slope is sparse. */
export interface Cut {
  readonly group: number;
  readonly intercept: number;
  readonly columns: Int32Array;
  readonly slope: Float64Array;
  readonly origin?: Origin;
  readonly source?: CutSource;
}

/** A cut with its place in the pool. */
export interface PooledCut extends Cut {
  /** `active` in the master, `retired` outside it but able to return, or `gone` for good. */
  state: 'active' | 'retired' | 'gone';
  /** The master solves in a row in which it did not bind, and the number after which it retires. */
  idle: number;
  idleLimit: number;
  /** Its place in the list of retired cuts, while it is one. */
  place: number;
  /** The largest entry of the slope, and the bucket of the cuts that it may be parallel to. */
  readonly size: number;
  readonly bucket: number;
  /** The size of its terms at the point that it was made for, which sets the rounding of its intercept. */
  readonly magnitude: number;
}

/** Parallel slopes project to within a thousandth of this of each other, so they share a bucket or are next to it. */
const BUCKET_WIDTH = 1000 * PARALLEL;
/** Slopes are carved from slabs of this many entries, since making small typed arrays one by one is slow. */
const SLAB = 1 << 14;
/** When retired cuts hold more entries than this, the older half are forgotten. */
const RETIRED_ENTRIES = 1 << 22;

/** The value of a cut's right-hand side at a point. */
export function heightAt({ intercept, columns, slope }: Cut, x: Float64Array): number {
  return sparseDot(columns, slope, x, intercept);
}

/** The sum of the sizes of those terms, against which an error in the height is measured. */
export function magnitudeAt({ intercept, columns, slope }: Cut, x: Float64Array): number {
  return absoluteSparseDot(columns, slope, x, Math.abs(intercept));
}

/**
 * Every cut that is worth keeping, in the master or not. No two are parallel: a new cut is compared with those whose
 * slopes have nearly the same projection on a fixed vector, and of two parallel cuts only the tighter stays.
 */
export class CutPool {
  counts: CutCounts;
  readonly #projection: Float64Array;
  readonly #buckets = new Map<number, PooledCut[]>();
  readonly #retired: PooledCut[] = [];
  #retiredEntries = 0;
  /** The places in that list whose cuts have left it. */
  #vacant = 0;
  /** What a cut's idle limit is multiplied by at each return, so that in the loop none goes back and forth for ever. */
  idleLimitGrowth = 2;
  /** The share of a cut's terms by which it must pass the model to count as new. That for a return follows it. */
  resolution = ROUNDING;
  /** About how many entries of retired cuts have been read in the search for violated ones. */
  entriesScanned = 0;
  #slab = { columns: new Int32Array(0), slope: new Float64Array(0), used: 0 };

  constructor(columns: number, counts: CutCounts) {
    this.counts = counts;
    // Multiples of the golden ratio, modulo 1, are spread out and far from any small rational relation.
    this.#projection = new Float64Array(columns).map((_, j) => (((j + 1) * 0.6180339887498949) % 1) / columns);
  }

  get isEmpty(): boolean {
    return this.#buckets.size === 0;
  }

  get retired(): readonly PooledCut[] {
    this.#compact();
    return this.#retired;
  }

  /**
   * Takes a cut, whose arrays it copies. Returns the cut that the master should now gain, if any: this one, or its
   * retired twin. Of two that are nearly parallel, the tighter is the one that is higher at `x`.
   */
  admit(
    candidate: Cut,
    x: Float64Array,
    idleLimit: number,
    magnitude = magnitudeAt(candidate, x),
  ): PooledCut | undefined {
    const cut = this.#store(candidate, magnitude, idleLimit);
    const twin = this.#findParallel(cut);
    if (twin && heightAt(cut, x) <= heightAt(twin, x) + this.resolution * magnitudeAt(cut, x)) {
      this.#slab.used -= cut.slope.length;
      this.counts.filtered++;
      return twin.state === 'retired' ? this.restore(twin) : undefined;
    }
    if (twin) {
      this.#forget(twin);
      this.counts.filtered++;
    }
    const bucket = this.#buckets.get(cut.bucket);
    if (bucket) bucket.push(cut);
    else this.#buckets.set(cut.bucket, [cut]);
    this.counts[cut.group === FEASIBILITY ? 'feasibility' : 'optimality']++;
    return cut;
  }

  retire(cut: PooledCut): void {
    cut.state = 'retired';
    this.counts.retired++;
    cut.place = this.#retired.push(cut) - 1;
    this.#retiredEntries += cut.slope.length + 1;
    if (this.#retiredEntries <= RETIRED_ENTRIES) return;
    this.forgetRetired(({ place }, count) => place < count >> 1);
    this.#compact();
  }

  /** Restores each group's most violated cut, and every violated feasibility cut, among the `latest` that retired. */
  restoreViolated(x: Float64Array, theta: Float64Array, latest = Infinity): PooledCut[] {
    if (2 * this.#vacant > this.#retired.length) this.#compact();
    const retired = this.#retired;
    if (retired.length === 0) return [];
    this.entriesScanned += this.#retiredEntries * Math.min(1, latest / retired.length);
    const places = new Int32Array(theta.length).fill(-1);
    const tolerance = VIOLATION * (this.resolution / ROUNDING);
    const violated = findViolated(retired, x, theta, Math.min(latest, retired.length), places, tolerance);
    places.forEach((place) => place < 0 || violated.push(retired[place]));
    return violated.map((cut) => this.restore(cut));
  }

  /** `chosen` is also told how many there are. */
  forgetRetired(chosen: (cut: PooledCut, count: number) => boolean): void {
    const { retired } = this;
    for (const cut of retired.filter((one) => chosen(one, retired.length))) this.#forget(cut);
  }

  /** Takes a retired cut back. */
  restore(cut: PooledCut): PooledCut {
    this.#unlist(cut);
    cut.state = 'active';
    cut.idle = 0;
    cut.idleLimit *= this.idleLimitGrowth;
    this.counts.restored++;
    return cut;
  }

  #unlist(cut: PooledCut): void {
    if (cut.place < 0) return;
    cut.place = -1;
    this.#vacant++;
    this.#retiredEntries -= cut.slope.length + 1;
  }

  #compact(): void {
    if (this.#vacant === 0) return;
    const retired = this.#retired;
    let count = 0;
    retired.forEach((cut, place) => {
      if (cut.place === place) retired[(cut.place = count++)] = cut;
    });
    retired.length = count;
    this.#vacant = 0;
  }

  #forget(cut: PooledCut): void {
    this.#unlist(cut);
    cut.state = 'gone';
    const rest = this.#buckets.get(cut.bucket)?.filter((other) => other !== cut) ?? [];
    if (rest.length > 0) this.#buckets.set(cut.bucket, rest);
    else this.#buckets.delete(cut.bucket);
  }

  /** A feasibility cut means the same at any positive scale, so it is stored with a largest entry of 1. */
  #store({ group, intercept, columns, slope, origin, source }: Cut, magnitude: number, idleLimit: number): PooledCut {
    const count = slope.length;
    if (this.#slab.used + count > this.#slab.slope.length) {
      const length = Math.max(count, Math.min(SLAB, 2 * this.#slab.slope.length + 64));
      this.#slab = { columns: new Int32Array(length), slope: new Float64Array(length), used: 0 };
    }
    const slab = this.#slab;
    const from = slab.used;
    slab.used += count;
    const size = maxNorm(slope);
    const divisor = group === FEASIBILITY ? size || Math.abs(intercept) || 1 : 1;
    const projection = sparseDot(columns, slope, this.#projection, 0);
    slab.columns.set(columns, from);
    slab.slope.set(divisor === 1 ? slope : slope.map((entry) => entry / divisor), from);
    return {
      group,
      intercept: intercept / divisor,
      columns: slab.columns.subarray(from, slab.used),
      slope: slab.slope.subarray(from, slab.used),
      origin: origin?.weights ? { ...origin, weights: origin.weights.map((weight) => weight / divisor) } : origin,
      source,
      state: 'active',
      idle: 0,
      place: -1,
      idleLimit,
      size: size / divisor,
      magnitude: magnitude / divisor,
      // Groups are spread over the same range; two that meet in a bucket are told apart there.
      bucket: (Math.round(projection / (size || 1) / BUCKET_WIDTH) + 7919 * (group % 100_000)) | 0,
    };
  }

  #findParallel(cut: PooledCut): PooledCut | undefined {
    for (let bucket = cut.bucket - 1; bucket <= cut.bucket + 1; bucket++) {
      const others = this.#buckets.get(bucket);
      for (let k = 0; others && k < others.length; k++)
        if (others[k].group === cut.group && areParallel(cut, others[k])) return others[k];
    }
    return undefined;
  }
}

/**
 * Looks through the `latest` of the retired cuts. Returns the violated feasibility cuts, and writes the place of each
 * group's most violated cut into `places`.
 */
function findViolated(
  retired: readonly PooledCut[],
  x: Float64Array,
  theta: Float64Array,
  latest: number,
  places: Int32Array,
  tolerance: number,
): PooledCut[] {
  const violated: PooledCut[] = [];
  const heights = theta.slice();
  for (let place = retired.length - 1; place >= 0 && latest > 0; place--) {
    const cut = retired[place];
    if (cut.place !== place) continue;
    latest--;
    const { group } = cut;
    const height = sparseDot(cut.columns, cut.slope, x, cut.intercept);
    if (height <= (group === FEASIBILITY ? 0 : heights[group])) continue;
    if (height - (group === FEASIBILITY ? 0 : theta[group]) <= tolerance * magnitudeAt(cut, x)) continue;
    if (group === FEASIBILITY) violated.push(cut);
    else {
      places[group] = place;
      heights[group] = height;
    }
  }
  return violated;
}

function areParallel(a: PooledCut, b: PooledCut): boolean {
  const allowed = PARALLEL * Math.max(a.size, b.size);
  for (let i = 0, k = 0; i < a.slope.length || k < b.slope.length;) {
    const left = i < a.slope.length ? a.columns[i] : Infinity;
    const right = k < b.slope.length ? b.columns[k] : Infinity;
    const difference = (left <= right ? a.slope[i++] : 0) - (right <= left ? b.slope[k++] : 0);
    if (Math.abs(difference) > allowed) return false;
  }
  return true;
}
