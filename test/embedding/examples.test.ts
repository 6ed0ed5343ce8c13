import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { ROOT } from '../support/cli.js';
import { runNode } from './support.js';

const EXPECTED = {
  'backends.js': /native: optimal, 108390\nhighs: optimal, 108390\nglpk: optimal, 108390/,
  'capacity.js': /Build 80 in the north and 20 in the south.\nExpected cost: 1148.00. Feasibility cuts: [1-9]/,
  'farmer.js': /108390\n +170 acres of wheat\n +80 acres of corn\n +250 acres of beets\n.* 48 tons[^]* -210\./,
  'newsvendor.js': /Order 80 papers, for an expected profit of 165.00/,
  'own-backend.js': /^0 of [1-9]\d+ conformance cases failed.\ntableau: optimal, 108390/,
};

it.each(readdirSync(`${ROOT}examples`).filter((file) => file.endsWith('.js')))('runs examples/%s', async (file) => {
  expect(await runNode(`examples/${file}`)).toEqual({ stdout: expect.stringMatching(EXPECTED[file]), stderr: '' });
});

it('keeps the builder and the threads out of what the command loads at its start', () => {
  const [files, packages] = [new Set(['./bin.cjs']), new Set()];
  for (const file of files) {
    for (const [, name] of readFileSync(`${ROOT}dist/${file}`, 'utf8').matchAll(
      /^(?:import|\} from)[^"\n]*"([^"]+)";$/gm,
    )) {
      (name.startsWith('./') ? files : packages).add(name);
    }
  }
  expect(packages).toContain('commander');
  for (const name of ['ml-matrix', 'papaparse', 'node:worker_threads']) expect(packages).not.toContain(name);
});
