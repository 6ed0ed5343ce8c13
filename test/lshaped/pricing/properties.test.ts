import { afterEach, describe, expect, test, vi } from 'vitest';
import { evaluate, solve } from '../../../src/index.js';
import { Lagrangian } from '../../../src/lshaped/pricing/lagrangian.js';
import { nodePlatform } from '../../../src/platform/node.js';
import { solve as solveOn } from '../../../src/solve/solve.js';
import { dot, multiply } from '../../../src/sparse/matrix.js';
import { relativeError } from '../../support/corpus.js';
import { lotsModel } from '../../support/mixed-recourse.js';
import { expectSameAnswer, forSeeds, NO_LIMIT, runs } from '../../support/properties.js';
import { dice, disguise, randomModel, toProblem } from '../../support/random-problem.js';

afterEach(() => vi.restoreAllMocks());

/** Solves, and records each sweep's cut with the box that it is meant for. */
async function solveRecording(problem, options, scenarioCuts) {
  const cuts = [];
  const { sweep } = Lagrangian.prototype;
  const spy = vi.spyOn(Lagrangian.prototype, 'sweep').mockImplementation(async function (box, question, ...rest) {
    const priced = await sweep.call(this, box, question, ...rest);
    cuts.push({ box, plane: priced.plane, costWeight: question.costWeight, split: this.context.split });
    return priced;
  });
  const result = await solveOn(nodePlatform, problem, options, { forced: { scenarioCuts } });
  spy.mockRestore();
  return { result, cuts };
}

/** No cut of a box that holds the optimum passes above it. Returns how many there were. */
function expectValidCuts(cuts, { firstStage, objective, sense }) {
  const x = Float64Array.from(Object.values(firstStage));
  const cost = sense === 'minimize' ? objective : -objective;
  let checked = 0;
  for (const { box, plane, costWeight, split } of cuts) {
    const point = Float64Array.of(...x, ...multiply(split.sums, x));
    if (!point.every((value, j) => box.lower[j] <= value && value <= box.upper[j])) continue;
    expect(plane.intercept + dot(plane.slope, point) - costWeight * cost).toBeLessThan(
      1e-6 * Math.max(1, Math.abs(cost)),
    );
    checked++;
  }
  return checked;
}

/** Equations in free columns and whole numbers can take any search for ever. Such a model may stay open, but seldom. */
const [timeLimit, maxIterations] = [10, 300];
const isOpen = ({ status, reason }) => status.endsWith('-limit') || /Give finite bounds/.test(reason);

/** Neither side's plan may be better than the other's bound, or exist where the other has proved that none does. */
function expectNoContradiction(...results) {
  for (const [one, other] of [results, results.toReversed()]) {
    if (one.objective === null) continue;
    expect(other.status).not.toBe('infeasible');
    const excess = other.bound === null ? 0 : (one.sense === 'minimize' ? 1 : -1) * (other.bound - one.objective);
    expect(excess).toBeLessThan(1e-6 * Math.max(1, Math.abs(one.objective)));
  }
}

const MODELS = {
  mixed: (seed) => randomModel(seed, 'mixed'),
  disguised: (seed) => disguise(randomModel(seed, 'mixed'), seed),
  lots: lotsModel,
};

describe.each([
  ['mixed', 'native', 200],
  ['disguised', 'native', 40],
  ['lots', 'native', 25],
  ['mixed', 'wasm', 30],
  ['mixed', 'glpk', 30],
])('random %s models with integer recourse on %s', (kind, backend, count) => {
  test('agree with the equivalent on another backend, by cuts that are valid', { timeout: NO_LIMIT }, async () => {
    const seen = { optimal: 0, infeasible: 0, unbounded: 0, open: 0, branched: 0, cuts: 0 };
    await forSeeds(count, async (seed) => {
      const problem = toProblem(MODELS[kind](seed));
      const expected = await solve(problem, { method: 'extensive', backend: 'highs', timeLimit });
      const options = { method: 'lshaped', backend, threads: 1, ...(kind !== 'lots' && { timeLimit, maxIterations }) };
      const { result, cuts } = await solveRecording(
        problem,
        options,
        dice(~seed).pick(['never', 'when long', 'at once']),
      );
      if (expected.status === 'optimal') seen.cuts += expectValidCuts(cuts, expected);
      if (isOpen(result) || isOpen(expected)) {
        expectNoContradiction(result, expected);
        seen.open++;
        return;
      }
      expectSameAnswer(result, expected);
      seen[expected.status]++;
      if (result.profile.nodes > 1) seen.branched++;
      if (result.status !== 'optimal' || seed % 8 !== 0) return;
      expect(relativeError((await evaluate(problem, result.firstStage)).objective, result.objective)).toBeLessThan(
        1e-7,
      );
    });
    expect(Math.min(seen.optimal, seen.cuts, 2 * seen.branched)).toBeGreaterThan(runs(count) / 20);
    expect(seen.open).toBeLessThanOrEqual(1 + runs(count) / 100);
    if (process.env.LSHAPED_MODELS) console.log(kind, backend, seen);
  });
});
