import { expect, test } from 'vitest';
import { Recession } from '../../src/lshaped/recession.js';

test('a ray that rounding tilts below a capacity of zero is followed again without the tilt', async () => {
  const swept = [];
  // The master has the cut against a falling capacity already, as a row of its own.
  const decomposition = {
    problem: { first: { cost: Float64Array.of(1, 1) } },
    techniques: {},
    sweep(direction) {
      swept.push([...direction]);
      return { status: direction[1] < 0 ? 'infeasible' : 'feasible', slopes: new Float64Array(2) };
    },
    addCuts: ({ status }) => Number(status === 'feasible'),
  };
  const ending = await new Recession(decomposition).follow(new Float64Array(2), Float64Array.of(2, -2e-13));
  expect([ending, swept.at(-1)]).toEqual([undefined, [1, 0]]);
});
