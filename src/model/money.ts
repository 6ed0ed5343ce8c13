/* The sizes of a problem's costs, which stand in for the number 1 wherever a tolerance on money needs a floor. */
import type { Problem } from './problem.js';

/** From this price up, money needs no unit of its own: a solver's tolerances of 1e-9 are far below it. */
const ORDINARY_PRICE = 1e-4;

/** The magnitudes that are neither zero nor infinite, in ascending order. */
function magnitudes(vectors: readonly (Float64Array | undefined)[]): Float64Array {
  const all = new Float64Array(vectors.reduce((count, vector) => count + (vector?.length ?? 0), 0));
  let count = 0;
  for (const vector of vectors) {
    if (!vector) continue;
    for (let k = 0, end = vector.length; k < end; k++) {
      const value = vector[k];
      if (value !== 0 && value < Infinity && value > -Infinity) all[count++] = Math.abs(value);
    }
  }
  return all.subarray(0, count).sort();
}

/** The random numbers of one kind in each factor's first outcome. A model may leave their base values at zero. */
function firstOutcomes({ factors }: Problem, wanted: 'cost' | 'rhs'): Float64Array[] {
  return factors.flatMap((factor) => {
    if (factor.kind !== 'discrete') return [];
    const { starts, indices, values } = factor.outcomes;
    return values.subarray(0, starts[1]).filter((_, k) => factor.targets[indices[k]].kind === wanted);
  });
}

function prices(problem: Problem): Float64Array {
  const costs = [problem.first, problem.second].flatMap(({ cost, quadratic }) => [cost, quadratic?.values]);
  return magnitudes([...costs, ...firstOutcomes(problem, 'cost')]);
}

/** The lower quartile of the costs, which neither huge penalties nor a few specks move. It is 0 if there is no cost. */
export function typicalPrice(problem: Problem): number {
  const sorted = prices(problem);
  return sorted.at(sorted.length >> 2) ?? 0;
}

/** 1 for ordinary prices, and otherwise a power of two near the price, so that dividing by it rounds nothing. */
export function moneyUnit(price: number): number {
  return price > 0 && price < ORDINARY_PRICE ? 2 ** Math.floor(Math.log2(price)) : 1;
}

/** The least sum that the data speak of: the lowest price times the smallest quantity, or times 1 if that is less. */
export function leastAmount(problem: Problem): number {
  const sides = [problem.first, problem.second].flatMap((stage) => [
    stage.rowLower,
    stage.rowUpper,
    stage.columnLower,
    stage.columnUpper,
  ]);
  const quantity = magnitudes([...sides, ...firstOutcomes(problem, 'rhs')]).at(0) ?? 1;
  return (prices(problem).at(0) ?? 0) * Math.min(1, quantity);
}
