import { STEEP } from '../tolerances.js';
import type { PooledCut } from './cut-pool.js';
import { FEASIBILITY, heightAt, magnitudeAt } from './cut-pool.js';

/** For each group, the cut that its theta is written from, if it has any cut. */
export type References = readonly (PooledCut | undefined)[];

/** Writing the program afresh must shrink its terms by this factor, so that it is not done again and again. */
const WORTHWHILE = 30;

/** The cut of a huge penalty is no reference: the other cuts would be lost in its rounding, and so would a slope of `usual` size. */
export function dwarfs(steep: PooledCut, mild: PooledCut, usual: Float64Array): boolean {
  const ordinary = Math.max(mild.size, usual[mild.group]);
  return ordinary > 0 && steep.size > STEEP * ordinary;
}

/** Each group's least idle cut, unless that dwarfs another. */
export function busiestReferences(old: References, cuts: readonly PooledCut[], usual: Float64Array): References {
  const references = [...old];
  for (const cut of cuts) {
    if (cut.group === FEASIBILITY) continue;
    const reference = references[cut.group];
    if (!reference || dwarfs(reference, cut, usual) || (cut.idle < reference.idle && !dwarfs(cut, reference, usual)))
      references[cut.group] = cut;
  }
  return references;
}

/**
 * Better references for an optimum `(x, theta)`, where the present ones cost it too many digits.
 *
 * The program's tolerances are relative to its terms, and a theta's are those of its reference and its excess over
 * that. The excesses sum to `excess`. The terms can be far larger than the objective, whose size is `scale`: the cut of
 * a penalty is a small difference of huge terms, and a cut from a far bound lies far below. Each group then takes the
 * cut that gives it the smallest terms.
 */
export function lighterReferences(
  references: References,
  rows: readonly PooledCut[],
  { x, theta }: { readonly x: Float64Array; readonly theta: Float64Array },
  excess: number,
  scale: number,
): References | undefined {
  // Nearly always a bound on the terms is small enough, and that needs no slope to be read.
  const length = x.reduce((sum, value) => sum + Math.abs(value), 0);
  let most = excess;
  for (const cut of references) if (cut) most += Math.abs(cut.intercept) + cut.size * length;
  if (most <= STEEP * scale) return undefined;
  const termsOf = (cut: PooledCut): number => magnitudeAt(cut, x) + Math.abs(theta[cut.group] - heightAt(cut, x));
  const terms = references.map((cut) => (cut ? termsOf(cut) : 0));
  const total = (): number => terms.reduce((sum, size) => sum + size, 0);
  const before = total();
  if (before <= STEEP * scale) return undefined;
  const lighter = [...references];
  for (const cut of rows) {
    const size = cut.group === FEASIBILITY ? Infinity : termsOf(cut);
    if (size < terms[cut.group]) [lighter[cut.group], terms[cut.group]] = [cut, size];
  }
  return WORTHWHILE * total() < before ? lighter : undefined;
}
