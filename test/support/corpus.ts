import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe } from 'vitest';

const folder = process.env.LSHAPED_CORPUS ?? fileURLToPath(new URL('../../../shared/corpus', import.meta.url));
const present = existsSync(join(folder, 'smps.json'));

/** `describe` for tests that need something outside the project: skipped visibly without it, and an error in CI. */
export function describeWith(what, available) {
  if (!available && process.env.CI) throw new Error(`${what} is missing, and tests may not skip in CI`);
  return describe.skipIf(!available);
}

/** Whether to run the cases that are too long for every run too. `.ci/run` asks for them. */
export const ALL_CASES = Boolean(process.env.LSHAPED_ALL_CASES);
export const describeLong = describe.skipIf(!ALL_CASES);

export const describeWithCorpus = (name, body) => describeWith('The corpus', present)(name, body);

export const corpusPath = (file) => join(folder, file);

const list = (file) => (present ? JSON.parse(readFileSync(corpusPath(file), 'utf8')) : []);

/** The stochastic programs of the given tiers, with whole paths. */
export function smpsCases(...tiers) {
  const cases = list('smps.json').filter((entry) => tiers.includes(entry.tier));
  // The tests of an empty tier would vanish unseen.
  const empty = tiers.find((tier) => !cases.some((entry) => entry.tier === tier));
  if (present && empty) throw new Error(`The corpus has no tier ${empty}`);
  return cases.map((entry) => ({ flags: [], ...entry, files: entry.files.map(corpusPath) }));
}

/** Those with more than two stages. */
export const multistageCases = (tier) =>
  list('multistage.json')
    .filter((entry) => entry.tier === tier)
    .map((entry) => ({ flags: [], ...entry, files: entry.files.map(corpusPath) }));

/** The linear programs, with whole paths. */
export const lpCases = () => list('lp.json').map((entry) => ({ ...entry, file: corpusPath(entry.file) }));

/** Commands to run in the corpus's folder, with the values that they must give. */
export const faultCases = () => list('faults.json');

/** The same, for folders and lone files. */
export const importCases = () => list('imports.json');

/** The same, for faults that users of other tools have reported. */
export const reportedCases = () => list('reported.json');

/** The distance between two objective values, on the scale that the gap uses. */
export const relativeError = (actual, expected) => Math.abs(actual - expected) / Math.max(1, Math.abs(expected));
