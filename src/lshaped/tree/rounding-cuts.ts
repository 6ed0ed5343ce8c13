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
import type { Cut } from '../master/cut-pool.js';
import { FEASIBILITY, magnitudeAt } from '../master/cut-pool.js';
import { INTEGRALITY, ROUNDING_MARGIN } from '../tolerances.js';

/** A remainder nearer than this to 0 or to the unit gives a cut that is weak, or that rounding could make wrong. */
const LEAST_REMAINDER = 0.02;
/** The most cuts of a theta that are paired, and the most units that are tried for a pair. */
const [MOST_PAIRED, MOST_UNITS] = [5, 6];

/** A cut with a dense slope, and by how much it is violated at the point that it was made for. */
export interface RoundingCut extends Pick<Cut, 'group' | 'intercept' | 'origin'> {
  readonly slope: Float64Array;
  readonly rise: number;
}

/** For each theta and each feasibility cut among `tight`, the rounding that x violates most, if it violates any. */
export function roundCuts(first: LinearProgram, tight: readonly Cut[], x: Float64Array): RoundingCut[] {
  const byGroup = new Map<number, Cut[]>();
  for (const cut of tight) byGroup.set(cut.group, [...(byGroup.get(cut.group) ?? []), cut]);
  return [...byGroup].flatMap(([group, cuts]) => {
    if (group === FEASIBILITY) return cuts.flatMap((cut) => roundPair(first, undefined, cut, x) ?? []);
    const paired = cuts.slice(-MOST_PAIRED);
    const rounded = paired.flatMap((base) =>
      paired.flatMap((other) => (other !== base && roundPair(first, base, other, x)) || []),
    );
    return rounded.sort((a, b) => b.rise - a.rise).slice(0, 1);
  });
}

function roundPair(first: LinearProgram, base: Cut | undefined, other: Cut, x: Float64Array): RoundingCut | undefined {
  const { integer, columnLower, columnUpper } = first;
  const slope = new Float64Array(x.length);
  base?.columns.forEach((j, k) => (slope[j] = base.slope[k]));
  const difference = slope.slice();
  other.columns.forEach((j, k) => (difference[j] -= other.slope[k]));

  // Each term is `entry * z`, where `z = sign * (x - bound)`.
  const terms = [];
  let side = other.intercept - (base?.intercept ?? 0);
  let size = magnitudeAt(other, x) + (base ? magnitudeAt(base, x) : 0);
  for (let j = 0; j < x.length; j++) {
    if (difference[j] === 0) continue;
    const sign = columnUpper[j] - x[j] < x[j] - columnLower[j] ? -1 : 1;
    const bound = sign > 0 ? columnLower[j] : columnUpper[j];
    if (!Number.isFinite(bound)) return undefined;
    side -= difference[j] * bound;
    size += Math.abs(difference[j] * bound);
    terms.push({ j, sign, bound, entry: sign * difference[j], z: sign * (x[j] - bound), whole: integer?.[j] === 1 });
  }
  side -= ROUNDING_MARGIN * size;

  const inside = terms.filter(({ z }) => z > 0);
  const fractional = inside.filter(({ z, whole }) => whole && Math.abs(z - Math.round(z)) > INTEGRALITY);
  const units = [...new Set(fractional.map(({ entry }) => Math.abs(entry)))].sort((a, b) => b - a).slice(0, MOST_UNITS);
  let best: { rounding: Rounding; rise: number } | undefined;
  for (const unit of units) {
    const rounding = roundingBy(unit, side);
    if (!rounding || unit * LEAST_REMAINDER < ROUNDING_MARGIN * size) continue;
    const rise = inside.reduce((sum, term) => sum - rounding.entryOf(term) * term.z, rounding.side);
    if (rise > (best?.rise ?? LEAST_REMAINDER * rounding.remainder)) best = { rounding, rise };
  }
  if (!best) return undefined;

  let intercept = (base?.intercept ?? 0) + best.rounding.side;
  for (const term of terms) {
    const entry = best.rounding.entryOf(term) * term.sign;
    slope[term.j] -= entry;
    intercept += entry * term.bound;
  }
  return { group: other.group, origin: other.origin, intercept, slope, rise: best.rise };
}

interface Rounding {
  readonly remainder: number;
  readonly side: number;
  entryOf(term: { entry: number; whole: boolean }): number;
}

function roundingBy(unit: number, side: number): Rounding | undefined {
  const remainder = side - unit * Math.floor(side / unit);
  if (Math.min(remainder, unit - remainder) < LEAST_REMAINDER * unit) return undefined;
  return {
    remainder,
    side: remainder * Math.ceil(side / unit),
    entryOf({ entry, whole }) {
      const units = Math.floor(entry / unit);
      return whole ? remainder * units + Math.min(remainder, entry - unit * units) : Math.max(entry, 0);
    },
  };
}
