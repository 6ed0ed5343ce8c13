import { expect, test } from 'vitest';
import { loadNative } from '../../../src/lp/backends/native/addon.js';
import { VerifiedLp } from '../../../src/lp/verification/verified-lp.js';
import { RestrictedLp } from '../../../src/lshaped/master/restricted-lp.js';
import { dot } from '../../../src/sparse/matrix.js';
import { Triplets } from '../../../src/sparse/triplets.js';
import { forSeeds, runs } from '../../support/properties.js';
import { dice, list } from '../../support/random-problem.js';

const numbers = (length, value) => Float64Array.from(list(length, value));

function matrixOf(rows) {
  const entries = new Triplets();
  rows.forEach((row, i) => row.forEach((entry, j) => entry !== 0 && entries.add(i, j, entry)));
  return entries.toMatrix(rows.length, rows[0].length);
}

test('a restricted program gives the answers of the whole one, through every edit', async () => {
  const seen = { optimal: 0, infeasible: 0 };
  await forSeeds(300, async (seed) => {
    const d = dice(seed);
    const someRows = (count) => ({
      matrix: matrixOf(list(count, () => list(8, () => (d.chance(0.4) ? d.between(-5, 5) : 0)))),
      rowLower: numbers(count, () => d.pick([-Infinity, -9, -3])),
      rowUpper: numbers(count, () => d.pick([Infinity, 9, 1])),
    });
    const lower = numbers(8, () => d.between(-1, 1));
    const upper = lower.map((bound) => bound + d.pick([0, 2]));
    const program = {
      ...someRows(5),
      cost: numbers(8, () => d.between(-5, 5)),
      columnLower: lower,
      columnUpper: upper,
    };
    const whole = new VerifiedLp(loadNative(), program);
    const restricted = new RestrictedLp(loadNative(), program, {}, { lower, upper });
    const added = someRows(3);
    const edits = [
      (lp) => lp.addRows(added.matrix, added.rowLower, added.rowUpper),
      (lp) => lp.deleteRows(Int32Array.of(6)),
      (lp) =>
        lp.setColumnBounds(
          Int32Array.of(1, 4),
          Float64Array.of(lower[1], upper[4]),
          Float64Array.of(lower[1], upper[4]),
        ),
    ];
    for (const edit of edits) {
      [whole, restricted].forEach(edit);
      const [expected, actual] = [await whole.solve(), await restricted.solve()];
      expect(actual.status).toBe(expected.status);
      seen[actual.status]++;
      if (actual.status !== 'optimal') continue;
      expect(actual.bound).toBeCloseTo(expected.objective, 9);
      expect(dot(program.cost, actual.values)).toBeCloseTo(expected.objective, 9);
      // Its basis is an optimal one of the whole program, and comes back unharmed.
      whole.setBasis(restricted.getBasis());
      restricted.setBasis(restricted.getBasis());
      expect([(await whole.solve()).pivots, (await restricted.solve()).pivots]).toEqual([0, 0]);
    }
    whole.dispose();
    restricted.dispose();
  });
  expect(Math.min(seen.optimal, seen.infeasible)).toBeGreaterThan(runs(300) / 5);
});

test('fixed terms that cancel only up to rounding leave a row feasible', async () => {
  const [lower, upper] = [Float64Array.of(1, 1, 1, 0), Float64Array.of(1, 1, 1, 1)];
  const row = { matrix: matrixOf([[0.1, 0.2, -0.3, 1]]), rowLower: Float64Array.of(-1), rowUpper: Float64Array.of(0) };
  const program = { ...row, cost: Float64Array.of(1, 1, 1, 1), columnLower: lower, columnUpper: upper };
  const lp = new RestrictedLp(loadNative(), program, {}, { lower, upper });
  expect(await lp.solve()).toMatchObject({ status: 'optimal', objective: 3 });
  lp.dispose();
});
