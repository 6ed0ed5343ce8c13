import { afterAll, describe, expect, test } from 'vitest';
import { readModel, solve } from '../../src/index.js';
import { runCli } from '../support/cli.js';
import { describeLong, describeWithCorpus, relativeError, smpsCases } from '../support/corpus.js';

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

/** The slower backends have every mode on the small models. The others have three modes, of which each takes one in turn. */
function optionsFor(backend, { name, tier }) {
  if (tier === 'edge' || !SLOWER.includes(backend)) return { usual: MODES };
  // Each of their threads would compile the backend anew, and change no bit of the answer: see threads.test.ts.
  const three = [MODES[0], MODES[1], MODES.at(-1)].map((mode) => ({ ...mode, threads: 1 }));
  const turn = named(tier).findIndex(([other]) => other === name) + SLOWER.indexOf(backend);
  return { usual: three.splice(turn % three.length, 1), rest: three };
}

async function expectOn(backend, entry, modes) {
  for (const options of modes) expect((await expectAnswer(entry, { ...options, backend })).backend).toBe(backend);
}

async function expectSameBits(_, entry) {
  const essence = ({ objective, bound, firstStage, profile }) => ({
    objective,
    bound,
    firstStage,
    work: profile.sweeps,
  });
  const [one, three] = [await expectAnswer(entry, { threads: 1 }), await expectAnswer(entry, { threads: 3 })];
  expect(essence(three)).toEqual(essence(one));
}

const expectOnWasm = (_, entry) => expectAnswer(entry, { backend: 'wasm', threads: 2 });

/** The cases of some tiers, apart from the named ones and among them. Those are the slowest. */
function byLength(tiers, ...long) {
  const cases = named(...tiers);
  return { short: cases.filter(([name]) => !long.includes(name)), long: cases.filter(([name]) => long.includes(name)) };
}

const BY_DEFAULT = byLength(['medium', 'integer', 'convex'], 'sslp_10_50-500', 'saphir-50', 'sizes-3', 'sslp_15_45-5');
const TWICE = byLength(['speed'], 'rand1-10000', 'ssn-1000', '20term-1000');
const ON_WASM = byLength(['medium', 'speed'], 'saphir-50', 'rand1-10000', 'ssn-1000', '20term-1000');

describeWithCorpus('the corpus', () => {
  describe.each(['native', 'wasm', ...SLOWER])('on %s, in every mode', (backend) => {
    test.each(named('quick', 'edge'))('%s', (_, entry) => expectOn(backend, entry, optionsFor(backend, entry).usual));
  });

  test.each(BY_DEFAULT.short)('%s with default options', (_, entry) => expectAnswer(entry, {}), 300_000);
  // The longest model is solved once. rand0-2000, of the same family, is solved twice in its place.
  test.each(TWICE.long)('%s on three threads', (_, entry) => expectAnswer(entry, { threads: 3 }));
  const twice = [...TWICE.short, ...named('medium').filter(([name]) => name === 'rand0-2000')];
  test.each(twice)('%s, to the same bit on one thread and on three', expectSameBits);
  test.each(ON_WASM.short)('%s on wasm', expectOnWasm);

  describeLong('at length', () => {
    describe.each(SLOWER)('on %s, in the other modes', (backend) => {
      test.each(named('quick'))('%s', (_, entry) => expectOn(backend, entry, optionsFor(backend, entry).rest));
    });
    test.each(BY_DEFAULT.long)('%s with default options', (_, entry) => expectAnswer(entry, {}), 300_000);
    test.each(TWICE.long)('%s, to the same bit on one thread and on three', expectSameBits, 300_000);
    test.each(ON_WASM.long)('%s on wasm', expectOnWasm, 300_000);
  });

  test.each(named('refuse'))('%s is refused', async (_, { files, flags, message }) => {
    const { code, stderr } = await runCli('solve', ...files, ...flags);
    expect(code).toBe(2);
    expect(stderr).toMatch(new RegExp(message, 'i'));
  });
});
