import fc from 'fast-check';
import { expect } from 'vitest';
import { ALL_CASES, relativeError } from './corpus.js';

/**
 * Without `ALL_CASES`, a test of many seeds takes half of them.
 * A long run: LSHAPED_MODELS=100000 npx vitest run test/solve/properties.test.ts -t 'linear models on native'
 */
export const runs = (usual) =>
  Number(process.env.LSHAPED_MODELS ?? (ALL_CASES ? usual : Math.min(usual, Math.max(20, Math.ceil(usual / 2)))));
const SEED = Number(process.env.LSHAPED_SEED ?? 1);
export const NO_LIMIT = 2 ** 31 - 1;

export async function forSeeds(count, check) {
  const seeds = fc.noShrink(fc.noBias(fc.nat()));
  await fc.assert(fc.asyncProperty(seeds, check), { seed: SEED, numRuns: runs(count) });
}

export const otherThan = (backend) => (backend === 'highs' ? 'native' : 'highs');

/** Two solves that fail alike agree on nothing. */
export const expectDecided = ({ status, reason }) =>
  expect(['optimal', 'infeasible', 'unbounded'], reason).toContain(status);

export function expectSameAnswer(actual, expected) {
  expectDecided(expected);
  expect(actual.status, actual.reason).toBe(expected.status);
  if (expected.status !== 'optimal') return;
  expect(relativeError(actual.objective, expected.objective)).toBeLessThan(2e-6);
  const excess = (actual.sense === 'minimize' ? 1 : -1) * (actual.bound - expected.objective);
  expect(excess).toBeLessThan(1e-7 * Math.max(1, Math.abs(expected.objective)));
}
