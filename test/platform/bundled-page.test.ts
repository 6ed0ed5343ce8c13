import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { build as buildWithVite, preview } from 'vite';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { application, runWebpack } from '../support/application.js';
import { describeWithChromium, launchChromium } from '../support/chromium.js';
import { ROOT } from '../support/cli.js';
import { describeLong } from '../support/corpus.js';
import { scratchFolder } from '../support/scratch.js';

/** The newsvendor, solved on the page's own thread. Demand is 1, 2, ... up to the number of scenarios. */
const { project, entry } = application(`
import { highsBackend, Model, solve } from 'lshaped';

window.newsvendor = async (count, { type, wasm, ...options }) => {
  const model = new Model('newsvendor');
  const order = model.first.variable('order', { type });
  const sales = model.second.variable('sales');
  model.second.constraint('demand', sales, '<=', model.parameter('demand'));
  model.second.constraint('stock', sales, '<=', order);
  model.maximize(sales.times(5).minus(order.times(2)));
  model.scenarios(Array.from({ length: count }, (_, s) => ({ demand: s + 1 })));
  if (wasm) options.backend = await highsBackend({ wasm });
  const { backend, objective, warnings } = await solve(await model.build(), options);
  return { backend, objective, warnings };
};`);
/** The best order is three fifths of the greatest demand. */
const solved = (count, backend) => ({ backend, objective: expect.closeTo(0.9 * count + 1.5, 1), warnings: [] });
const pageOf = (script) => `<link rel="icon" href="data:," /><script type="module" src="${script}"></script>`;
writeFileSync(join(project, 'index.html'), pageOf('./application.js'));

const withPage = (bundle) => async (folder) => {
  await bundle(folder);
  writeFileSync(join(folder, 'index.html'), pageOf('./application.js'));
};
const byEsbuild = (options) => withPage((outdir) => build({ entryPoints: [entry], bundle: true, outdir, ...options }));
const byVite = (outDir) => buildWithVite({ root: project, configFile: false, logLevel: 'error', build: { outDir } });
const byWebpack = withPage(async (path) => {
  expect(await runWebpack({ entry, output: { path, filename: 'application.js' } })).toEqual([]);
});

describeWithChromium('a page', () => {
  let browser;
  beforeAll(async () => (browser = await launchChromium()));
  afterAll(() => browser?.close());

  /** Serves a bundle, and gives the means to solve on its page and to see what that fetched and started. */
  function serve(bundle) {
    const outDir = scratchFolder();
    let server;
    beforeAll(async () => {
      await bundle(outDir);
      writeFileSync(join(outDir, 'moved.wasm'), readFileSync(`${ROOT}node_modules/highs/build/highs.wasm`));
      const config = { root: project, configFile: false, logLevel: 'error', build: { outDir } };
      server = await preview({ ...config, preview: { host: '127.0.0.1', port: 0 } });
    });
    afterAll(() => server?.close());
    return async (policy) => {
      const [page, url] = [await browser.newPage(), server.resolvedUrls.local[0]];
      const seen = { bytes: 0, workers: 0, faults: [] };
      const sizeOf = (address) => statSync(join(outDir, new URL(address).pathname)).size;
      page.on('request', (request) => /^http.*\.js$/.test(request.url()) && (seen.bytes += sizeOf(request.url())));
      page.on('worker', () => seen.workers++).on('pageerror', (error) => seen.faults.push(error.message));
      if (policy) {
        const headers = { 'Content-Security-Policy': policy };
        await page.route(url, (route) => route.fulfill({ path: join(outDir, 'index.html'), headers }));
      }
      await page.goto(url);
      return { seen, run: (...given) => page.evaluate((values) => globalThis.newsvendor(...values), given) };
    };
  }

  for (const [bundler, bundle, suite = describe] of [
    ['esbuild', byEsbuild({ format: 'esm', splitting: true })],
    ['Vite', byVite],
    ['webpack', byWebpack, describeLong],
  ])
    suite(`bundled by ${bundler}`, () => {
      const open = serve(bundle);

      it('solves on wasm, on a Web Worker too, and fetches highs only for an integer program', async () => {
        const { seen, run } = await open();
        const one = await run(30_000, { threads: 1 });
        expect([one, seen.workers]).toEqual([solved(30_000, 'wasm'), 0]);
        expect([await run(30_000, { threads: 2 }), seen.workers]).toEqual([one, 1]);
        const before = seen.bytes;
        expect(await run(10, { type: 'integer', method: 'extensive' })).toEqual(solved(10, 'highs'));
        // The WebAssembly of HiGHS alone takes this much.
        expect(seen.bytes - before).toBeGreaterThan(1.6e6);
        expect(seen.faults).toEqual([]);
      });
    });

  describe('bundled into one file', () => {
    const open = serve(byEsbuild({}));

    it('solves on one thread where a policy forbids workers', async () => {
      const { seen, run } = await open("script-src 'self' 'wasm-unsafe-eval'; worker-src 'none'");
      expect(await run(30_000, { threads: 2 })).toEqual(solved(30_000, 'wasm'));
      expect(seen.faults).toEqual([]);
    });

    it('takes a highs.wasm from where it is told', async () => {
      const { run } = await open();
      expect(await run(10, { wasm: '/moved.wasm' })).toEqual(solved(10, 'highs'));
    });
  });
});
