/*
 * Mixed-integer rounding of Benders cuts, after Bodur and Luedtke. Two cuts of one theta give `s + a'x >= b`, where s >= 0 is
 * the slack of the first and `b - a'x` their difference. Measure each column by its distance z from a bound, choose a unit u,
 * and let r be the remainder of b over u. Then, wherever the integer columns are whole,
 *
 *     s + sum of g(a[j]) z[j] >= r ceil(b / u),     g(a) = r floor(a / u) + min(r, a - u floor(a / u)),
 *
 * with max(a, 0) in place of g(a) for a continuous column. A feasibility cut is such a row with no s.
 */
import type { LinearProgram } from '../../model/linear-program.js';
import { subtract } from '../../sparse/matrix.js';
import type { Cut } from '../master/cut-pool.js';
import { FEASIBILITY, heightAt, magnitudeAt } from '../master/cut-pool.js';
import { INTEGRALITY, ROUNDING_MARGIN } from '../tolerances.js';

/** A remainder nearer than this to 0 or to the unit gives a cut that is weak, or that rounding could make wrong. */
const LEAST_REMAINDER = 0.02;
/** The most cuts of a theta that are paired, and the most units that are tried for a pair. */
const [MOST_PAIRED, MOST_UNITS] = [5, 6];
/** What a feasibility cut is paired with. */
const ZERO: Cut = { group: FEASIBILITY, intercept: 0, columns: new Int32Array(0), slope: new Float64Array(0) };

/** A cut with a dense slope, and by how much it is violated at the point that it was made for. */
export interface RoundingCut extends Pick<Cut, 'group' | 'intercept' | 'origin'> {
  readonly slope: Float64Array;
  readonly rise: number;
}

/** A point, measured from the corner of the bounds that is nearest to it. Only the columns that are off that corner decide a violation. */
class Offsets {
  readonly corner: Float64Array;
  /** By column: 1 if it is measured up from its lower bound, and -1 if down from its upper. */
  readonly signs: Int8Array;
  /** For each column that is off the corner: its distance z, which is infinite if it has no bound, and whether it is integer. */
  readonly distances: number[] = [];
  readonly whole: boolean[] = [];
  /** The places in those lists of the columns that are fractional. */
  readonly fractional: number[] = [];
  /** By column: its place in those lists, or -1. */
  readonly #places: Int32Array;

