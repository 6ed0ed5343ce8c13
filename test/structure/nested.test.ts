import { describe, expect, it } from 'vitest';
import { openSolver, readModel, solve } from '../../src/index.js';
import { originOf } from '../../src/io/origin.js';
import { rowsOfEquivalent } from '../../src/model/derived/extensive.js';
import { findNesting } from '../../src/model/derived/nesting.js';
import { restrict } from '../../src/model/templates/padding.js';
import { solveGraph } from '../../src/multistage/solve.js';
import { nodePlatform } from '../../src/platform/node.js';
import { settle } from '../../src/solve/options.js';
import { solveProgram } from '../../src/solve/program.js';
import { graphOf } from '../../src/structure/nested/graph.js';
import { withoutZeros } from '../../src/structure/split/components.js';
import { relativeError } from '../support/corpus.js';
import { scratch } from '../support/scratch.js';
import { drawOptions, planted } from './planted.js';
import { expectAnswer, found } from './support.js';

const whole = (program) => solveProgram(program, settle({ backend: 'highs' }), nodePlatform);
const nodeOf = (name) => name.split('_')[1];

/** The same program with its rows stage by stage, where `planted` lists them path by path. */
function byStage(program) {
  const { rowNames, cost } = program;
  const rows = Int32Array.from(rowNames.keys()).sort(
    (a, b) => nodeOf(rowNames[a]).length - nodeOf(rowNames[b]).length || a - b,
  );
  return { ...program, ...restrict(program, { rows, columns: Int32Array.from(cost.keys()) }) };
}

describe.each([
  ['path by path', (program) => program],
  ['stage by stage', byStage],
])('a tree that is written %s', (_, arrange) => {
  it.each([
    { stages: 5, branches: 2, reservoirs: 3 },
    { stages: 4, branches: 5, reservoirs: 1 },
  ])('has its nodes found under %j', (options) => {
    const { matrix, rowNames } = arrange(planted(options));
    const { rows, parents } = findNesting(matrix, 1);
    const names = new Map(rowNames.map((name, row) => [rows[row], nodeOf(name)]));
    expect(rowNames.map(nodeOf)).toEqual(Array.from(rows, (node) => names.get(node)));
    expect(parents.slice(1).map((parent) => names.get(parent))).toEqual(
      parents.slice(1).map((_, k) => names.get(k + 1).slice(0, -1)),
    );
  });
});

it('the graph of any program, in any order, has its optimum', { timeout: 2 ** 30 }, async () => {
  let deep = 0;
  const count = Number(process.env.LSHAPED_MODELS ?? 90);
  for (let seed = 1; seed <= count; seed++) {
    const options = drawOptions(['tree', 'mixed', 'tree'][seed % 3], seed);
    const program = withoutZeros(planted({ ...options, maximize: false, integer: false, shuffle: seed % 2 }, seed));
    const nesting = findNesting(program.matrix, 1 + (seed % 8));
    deep += Number(nesting.depth > 1);
    const graph = graphOf(program, program.constant, nesting);
    const [nested, known] = [await solveGraph(nodePlatform, graph, { method: 'lshaped' }), await whole(program)];
    expect(nested.status, `seed ${seed}`).toBe(known.status);
    if (known.status === 'optimal') expect(relativeError(nested.objective, known.objective)).toBeLessThan(2e-6);
  }
  expect(deep).toBeGreaterThan(count / 10);
});

describe('a large lone tree', () => {
  const options = { stages: 7, branches: 3, reservoirs: 4, maximize: true };
  const program = planted(options);
  const problem = found(program);

  it('is split at its root, and solved by the nested method', async () => {
    expect([originOf(problem).by, problem.first.cost.length, problem.factors[0].probabilities.length]).toEqual([
      'root',
      14,
      3,
    ]);
    const heard = [];
    const result = await solve(problem, { onProgress: ({ objective }) => heard.push(objective) });
    expect([result.status, result.profile.strategy.nested.value]).toEqual(['optimal', true]);
    expect(result.profile.sweeps.solves).toBeGreaterThan(100);
    expect(heard).toHaveLength(result.iterations);
    expect(Object.keys(result.firstStage).map(nodeOf)).toEqual(Array(14).fill(''));
    const again = await solve(problem, { start: result.firstStage, maxIterations: 1 });
    expect(relativeError(again.objective, result.objective)).toBeLessThan(2e-6);
    expect(relativeError(result.objective, (await whole(program)).objective)).toBeLessThan(2e-6);
  });

  it('is solved whole where its nodes are tiny', async () => {
    const { status, method, profile } = await solve(found(planted({ stages: 12, branches: 2, reservoirs: 1 })));
    expect([status, method, profile.sweeps.solves]).toEqual(['optimal', 'extensive', 0]);
  });

  it('is solved whole where its duals are asked for', async () => {
    expect((await expectAnswer(program, problem)).profile.strategy.nested.value).toBe(false);
  });

  it('is solved so by a solver that stays open', async () => {
    const solver = await openSolver(problem);
    const result = await solver.solve().finally(() => solver.dispose());
    expect([result.status, result.profile.sweeps.solves > 100]).toEqual(['optimal', true]);
  });

  it('has a cause of infeasibility named in its own rows', async () => {
    const row = program.rowNames.indexOf('water0_222222');
    const dry = { ...program, rowLower: program.rowLower.with(row, -99), rowUpper: program.rowUpper.with(row, -99) };
    const { status, reason } = await solve(found(dry));
    expect([status, reason]).toEqual(['infeasible', expect.stringContaining('water0_222222')]);
  });

  it('keeps its plan and its bound at an abort', async () => {
    const control = new AbortController();
    const result = await solve(problem, { signal: control.signal, onProgress: () => control.abort() });
    expect(result.status).toBe('aborted');
    expect(result.bound).toBeGreaterThan(result.objective);
  });
});

it('blocks of several shapes have their rows counted without padding', () => {
  const sizes = [3, 4, 5, 6];
  const chain = (size) => Array.from({ length: size }, (_, k) => ` a${size}_${k} + a${size}_${k + 1} + x >= 1\n`);
  const file = scratch('a.lp', `min\n x\nst\n${sizes.flatMap(chain).join('')}end`);
  return expect(readModel(file, { split: 'x' }).then(rowsOfEquivalent)).resolves.toBe(18);
});
