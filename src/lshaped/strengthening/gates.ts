/*
 * A row such as the ramp `y2 - y1 <= b` has room to spare while a binary x that switches y2 off is 0. So `y2 - y1 <= b x`
 * holds wherever x is whole, and is tighter in between.
 */
import type { Problem } from '../../model/problem.js';
import { ScenarioCursor } from '../../model/scenarios.js';
import { Triplets } from '../../sparse/triplets.js';
import { findSwitches, markRandom } from './switches.js';

/** The problem with each such row in its tighter form, or nothing if it has none. */
export function gateRows(problem: Problem): Problem | undefined {
  const { name, sense, constant, first, second, technology } = problem;
  const { starts, indices, values, rows, columns } = second.matrix;
  const cursor = new ScenarioCursor(problem);
  const switchOf = new Int32Array(columns).fill(-1);
  for (const { row, by, off, relief } of findSwitches(problem, cursor)) {
    if (off || relief || first.columnUpper[by] !== 1) continue;
    for (let k = starts[row]; k < starts[row + 1]; k++) switchOf[indices[k]] = by;
  }

  const { randomRow, randomEntry, floored } = markRandom(problem);
  const gateOf = (row: number, sign: number): number => {
    let gate = -1;
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      const j = indices[k];
      if (!floored[j]) return -1;
      if (sign * values[k] <= 0) continue;
      if (switchOf[j] < 0 || (gate >= 0 && gate !== switchOf[j])) return -1;
      gate = switchOf[j];
    }
    return gate;
  };
  const [rowLower, rowUpper] = [second.rowLower.slice(), second.rowUpper.slice()];
  const gates = new Triplets();
  for (let row = 0; row < rows; row++) {
    if (randomRow[row] || randomEntry[row] || technology.starts[row] < technology.starts[row + 1]) continue;
    const sign = Number(rowUpper[row] < Infinity) - Number(rowLower[row] > -Infinity);
    const sides = sign > 0 ? rowUpper : rowLower;
    const gate = sign * sides[row] > 0 ? gateOf(row, sign) : -1;
    if (gate < 0) continue;
    gates.add(row, gate, -sides[row]);
    sides[row] = 0;
  }
  if (gates.length === 0) return undefined;
  gates.addBlock(technology, 0, 0);
  const gated = { second: { ...second, rowLower, rowUpper }, technology: gates.toMatrix(rows, first.cost.length) };
  return { name, sense, constant, first, ...gated, factors: cursor.space.factors };
}
