import { readdirSync, readFileSync, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { reserveFile } from '../../src/io/files/write-text.js';
import { readModel, readMps } from '../../src/io/read.js';
import { writeModel } from '../../src/io/write.js';
import { deterministicEquivalent } from '../../src/model/derived/extensive.js';
import { sampleProblem } from '../../src/model/sampling/sample.js';
import { randomModel, toProblem } from '../support/random-problem.js';
import { folderWith, scratch } from '../support/scratch.js';
import { readShop, refusal, stoch } from './support.js';

const LIMIT = vi.hoisted(() => 1_000_000);
vi.mock('../../src/io/limits.js', async (original) => ({
  ...(await original()),
  MAX_FILE_BYTES: LIMIT,
  MAX_LISTED_OUTCOMES: 9000,
}));

// As under Yarn's Plug'n'Play, writeFile takes no iterable and a handle has no sync.
vi.mock('node:fs/promises', async (original) => {
  const real = await original();
  const writeFile = (file, data, options) =>
    typeof data === 'string' || Buffer.isBuffer(data)
      ? real.writeFile(file, data, options)
      : Promise.reject(new TypeError('data'));
  const open = async (...args) => Object.assign(await real.open(...args), { sync: undefined });
  return { ...real, writeFile, open: vi.fn(open) };
});

const sample = async (size) => {
  const entries = ['RHS DEMAND', 'RHS STOCK', 'SELL COST', 'RUSH COST', 'SELL SHELF', 'RUSH SHELF', 'ORDER STOCK'];
  const problem = await readShop({ sto: stoch('INDEP NORMAL', ...entries.map((entry) => ` ${entry} 5 1`)) });
  return sampleProblem(problem, { size, seed: 1, sampling: 'monte-carlo' });
};
const readBack = (path) => (path.endsWith('.mps') ? readMps(path) : readModel(path));

describe.each([
  ['a.json', 'a.json'],
  ['a.smps', 'a.sto'],
  ['a.mps', 'a.mps'],
])('the size of %s', (name, largest) => {
  /** A sample whose largest file takes about a share of the limit. */
  async function filling(share) {
    const path = folderWith();
    await writeModel(await sample(1024), path(name));
    return sample(Math.round((1024 * share * LIMIT) / statSync(path(largest)).size));
  }

  it('may come near the limit of reading', async () => {
    const path = folderWith();
    await writeModel(await filling(0.9), path(name));
    expect(statSync(path(largest)).size).toBeGreaterThan(0.85 * LIMIT);
    expect((await readBack(path(name))).name).toBe('shop');
  });

  it('is refused before a file is opened when it is well beyond', async () => {
    const problem = await filling(1.4);
    open.mockClear();
    expect((await refusal(writeModel(problem, scratch(name)))).message).toMatch(/would take about 1 MB.*--sample/);
    expect(open).not.toHaveBeenCalled();
  });

  it('is counted in bytes, and an older file stays', async () => {
    const problem = await sample(1);
    const columnNames = Array.from({ length: 14 }, (_, k) => `${'€'.repeat(30_000)}${k}`);
    const zeros = new Float64Array(columnNames.length);
    const widened = (matrix) => ({ ...matrix, columns: columnNames.length });
    const columns = { columnNames, cost: zeros, columnLower: zeros, columnUpper: zeros };
    const first = { ...problem.first, ...columns, matrix: widened(problem.first.matrix) };
    const path = folderWith({ [name]: 'old' });
    const error = await refusal(writeModel({ ...problem, first, technology: widened(problem.technology) }, path(name)));
    expect(error.message).toMatch(/limit of a file that can be read/);
    expect([readdirSync(path()), readFileSync(path(name), 'utf8')]).toEqual([[name], 'old']);
  });
});

it('more outcomes than a stoch file may list are refused', async () => {
  const problem = await readShop({ sto: stoch('INDEP NORMAL', ' RHS DEMAND 5 1') });
  const drawn = await sampleProblem(problem, { size: 9001, seed: 1, sampling: 'monte-carlo' });
  expect((await refusal(writeModel(drawn, scratch('a')))).message).toMatch(/limit of 9000 outcomes/);
});

it('a list names files that start like a comment', async () => {
  const path = scratch(process.platform === 'win32' ? ' a.smps' : '*a.smps');
  await writeModel(await readShop(), path);
  expect((await readModel(path)).name).toBe('shop');
});

it('whatever the names, every format reads back as the same program', async () => {
  const words =
    'SC BL UP LO FX RHS RHS1 RIGHT RANGES BOUNDS BND OBJ NAME ROWS COLUMNS ENDATA PERIODS ROOT STAGE2 INDEP';
  const odd = ["'MARKER'", '"MARKER"', 'MAX', 'FREE', '1', '-2', '1e3', 'inf', '$', '$a', '*', '#', 'a b', 'a@1', 'sc'];
  const awkward = [...words.split(' '), ...odd, '\ud800', '\ud801', '\u2028', '\x1a', 'x'.repeat(70_000)];
  const names = fc.shuffledSubarray(awkward, { minLength: awkward.length });
  const numbers = ({ cost, columnLower, columnUpper, integer }) =>
    [cost, columnLower, columnUpper, integer ?? []].map((values) => Array.from(values, (value) => value + 0));
  await fc.assert(
    fc.asyncProperty(fc.nat(), names, names, async (seed, columns, rows) => {
      const plain = toProblem(randomModel(seed, seed % 2 ? 'linear' : 'integer'));
      const name = columns.pop();
      const [first, second] = [plain.first, plain.second].map((stage) => ({
        ...stage,
        columnNames: stage.columnNames.map(() => columns.pop()),
        rowNames: stage.rowNames.map(() => rows.pop()),
      }));
      const problem = {
        ...plain,
        name,
        first,
        second,
        factors: plain.factors.map((f) => ({ ...f, name: rows.pop() })),
      };
      const expected = numbers(deterministicEquivalent(problem));
      for (const path of ['a.json', 'a.smps', 'a.mps'].map((file) => scratch(file))) {
        const failure = await writeModel(problem, path).then(() => undefined, String);
        if (failure) expect(failure).toMatch(/limit of a file/);
        else {
          const copy = await readBack(path);
          expect(numbers(copy.first ? deterministicEquivalent(copy) : copy)).toEqual(expected);
        }
      }
    }),
    { numRuns: 60, seed: 1 },
  );
});

it('a file is replaced from pieces, as a report and a checkpoint are', async () => {
  const path = scratch('a.txt', 'old');
  const write = await reserveFile(path);
  await write(['one ', '', 'two']);
  expect(readFileSync(path, 'utf8')).toBe('one two');
});
