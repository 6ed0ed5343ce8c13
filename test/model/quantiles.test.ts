import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { readModel, solve } from '../../src/index.js';
import { quantileFunction } from '../../src/model/sampling/distributions.js';
import {
  integratedBeta,
  integratedGamma,
  integratedNormal,
  studentQuantile,
} from '../../src/model/sampling/quantiles/integrated.js';
import { fixture } from '../support/fixtures.js';
import { folderWith } from '../support/scratch.js';

/** Made by quantiles.py, beside this file. */
const { probabilities, rows } = JSON.parse(fixture('quantiles.json'));
const INTEGRATED = { normal: integratedNormal, gamma: integratedGamma, beta: integratedBeta, student: studentQuantile };
const LAWS = {
  normal: () => ({ kind: 'normal', mean: 0, variance: 1 }),
  gamma: (shape, scale = 1) => ({ kind: 'gamma', shape, scale }),
  beta: (alpha, beta) => ({ kind: 'beta', alpha, beta }),
};

/** The error may be a share of the value, or of the table's range if the law is so narrow that this is less. */
function expectRow(quantile, values, tolerance) {
  const range = values.at(-1) - values[0];
  for (const [k, value] of values.entries()) {
    const allowed = tolerance * Math.min(Math.abs(value), range) + 1e-15 * Math.abs(value) + 1e-300;
    expect(Math.abs(quantile(probabilities[k]) - value), `at ${probabilities[k]}`).toBeLessThanOrEqual(allowed);
  }
}

describe('a quantile function', () => {
  it.each(rows)('by integration agrees with mpmath for %s %j', (kind, shapes, values) => {
    expectRow(INTEGRATED[kind](...shapes), values, 1e-11);
  });

  it.each(rows.filter(([kind]) => kind in LAWS))('agrees with mpmath for %s %j', async (kind, shapes, values) => {
    expectRow(await quantileFunction(LAWS[kind](...shapes)), values, 1e-9);
  });

  it('is finite, in range and rising for any shapes', async () => {
    const shapes = [Number.MIN_VALUE, 1e-300, 1e-100, 1e-20, 1e-4, 1, 998, 1e6, 1e30, 1e150, Number.MAX_VALUE / 2];
    for (const law of shapes.flatMap((a) => [LAWS.gamma(a), ...shapes.map((b) => LAWS.beta(a, b))])) {
      const values = probabilities.map(await quantileFunction(law));
      const chain = [0, ...values, law.kind === 'beta' ? 1 : Number.MAX_VALUE];
      const rises = chain.slice(1).every((value, k) => value >= chain[k]);
      expect(rises, JSON.stringify([law, values])).toBe(true);
    }
  });

  // A checkpoint of a sample opens only while the draws are the same to the bit.
  it.each([
    [{ kind: 'normal', mean: 5, variance: 3 }, '54de8119f769'],
    [LAWS.gamma(0.3, 49), '66506ec0b182'],
    [LAWS.gamma(12, 0.7), 'a6e4c8d0aa19'],
    [LAWS.gamma(600, 3), 'fcf033e86b3b'],
    [LAWS.beta(0.4, 2), '42b8da16b4b8'],
    [LAWS.beta(30, 7.5), 'ca776cd376ec'],
  ])('gives the bits that it gave in the first release for %j', async (law, hash) => {
    const values = Float64Array.from({ length: 1000 }, (_, k) => (k + 0.3) / 1000).map(await quantileFunction(law));
    expect(createHash('sha256').update(values).digest('hex').slice(0, 12)).toBe(hash);
  });
});

it("orders the critical fractile of a narrow gamma law's demand", async () => {
  const path = folderWith({
    'kiosk.cor': `NAME kiosk\nROWS\n N loss\n L held\n L asked\nCOLUMNS\n buy loss 3 held -1
 sell loss -10 held 1\n sell asked 1\nRHS\n RHS asked 1\nENDATA\n`,
    'kiosk.tim': 'TIME kiosk\nPERIODS\n buy loss EARLY\n sell held LATE\nENDATA\n',
    'kiosk.sto': 'STOCH kiosk\nINDEP GAMMA\n RHS asked 1 LATE 1111\nENDATA\n',
  });
  const options = { sample: 5000, sampling: 'latin-hypercube', gap: 1e-10 };
  const { firstStage } = await solve(await readModel(path('kiosk')), options);
  const [, , values] = rows.find(([kind, [shape]]) => kind === 'gamma' && shape === 1111);
  expect(firstStage.buy).toBeCloseTo(values[probabilities.indexOf(0.7)], 1);
});
