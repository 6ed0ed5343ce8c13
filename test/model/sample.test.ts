import { describe, expect, it } from 'vitest';
import { solve } from '../../src/index.js';
import { OutcomePicker, quantileFunction } from '../../src/model/sampling/distributions.js';
import { sampleProblem } from '../../src/model/sampling/sample.js';
import { validateProblem } from '../../src/model/validation/validate.js';
import { perScenario, readShop, refusal, stoch } from '../io/support.js';

const options = { size: 20_000, seed: 7, sampling: 'monte-carlo' };
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const covariance = (a, b) => mean(a.map((value, k) => value * b[k])) - mean(a) * mean(b);
const correlation = (a, b) => covariance(a, b) / Math.sqrt(covariance(a, a) * covariance(b, b));

/** The sampled demands and prices. */
async function draw(problem, changes = {}) {
  const sample = await sampleProblem(problem, { ...options, ...changes });
  validateProblem(sample);
  return [({ second }) => second.rowLower[1], ({ second }) => second.cost[0]].map((pick) => perScenario(sample, pick));
}

const base = await readShop();
const uniforms = await readShop({ sto: stoch('INDEP UNIFORM', ' RHS DEMAND 0 1', ' SELL COST 0 1') });
const simulated = (draw) => ({
  ...base,
  factors: [{ kind: 'simulated', name: 'weather', targets: base.factors[0].targets.slice(0, 2), draw }],
});

describe('a sample', () => {
  it('says what it is, and leaves its source alone', async () => {
    const before = structuredClone(base);
    const sample = await sampleProblem(base, { ...options, size: 4 });
    expect(sample.sample).toEqual({ ...options, size: 4 });
    expect(sample.factors.map(({ probabilities }) => [...probabilities])).toEqual([[0.25, 0.25, 0.25, 0.25]]);
    expect(base).toEqual(before);
  });

  it('is the same on every machine', async () => {
    expect((await draw(uniforms, { size: 2 })).flat()).toMatchInlineSnapshot(`
      [
        0.8266313719796017,
        0.7322147163795307,
        0.2031748074805364,
        0.21574854373466223,
      ]
    `);
  });

  it('is independent across factors, seeds and streams', async () => {
    const others = [{}, { seed: 8 }, { stream: 1 }, { seed: 1, stream: 7 }, { sampling: 'latin-hypercube', seed: 9 }];
    const series = (await Promise.all(others.map((changes) => draw(uniforms, changes)))).flat();
    for (const [k, one] of series.entries()) {
      for (const other of series.slice(0, k))
        expect(Math.abs(correlation(one, other))).toBeLessThan(4 / Math.sqrt(options.size));
    }
  });

  it.each([
    ['UNIFORM', 2.5, 1 / 12],
    ['NORMAL ADD', 42, 3],
    ['GAMMA', 6, 12],
    ['BETA MULTIPLY', 16, 64],
  ])('has the mean and variance of %s', async (header, expectedMean, variance) => {
    const [values] = await draw(await readShop({ sto: stoch(`INDEP ${header}`, ' RHS DEMAND 2 3') }));
    expect(Math.abs(mean(values) - expectedMean)).toBeLessThan(4 * Math.sqrt(variance / options.size));
    expect(covariance(values, values) / variance).toBeCloseTo(1, 1);
  });

  it('keeps the values of one outcome together, and base values where it has none', async () => {
    const sto = stoch(
      'SCENARIOS',
      ' SC a ROOT .25\n RHS DEMAND 1\n SELL COST 2\n SC b ROOT 0\n RHS DEMAND 9\n SC c ROOT .75',
    );
    const [demands, prices] = await draw(await readShop({ sto }), { size: 8, sampling: 'latin-hypercube' });
    expect(demands.map((demand, k) => `${demand} ${prices[k]}`).sort()).toEqual([
      ...Array(2).fill('1 2'),
      ...Array(6).fill('40 -4'),
    ]);
  });

  it.each([
    ['distributions', uniforms],
    ['a simulation', simulated((random) => [random(), random()])],
  ])('by Latin hypercube has one draw of %s in each slice', async (_, problem) => {
    for (const values of await draw(problem, { size: 50, sampling: 'latin-hypercube' })) {
      expect(values.map((value) => Math.floor(50 * value)).sort((a, b) => a - b)).toEqual([...values.keys()]);
    }
  });

  it.each([
    [base, { sample: 0 }, /sample must be a whole number/],
    [base, { sample: 1e9 }, /Draw at most/],
    [base, { seed: 0.5 }, /seed must be a whole number/],
    [base, { sampling: 'sobol' }, /one of monte-carlo, latin-hypercube/],
    [base, { sead: 1 }, /Did you mean "seed"/],
    [simulated(() => [1]), {}, /weather must return a list of 2 numbers/],
    [simulated(() => [1, null]), {}, /weather sets the cost of SELL to NaN/],
  ])('is refused with the cause, case %#', async (problem, changes, message) => {
    expect((await refusal(solve(problem, { sample: 100, ...changes }))).message).toMatch(message);
  });
});

describe('quantiles', () => {
  it.each([
    [{ kind: 'normal', mean: 1, variance: 4 }, 0.975, 1 + 2 * 1.959963984540054],
    [{ kind: 'normal', mean: 1, variance: 0 }, 0.1, 1],
    [{ kind: 'lognormal', logMean: 1, logVariance: 4 }, 0.975, Math.exp(1 + 2 * 1.959963984540054)],
    [{ kind: 'gamma', shape: 1, scale: 3 }, 0.5, 3 * Math.LN2],
    [{ kind: 'beta', alpha: 2, beta: 1 }, 0.49, 0.7],
    [{ kind: 'discrete', values: [5, 6], probabilities: [0.3, 0.7] }, 0.31, 6],
  ])('of %j match the closed form', async (law, uniform, expected) => {
    expect((await quantileFunction(law))(uniform)).toBeCloseTo(expected, 10);
  });

  it('never pick an outcome of probability 0', () => {
    const picker = new OutcomePicker([0, 0.5, 0, 0.5 - 1e-12, 0]);
    expect([2 ** -60, 0.4999, 0.5, 1 - 2 ** -53].map((uniform) => picker.pick(uniform))).toEqual([1, 1, 3, 3]);
  });
});

it('puts the same draws in the order of the first factor, and then of the second', async () => {
  const laws = [' RHS DEMAND 1 0.5', ' RHS DEMAND 2 0.3', ' RHS DEMAND 3 0.2', ' SELL COST 4 0.5', ' SELL COST 5 0.5'];
  const problem = await readShop({ sto: stoch('INDEP DISCRETE', ...laws) });
  const pairs = async (ordered) => {
    const [demands, prices] = await draw(problem, { size: 200, ordered });
    return demands.map((demand, k) => `${demand} ${prices[k]}`);
  };
  const [plain, ordered] = [await pairs(false), await pairs(true)];
  expect(ordered).not.toEqual(plain);
  expect(ordered).toEqual([...plain].sort());
});
