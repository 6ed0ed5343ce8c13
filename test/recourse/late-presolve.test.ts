import { expect, test } from 'vitest';
import { plainBackends } from '../../src/platform/node-backends.js';
import { NativeOracle } from '../../src/recourse/local/native-oracle.js';
import { expectedCost, sweepRequest } from '../../src/recourse/oracle.js';
import { list, newsvendor, toProblem } from '../support/random-problem.js';

const native = await plainBackends.native();

/** The newsvendor with the demands 1, 2 and so on, and with 250 fees of 1 that a presolve removes. */
function withFees(scenarios) {
  const y = [{ cost: 3 }, ...list(250, () => ({ cost: 1 }))];
  const only = (column) => y.map((_, j) => Number(j === column));
  const rows = y.map((_, j) => ({ lower: Number(j > 0), x: [Number(j === 0)], y: only(j) }));
  const outcomes = list(scenarios, (s) => ({ weight: 1, values: [s + 1] }));
  return toProblem(newsvendor({ y, rows, factors: [{ targets: [{ kind: 'rhs', row: 0 }], outcomes }] }));
}

test.each([
  [10, undefined],
  [400, 16],
  [4000, 0],
])('a small second stage with %i scenarios is presolved before sweep %s, at the same cost', async (count, expected) => {
  let [sweep, presolvedAt] = [0, undefined];
  class Sweep extends native.Sweep {
    constructor(model) {
      super(model);
      if (model.program.matrix.rows < 250) presolvedAt = sweep;
    }
  }
  const spec = { problem: withFees(count), groupStarts: Int32Array.of(0, count) };
  const oracle = new NativeOracle(spec, { ...native, Sweep }, 1);
  for (; sweep < 20; sweep++) {
    const [x, short] = [Float64Array.of(sweep), Math.max(0, count - sweep)];
    const cost = expectedCost(await oracle.evaluate(sweepRequest(spec, x)), x);
    expect(cost).toBeCloseTo(250 + (3 * short * (short + 1)) / (2 * count), 6);
  }
  await oracle.dispose();
  expect(presolvedAt).toBe(expected);
});
