import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { build as buildWithVite } from 'vite';
import { beforeAll, describe, expect, it } from 'vitest';
import { application, runWebpack } from '../support/application.js';
import { FARMER, ROOT } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';

/** Reaches each package that the library loads on demand. */
const APPLICATION = `
import { highsBackend, Model, readModel, solve } from 'lshaped';
import { startWorker } from 'lshaped/cluster';

const outcome = (solving) => solving.then(
  ({ backend, objective, warnings }) => ({ backend, objective: Math.round(objective), warnings }),
  (error) => error.message,
);

async function newsvendor(describeDemand) {
  const model = new Model('newsvendor');
  const demand = model.parameter('demand');
  const order = model.first.variable('order');
  const sales = model.second.variable('sales', { upper: demand });
  model.second.constraint('stock', sales, '<=', order);
  model.maximize(sales.times(5).minus(order.times(2)));
  describeDemand(model, demand);
  return model.build();
}

async function main() {
  const farmer = await readModel(${JSON.stringify(FARMER)});
  const listed = await newsvendor((model) => model.scenariosFromCsv('demand\\n40\\n60\\n80\\n100'));
  const drawn = await newsvendor((model, demand) => model.distribution(demand, { kind: 'gamma', shape: 1, scale: 10 }));
  const workers = {};
  process.once('worker', (worker) => worker.on('message', () => (workers.answers = (workers.answers ?? 0) + 1)));
  console.log(JSON.stringify({
    threaded: await outcome(solve(drawn, { backend: 'wasm', sample: 30_000, threads: 2 })),
    workers,
    auto: await outcome(solve(farmer)),
    native: await outcome(solve(farmer, { backend: 'native' })),
    glpk: await outcome(solve(farmer, { backend: 'glpk' })),
    listed: await outcome(solve(listed, { backend: await highsBackend() })),
    drawn: await outcome(solve(drawn, { backend: 'highs', sample: 300, sampling: 'latin-hypercube', threads: 2 })),
    // With no packages for it, this fails before it connects.
    cluster: await outcome(startWorker({ redis: 'redis://127.0.0.1:1' })),
  }));
}
main();`;

const { project, installed, entry } = application(APPLICATION);

const byEsbuild = (format) => (outdir, file) =>
  build({ entryPoints: [entry], bundle: true, platform: 'node', format, outfile: join(outdir, file) });
const byVite = (outDir, entryFileNames) =>
  buildWithVite({
    root: project,
    configFile: false,
    logLevel: 'error',
    ssr: { noExternal: true },
    build: { ssr: entry, outDir, rollupOptions: { output: { entryFileNames, chunkFileNames: '[name]-[hash].mjs' } } },
  });
/** webpack writes the package's path into the bundle, and no such path is there on the machine that runs it. */
const byWebpack = async (path, filename) => {
  const own = application(APPLICATION);
  expect(await runWebpack({ entry: own.entry, target: 'node', output: { path, filename } })).toEqual([]);
  rmSync(own.project, { recursive: true });
};

/** Runs a copy of the bundle in `output`, beside what `prepare` puts into node_modules. */
async function deploy(output, file, prepare) {
  const folder = scratchFolder();
  cpSync(output, join(folder, 'server'), { recursive: true });
  mkdirSync(join(folder, 'node_modules'));
  prepare(join(folder, 'node_modules'));
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [join(folder, 'server', file)], {
    cwd: '/',
  });
  const results = JSON.parse(stdout);
  expect(stderr).toBe('');
  // The best order of an exponential demand earns 10 (3 - 2 log 2.5), which is 11.7.
  expect(results).toMatchObject({
    listed: { backend: 'highs', objective: 165 },
    drawn: { backend: 'highs', objective: 12 },
    cluster: expect.stringContaining('npm install bullmq ioredis'),
  });
  return results;
}

describe.each([
  ['esbuild as an ES module', 'main.mjs', byEsbuild('esm')],
  ['esbuild as CommonJS', 'main.cjs', byEsbuild('cjs')],
  ['Vite for a server', 'main.mjs', byVite],
  ['webpack', 'main.js', byWebpack],
])('an application bundled by %s', (_, file, bundle) => {
  const output = scratchFolder();
  beforeAll(() => bundle(output, file));

  it('takes the addon and glpk from the packages beside it', async () => {
    const { auto, glpk } = await deploy(output, file, (modules) => {
      symlinkSync(installed, join(modules, 'lshaped'));
      symlinkSync(`${ROOT}node_modules/glpk.js`, join(modules, 'glpk.js'));
    });
    expect(auto).toEqual({ backend: 'native', objective: 108_390, warnings: [] });
    expect(glpk).toMatchObject({ backend: 'glpk', objective: 108_390 });
  });

  it('runs on wasm when it is alone, threads and all, and says why the addon is missing', async () => {
    const { auto, native, glpk, threaded, workers } = await deploy(output, file, () => undefined);
    const cause = expect.stringMatching(/runs from a bundle.* is not installed beside it\. Install this version/);
    expect(auto).toEqual({ backend: 'wasm', objective: 108_390, warnings: [] });
    expect([threaded, workers]).toEqual([
      { backend: 'wasm', objective: 12, warnings: [] },
      { answers: expect.any(Number) },
    ]);
    expect(native).toEqual(cause);
    expect(glpk).toContain('npm install glpk.js');
  });
});

it("keeps a bundle from another version's addon", async () => {
  const output = scratchFolder();
  await byEsbuild('esm')(output, 'main.mjs');
  const { auto, native } = await deploy(output, 'main.mjs', (modules) => {
    cpSync(join(installed, 'build'), join(modules, 'lshaped/build'), { recursive: true });
    writeFileSync(join(modules, 'lshaped/package.json'), '{ "name": "lshaped", "version": "0.0.1" }');
  });
  expect([auto.backend, native]).toEqual(['wasm', expect.stringContaining('in version 0.0.1, not')]);
});
