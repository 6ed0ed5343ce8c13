// Installs the last commit in each way that a user can, in temporary folders. It compiles the addon three times, so it
// is apart from the other tests: npm run test:package
import assert from 'node:assert/strict';
import { exec } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, describe, it } from 'node:test';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';

const root = fileURLToPath(new URL('../..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'lshaped-package-'));
const clone = join(scratch, 'clone');
const NO_COMPILER = { CC: 'false', CXX: 'false' };
/** These builds only have to work, so they skip the optimiser. */
const QUICK = { CXXFLAGS: '-O0' };
/** What npm tells a script of this project must not reach the installs. Its configuration must. */
const environment = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_package_|npm_lifecycle_|npm_config_local_prefix)/.test(name)),
);
const tarball = join(scratch, 'lshaped.tgz');

function run(cwd, command, variables = {}) {
  const env = { ...environment, npm_config_audit: 'false', npm_config_prefer_offline: 'true', ...variables };
  return promisify(exec)(command, { cwd, env }).catch(({ stdout, stderr }) =>
    assert.fail(`${command} failed in ${cwd}:\n${stdout}\n${stderr}`),
  );
}

/** A new application that has installed the package. */
async function install(name, what, variables) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ name, private: true, type: 'module' }));
  await run(folder, `npm install ${what}`, variables);
  await packed;
  for (const file of ['consumer.mts', 'consumer.js']) copyFileSync(join(scratch, file), join(folder, file));
  return folder;
}

/** Solves by the command and by the API, and returns the command's standard error and the API's warnings. */
async function expectSolves(folder, backend) {
  const command = 'npx --no-install lshaped solve node_modules/lshaped/examples/farmer/farmer --json';
  const outputs = [await run(folder, command), await run(folder, 'node consumer.js')];
  const [byCommand, byApi] = outputs.map(({ stdout }) => JSON.parse(stdout));
  assert.deepEqual([byCommand.backend, byApi.backend], [backend, backend]);
  assert.ok(Math.abs(byCommand.objective - 108_390) < 0.11, `the farmer's profit is ${byCommand.objective}`);
  assert.ok(Math.abs(byApi.objective - 165) < 2e-4, `the newsvendor's profit is ${byApi.objective}`);
  return [outputs[0].stderr, byApi.warnings.join()];
}

async function pack() {
  await run(clone, 'npm ci', QUICK);
  await run(clone, 'npm pack --pack-destination ..', QUICK);
  await run(scratch, 'mv lshaped-*.tgz lshaped.tgz && cp clone/test/platform/consumer.mts .');
  await run(clone, 'npx --no-install esbuild ../consumer.mts --outfile=../consumer.js');
}

await run(scratch, `git clone --quiet "${root}" clone`);
const packed = pack();
/** A check that waits for the tarball. */
const itPacked = (name, check) => it(name, () => packed.then(check));

describe('the package', { concurrency: true }, () => {
  after(() => rmSync(scratch, { recursive: true, force: true }));

  it('gives the native backend from a git URL', async () => {
    await expectSolves(await install('from-git', `"git+${pathToFileURL(clone)}"`, QUICK), 'native');
  });

  itPacked('starts on the native backend in a fresh clone, which stays clean', async () => {
    assert.match((await run(clone, 'npm start')).stdout, /status\s+optimal[^]*backend\s+native/);
    assert.equal((await run(clone, 'git status --porcelain')).stdout, '');
  });

  itPacked('passes publint', () => run(clone, `npx --no-install publint run --strict "${tarball}"`));

  itPacked('gives the native backend from the tarball without compiling, and its types check', async () => {
    const folder = await install('tarball', `"${tarball}"`, NO_COMPILER);
    assert.ok(!existsSync(join(folder, 'node_modules/lshaped/build')));
    await expectSolves(folder, 'native');
    const packages = (await run(folder, 'npm ls --all --parseable')).stdout.trim().split('\n').slice(1);
    assert.ok(packages.length < 25, `an install has ${packages.length} packages`);
    assert.ok(existsSync(join(folder, 'node_modules/lshaped/dist/stdlib-NOTICE.txt')));
    assert.match((await run(folder, 'node node_modules/lshaped/examples/backends.js')).stdout, /glpk: optimal/);
    // Neither Node's types nor the optional peers are installed, and the package's own declarations are checked too.
    const compiler = join(clone, 'node_modules/typescript/bin/tsc');
    const check = `node "${compiler}" consumer.mts --noEmit --strict --target es2022`;
    await run(folder, `${check} --module nodenext`);
    await run(folder, `${check} --module esnext --moduleResolution bundler --customConditions browser`);
  });

  itPacked('gives the native backend with no scripts and no optional packages', async () => {
    const folder = await install('bare', `--ignore-scripts --omit=optional "${tarball}"`);
    assert.ok(!existsSync(join(folder, 'node_modules/glpk.js')));
    await expectSolves(folder, 'native');
  });

  itPacked('runs on highs and says so with no prebuilt addon, until there is a compiler', async () => {
    await run(scratch, 'tar -xzf lshaped.tgz && rm -r package/prebuilds && tar -czf foreign.tgz package');
    const folder = await install('foreign', `"${join(scratch, 'foreign.tgz')}"`, NO_COMPILER);
    for (const said of await expectSolves(folder, 'highs')) assert.match(said, /did not compile.*Running on highs/);
    await run(folder, 'npm rebuild lshaped', QUICK);
    for (const said of await expectSolves(folder, 'native')) assert.doesNotMatch(said, /cannot load/);
  });
});
