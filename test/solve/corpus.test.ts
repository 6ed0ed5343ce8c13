import { afterAll, describe, expect, test } from 'vitest';
import { readModel, solve } from '../../src/index.js';
import { runCli } from '../support/cli.js';
import { describeWithCorpus, relativeError, smpsCases } from '../support/corpus.js';

const named = (...tiers) => smpsCases(...tiers).map((entry) => [entry.name, entry]);

/** Each model is read once, so a solve that changed it would fail the next. */
const problems = new Map();
afterAll(() => problems.clear());

async function expectAnswer({ name, files, flags, status, objective }, options) {
  const reading = { maximize: flags.includes('--maximize'), relax: flags.includes('--relax') };
  if (!problems.has(name)) problems.set(name, await readModel(files, reading));
  const result = await solve(problems.get(name), flags.includes('extensive') ? { method: 'extensive' } : options);
  expect(result.status, `${JSON.stringify(options)} ${result.reason}`).toBe(status);
  if (status !== 'optimal') return result;
  expect(relativeError(result.objective, objective), JSON.stringify(options)).toBeLessThan(2e-6);
  expect(result.gap).toBeLessThanOrEqual(1e-6);
  return result;
}

const MODES = [
  {},
  { method: 'extensive' },
  { cuts: 2, stabilization: 'trust-region' },
  ...['single', 'multi'].flatMap((cuts) => [
    { cuts, feasibilityCuts: 'first' },
    { cuts, feasibilityCuts: 'all' },
    { cuts, feasibilityCuts: cuts === 'single' ? 'all' : 'first', stabilization: 'none' },
  ]),
];

const SLOWER = ['highs', 'glpk'];

/** The slower backends have every mode on the small models. The others take three of the modes in turn, one each. */
function optionsFor(backend, { name, tier }) {
  if (tier === 'edge' || !SLOWER.includes(backend)) return MODES;
  // Each of their threads would compile the backend anew, and change no bit of the answer: see threads.test.ts.
  const three = [MODES[0], MODES[1], MODES.at(-1)].map((mode) => ({ ...mode, threads: 1 }));
  const turn = named(tier).findIndex(([other]) => other === name) + SLOWER.indexOf(backend);
  return process.env.LSHAPED_ALL_CASES ? three : [three[turn % three.length]];
}

describeWithCorpus('the corpus', () => {
  describe.each(['native', 'wasm', ...SLOWER])('on %s, in every mode', (backend) => {
    test.each(named('quick', 'edge'))('%s', async (_, entry) => {
      for (const options of optionsFor(backend, entry))
        expect((await expectAnswer(entry, { ...options, backend })).backend).toBe(backend);
    });
  });

  // One model takes as long as all the others together. LSHAPED_ALL_CASES adds it, and bench/integer.js checks its value.
  const isShort = ([name]) => process.env.LSHAPED_ALL_CASES || name !== 'sslp_10_50-500';
  test.each(named('medium', 'integer', 'convex').filter(isShort))(
    '%s with default options',
    (_, entry) => expectAnswer(entry, {}),
    300_000,
  );

  // The longest model is solved once. rand0-2000, of the same family, is solved twice in its place.
  const isLongest = ([name]) => !process.env.LSHAPED_ALL_CASES && name === 'rand1-10000';
  test.each(named('speed').filter(isLongest))('%s on three threads', (_, entry) => expectAnswer(entry, { threads: 3 }));

  const twice = named('medium', 'speed').filter(([name, { tier }]) => name === 'rand0-2000' || tier === 'speed');
  test.each(twice.filter((one) => !isLongest(one)))(
    '%s, to the same bit on one thread and on three',
    async (_, entry) => {
      const [one, three] = [await expectAnswer(entry, { threads: 1 }), await expectAnswer(entry, { threads: 3 })];
      const essence = ({ objective, bound, firstStage, profile }) => ({
        objective,
        bound,
        firstStage,
        work: profile.sweeps,
      });
      expect(essence(three)).toEqual(essence(one));
    },
  );

  // These two take longer than all the others together. LSHAPED_ALL_CASES adds them.
  const isAffordable = ([name]) => process.env.LSHAPED_ALL_CASES || !/^(saphir-50|rand1-10000)$/.test(name);
  test.each(named('medium', 'speed').filter(isAffordable))('%s on wasm', (_, entry) =>
    expectAnswer(entry, { backend: 'wasm', threads: 2 }),
  );

  test.each(named('refuse'))('%s is refused', async (_, { files, flags, message }) => {
    const { code, stderr } = await runCli('solve', ...files, ...flags);
    expect(code).toBe(2);
    expect(stderr).toMatch(new RegExp(message, 'i'));
  });
});
