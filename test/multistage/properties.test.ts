import { describe, expect, it } from 'vitest';
import { solveGraph } from '../../src/multistage/solve.js';
import { graphOfProblem } from '../../src/multistage/model/two-stage.js';
import { nodePlatform } from '../../src/platform/node.js';
import { plainBackends } from '../../src/platform/node-backends.js';
import { solve } from '../../src/solve/solve.js';
import { solveEquivalent } from '../support/graphs.js';
import { expectSameAnswer, forSeeds, NO_LIMIT, otherThan } from '../support/properties.js';
import { randomGraph } from '../support/random-graph.js';
import { randomModel, toProblem } from '../support/random-problem.js';

const platform = { ...nodePlatform, backends: plainBackends };

/** A third of the graphs have a tail, and in half of those it has all the weight. */
const riskOf = (seed) =>
  seed % 3 === 0 ? { cvar: [0.3, 0.5, 0.9][(seed / 3) % 3], cvarWeight: seed % 2 ? 1 : 0.4 } : undefined;

async function expectAgreement(seed, shape, options, forced?) {
  const [graph, risk] = [randomGraph(seed, { noisyRoot: seed % 5 === 0 && !shape.integer, ...shape }), riskOf(seed)];
  const result = await solveGraph(platform, graph, { threads: 1, ...options, ...risk }, { forced });
  const expected = await solveEquivalent(graph, {
    risk,
    backend: shape.integer ? 'highs' : otherThan(options.backend),
  });
  expectSameAnswer(result, expected);
  if (result.status === 'infeasible' && !shape.integer) expect(result.infeasibility).not.toEqual([]);
  const sign = graph.sense === 'minimize' ? 1 : -1;
  const bounds = result.history.flatMap(({ bound }) => (bound === null ? [] : sign * bound));
  if (result.status === 'optimal')
    expect(Math.max(...bounds) - sign * expected.objective).toBeLessThan(1e-7 * (1 + Math.abs(expected.objective)));
}

describe('random graphs agree with their equivalents on another backend', { timeout: NO_LIMIT }, () => {
  it('under lshaped on native', () => forSeeds(400, (seed) => expectAgreement(seed, {}, { method: 'lshaped' })));

  it.each(['wasm', 'highs', 'glpk'])('under lshaped with the backend %s', (backend) =>
    forSeeds(40, (seed) => expectAgreement(seed, {}, { method: 'lshaped', backend })),
  );

  it('under lshaped through the LP interface, with one theta', () =>
    forSeeds(100, (seed) => expectAgreement(seed, {}, { method: 'lshaped' }, { denseNodes: false, groups: 1 })));

  it('under sddp', () => forSeeds(300, (seed) => expectAgreement(seed, {}, { method: 'sddp', paths: 0 })));

  it('under sddp with independent stages', () =>
    forSeeds(50, (seed) => expectAgreement(seed, { shape: 'line' }, { method: 'sddp', paths: 0 })));

  it('under sddp with lent duals', () =>
    forSeeds(100, (seed) => expectAgreement(seed, {}, { method: 'sddp', paths: 0 }, { lends: true })));

  it('under extensive', () => forSeeds(50, (seed) => expectAgreement(seed, {}, { method: 'extensive' })));

  it('with an integer first stage', () =>
    forSeeds(100, (seed) => expectAgreement(seed, { integer: 'first' }, { method: 'lshaped' })));
});

it(
  'bounds a random graph ever closer from lent duals, with no pass through its tree',
  { timeout: NO_LIMIT },
  async () => {
    let [optima, reached] = [0, 0];
    await forSeeds(200, async (seed) => {
      const [graph, risk] = [randomGraph(seed, { noisyRoot: seed % 5 === 0 }), riskOf(seed)];
      const options = { method: 'sddp', threads: 1, paths: 0, maxIterations: 30, ...risk };
      const result = await solveGraph(platform, graph, options, { forced: { lends: true, proves: false } });
      const { status, objective } = await solveEquivalent(graph, { risk, backend: 'highs' });
      if (result.status === 'infeasible') expect(status).toBe('infeasible');
      if (status !== 'optimal') return;
      const short = ((graph.sense === 'minimize' ? 1 : -1) * (objective - result.bound)) / (1 + Math.abs(objective));
      expect([result.status, short > -1e-7]).toEqual(['iteration-limit', true]);
      optima++;
      if (short < 1e-6) reached++;
    });
    // A rare branch may not have been drawn yet.
    expect(reached).toBeGreaterThan(0.97 * optima);
  },
);

it('solves a graph of two stages as the method for two stages does', { timeout: NO_LIMIT }, () =>
  forSeeds(150, async (seed) => {
    const problem = toProblem(randomModel(seed));
    const options = { method: 'lshaped', threads: 1, ...(seed % 3 === 0 && { cvar: 0.5, cvarWeight: 0.4 }) };
    expectSameAnswer(
      await solveGraph(platform, graphOfProblem(problem), options),
      await solve(platform, problem, options),
    );
  }),
);
