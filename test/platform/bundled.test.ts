import { cpSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { build as buildWithVite } from 'vite';
import { beforeAll, describe, expect, it } from 'vitest';
import { application, runWebpack } from '../support/application.js';
import { FARMER, ROOT, runNodeIn } from '../support/cli.js';
import { describeLong } from '../support/corpus.js';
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
  const parts = {
    threaded: () => solve(drawn, { backend: 'wasm', sample: 30_000, threads: 2 }),
    auto: () => solve(farmer),
    native: () => solve(farmer, { backend: 'native' }),
    glpk: () => solve(farmer, { backend: 'glpk' }),
    listed: async () => solve(listed, { backend: await highsBackend() }),
    drawn: () => solve(drawn, { backend: 'highs', sample: 300, sampling: 'latin-hypercube', threads: 2 }),
    // With no packages for it, this fails before it connects.
    cluster: () => startWorker({ redis: 'redis://127.0.0.1:1' }),
  };
  const results = { workers };
  for (const name of process.argv.slice(2)) results[name] = await outcome(parts[name]());
  console.log(JSON.stringify(results));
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

/** Runs some parts of a copy of the bundle in `output`, beside what `prepare` puts into node_modules. */
async function deploy(output, file, parts, prepare) {
  const folder = scratchFolder();
  cpSync(output, join(folder, 'server'), { recursive: true });
  mkdirSync(join(folder, 'node_modules'));
  prepare(join(folder, 'node_modules'));
  const { stdout, stderr } = await runNodeIn('/', join(folder, 'server', file), ...parts);
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

/** The best order of an exponential demand earns 10 (3 - 2 log 2.5), which is 11.7. */
const DRAWN = { backend: 'highs', objective: 12 };

for (const [bundler, file, bundle, suite = describe] of [
  ['esbuild as an ES module', 'main.mjs', byEsbuild('esm')],
  ['esbuild as CommonJS', 'main.cjs', byEsbuild('cjs')],
  ['Vite for a server', 'main.mjs', byVite, describeLong],
  ['webpack', 'main.js', byWebpack, describeLong],
])
  suite(`an application bundled by ${bundler}`, () => {
    const output = scratchFolder();
    beforeAll(() => bundle(output, file));

    it('takes the addon and glpk from the packages beside it', async () => {
      const { auto, glpk, drawn } = await deploy(output, file, ['auto', 'glpk', 'drawn'], (modules) => {
        symlinkSync(installed, join(modules, 'lshaped'));
        symlinkSync(`${ROOT}node_modules/glpk.js`, join(modules, 'glpk.js'));
      });
      expect(auto).toEqual({ backend: 'native', objective: 108_390, warnings: [] });
      expect(glpk).toMatchObject({ backend: 'glpk', objective: 108_390 });
      expect(drawn).toMatchObject(DRAWN);
    });

    it('runs on wasm when it is alone, threads and all, and says why the addon is missing', async () => {
      const parts = ['threaded', 'auto', 'native', 'glpk', 'listed', 'drawn', 'cluster'];
      const { auto, native, glpk, threaded, workers, ...others } = await deploy(output, file, parts, () => undefined);
      const cause = expect.stringMatching(/runs from a bundle.* is not installed beside it\. Install this version/);
      expect(auto).toEqual({ backend: 'wasm', objective: 108_390, warnings: [] });
      expect([threaded, workers]).toEqual([
        { backend: 'wasm', objective: 12, warnings: [] },
        { answers: expect.any(Number) },
      ]);
      expect(native).toEqual(cause);
      expect(glpk).toContain('npm install glpk.js');
      expect(others).toMatchObject({
        listed: { backend: 'highs', objective: 165 },
        drawn: DRAWN,
        cluster: expect.stringContaining('npm install bullmq ioredis'),
      });
    });
  });

it("keeps a bundle from another version's addon", async () => {
  const output = scratchFolder();
  await byEsbuild('esm')(output, 'main.mjs');
  const { auto, native } = await deploy(output, 'main.mjs', ['auto', 'native'], (modules) => {
    cpSync(join(installed, 'build'), join(modules, 'lshaped/build'), { recursive: true });
    writeFileSync(join(modules, 'lshaped/package.json'), '{ "name": "lshaped", "version": "0.0.1" }');
  });
  expect([auto.backend, native]).toEqual(['wasm', expect.stringContaining('in version 0.0.1, not')]);
});
