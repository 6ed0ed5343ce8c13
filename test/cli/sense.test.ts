import { describe, expect, it } from 'vitest';
import { runCli } from '../support/cli.js';
import { folderWith } from '../support/scratch.js';

/** The objective is a profit with a cost in it, so that minimising it buys without end. */
const core = (head, sign = '') =>
  `${head}ROWS\n N gain\n L stock\nCOLUMNS\n buy gain ${sign ? '' : '-'}2 stock -1\n sell gain 5 stock 1\nBOUNDS\n UP B sell 9\nENDATA\n`;
const model = (cor) =>
  folderWith({ 'a.cor': cor, 'a.tim': 'PERIODS\n buy gain A\n sell stock B\nENDATA\n', 'a.sto': 'STOCH\nENDATA\n' })(
    'a.cor',
  );

describe.each(['solve', 'lp'])('an unbounded model under %s', (command) => {
  it('suggests --maximize if its file states no sense', async () => {
    const { code, stdout } = await runCli(command, model(core('')));
    expect([code, stdout]).toEqual([3, expect.stringMatching(/^reason .*states no sense.*--maximize/m)]);
  });

  it.each([
    [core('OBJSENSE MIN\n'), []],
    [core('*SENSE:Minimize\n'), []],
    [core('', '+'), ['--maximize']],
  ])('does not if the sense was given, case %#', async (cor, flags) => {
    const { code, stdout } = await runCli(command, model(cor), ...flags);
    expect([code, stdout]).toEqual([3, expect.not.stringContaining('--maximize')]);
  });
});

it.each([
  [{}, true],
  [{ sense: 'minimize' }, false],
])('a JSON model with %j gets that suggestion: %s', async (sense, suggested) => {
  const stages = { first: { columns: [{ name: 'x', cost: -1 }] }, second: { columns: [] } };
  const path = folderWith({ 'a.json': JSON.stringify({ format: 'lshaped', version: 1, ...sense, ...stages }) });
  const { reason } = JSON.parse((await runCli('solve', path('a.json'), '--json')).stdout);
  expect(reason.includes('--maximize')).toBe(suggested);
});
