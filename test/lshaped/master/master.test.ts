import { expect, onTestFinished, test, vi } from 'vitest';
import { loadNative } from '../../../src/lp/backends/native/addon.js';
import { Master } from '../../../src/lshaped/master/master.js';
import { newsvendor, toProblem } from '../../support/random-problem.js';

function openMaster() {
  const { first } = toProblem(newsvendor({ x: [{ cost: 0, lower: -1e12, upper: 1e12 }] }));
  const spec = { first, constant: 0, weights: Float64Array.of(1), idleLimit: Infinity, price: 1 };
  const master = new Master(spec, loadNative(), {
    optimality: 0,
    feasibility: 0,
    filtered: 0,
    retired: 0,
    restored: 0,
  });
  onTestFinished(() => master.dispose());
  return master;
}

const cut = (intercept, slope) => ({ group: 0, intercept, columns: Int32Array.of(0), slope: Float64Array.of(slope) });

test.each([0.02, -0.02])('a cut that was made far out keeps its distance of %d from one made near by', async (gap) => {
  const master = openMaster();
  master.addCut(cut(3, 1), Float64Array.of(1e12));
  master.addCut(cut(3 + gap, -1), Float64Array.of(-1));
  expect((await master.solve({})).bound).toBeCloseTo(3 + gap / 2, 9);
});

test('all the rounds that bring cuts back share one time limit', async () => {
  const master = openMaster();
  master.addCut(cut(3, 0), Float64Array.of(0));
  let now = performance.now();
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  onTestFinished(() => clock.mockRestore());
  let rounds = 0;
  vi.spyOn(master, 'recall').mockImplementation(() => {
    now += 4000;
    return ++rounds < 10;
  });
  expect([(await master.solve({ timeLimit: 10 })).status, rounds]).toEqual(['stopped', 3]);
});
