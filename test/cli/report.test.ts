import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Model } from '../../src/index.js';
import { writeModel } from '../../src/io/write.js';
import { describeWithChromium, launchChromium } from '../support/chromium.js';
import { runCli } from '../support/cli.js';
import { scratch } from '../support/scratch.js';
import { BLOCKS, farmer, stage, stockist } from '../support/analysis.js';

const OUTCOMES = 'The distribution of outcomes';

describeWithChromium('the report', { timeout: 60_000 }, () => {
  let browser;
  beforeAll(async () => {
    browser = await launchChromium();
  }, 60_000);
  afterAll(() => browser?.close());

  /** Solves a problem, opens its report offline, and checks that the page neither complains nor fetches. */
  async function open(problem, ...flags) {
    const [model, report] = [scratch('model.json'), scratch('report.html')];
    if (typeof problem !== 'string') await writeModel(problem, model);
    const { code } = await runCli('solve', typeof problem === 'string' ? problem : model, '--report', report, ...flags);
    const page = await browser.newPage({ offline: true });
    const url = pathToFileURL(report).href;
    const trouble = [];
    page.on('console', (message) => trouble.push(message.text()));
    page.on('pageerror', (error) => trouble.push(error.message));
    page.on('request', (request) => request.url() !== url && trouble.push(request.url()));
    await page.goto(url);
    const charts = await page.$$eval('canvas', (canvases) =>
      canvases.map((canvas) => ({
        label: canvas.ariaLabel,
        data: JSON.parse(
          JSON.stringify(globalThis.Chart.getChart(canvas)?.data) ?? canvas.nextElementSibling.textContent,
        ),
        painted: canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean),
      })),
    );
    expect(trouble).toEqual([]);
    expect(charts.every(({ painted }) => painted)).toBe(true);
    return {
      code,
      page,
      charts: Object.fromEntries(charts.map(({ label, data }) => [label, data])),
      text: await page.innerText('body'),
    };
  }

  test('draws the plan, the outcomes, the bounds and the times, and keeps names as text', async () => {
    const columnNames = ['</script><script>throw 1</script>', '<img src=x onerror=alert(1)>', '=1+1 <!--'];
    const problem = { ...farmer, name: '</title><script>', first: { ...farmer.first, columnNames } };
    const { code, page, charts, text } = await open(problem, '--stabilization', 'none');
    expect(code).toBe(0);
    for (const name of [problem.name, ...columnNames, '108,390']) expect(text).toContain(name);
    expect(await page.locator('img').count()).toBe(0);
    for (const line of [
      /^land\s+first\s+1\s+100%\s+land\s+275$/m,
      /^poor\s+33.3%\s+48,820\s+-59,570\s+sell/m,
      /^gap\s+0%$/m,
    ])
      expect(text).toMatch(line);
    const [plan, outcomes, bounds] = [
      charts['Names with no index'],
      charts[OUTCOMES],
      charts['The objective and the bound against time'],
    ];
    expect(plan.labels).toEqual(columnNames);
    expect(outcomes.datasets[0].data.map(({ x }) => Math.round(x))).toEqual([48820, 109350, 167000]);
    expect(bounds.datasets.map(({ data }) => Math.round(data.at(-1).y))).toEqual([108390, 108390]);
    expect(charts['Seconds by part'].labels).toContain('sweeps');
  });

  test('bins the outcomes of the sample that was solved', async () => {
    const demands = Array.from({ length: 500 }, (_, k) => k);
    const { charts, text } = await open(stockist(demands), '--sample', '200', '--cvar', '0.2');
    expect(text).toContain('mean of the worst 80%');
    const counts = charts[OUTCOMES].datasets[0].data.map(({ y }) => 200 * y);
    expect(counts.reduce((sum, count) => sum + count)).toBeCloseTo(200);
    for (const count of counts) expect(count).toBeCloseTo(Math.round(count));
  });

  test('draws a family with two indices as a grid, and splits the money by family', async () => {
    const model = new Model();
    const sets = [['a', '<b>'], 3];
    const [on, extra] = [model.first.variables('on', sets, { type: 'integer' }), model.second.variables('extra', sets)];
    const need = model.parameters('need', sets);
    model.second.constraints('cover', sets, (u, t) => [on.at(u, t).plus(extra.at(u, t)), '>=', need.at(u, t)]);
    model.minimize(on.sum(2).plus(extra.sum(3)));
    model.scenarios({ need: [1, 0, 2, 0, 0, 3, 1, 0, 2, 0, 4, 3] });
    const { charts, text } = await open(await model.build());
    expect(charts.on).toEqual({ rows: ['a', '<b>'], columns: ['0', '1', '2'], cells: [1, 0, 2, 0, 0, 3] });
    expect(text).toMatch(/^on\s+first\s+12\s+66.7%\s+extra\s+second\s+6\s+33.3%$/m);
  });

  test('estimates the second stage of many scenarios, and finds the very worst', async () => {
    const demands = Array.from({ length: 6000 }, (_, k) => (k === 77 ? 50 : k % 10));
    const { charts, text } = await open(stockist(demands));
    expect(text).toMatch(/estimated from 5000 draws[^]*mostly through\s+78\s/);
    const [first, second] = charts['The objective by family and stage'].datasets.map(({ data }) => data.find(Boolean));
    expect((first + second) / Number(/^mean\s+([\d.]+)$/m.exec(text)[1])).toBeCloseTo(1, 1);
  });

  test('draws the price of each hour within its range over the scenarios', async () => {
    const model = new Model();
    const [need, fuel] = [model.parameters('need', [24]), model.parameter('fuel')];
    const burn = model.second.variables('burn', [24]);
    model.first.variable('idle');
    model.second.constraints('meet', [24], (t) => [burn.at(t), '>=', need.at(t)]);
    model.second.constraints('most', [24], (t) => [burn.at(t), '<=', 9]);
    model.minimize(burn.sum((t) => fuel.times(t + 1)));
    model.scenarios([2, 6].map((price) => ({ fuel: price, need: Array(24).fill(1) })));
    model.units({ objective: '$', constraints: { meet: 'MWh' } });
    const { charts, text } = await open(await model.build());
    const lines = charts['The price of meet'].datasets.map(({ label, data }) => [label, data[0], data[23]]);
    expect(lines.map(String)).toEqual(['mean,4,96', 'at most,6,144', 'at least,2,48']);
    expect(text).toContain('in $/MWh');
    expect(Object.keys(charts)).not.toContain('The price of most');
  });

  test('adds up blocks under their own names', async () => {
    const { text } = await open(scratch('blocks.lp', BLOCKS), '--split', 'x');
    expect(text).toMatch(/^y\s+second\s+21\s/m);
    expect(text).toContain('The worst blocks');
    expect(text).not.toContain('Outcomes');
  });

  test('explains an infeasible problem', async () => {
    const { code, text } = await open({ ...stockist([9], { rush: 1 }), first: stage([['order', 1, 0, 2]]) });
    expect(code).toBe(3);
    expect(text).toMatch(/no plan meets.*demand/);
  });
});
