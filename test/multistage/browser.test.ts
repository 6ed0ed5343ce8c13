import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { preview } from 'vite';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { graphFromJson, graphToJson, openPolicy, solve } from '../../src/multistage.js';
import { application } from '../support/application.js';
import { describeWithChromium, launchChromium } from '../support/chromium.js';
import { relativeError } from '../support/corpus.js';
import { reservoir } from '../support/reservoir.js';
import { scratchFolder } from '../support/scratch.js';

describeWithChromium('a policy graph in a page', () => {
  const { project, entry } = application(`import * as lshaped from 'lshaped/multistage'; window.lshaped = lshaped;`);
  const [outDir, faults] = [scratchFolder(), []];
  let server, browser, page;

  beforeAll(async () => {
    await build({ entryPoints: [entry], bundle: true, outdir: outDir, format: 'esm', splitting: true });
    writeFileSync(
      join(outDir, 'index.html'),
      '<link rel="icon" href="data:," /><script type="module" src="./application.js"></script>',
    );
    server = await preview({
      root: project,
      configFile: false,
      logLevel: 'error',
      build: { outDir },
      preview: { host: '127.0.0.1', port: 0 },
    });
    browser = await launchChromium();
    page = await browser.newPage();
    page.on('pageerror', (error) => faults.push(error.message)).on('console', (message) => faults.push(message.text()));
    await page.goto(server.resolvedUrls.local[0]);
  });

  afterAll(async () => {
    await browser?.close();
    await server?.close();
    expect(faults).toEqual([]);
  });

  const solveInPage = async (graph, options) =>
    page.evaluate(
      async ([json, given]) => globalThis.lshaped.solve(await globalThis.lshaped.graphFromJson(json), given),
      [await graphToJson(graph), options],
    );

  it.each([
    [{ solution: true, cvar: 0.5 }, undefined, 'lshaped', 'wasm'],
    [{ method: 'extensive' }, undefined, 'extensive', 'wasm'],
    [{}, 0, 'lshaped', 'wasm'],
    [{}, 2, 'extensive', 'highs'],
  ])('is solved under %j, with an integer column in stage %s', async (options, when, method, backend) => {
    const change = (stage, month, { fuel }) =>
      month === when && stage.constraint('blocks', fuel, '=', stage.variable('units', { type: 'integer' }).times(1.7));
    const graph = await reservoir({ stages: 4 }, { change });
    const [result, expected] = [await solveInPage(graph, options), await solve(graph, options)];
    expect(result).toMatchObject({ status: 'optimal', method, backend, warnings: [] });
    expect(relativeError(result.objective, expected.objective)).toBeLessThan(2e-6);
    expect(result.solution?.length).toBe(expected.solution?.length);
  });

  it('is built, trained and aborted there, and its policy decides as in Node', async () => {
    const { json, policy, status, decision, paths } = await page.evaluate(async () => {
      const graph = await globalThis.lshaped.buildGraph({ stages: 40 }, (stage, month) => {
        const water = stage.state('water', { initial: 40, upper: 100 });
        const fuel = stage.variable('fuel');
        const rain = stage.parameter('rain');
        stage.scenarios({ rain: [0, 15, 30] });
        stage.constraint('balance', water.out, '<=', water.in.plus(rain).plus(fuel).minus(20));
        stage.minimize(fuel.times(3 + month / 10));
      });
      const controller = new AbortController();
      const onProgress = ({ iteration }) => iteration === 10 && setTimeout(() => controller.abort());
      const { status, policy } = await globalThis.lshaped.solve(graph, {
        policy: true,
        gap: 0,
        signal: controller.signal,
        onProgress,
      });
      const opened = await globalThis.lshaped.openPolicy(graph, policy);
      const decision = await opened.decide(39, { water: 4 }, { rain: 7 });
      const { paths } = (await opened.simulate({ paths: 20 })).estimate;
      opened.dispose();
      return { json: await globalThis.lshaped.graphToJson(graph), policy, status, decision, paths };
    });
    expect([status, paths]).toEqual(['aborted', 20]);
    expect(decision).toMatchObject({ values: { fuel: 9 }, marginalValues: { water: expect.closeTo(-6.9, 9) } });
    const opened = await openPolicy(await graphFromJson(json), policy);
    expect((await opened.decide(39, { water: 4 }, { rain: 7 })).values).toEqual(decision.values);
    opened.dispose();
  });
});
