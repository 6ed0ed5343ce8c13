/*
 * By Rockafellar and Uryasev, the blend of values v with probabilities q is the least, over a threshold t, of
 * sum q ((1 - W) v + W t + W u / (1 - alpha)), where each excess u is at least v - t and at least 0. Each node's value is its
 * own cost plus that blend of its children's values, so only conditional probabilities appear.
 */
import type { LinearProgram } from '../../model/linear-program.js';
import { moneyUnit } from '../../model/money.js';
import type { Risk } from '../../solve/risk/problems.js';
import { concatenate, maxNorm } from '../../sparse/matrix.js';
import { Triplets } from '../../sparse/triplets.js';
import type { ScenarioTree } from './tree.js';

/**
 * The equivalent under nested CVaR, from one whose costs are not weighted. It gains a value, an excess and a threshold
 * for each node in turn, and last the root's threshold. Each node has two more rows, which define its value and its excess.
 * These are costs in any sense, and are in the unit of money, so that tiny costs do not vanish beside them.
 */
export function withNestedCvar(
  program: LinearProgram,
  { length, parent, conditional }: ScenarioTree,
  firstColumn: Int32Array,
  { cvar, cvarWeight }: Risk,
  sign: number,
): LinearProgram {
  const { rows, columns } = program.matrix;
  const money = moneyUnit(maxNorm(program.cost));
  const [allRows, allColumns] = [rows + 2 * length, columns + 3 * length + 1];
  const cost = new Float64Array(allColumns);
  const [lower, upper] = [0, 0].map(() => new Float64Array(3 * length + 1));
  const rowUpper = new Float64Array(2 * length);
  const entries = new Triplets();
  entries.addBlock(program.matrix, 0, 0);
  for (let k = 0; k < length; k++) {
    const [value, excess] = [columns + 3 * k, columns + 3 * k + 1];
    const threshold = parent[k] < 0 ? allColumns - 1 : columns + 3 * parent[k] + 2;
    const [valueRow, excessRow] = [rows + 2 * k, rows + 2 * k + 1];
    lower[value - columns] = lower[threshold - columns] = -Infinity;
    upper[value - columns] = upper[excess - columns] = upper[threshold - columns] = rowUpper[2 * k + 1] = Infinity;
    entries.add(valueRow, value, -1);
    for (let j = firstColumn[k]; j < firstColumn[k + 1]; j++)
      if (program.cost[j] !== 0) entries.add(valueRow, j, (sign * program.cost[j]) / money);
    entries.add(excessRow, excess, 1);
    entries.add(excessRow, threshold, 1);
    entries.add(excessRow, value, -1);
    const addToParent = (column: number, weight: number): void => {
      if (parent[k] < 0) cost[column] += sign * money * conditional[k] * weight;
      else if (conditional[k] * weight > 0) entries.add(rows + 2 * parent[k], column, conditional[k] * weight);
    };
    addToParent(value, 1 - cvarWeight);
    addToParent(threshold, cvarWeight);
    addToParent(excess, cvarWeight / (1 - cvar));
  }
  const integer = program.integer && new Uint8Array(allColumns);
  integer?.set(program.integer ?? []);
  return {
    cost,
    columnLower: concatenate(program.columnLower, lower),
    columnUpper: concatenate(program.columnUpper, upper),
    rowLower: concatenate(program.rowLower, new Float64Array(2 * length)),
    rowUpper: concatenate(program.rowUpper, rowUpper),
    matrix: entries.toMatrix(allRows, allColumns),
    integer,
  };
}
