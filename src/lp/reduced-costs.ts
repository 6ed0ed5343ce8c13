import type { LinearProgram } from '../model/linear-program.js';

/** Bounds on every column. */
export interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

export function copyBox({ lower, upper }: Box): Box {
  return { lower: lower.slice(), upper: upper.slice() };
}

/**
 * Reduced-cost fixing. The duals of a relaxation prove that each step of an integer column from its bound costs its reduced
 * cost, so a box gives up the steps that cost more than `room`. All that it gave up costs at least `excluded`.
 */
export function narrowByReducedCosts(
  { integer }: LinearProgram,
  box: Box,
  reducedCosts: Float64Array,
  room: number,
): Box & { readonly excluded: number } {
  let { lower, upper } = box;
  let excluded = Infinity;
  for (let j = 0; integer && room > 0 && j < lower.length; j++) {
    const rate = Math.abs(reducedCosts[j]);
    const steps = Math.floor(room / rate);
    if (!integer[j] || !(steps < upper[j] - lower[j])) continue;
    if (excluded === Infinity) [lower, upper] = [lower.slice(), upper.slice()];
    if (reducedCosts[j] > 0) upper[j] = lower[j] + steps;
    else lower[j] = upper[j] - steps;
    excluded = Math.min(excluded, (steps + 1) * rate);
  }
  return { lower, upper, excluded };
}
