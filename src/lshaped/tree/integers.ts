/* The integer columns of a first stage, at a point and within a node. */
import type { LinearProgram } from '../../model/linear-program.js';
import type { MasterOptimum } from '../master/master.js';
import type { Tree, TreeNode } from './tree.js';

/** Those that are further than `tolerance` from a whole number. */
export function fractionalColumns({ integer }: LinearProgram, x: Float64Array, tolerance: number): number[] {
  const columns = [];
  for (let j = 0; integer && j < x.length; j++)
    if (integer[j] && Math.abs(x[j] - Math.round(x[j])) > tolerance) columns.push(j);
  return columns;
}

export function rounded({ integer }: LinearProgram, x: Float64Array): Float64Array {
  return x.map((value, j) => (integer?.[j] ? Math.round(value) + 0 : value));
}

/**
 * Reduced-cost fixing. The duals of a node's optimum prove that each step of a column from its bound costs its reduced cost,
 * so the node gives up the steps that would take it to the cutoff.
 */
export function fixByReducedCosts(
  { integer }: LinearProgram,
  node: TreeNode,
  tree: Tree,
  { boxBound, reducedCosts }: MasterOptimum,
  cutoff: number,
): void {
  const room = cutoff - boxBound;
  if (!integer || !(room > 0 && room < Infinity)) return;
  const [lower, upper] = [node.lower.slice(), node.upper.slice()];
  for (let j = 0; j < lower.length; j++) {
    const rate = Math.abs(reducedCosts[j]);
    const steps = Math.floor(room / rate);
    if (!integer[j] || !(steps < upper[j] - lower[j])) continue;
    if (reducedCosts[j] > 0) upper[j] = lower[j] + steps;
    else lower[j] = upper[j] - steps;
    tree.close(boxBound + (steps + 1) * rate);
    node.lower = lower;
    node.upper = upper;
  }
}
