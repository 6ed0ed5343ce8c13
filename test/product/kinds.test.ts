// Each kind of model with each way of solving it, through the command. A pair gives the value that is worked out by hand, or is
// refused by name.
import { existsSync, readFileSync } from 'node:fs';
import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { describeWithRedis, withWorker } from '../recourse/cluster/support.js';
import { expectNear } from '../support/analysis.js';
import { runCli } from '../support/cli.js';
import { scratch } from '../support/scratch.js';
import { KINDS, optimumOf } from './kinds.js';

const RISK = { cvar: 0.8, cvarWeight: 0.6 };
const RISK_FLAGS = ['--cvar', '0.8', '--cvar-weight', '0.6'];
/** Every probability is a multiple of 1/20, so a Latin hypercube of 20 has the model's own distribution. */
const SAMPLE_FLAGS = ['--sample', '20', '--seed', '3'];

/** What each kind refuses, with the words that must say so. */
const REFUSED = {
  'a lone file of blocks with a row across them': {
    CVaR: /--cvar.* needs scenarios with probabilities/,
    sampling: /--sample.* needs scenarios with probabilities/,
    'most of these at once': /needs scenarios with probabilities/,
  },
  'a chance constraint': {
    'a checkpoint': /a checkpoint cannot take .* likely \(chance\)/,
    'a cluster': /a cluster cannot take .* likely \(chance\)/,
  },
  'a re-solve': {
    'a checkpoint': /unknown option '--checkpoint'/,
    'the solution file and the report': /unknown option '--solution'/,
  },
  'a tree': {
    'an edit': /more than two periods, or is in StochOptFormat/,
    'a checkpoint': /--checkpoint is for two stages.*--policy/,
    'a cluster': /redis belongs to the method sddp/,
  },
  SDDP: { 'an edit': /'sddp' is invalid/ },
  'integer recourse under a continuous plan': {
    'a checkpoint': /branch-and-price.* has no checkpoint/,
    'a cluster': /branch-and-price.* has no .* cluster/,
  },
};

class Refusal extends Error {}

/** Runs a kind's command, and returns its result. That of a frontier is its last point, which a re-solve gave. */
async function run(kind, sense, ...flags) {
  const [own, ...args] = await KINDS[kind].command(sense);
  const { code, stdout, stderr } = await runCli(
    flags.includes('--vary') ? 'frontier' : own,
    ...args,
    ...flags,
    '--json',
  );
  if (code === 2) throw new Refusal(stderr);
  expect([0, 4], stderr).toContain(code);
  const result = JSON.parse(stdout);
  return { ...result, ...result.points?.at(-1) };
}

async function solves(kind, { sense = 'minimize', risk = {} }, ...flags) {
  const result = await run(kind, sense, ...flags);
  expect(result.status, result.reason).toBe('optimal');
  expectNear(result.objective, optimumOf(kind, sense, risk));
  return result;
}

async function stopsWithTrueBounds(kind, status, ...flags) {
  const result = await run(kind, 'minimize', ...flags);
  const optimum = optimumOf(kind, 'minimize');
  expect([status, 'optimal']).toContain(result.status);
  expect(result.bound ?? -Infinity).toBeLessThan(optimum + 1e-6);
  expect(result.objective ?? Infinity).toBeGreaterThan(optimum - 1e-6);
  return result;
}

/** The plan is the result's, and each scenario rushes in what that leaves short. */
function expectSolution(file, { firstStage }, kind) {
  const { data } = Papa.parse(readFileSync(file, 'utf8'), { header: true, skipEmptyLines: true, dynamicTyping: true });
  const valuesOf = (kindOfLine, stem) =>
    data.filter((line) => line.kind === kindOfLine && line.name.startsWith(stem)).map(({ value }) => value);
  const [stock] = Object.values(firstStage);
  for (const value of valuesOf('column', 'stock')) expectNear(value, stock);
  const rushes = new Set(valuesOf('column', 'rush').map((rush) => Number(rush.toFixed(5)) + 0));
  const { rushFor = (short) => short } = KINDS[kind];
  const needed = [2.5, 4, 6.25, 7, 9.5, 13.5].map((demand) => rushFor(Number(Math.max(0, demand - stock).toFixed(5))));
  expect(rushes).toEqual(new Set(needed));
}

function expectReport(file, { objective, risk, points }) {
  const mean = Number(Math.abs(risk?.mean ?? objective).toPrecision(4));
  const said = points ? Number(objective.toPrecision(9)) : `costs ${mean} `;
  expect(readFileSync(file, 'utf8')).toContain(said);
}

const WAYS = {
  CVaR: (kind) => solves(kind, { risk: RISK }, ...RISK_FLAGS),
  sampling: async (kind) => expect((await solves(kind, {}, ...SAMPLE_FLAGS)).sample.size).toBe(20),
  'maximisation on wasm': (kind) => solves(kind, { sense: 'maximize' }, '--backend', 'wasm'),
  'a limit on iterations': (kind) => stopsWithTrueBounds(kind, 'iteration-limit', '--max-iterations', '1'),
  'a limit on time': (kind) => stopsWithTrueBounds(kind, 'time-limit', '--time-limit', '0.001'),
  'a checkpoint': async (kind) => {
    const saving = [KINDS[kind].savesBy ?? '--checkpoint', scratch('saved')];
    await stopsWithTrueBounds(kind, 'iteration-limit', ...saving, '--max-iterations', '1');
    expect(existsSync(saving[1])).toBe(true);
    const { iterations, history } = await solves(kind, {}, ...saving);
    expect(iterations).toBeGreaterThan(history.length);
  },
  'the solution file and the report': async (kind) => {
    const [file, page] = [scratch('solution.csv'), scratch('report.html')];
    const result = await solves(kind, {}, '--solution', file, '--report', page);
    expectSolution(file, result, kind);
    expectReport(page, result);
  },
  'an edit': async (kind) => {
    const [[name, stock]] = Object.entries((await solves(kind, {})).firstStage);
    await solves(kind, {}, '--vary', `fix:${name}`, '--from', '15', '--to', `${stock}`, '--points', '2');
  },
  'most of these at once': async (kind) => {
    const file = scratch('report.html');
    const flags = [...RISK_FLAGS, ...SAMPLE_FLAGS, '--report', file];
    expectReport(file, await solves(kind, { sense: 'maximize', risk: RISK }, ...flags));
  },
};

async function expectPair(kind, way, attempt) {
  const refusal = REFUSED[kind]?.[way];
  if (!refusal) return attempt(kind);
  const error = await attempt(kind).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(Refusal);
  expect(error.message).toMatch(refusal);
}

describe.each(Object.keys(KINDS))('%s', (kind) => {
  test.each(Object.entries(WAYS))('with %s', (way, attempt) => expectPair(kind, way, attempt));
});

describeWithRedis('a cluster', () => {
  let redis;
  withWorker((url) => (redis = url));

  test.each(Object.keys(KINDS))('with %s', (kind) =>
    expectPair(kind, 'a cluster', () => solves(kind, { sense: 'maximize' }, '--redis', redis)),
  );
});
