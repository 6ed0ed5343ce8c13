import { expect, test } from 'vitest';
import { Pacing } from '../../src/lshaped/tree/pacing.js';

/** The sweeps in a thousand nodes, where a branch takes one unit of work and gains one. */
function sweepsOf(sweepWork, sweepGain) {
  let [work, sweeps] = [0, 0];
  const pacing = new Pacing(() => work);
  const make = (move, cost, gain) => {
    pacing.begin(move);
    work += cost;
    pacing.end(gain);
  };
  for (let node = 0; node < 1000; node++) {
    make('branch', 1, 1);
    if (!pacing.allows('sweep')) continue;
    make('sweep', sweepWork, sweepGain);
    sweeps++;
  }
  return sweeps;
}

test('cuts that gain as much as a branch for their work are sought at every node', () => {
  expect([sweepsOf(1, 1), sweepsOf(0.1, 0.1)]).toEqual([1000, 1000]);
});

test('dearer or weaker cuts are sought less often, but never given up', () => {
  const [dear, weak, useless] = [sweepsOf(20, 1), sweepsOf(20, 0.2), sweepsOf(20, 0)];
  expect(dear).toBeLessThan(300);
  expect(weak).toBeLessThan(dear / 3);
  expect(useless).toBeLessThan(weak);
  expect(useless).toBeGreaterThan(2);
});

test('a gain that is not finite says nothing', () => {
  expect([sweepsOf(20, Infinity), sweepsOf(20, NaN)]).toEqual([sweepsOf(20, 1), sweepsOf(20, 1)]);
});
