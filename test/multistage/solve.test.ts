import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { buildGraph, solve } from '../../src/multistage.js';
import { solveGraph } from '../../src/multistage/solve.js';
import { nodePlatform } from '../../src/platform/node.js';
import { plainBackends } from '../../src/platform/node-backends.js';
import { relativeError } from '../support/corpus.js';
import { solveEquivalent } from '../support/graphs.js';
import { reservoir, WEATHER } from '../support/reservoir.js';

const withoutTimes = (result) => JSON.stringify(result, (key, value) => (key === 'seconds' ? undefined : value));

/** Sixty states that each track a target, which cuts are slow to describe. */
function tracking(type) {
  const keys = [...Array(60).keys()];
  return buildGraph({ stages: 3 }, (stage, month) => {
    const level = stage.states('level', [keys], { initial: 0, upper: 50 });
    if (month === 0) stage.constraint('blocks', level.out.at(0), '=', stage.variable('units', { type }).times(0.7));
    const miss = stage.variables('miss', [keys]);
    const wanted = stage.parameter('wanted');
    stage.scenarios({ wanted: month === 0 ? [0] : [1, 2] });
    for (const k of month === 0 ? [] : keys) {
      const error = level.in
        .at(k)
        .plus(level.in.at((k + 1) % 60).times(0.5))
        .minus(wanted.times((k * 7) % 13));
      stage.constraint(`over${k}`, miss.at(k), '>=', error);
      stage.constraint(`under${k}`, miss.at(k), '>=', error.times(-1));
    }
    stage.minimize(miss.sum());
  });
}

