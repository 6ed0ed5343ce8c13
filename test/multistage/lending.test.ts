import { describe, expect, it, vi } from 'vitest';
import { buildGraph, openPolicy, solve } from '../../src/multistage.js';
import { solveGraph } from '../../src/multistage/solve.js';
import { nodePlatform } from '../../src/platform/node.js';
import { plainBackends } from '../../src/platform/node-backends.js';
import { relativeError } from '../support/corpus.js';
import { dice, list } from '../support/random-problem.js';
import { reservoir, WEATHER } from '../support/reservoir.js';

/** Lakes in a ring, each with a town that can buy fuel or borrow from its neighbour. `rain` is added to every inflow. */
function lakes({ count = 3, outcomes = 30, rain = 0, seed = 1, ...shape }) {
  const d = dice(seed);
  return buildGraph(shape, (stage, month) => {
    const keys = list(count, (k) => k);
    const water = stage.states('water', [keys], { initial: 30, upper: 70 });
    const [used, lent] = [
      stage.variables('used', [keys], { upper: 25 }),
      stage.variables('lent', [keys], { upper: 4 }),
    ];
    const [fuel, short] = [stage.variables('fuel', [keys], { upper: 4 }), stage.variables('short', [keys])];
    const inflows = keys.map((k) => stage.parameter(`inflow${k}`));
    const draw = (k) => list(outcomes, () => rain + ((1 + 0.6 * Math.sin(month / 2 + k)) * d.between(0, 2000)) / 100);
    stage.scenarios(Object.fromEntries(keys.map((k) => [`inflow${k}`, draw(k)])));
    for (const k of keys) {
      stage.constraint(`lake${k}`, water.out.at(k).plus(used.at(k)), '<=', water.in.at(k).plus(inflows[k]));
      const borrowed = lent.at((k + 1) % count).minus(lent.at(k));
      const supply = used.at(k).times(1 + k / 7);
      stage.constraint(`town${k}`, supply.plus(fuel.at(k)).plus(short.at(k)).plus(borrowed), '>=', 15);
    }
    stage.minimize(fuel.sum().times(10).plus(short.sum().times(120)));
  });
}

const train = (graph, options, forced) =>
  solveGraph(nodePlatform, graph, { method: 'sddp', paths: 0, threads: 1, ...options }, { forced });

describe('lent duals', () => {
  it('reach a bound in a fraction of the solves', async () => {
    const graph = await lakes({ stages: 12 });
    const plain = await train(graph, { maxIterations: 60 }, { lends: false });
    const lent = await train(graph, { stopAtBound: plain.bound });
    expect(lent.profile.strategy.lends.value).toBe(true);
    expect(lent.profile.solves).toBeLessThan(plain.profile.solves / 3);
  });

  it.each([{}, { cvar: 0.8, cvarWeight: 0.5 }])('near the exact value from below with %j', async (risk) => {
    const graph = await lakes({ stages: 4, outcomes: 9, count: 2, rain: -3 });
    const { objective } = await solve(graph, { method: 'lshaped', gap: 1e-9, ...risk });
    const { bound } = await train(graph, { gap: 0, maxIterations: 150, ...risk }, { lends: true, proves: false });
    expect(bound).toBeLessThan(objective * (1 + 1e-9));
    expect(bound).toBeGreaterThan(objective * (1 - 1e-4));
  });

  it('give the same bits on any number of threads, and on wasm', { timeout: 30_000 }, async () => {
    const graph = await reservoir({ stages: 24, markov: WEATHER }, { inflows: [0, 1, 3, 4, 6, 9] });
    const outcome = async (options) => {
      const { history, policy } = await train(graph, { maxIterations: 40, policy: true, ...options });
      return { bounds: history.map(({ bound, sampled }) => [bound, sampled]), policy };
    };
    const alone = await outcome({});
    for (const options of [{ threads: 3 }, { backend: 'wasm' }]) expect(await outcome(options)).toEqual(alone);
  });

  it('leave their cuts in the policy', async () => {
    const graph = await lakes({ stages: 12 });
    const trained = await train(graph, { maxIterations: 20, policy: true, paths: 200 });
    const policy = await openPolicy(graph, trained.policy);
    const { estimate } = await policy.simulate({ paths: 200 });
    policy.dispose();
    expect(relativeError(estimate.mean, trained.estimate.mean)).toBeLessThan(0.01);
    const resumed = await train(graph, { maxIterations: 21, policy: { ...trained.policy, bound: null } });
    expect(resumed.bound).toBeGreaterThan(trained.bound * (1 - 1e-6));
  });
});

describe('a node', () => {
  it('that the addon calls infeasible is not taken at its word', async () => {
    const native = await plainBackends.native();
    class NodeSweep extends native.NodeSweep {
      run(...given) {
        const answers = super.run(...given);
        // The status, the value, the cost and the intercept of the cut 0 >= 1, and its two slopes.
        if (answers.length > 0) answers.set([1, 1, 0, 1, 0, 0]);
        return answers;
      }
    }
    const graph = await reservoir({ stages: 4 });
    const result = await solve(graph, { method: 'sddp', backend: { ...native, NodeSweep } });
    expect(result.status).toBe('optimal');
    expect(relativeError(result.objective, (await solve(graph)).objective)).toBeLessThan(2e-6);
  });

  it('whose cost to go is all but zero is proved by the addon alone', async () => {
    const native = await plainBackends.native();
    const create = vi.fn((...given) => native.create(...given));
    const graph = await lakes({ stages: 20, outcomes: 10, rain: 4, seed: 3 });
    const { bound } = await train(graph, { maxIterations: 40, backend: { ...native, create } });
    expect([bound > 0, bound < 0.1, create.mock.calls.length]).toEqual([true, true, 0]);
  });

  it('whose cost to go is all but zero is solved through the LP interface too', { timeout: 30_000 }, async () => {
    const graph = await lakes({ stages: 24, outcomes: 10, count: 5, rain: 4.5, seed: 3 });
    const { policy } = await train(graph, { maxIterations: 40, policy: true });
    const { status, reason } = await train(graph, { maxIterations: 41, policy }, { denseNodes: false });
    expect([status, reason]).toEqual(['iteration-limit', undefined]);
  });
});