  constructor(
    { integer, columnLower, columnUpper }: LinearProgram,
    private readonly x: Float64Array,
  ) {
    this.corner = new Float64Array(x.length);
    this.signs = new Int8Array(x.length);
    this.#places = new Int32Array(x.length).fill(-1);
    for (let j = 0; j < x.length; j++) {
      this.signs[j] = columnUpper[j] - x[j] < x[j] - columnLower[j] ? -1 : 1;
      const bound = this.signs[j] > 0 ? columnLower[j] : columnUpper[j];
      const z = this.signs[j] * (x[j] - bound);
      if (z < Infinity) this.corner[j] = bound;
      if (!(z > 0)) continue;
      const place = (this.#places[j] = this.distances.push(z) - 1);
      this.whole.push(integer?.[j] === 1);
      if (this.whole[place] && Math.abs(z - Math.round(z)) > INTEGRALITY) this.fractional.push(place);
    }
  }

  measure(cut: Cut): Measured {
    const { columns, slope } = cut;
    const rates = new Float64Array(this.distances.length);
    for (let k = 0; k < slope.length; k++) {
      const place = this.#places[columns[k]];
      if (place >= 0) rates[place] = this.signs[columns[k]] * slope[k];
    }
    const size = magnitudeAt(cut, this.x) + magnitudeAt(cut, this.corner);
    return { cut, rates, height: heightAt(cut, this.corner), size };
  }
}

/** A cut with its height at the corner, its rate of change with each distance, and the size of its terms. */
interface Measured {
  readonly cut: Cut;
  readonly height: number;
  readonly rates: Float64Array;
  readonly size: number;
}

/** A way to round the difference of two cuts. `side` is `r ceil(b / u)`. */
interface Rounding {
  readonly base: Cut;
  readonly other: Cut;
  readonly unit: number;
  readonly remainder: number;
  readonly side: number;
  readonly rise: number;
}

/** The roundings that x violates most: one for each feasibility cut, and at `most` so many from the last cuts of each theta. */
export function roundCuts(first: LinearProgram, cuts: readonly Cut[], x: Float64Array, most: number): RoundingCut[] {
  const offsets = new Offsets(first, x);
  const byGroup = new Map<number, Cut[]>();
  for (const cut of cuts) byGroup.set(cut.group, [...(byGroup.get(cut.group) ?? []), cut]);
  const roundings = [...byGroup].flatMap(([group, own]) => {
    if (group === FEASIBILITY)
      return own.flatMap((cut) => roundPair(offsets, offsets.measure(ZERO), offsets.measure(cut)) ?? []);
    const paired = own.length > 1 ? own.slice(-MOST_PAIRED).map((cut) => offsets.measure(cut)) : [];
    // A rounded cut is its base plus a term, which has first to make up for the base's slack.
    const heights = paired.map(({ cut }) => heightAt(cut, x));
    const theta = Math.max(...heights);
    const found = paired.flatMap((base, k) =>
      paired.flatMap((other) => (other !== base && roundPair(offsets, base, other, theta - heights[k])) || []),
    );
    return found.sort((a, b) => b.rise - a.rise).slice(0, most);
  });
  return roundings.map((rounding) => toCut(first, offsets, rounding));
}

/** The best unit for a pair, among the largest entries of its fractional columns. */
function roundPair(
  { distances, whole, fractional }: Offsets,
  base: Measured,
  other: Measured,
  slack = 0,
): Rounding | undefined {
  const entries = subtract(base.rates, other.rates);
  if (entries.some((entry, k) => entry !== 0 && distances[k] === Infinity)) return undefined;
  const margin = ROUNDING_MARGIN * (base.size + other.size);
  const limit = other.height - base.height - margin;
  const sizes = new Float64Array(fractional.length).map((_, k) => Math.abs(entries[fractional[k]]));
  const units = [...new Set(sizes.sort().reverse())].slice(0, MOST_UNITS);
  let best: Rounding | undefined;
  for (const unit of units) {
    const remainder = limit - unit * Math.floor(limit / unit);
    if (!(Math.min(remainder, unit - remainder) >= LEAST_REMAINDER * unit) || unit * LEAST_REMAINDER < margin) continue;
    const side = remainder * Math.ceil(limit / unit);
    let rise = side - slack;
    for (let k = 0; k < entries.length; k++)
      if (entries[k] !== 0) rise -= roundedEntry(entries[k], whole[k], unit, remainder) * distances[k];
    if (rise > (best?.rise ?? LEAST_REMAINDER * remainder))
      best = { base: base.cut, other: other.cut, unit, remainder, side, rise };
  }
  return best;
}

/** The function g above. */
function roundedEntry(entry: number, isWhole: boolean, unit: number, remainder: number): number {
  if (!isWhole) return Math.max(entry, 0);
  const units = Math.floor(entry / unit);
  return remainder * units + Math.min(remainder, entry - unit * units);
}

function toCut({ integer }: LinearProgram, { corner, signs }: Offsets, rounding: Rounding): RoundingCut {
  const { base, other, unit, remainder, side, rise } = rounding;
  const slope = new Float64Array(corner.length);
  base.columns.forEach((j, k) => (slope[j] = base.slope[k]));
  const difference = slope.slice();
  other.columns.forEach((j, k) => (difference[j] -= other.slope[k]));
  let intercept = base.intercept + side;
  for (let j = 0; j < slope.length; j++) {
    if (difference[j] === 0) continue;
    const entry = signs[j] * roundedEntry(signs[j] * difference[j], integer?.[j] === 1, unit, remainder);
    slope[j] -= entry;
    intercept += entry * corner[j];
  }
  return { group: other.group, origin: other.origin, intercept, slope, rise };
}
