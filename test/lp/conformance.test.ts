import { describe, expect, it } from 'vitest';
import { checkBackend } from '../../src/conformance.js';
import { glpkBackend } from '../../src/lp/backends/glpk/adapter.js';
import { loadGlpk } from '../../src/lp/backends/glpk/backend.js';
import { loadHighs } from '../../src/lp/backends/highs/backend.js';
import { distorted, LIES } from './verification/faulty.js';

const highs = await loadHighs();
const failures = async (backend) => (await checkBackend(backend)).filter((result) => !result.passed);

describe('the conformance suite', () => {
  it('passes highs', async () => expect(await failures(highs)).toEqual([]));
  it('passes glpk', async () => expect(await failures(await loadGlpk())).toEqual([]));

  it('passes glpk on an instance that answers later, as in a browser', async () => {
    const instance = await (await import('glpk.js/node')).default();
    const later = { solve: async (program, options) => instance.solve(structuredClone(program), options) };
    expect(await failures(glpkBackend(later))).toEqual([]);
  });

  it('passes a wrapper that changes nothing', async () => {
    expect(await failures(distorted(highs, (answer) => answer))).toEqual([]);
  });

  it.each(Object.keys(LIES))('catches %s', async (lie) => {
    expect((await failures(distorted(highs, LIES[lie])))[0]?.message).toBeTruthy();
  });

  it('holds a backend to what it declares', async () => {
    const glpk = await loadGlpk();
    const boastful = { ...glpk, capabilities: { rays: true, basis: true, integer: true, quadratic: true } };
    expect((await failures(boastful)).map((result) => result.name)).toEqual(
      expect.arrayContaining(['gives a dual ray', 'reports the optimal basis', 'a quadratic cost with no rows']),
    );
  });
});
