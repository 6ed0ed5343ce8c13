import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readMps } from '../../src/io/read.js';
import { bracketByBarrier } from '../../src/lp/barrier.js';
import { fromDense } from '../../src/lp/conformance/dense.js';
import { dualObjective } from '../../src/lp/verification/certificates.js';
import { solveVerified } from '../../src/lp/verification/once.js';
import { Deadline } from '../../src/base/deadline.js';
import { nodePlatform } from '../../src/platform/node.js';
import { dot } from '../../src/sparse/matrix.js';
import { describeWithCorpus, lpCases } from '../support/corpus.js';
import { dice, list, sparse } from '../support/random-problem.js';
import { scratch } from '../support/scratch.js';
import { inUnits, scenarios } from './random-programs.js';
import { toolPlanning } from './tool-planning.js';

const [native, wasm] = [await nodePlatform.backends.native(), await nodePlatform.backends.wasm()];
const bracket = (program, { backend = native, threads = 1, gap = 1e-6, ...limits } = {}) =>
  bracketByBarrier(backend, program, { gap, mostWork: Infinity, threads, deadline: new Deadline(limits) });

/** Expects the optimum within the bracket, and returns whether the bracket is tight. */
function expectAround({ values, bound, duals, reducedCosts }, program, optimum, gap = 1e-6) {
  const [value, size] = [values ? dot(program.cost, values) : Infinity, Math.max(1, Math.abs(optimum))];
  expect(bound).toBeLessThanOrEqual(Number.isFinite(optimum) ? optimum + 1e-8 * size : optimum);
  expect(value).toBeGreaterThanOrEqual(Number.isFinite(optimum) ? optimum - 1e-7 * size : optimum);
  if (bound > -Infinity) expect(dualObjective(program, duals, reducedCosts)).toBeGreaterThanOrEqual(bound);
  return value - bound <= gap * size;
}

test('a bracket holds the optimum of any program, and is nearly always tight where there is one', async () => {
  const seen = { optimal: 0, tight: 0 };
  for (const scenario of fc.sample(scenarios, { seed: 1, numRuns: Number(process.env.LSHAPED_RUNS ?? 600) })) {
    const program = fromDense(inUnits(scenario, false).dense);
    const { status, objective } = await solveVerified(native, program, {});
    const optimum = { optimal: objective, infeasible: Infinity, unbounded: -Infinity }[status];
    const tight = expectAround(await bracket(program), program, optimum);
    seen.optimal += Number(status === 'optimal');
    seen.tight += Number(status === 'optimal' && tight);
  }
  expect(seen.tight).toBeGreaterThan(0.99 * seen.optimal);
});

/** Most rows tie two columns, in any sense. A column may have several capacities, or be one itself. A planted point meets them all. */
function withCapacities(seed) {
  const d = dice(seed);
  const point = list(d.between(12, 30), () => d.between(-3, 6));
  const around = (centre, open) => [-1, 1].map((way) => centre + way * (d.chance(open) ? Infinity : d.between(0, 3)));
  const rowOn = (columns) => {
    const entries = point.map((_, j) => (columns.includes(j) ? d.pick([-2, -1, -0.3, 0.7, 1, 5]) : 0));
    const [lower, upper] = around(dot(entries, point), 0.4);
    return [lower, entries, upper];
  };
  const anyColumn = () => d.between(0, point.length - 1);
  const rows = [...list(40, () => rowOn([d.between(0, 2), anyColumn()])), ...list(8, () => rowOn(list(5, anyColumn)))];
  const bounds = point.map((value) => around(value, 0.5));
  const program = fromDense({ cost: point.map(() => d.between(-4, 4)), rows, bounds });
  const matrix = sparse(
    rows.map(([, entries]) => entries),
    point.length,
  );
  return { ...program, matrix };
}

