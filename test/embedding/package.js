// Installs the last commit in each way that a user can, in temporary folders. It compiles the addon three times, so it
// is apart from the other tests: npm run test:package
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { fileURLToPath, pathToFileURL } from 'node:url';

const root = fileURLToPath(new URL('../..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'lshaped-package-'));
const clone = join(scratch, 'clone');
const NO_COMPILER = { CC: 'false', CXX: 'false' };
/** The packed addon is compiled as a release is. The other builds only have to work, so they skip the optimiser. */
const QUICK = { CXXFLAGS: '-O0' };
/** What npm tells a script of this project must not reach the installs. Its configuration must. */
const environment = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_package_|npm_lifecycle_|npm_config_local_prefix)/.test(name)),
);
let tarball;

function run(cwd, command, variables = {}) {
  const env = { ...environment, npm_config_audit: 'false', npm_config_prefer_offline: 'true', ...variables };
  const { status, stdout, stderr } = spawnSync(command, { cwd, env, shell: true, encoding: 'utf8' });
  assert.equal(status, 0, `${command} failed in ${cwd}:\n${stdout}\n${stderr}`);
  return { stdout, stderr };
}

/** A new application that has installed the package. */
function install(name, what, variables) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ name, private: true, type: 'module' }));
  run(folder, `npm install ${what}`, variables);
  return folder;
}

/** Solves by the command and by the API, and returns the command's standard error and the API's warnings. */
function expectSolves(folder, backend) {
  const { stdout, stderr } = run(
    folder,
    'npx --no-install lshaped solve node_modules/lshaped/examples/farmer/farmer --json',
  );
  copyFileSync(join(clone, 'test/embedding/consumer.mts'), join(folder, 'consumer.mts'));
  run(clone, `npx --no-install esbuild "${join(folder, 'consumer.mts')}" --outfile="${join(folder, 'consumer.js')}"`);
  const [byCommand, byApi] = [stdout, run(folder, 'node consumer.js').stdout].map((text) => JSON.parse(text));
  assert.deepEqual([byCommand.backend, byApi.backend], [backend, backend]);
  assert.ok(Math.abs(byCommand.objective - 108_390) < 0.11, `the farmer's profit is ${byCommand.objective}`);
  assert.ok(Math.abs(byApi.objective - 165) < 2e-4, `the newsvendor's profit is ${byApi.objective}`);
  return [stderr, byApi.warnings.join()];
}

before(() => {
  run(scratch, `git clone --quiet "${root}" clone`);
  run(clone, 'npm ci');
  run(clone, `npm pack --pack-destination "${scratch}"`);
  tarball = join(
    scratch,
    readdirSync(scratch).find((name) => name.endsWith('.tgz')),
  );
});

after(() => rmSync(scratch, { recursive: true, force: true }));

test('a fresh clone starts on the native backend, and stays clean', () => {
  assert.match(run(clone, 'npm start').stdout, /status\s+optimal[^]*backend\s+native/);
  assert.equal(run(clone, 'git status --porcelain').stdout, '');
});

test('publint finds nothing', () => {
  run(clone, `npx --no-install publint run --strict "${tarball}"`);
});

test('the tarball gives the native backend without compiling, and its types check', () => {
  const folder = install('tarball', `"${tarball}"`, NO_COMPILER);
  assert.ok(!existsSync(join(folder, 'node_modules/lshaped/build')));
  expectSolves(folder, 'native');
  assert.match(run(folder, 'node node_modules/lshaped/examples/backends.js').stdout, /glpk: optimal/);
  // Neither Node's types nor the optional packages' are installed, and the package's own declarations are checked too.
  const check = `node "${join(clone, 'node_modules/typescript/bin/tsc')}" consumer.mts --noEmit --strict --target es2022`;
  run(folder, `${check} --module nodenext`);
  run(folder, `${check} --module esnext --moduleResolution bundler --customConditions browser`);
});

test('the tarball gives the native backend with no scripts and no optional packages', () => {
  const folder = install('bare', `--ignore-scripts --omit=optional "${tarball}"`);
  assert.ok(!existsSync(join(folder, 'node_modules/glpk.js')));
  expectSolves(folder, 'native');
});

test('with no prebuilt addon it runs on highs and says so, until there is a compiler', () => {
  run(scratch, `tar -xzf "${tarball}" && rm -r package/prebuilds && tar -czf foreign.tar.gz package`);
  const folder = install('foreign', `"${join(scratch, 'foreign.tar.gz')}"`, NO_COMPILER);
  for (const said of expectSolves(folder, 'highs')) assert.match(said, /did not compile.*Running on highs instead/);
  run(folder, 'npm rebuild lshaped', QUICK);
  assert.deepEqual(expectSolves(folder, 'native'), ['', '']);
});

test('a git URL gives the native backend', () => {
  expectSolves(install('from-git', `"git+${pathToFileURL(clone)}"`, QUICK), 'native');
});
