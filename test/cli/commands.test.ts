import { describe, expect, test, vi } from 'vitest';
import { ProgressLine } from '../../src/cli/progress.js';
import { problemToJson } from '../../src/io/json/write.js';
import { FARMER, runCli, startCli } from '../support/cli.js';
import { dice, list, newsvendor, toProblem } from '../support/random-problem.js';
import { scratch } from '../support/scratch.js';

describe('solve', () => {
  test('prints the plan on standard output and plain progress lines on standard error', async () => {
    const { code, stdout, stderr } = await runCli('solve', FARMER, '--profile');
    expect(code).toBe(0);
    expect(stdout).toMatch(/objective +108390 \(maximize\).*backend +native.*wheat +170\n +corn +80\n +beets +250/s);
    expect(stdout).toMatch(/reading.*master.*pivots.*sweeps.*factorizations.*reused bases.*filtered.*retired/s);
    expect(stderr).toMatch(/^(iteration \d+ {2}objective \S+ {2}bound \S+ {2}gap \S+ {2}[\d.]+ s\n)+$/);
  });

  test('takes three files, and prints JSON', async () => {
    const { stdout } = await runCli(
      'solve',
      `${FARMER}.cor`,
      `${FARMER}.tim`,
      `${FARMER}.sto`,
      '--json',
      '--cuts',
      '2',
    );
    expect(JSON.parse(stdout)).toMatchObject({ status: 'optimal', objective: expect.closeTo(108390), scenarios: 3 });
  });

  test.each([
    [2, ['solve'], /missing required argument/],
    [2, ['solve', FARMER, '--gap', 'small'], /--gap.*must be a finite number/],
    [2, ['solve', FARMER, '--treads', '2'], /unknown option.*--threads/s],
    [2, ['solve', scratch('absent')], /absent/],
    [2, ['resolve'], /unknown command/],
    [
      3,
      [
        'solve',
        scratch(
          'infeasible.json',
          problemToJson(toProblem(newsvendor({ x: [{ cost: 1, upper: 1 }], y: [{ cost: 1, upper: 1 }] }))),
        ),
      ],
      /infeasible.*r0/s,
    ],
    [3, ['solve', scratch('unbounded.json', problemToJson(toProblem(newsvendor({ x: [{ cost: -1 }] }))))], /unbounded/],
    [4, ['solve', FARMER, '--max-iterations', '1'], /iteration-limit/],
    [4, ['solve', FARMER, '--time-limit', '0'], /time-limit/],
  ])('exits with %i (%#)', async (expected, args, message) => {
    const { code, stdout, stderr } = await runCli(...args);
    expect(stdout + stderr).toMatch(message);
    expect(stderr).not.toMatch(/\n +at /);
    expect(code).toBe(expected);
  });

  test.each(['native', 'glpk'])('prints the best answer so far on Ctrl-C (%s)', async (backend) => {
    // Forty products and a single cut an iteration: the textbook method needs thousands.
    const d = dice(1);
    const unit = (i) => list(40, (j) => +(i === j));
    const problem = toProblem({
      x: list(40, () => ({ cost: 1, upper: 100 })),
      y: list(40, () => ({ cost: 3 })),
      rows: list(40, (i) => ({ lower: 0, x: unit(i), y: unit(i) })),
      factors: [
        {
          targets: list(40, (row) => ({ kind: 'rhs', row })),
          outcomes: list(200, () => ({ weight: 1, values: list(40, () => d.between(0, 99)) })),
        },
      ],
    });
    const flags = ['--backend', backend, '--cuts', 'single', '--stabilization', 'none', '--json'];
    const { child, done } = startCli(['solve', scratch(`${backend}.json`, problemToJson(problem)), ...flags]);
    // On a busy machine, a line of progress may come before the first plan.
    await new Promise((resolve) => child.stderr.on('data', (text) => /objective \d/.test(text) && resolve()));
    child.kill('SIGINT');
    const { code, stdout } = await done;
    expect(code).toBe(4);
    expect(JSON.parse(stdout)).toMatchObject({
      status: 'aborted',
      objective: expect.any(Number),
      firstStage: { x0: expect.any(Number) },
    });
  });
});

test('on a terminal, progress is one line that is redrawn, cut to fit, and wiped', () => {
  vi.useFakeTimers();
  let text = '';
  const line = new ProgressLine({ isTTY: true, columns: 6, write: (part) => (text += part) });
  line.show('first');
  line.show('too soon');
  vi.advanceTimersByTime(100);
  line.show('second');
  line.close();
  vi.useRealTimers();
  expect(text).toBe('\rfirst\x1b[K\rsecon\x1b[K\r\x1b[K');
});

describe.each(['native', 'highs', 'glpk'])('lp on %s', (backend) => {
  const mps = (bounds) =>
    `NAME\nOBJSENSE MAX\nROWS\n N gain\n L wood\nCOLUMNS\n chairs gain 3 wood 2\n stools gain 1 wood 1\nRHS\n rhs wood 9 gain -10\nBOUNDS\n${bounds}\nENDATA\n`;
  const run = async (name, bounds) => {
    const { code, stdout } = await runCli(
      'lp',
      scratch(`${name}-${backend}.mps`, mps(bounds)),
      '--backend',
      backend,
      '--json',
    );
    return { code, ...JSON.parse(stdout) };
  };

  test('gives the status, objective, values and duals in the sense of the file', async () => {
    const optimum = {
      code: 0,
      status: 'optimal',
      objective: 22,
      values: { chairs: 3, stools: 3 },
      duals: { wood: 1 },
      backend,
    };
    expect(await run('optimal', ' UP b chairs 3')).toMatchObject(optimum);
    expect(await run('infeasible', ' LO b chairs 5')).toMatchObject({ code: 3, status: 'infeasible', objective: null });
    expect(await run('unbounded', ' FR b stools')).toMatchObject({ code: 3, status: 'unbounded' });
  });
});
