// Runs the released program as an application that has installed the package. LSHAPED_PACKAGE names another built copy.
import { buildSync } from 'esbuild';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { describeWithRedis, startCluster } from '../recourse/cluster/support.js';
import { ROOT, runNodeIn } from '../support/cli.js';
import { folderWith, scratchFolder } from '../support/scratch.js';
import { PROGRAM_FILES } from './support.js';

const application = folderWith({ 'package.json': '{ "type": "module" }' });
buildSync({ entryPoints: PROGRAM_FILES, outdir: application(), format: 'esm' });
mkdirSync(application('node_modules'));
symlinkSync(process.env.LSHAPED_PACKAGE ?? ROOT, application('node_modules/lshaped'));
for (const name of ['glpk.js', 'highs'])
  symlinkSync(join(ROOT, 'node_modules', name), application(`node_modules/${name}`));

/** A part checks its own answers, and ends with an error at the first that is wrong. The library prints nothing. */
async function expectToPass(part, ...args) {
  expect(await runNodeIn(scratchFolder(), application(`${part}.js`), ...args)).toEqual({ stdout: '', stderr: '' });
}

test.each(['modelling', 'solving', 'commands'])('the released program still works: %s', (part) => expectToPass(part));

describeWithRedis('with Redis', () => {
  test('the released program still works: cluster', async ({ onTestFinished }) => {
    await expectToPass('cluster', (await startCluster(onTestFinished)).url);
  });
});