describe('the nested method', () => {
  it('solves the nodes of a line of stages once for each distinct state, and not for each path', async () => {
    const graph = await reservoir({ stages: 10 });
    const result = await solve(graph);
    expect(result).toMatchObject({
      status: 'optimal',
      method: 'lshaped',
      stages: 10,
      scenarios: 3 ** 9,
      estimate: null,
    });
    expect(result.profile.solves / result.iterations).toBeLessThan(3 ** 9 / 2);
    expect(relativeError(result.objective, (await solve(graph, { method: 'sddp', paths: 0 })).objective)).toBeLessThan(
      2e-6,
    );
  });

  it.each(['lshaped', 'sddp'])('changes no bit with the number of threads under %s', async (method) => {
    const graph = await reservoir({ stages: 5, markov: WEATHER }, { inflows: [0, 1.3, 2.9, 4.1, 6.7, 9.2] });
    const results = [];
    for (const threads of [1, 2, 5]) results.push(withoutTimes(await solve(graph, { method, threads })));
    expect(new Set(results).size).toBe(1);
  });

  it.each(['lshaped', 'extensive'])('gives the whole solution by node under %s', async (method) => {
    const { solution, objective, firstStage } = await solve(await reservoir({ stages: 4, discount: 0.9 }), {
      method,
      solution: true,
    });
    expect(solution.map(({ stage }) => stage)).toEqual([0, 1, 2, 3].flatMap((stage) => Array(3 ** stage).fill(stage)));
    expect(solution[0].values).toEqual(firstStage);
    expect(solution.reduce((sum, node) => sum + node.probability * node.objective, 0)).toBeCloseTo(objective, 6);
    for (const { values, parent, outcome, stage, duals, activities } of solution.slice(1)) {
      const inflow = [0, 4, 9][Number(outcome) - 1];
      expect(values.upper).toBeCloseTo(solution[parent].values.upper + inflow - values.top - values.spill, 8);
      expect(activities.demand).toBeGreaterThan(11 + (stage % 3) - 1e-8);
      if (values.fuel > 1e-6 && values.fuel < 5 - 1e-6) expect(duals.demand).toBeCloseTo(2 + stage, 6);
    }
  });

  it.each(['lshaped', 'sddp', 'extensive'])(
    'names the stage, the outcome and the rows of a conflict under %s',
    async (method) => {
      const change = (stage, month, { upper }) => month === 2 && stage.constraint('flood', upper.out, '>=', 19);
      const result = await solve(await reservoir({ stages: 3 }, { change }), { method });
      expect(result).toMatchObject({ status: 'infeasible', objective: null, bound: null, firstStage: null });
      expect(result.infeasibility[0]).toEqual({ stage: 2, node: '2', outcome: '1', rows: ['first', 'flood'] });
      expect(result.reason).toContain('flood in stage 2 (node 2, outcome 1)');
    },
  );

  it.each([
    [3, 'unbounded'],
    [1, 'optimal'],
  ])('follows a ray through the stages: at a price of %d the model is %s', async (price, status) => {
    const graph = await buildGraph({ stages: 4 }, (stage, month) => {
      const stock = stage.state('stock', { initial: 0 });
      if (month === 0) return stage.maximize(stock.out.times(-2));
      const kept = stage.parameter('kept');
      stage.scenarios({ kept: [0.8, 1.2] });
      stage.constraint('decay', stock.out, '=', stock.in.times(kept));
      stage.maximize(stock.out.times(month === 3 ? price : 0));
    });
    expect(await solve(graph, { method: 'lshaped' })).toMatchObject({ status });
  });

  it('stops at its limits with true bounds', async () => {
    const graph = await reservoir({ stages: 6 });
    const [exact, early] = [await solve(graph), await solve(graph, { maxIterations: 2 })];
    expect(early).toMatchObject({ status: 'iteration-limit', iterations: 2 });
    expect(early.bound).toBeLessThan(exact.objective);
    expect(early.objective).toBeGreaterThan(exact.objective);
    expect(await solve(graph, { timeLimit: 0 })).toMatchObject({ status: 'time-limit', objective: null });
    const controller = new AbortController();
    const aborted = await solve(graph, { signal: controller.signal, onProgress: () => controller.abort() });
    expect(aborted).toMatchObject({ status: 'aborted', iterations: 1 });
  });

  it('keeps its digits in tiny money', async () => {
    const graph = await reservoir({ stages: 4 });
    const cheaper = ({ program, ...rest }) => ({
      ...rest,
      program: { ...program, cost: program.cost.map((cost) => cost * 1e-12) },
    });
    const tiny = await solve({ ...graph, subproblems: graph.subproblems.map(cheaper) }, { method: 'lshaped' });
    expect(relativeError(1e12 * tiny.objective, (await solve(graph)).objective)).toBeLessThan(2e-6);
  });

  it('leaves a file with the program that a backend fails on', async () => {
    const native = await plainBackends.native();
    const create = (program) => ({
      ...native.create(program),
      solve: () => ({ status: 'failed', reason: 'no licence' }),
    });
    const backend = { name: 'mine', capabilities: native.capabilities, create };
    const { status, reason } = await solve(await reservoir({ stages: 3 }), { backend, method: 'lshaped' });
    expect([status, reason]).toEqual([
      'stalled',
      expect.stringMatching(/stage 0 \(node 0\) could not be solved: mine: no licence/),
    ]);
    expect(readFileSync(/in (\S+\.mps)/.exec(reason)[1], 'utf8')).toMatch(/ROWS[^]*demand[^]*theta1[^]*ENDATA/);
  });

  it.each([
    ['continuous', 8],
    ['integer', 90],
  ])(
    'hands over to the equivalent when it closes its gap slowly from a first stage that is %s',
    async (type, iterations) => {
      const graph = await tracking(type);
      const result = await solveGraph(nodePlatform, graph, {}, { forced: { method: 'lshaped' } });
      expect(result).toMatchObject({ status: 'optimal', method: 'extensive' });
      expect(result.profile.solves).toBeGreaterThan(10);
      expect(result.iterations).toBeLessThan(iterations);
      expect(relativeError(result.objective, (await solveEquivalent(graph)).objective)).toBeLessThan(2e-6);
    },
  );
});