test.each([1e-6, 1e-3])('rows that bound a column by a capacity keep the optimum, at a gap of %d', async (gap) => {
  const seen = { optimal: 0, tight: 0 };
  for (let seed = 0; seed < Number(process.env.LSHAPED_RUNS ?? 300); seed++) {
    const program = withCapacities(seed);
    const { status, objective } = await solveVerified(native, program, {});
    const tight = expectAround(await bracket(program, { gap }), program, objective ?? -Infinity, gap);
    seen.optimal += Number(status === 'optimal');
    seen.tight += Number(status === 'optimal' && tight);
  }
  expect(seen.tight).toBeGreaterThan(Math.max(100, 0.99 * seen.optimal));
});

/** Sun, gas and a battery serve a load. The sun's availability is a sine, and so only nearly 0 at dusk. */
function solarDays(hours, least) {
  const rows = list(hours, (t) => {
    const sun = Math.max(0, Math.sin((2 * Math.PI * (t % 8)) / 8));
    return ` sun${t} - ${sun < least ? 0 : sun * (1 + (t % 7) / 10)} panels <= 0\n level${t} - 4 battery <= 0\n gas${t} - plant <= 0
 level${t} - level${(t + hours - 1) % hours} - 0.9 in${t} + out${t} = 0\n sun${t} + gas${t} + out${t} - in${t} = ${900 + ((t * 37) % 400)}\n`;
  });
  const costs = list(hours, (t) => ` + ${200 + (t % 5)} gas${t}`).join('');
  return readMps(scratch('a.lp', `min\n 9000 panels + 4000 battery + 7000 plant${costs}\nst\n${rows.join('')}end`));
}

test.each([1e-6, 1e-4])(
  'availabilities that are only rounding change no step of the method, at a gap of %d',
  async (gap) => {
    const [noisy, clean] = [await solarDays(400, 0), await solarDays(400, 1e-9)];
    const { objective } = await solveVerified(native, clean, {});
    const found = await bracket(noisy, { gap });
    expect(expectAround(found, noisy, objective, gap)).toBe(true);
    expect(found.values).toEqual((await bracket(clean, { gap })).values);
  },
);

test('an entry that looks like rounding still counts where its column is huge', async () => {
  const text = 'min\n - x + z\nst\n 1e-12 x + y <= 1\n x + z >= 1\n y + z >= 0.5\nbounds\n x <= 1e14\nend';
  const program = await readMps(scratch('a.lp', text));
  expectAround(await bracket(program), program, -1e12 + 0.5);
});

test('the method goes on while its gap falls, though its residuals grow for many iterations', async () => {
  const program = await toolPlanning({ tools: 80, products: 10, operations: 60, periods: 12, seed: 2 });
  const { values, bound } = await bracket(program, { gap: 1e-3 });
  expect(dot(program.cost, values) - bound).toBeLessThan(1e-3 * bound);
});

describeWithCorpus('the barrier method on Netlib', () => {
  const telling = /^(afiro|agg|degen2|forplan|perold|pilot4|scsd8|infeasible-(klein1|refinery))$/;
  test.each(lpCases().filter(({ name }) => process.env.LSHAPED_ALL_NETLIB || telling.test(name)))(
    'brackets $name',
    async ({ file, status, objective }) => {
      const program = await readMps(file);
      expectAround(await bracket(program), program, status === 'optimal' ? objective - program.constant : Infinity);
    },
  );

  test('gives the same bits on any threads and as WebAssembly, and stops at a limit', async () => {
    const program = await readMps(lpCases().find(({ name }) => name === 'degen2').file);
    const one = await bracket(program);
    expect(one.bound / dot(program.cost, one.values)).toBeCloseTo(1, 6);
    expect(await bracket(program, { threads: 3 })).toEqual(one);
    expect(await bracket(program, { backend: wasm })).toEqual(one);
    expect(await bracket(program, { timeLimit: 0 })).toEqual({ bound: -Infinity });
  });
});
