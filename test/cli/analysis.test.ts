import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { outcomePieces } from '../../src/io/csv/outcomes.js';
import { readPlanFor } from '../../src/io/plan.js';
import { writeModel } from '../../src/io/write.js';
import { FARMER, runCli } from '../support/cli.js';
import { fixturePath } from '../support/fixtures.js';
import { scratch } from '../support/scratch.js';
import { expectNear, farmer, stockist } from '../support/analysis.js';

const SAVED = fixturePath('result-1.json');

describe('a plan', () => {
  const read = (content) => readPlanFor(scratch('plan.txt', content), farmer, []);
  const plan = { wheat: 170.5, corn: 79.5, beets: 250 };

  test.each([
    JSON.stringify(plan),
    Buffer.from(`\ufeff${JSON.stringify({ format: 'lshaped-saa', version: 1, firstStage: plan })}`, 'utf16le'),
    'wheat,170.5\ncorn,79.5\nbeets,250',
    'Next year\r\n\r\ncolumn;value\r\nBeets;250\r\n"wheat";170,5\r\ncorn;79,5;\r\n',
    'first stage\n  wheat  170.5\n  corn   79.5\n  beets  250\n',
    ',value,column,note\n0,170.5,wheat,dry\n1,79.5,corn\n2,250,beets,',
    '# acres\nwheat = 170.5\ncorn = 79.5\nbeets = 2.5e2',
    'wheat\tcorn\tbeets\n170.5\t79.5\t250\n',
  ])('is read from %j', async (content) => {
    expect(await read(content)).toEqual(plan);
  });

  test.each([
    ['wheat,1\ncorns,2\nbeets,3', /:2: "corns" is no first-stage column.*corn/],
    ['wheat,1\ncorn,2', /plan.txt: The plan has no value for "beets"/],
    ['wheat,1\ncorn,2\nbeets,3\ncorn,4', /:4: "corn" has a value on line 2/],
    ['column,value\nwheat,1,5\ncorn,2\nbeets,3', /:2: .*decimal commas/],
    ['wheat;1.234\ncorn;2\nbeets;3', /:1: "1.234" may be 1.234 or 1234/],
    ['wheat,1\ncorn,much\nbeets,3', /:2: "much".*not a finite number/],
    ['', /No plan was found/],
    ['{"wheat": "1", "corn": 2, "beets": 3}', /"wheat" a finite number/],
    ['{"format": "lshaped-result", "version": 2, "firstStage": {}}', /reads version 1/],
    ['{"format": "lshaped-result", "version": 1, "status": "infeasible", "firstStage": null}', /status is infeasible/],
    ['{"format": "lshaped", "version": 1}', /holds no plan/],
  ])('is refused in %j', async (content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });
});

test('names stay text in the outcomes, and numbers stay numbers', () => {
  const names = ['=1+1', ' +A1', '-2', '@x', '=1\n+1', 'a;=1,"b"'];
  const table = outcomePieces(
    names.map((name, scenario) => ({ scenario, name, probability: 0.5, status: 'optimal', objective: -3 })),
  );
  const cells = [`"'=1+1"`, `"' +A1"`, `"'-2"`, `"'@x"`, `"'=1\n+1"`, '"a;=1,""b"""'];
  expect([...table].join('').split('\r\n').slice(1, -1)).toEqual(cells.map((cell, k) => `${k},${cell},0.5,optimal,-3`));
});

describe('the command', { timeout: 30_000 }, () => {
  test('evaluates a saved result, and writes its outcomes', async () => {
    const plan = scratch('plan.json', (await runCli('solve', FARMER, '--json')).stdout);
    const outcomes = scratch('outcomes.csv');
    const { code, stdout } = await runCli('evaluate', FARMER, '--first-stage', plan, '--outcomes', outcomes, '--json');
    expect(code).toBe(0);
    expectNear(JSON.parse(stdout).mean, 108390);
    const rows = readFileSync(outcomes, 'utf8').trim().split('\r\n');
    expect(rows).toHaveLength(4);
    expectNear(Number(rows[3].split(',')[4]), 48820);
  });

  test('says where a mean-value plan is infeasible', async () => {
    const model = scratch('model.json');
    await writeModel(stockist([2, 4, 12], { rush: 1 }), model);
    const { code, stdout } = await runCli('analyze', model);
    expect(code).toBe(0);
    expect(stdout).toMatch(/mean-value plan +infeasible in 1 scenario \(3\), with probability 0.333333/);
  });

  test('samples, with progress beside the result', async () => {
    const flags = ['--sample', '6', '--replications', '3', '--evaluation', '60', '--seed', '4'];
    const { stdout, stderr } = await runCli('saa', FARMER, ...flags, '--json');
    expect(JSON.parse(stdout)).toMatchObject({ replications: 3, evaluation: 60, sample: { size: 6, seed: 4 } });
    expectNear(JSON.parse(stdout).upper.mean, 108390);
    expect(stderr).toContain('replications 2 of 3');
  });

  test.each([
    [2, /--first-stage/, 'evaluate'],
    [2, /--sample/, 'saa'],
    [2, /--cvar/, 'analyze', '--cvar', '0.5'],
    [2, /cannot be written/, 'evaluate', '--first-stage', SAVED, '--outcomes', `${scratch('absent')}/outcomes.csv`],
    [2, /End its name in .html/, 'solve', '--report', scratch('model.sto')],
    [4, /time-limit/, 'analyze', '--time-limit', '0'],
  ])('exits with %i and %s', async (exit, message, command, ...flags) => {
    const { code, stdout, stderr } = await runCli(command, FARMER, ...flags);
    expect([code, stdout + stderr]).toEqual([exit, expect.stringMatching(message)]);
  });
});
