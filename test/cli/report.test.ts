import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { writeModel } from '../../src/io/write.js';
import { describeWithChromium, launchChromium } from '../support/chromium.js';
import { runCli } from '../support/cli.js';
import { scratch } from '../support/scratch.js';
import { farmer, stage, stockist } from '../support/analysis.js';

describeWithChromium('the report', { timeout: 60_000 }, () => {
  let browser;
  beforeAll(async () => {
    browser = await launchChromium();
  }, 60_000);
  afterAll(() => browser?.close());

  /** Solves a problem, opens its report offline, and checks that the page neither complains nor fetches. */
  async function open(problem, ...flags) {
    const [model, report] = [scratch('model.json'), scratch('report.html')];
    await writeModel(problem, model);
    const { code } = await runCli('solve', model, '--report', report, ...flags);
    const page = await browser.newPage({ offline: true });
    const url = pathToFileURL(report).href;
    const trouble = [];
    page.on('console', (message) => trouble.push(message.text()));
    page.on('pageerror', (error) => trouble.push(error.message));
    page.on('request', (request) => request.url() !== url && trouble.push(request.url()));
    await page.goto(url);
    const charts = await page.$$eval('canvas', (canvases) =>
      canvases.map((canvas) => ({
        data: JSON.parse(JSON.stringify(globalThis.Chart.getChart(canvas).data)),
        painted: canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean),
      })),
    );
    expect(trouble).toEqual([]);
    expect(charts.every(({ painted }) => painted)).toBe(true);
    return { code, page, charts: charts.map(({ data }) => data), text: await page.innerText('body') };
  }

  test('draws the plan, the outcomes, the bounds and the times, and keeps names as text', async () => {
    const columnNames = ['</script><script>throw 1</script>', '<img src=x onerror=alert(1)>', '=1+1 <!--'];
    const problem = { ...farmer, name: '</title><script>', first: { ...farmer.first, columnNames } };
    const { code, page, charts, text } = await open(problem, '--stabilization', 'none');
    expect(code).toBe(0);
    for (const name of [problem.name, ...columnNames, '108,390']) expect(text).toContain(name);
    expect(await page.locator('img').count()).toBe(0);
    const [plan, outcomes, bounds] = charts;
    expect(plan.labels).toEqual(columnNames);
    expect(outcomes.datasets[0].data.map(({ x }) => Math.round(x))).toEqual([48820, 109350, 167000]);
    expect(bounds.datasets.map(({ data }) => Math.round(data.at(-1).y))).toEqual([108390, 108390]);
    expect(charts.at(-1).labels).toContain('sweeps');
  });

  test('bins the outcomes of the sample that was solved', async () => {
    const demands = Array.from({ length: 500 }, (_, k) => k);
    const { charts, text } = await open(stockist(demands), '--sample', '200', '--cvar', '0.2');
    expect(text).toContain('mean of the worst 80%');
    const counts = charts[1].datasets[0].data.map(({ y }) => 200 * y);
    expect(counts.reduce((sum, count) => sum + count)).toBeCloseTo(200);
    for (const count of counts) expect(count).toBeCloseTo(Math.round(count));
  });

  test('explains an infeasible problem', async () => {
    const { code, text } = await open({ ...stockist([9], { rush: 1 }), first: stage([['order', 1, 0, 2]]) });
    expect(code).toBe(3);
    expect(text).toMatch(/no plan meets.*demand/);
  });
});
