import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { BIN, ROOT } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';

const files = readdirSync(`${ROOT}dist`).filter((file) => /^(bin|command)[.-]/.test(file));
/** Says on standard error whether V8 was given bytecode, and took it. */
const SPY = `const vm = require('node:vm');
vm.Script = class extends vm.Script {
  constructor(...given) { super(...given); console.error(this.cachedDataRejected === false ? 'cached' : 'compiled'); }
};`;

/** The help that a copy of the command prints after `change` has been given the path of its file with that ending. */
function helpAfter(ending, change) {
  const dist = join(scratchFolder(), 'dist');
  mkdirSync(dist);
  for (const file of files) cpSync(`${ROOT}dist/${file}`, join(dist, file));
  writeFileSync(join(dist, 'spy.cjs'), SPY);
  const name = files.find((file) => file.endsWith(ending));
  change(join(dist, name));
  const { status, stdout, stderr } = spawnSync(process.execPath, ['-r', './spy.cjs', 'bin.cjs', '--help'], {
    cwd: dist,
    encoding: 'utf8',
  });
  return { status, stdout, how: stderr.trim() };
}

const rewrite = (edit) => (path) => writeFileSync(path, edit(readFileSync(path)));
const reword = rewrite((bytes) => Buffer.from(bytes.toString('latin1').replaceAll('Usage:', 'Howto:'), 'latin1'));
const intact = helpAfter('.bytecode', () => undefined);

it('starts from the bytecode of the build', () => {
  expect(intact).toEqual({ status: 0, stdout: expect.stringContaining('Usage:'), how: 'cached' });
});

it('runs an edit that keeps the length of the source', () => {
  const stdout = intact.stdout.replaceAll('Usage:', 'Howto:');
  expect(helpAfter('command.cjs', reword)).toEqual({ status: 0, stdout, how: 'compiled' });
});

it('reads its second script, from bytecode too, only for what a plain solve does not use', () => {
  const spy = join(scratchFolder(), 'spy.cjs');
  writeFileSync(spy, SPY);
  const scriptsOf = (model) =>
    spawnSync(process.execPath, ['-r', spy, BIN, 'solve', `${ROOT}examples/${model}`], {
      encoding: 'utf8',
    }).stderr.match(/^(cached|compiled)$/gm);
  expect(scriptsOf('farmer/farmer')).toEqual(['cached']);
  expect(scriptsOf('salt.json')).toEqual(['cached', 'cached']);
});

const DAMAGE = {
  overwritten: rewrite((bytes) => bytes.fill(0xa5, 1000, bytes.length >> 1)),
  'wrong in its last bit': rewrite((bytes) => bytes.with(-1, bytes.at(-1) ^ 1)),
  'cut short': rewrite((bytes) => bytes.subarray(0, -8)),
  lengthened: rewrite((bytes) => Buffer.concat([bytes, Buffer.alloc(8)])),
  empty: rewrite(() => ''),
  missing: rmSync,
  unreadable: (path) => (rmSync(path), mkdirSync(path)),
};

it.each(Object.keys(DAMAGE))('compiles the source when a file of the cache is %s', (damage) => {
  for (const ending of ['.bytecode', '.check']) {
    expect(helpAfter(ending, DAMAGE[damage])).toEqual({ ...intact, how: 'compiled' });
  }
});