it('leaves tiny nodes to the equivalent on a backend that needs a call for each', async () => {
  const graph = await reservoir({ stages: 4 });
  expect(await solve(graph, { backend: 'highs' })).toMatchObject({ status: 'optimal', method: 'extensive' });
  expect(await solve(graph, { backend: 'wasm' })).toMatchObject({ status: 'optimal', method: 'lshaped' });
});

describe('integer columns', () => {
  const switched = (stages, when) =>
    reservoir(
      { stages },
      {
        change(stage, month, { fuel }) {
          if (month === when)
            stage.constraint('blocks', fuel, '=', stage.variable('units', { type: 'integer' }).times(1.7));
        },
      },
    );

  it('are searched in the first stage', async () => {
    const graph = await switched(4, 0);
    const result = await solve(graph, { solution: true });
    expect(result).toMatchObject({ status: 'optimal', method: 'lshaped' });
    expect(Number.isInteger(result.firstStage.units)).toBe(true);
    expect(result.solution).toHaveLength(40);
    expect(relativeError(result.objective, (await solveEquivalent(graph)).objective)).toBeLessThan(2e-6);
  });

  it('pass on what a listener throws', async () => {
    const onProgress = () => {
      throw new Error('mine');
    };
    await expect(solve(await switched(4, 0), { onProgress })).rejects.toThrow('mine');
  });

  it('are named where only they make the first stage infeasible', async () => {
    const change = (stage, month, { upper }) => {
      if (month === 0)
        stage.constraint('blocks', upper.out, '=', stage.variable('units', { type: 'integer' }).times(4));
      if (month === 1) stage.range('band', 5, upper.in, 7);
    };
    const graph = await reservoir({ stages: 3 }, { change });
    const { status, reason, infeasibility } = await solve(graph);
    expect([status, reason]).toEqual([
      'infeasible',
      expect.stringMatching(/whole numbers.*band in stage 1.*blocks in stage 0.*--relax/),
    ]);
    expect(infeasibility[0]).toMatchObject({ stage: 1, rows: ['band'] });
    expect((await solve(graph, { method: 'extensive' })).reason).toMatch(/whole numbers.*--relax/);
  });

  it('do not hide a conflict of the rows from the equivalent', async () => {
    const change = (stage, month, { upper }) => {
      stage.variable('units', { type: 'binary' });
      if (month === 2) stage.constraint('flood', upper.out, '>=', 19);
    };
    const { method, infeasibility } = await solve(await reservoir({ stages: 3 }, { change }));
    expect([method, infeasibility[0]]).toEqual([
      'extensive',
      { stage: 2, node: '2', outcome: '1', rows: ['first', 'flood'] },
    ]);
  });

  it('go to the equivalent from a later stage, or are refused by name', async () => {
    expect(await solve(await switched(3, 1))).toMatchObject({ status: 'optimal', method: 'extensive' });
    await expect(solve(await switched(3, 1), { method: 'lshaped' })).rejects.toThrow(
      /Stage 1 has the integer columns units/,
    );
    await expect(solve(await switched(30, 1))).rejects.toThrow(/units.*too large.*--relax/);
    expect(await solve(await switched(3, 1), { relax: true })).toMatchObject({ status: 'optimal', method: 'lshaped' });
  });
});

it.each([
  [{ method: 'lshaped', policy: true }, /policy belongs to the method sddp/],
  [{ cvarWeight: 0.5 }, /needs the option cvar/],
  [{ method: 'lshaped' }, /cannot go through it. Use --method sddp/],
  [{ solution: true }, /cannot be listed/],
  [{ cuts: 'multi' }, /cuts/],
])('refuses %j for a huge tree', async (options, message) => {
  await expect(solve(await reservoir({ stages: 40 }), options)).rejects.toThrow(message);
});
