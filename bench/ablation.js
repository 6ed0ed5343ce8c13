// node bench/ablation.js CORPUS [TECHNIQUE, MODEL or FILE ...]
// Switches off each technique in turn, on the models of all three races, and prints how many times longer they then take.
// Each solve is a process of its own, on two threads. Reading is left out. SECONDS_EACH buys more pairs of runs.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { corpusArgument, internals, ROOT, smpsCases } from './support.js';

/** What each choice of the strategy is without its technique, by its value with it. */
const OFF = {
  method: { barrier: 'lshaped' },
  equivalent: { barrier: 'backend' },
  handover: { 'after the root': 'never', 'with the first plan': 'never' },
  stabilizer: {
    'trust-region': 'none',
    level: 'trust-region',
    'in-out': 'none',
    'short in-out': 'in-out',
    proximal: 'short in-out',
  },
  startingSamples: (sizes) => (sizes.length > 0 ? [] : undefined),
  scenarioPresolve: { 'when repaid': 'never' },
  feasibilityCuts: { all: 'first' },
  scenarioCuts: { 'when long': 'never' },
  groups: (count) => (count > 1 ? 1 : undefined),
  pathsAtOnce: () => 1,
  // JSON has no infinity.
  selectsFrom: () => Number.MAX_SAFE_INTEGER,
};
const ROUTE = ['method', 'handover', 'equivalent', 'nested', 'wholeSearch'];
/** No other choice is exact where these are made. */
const NEEDED = ['priced'];
const offValue = (name, value) =>
  value === true && !NEEDED.includes(name) ? false : (OFF[name]?.[value] ?? OFF[name]?.call?.(undefined, value));

/** The limit of a solve with every technique, in seconds. One without may take this many times as long as that did, and a second. */
const [LIMIT, PATIENCE] = [Number(process.env.LIMIT ?? 60), 2];
/** The limit of a solve that is kept from its equivalent. */
const LOOP_LIMIT = Math.min(10, LIMIT / 2);
/** Short solves with and without a technique take turns, for this many seconds or pairs. The median ratio counts. */
const [ENOUGH_SECONDS, MOST_PAIRS] = [Number(process.env.SECONDS_EACH ?? 3), 15];
const START_UP = 0.15;
/** A technique that gains less than this everywhere is not worth its code. */
const WORTH = 1.05;

const corpus = corpusArgument('node bench/ablation.js CORPUS [TECHNIQUE, MODEL or FILE ...]');
const { solve, solveGraph, readAnyModel, nodePlatform } = await internals([
  'solve/solve',
  'multistage/solve',
  'io/read',
  'platform/node',
]);
if (!solve || !solveGraph || !readAnyModel || !nodePlatform) throw new Error('The solver did not load.');

const SOLVE = `
  import { solve, solveGraph, readAnyModel, nodePlatform } from ${JSON.stringify(join(ROOT, 'build/bench-internals.js'))};
  const { files, flags, options, timeLimit, forced } = JSON.parse(process.argv[1]);
  const model = await readAnyModel(files, { maximize: flags.includes('--maximize') });
  const solver = 'second' in model ? solve : solveGraph;
  const { status, gap: left, bound, method, profile } = await solver(nodePlatform, model, { ...options, timeLimit, threads: 2 }, { forced });
  const { seconds, strategy, ...counts } = profile;
  const closed = status === 'optimal' || bound >= options.stopAtBound;
  console.log(JSON.stringify({ closed, left, method, seconds: seconds.total, strategy, counts: JSON.stringify(counts) }));`;

function run(entry, timeLimit, forced) {
  const request = JSON.stringify({ flags: [], options: {}, ...entry, timeLimit, forced });
  return JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', SOLVE, request]));
}

/** The median ratio of the times, given a first pair. The machine's speed drifts, so the two sides take turns. */
function medianRatio(entry, base, changed, first) {
  const ratios = [];
  const pair = first[0].seconds + first[1].seconds + 2 * START_UP;
  while (ratios.length < MOST_PAIRS && ratios.length * pair < ENOUGH_SECONDS - pair)
    ratios.push(run(entry, LIMIT, changed).seconds / run(entry, LIMIT, base).seconds);
  return ratios.sort((a, b) => a - b)[(ratios.length - 1) >> 1] ?? first[1].seconds / first[0].seconds;
}

const all = [
  ...smpsCases(corpus).filter(({ tier }) => tier === 'speed'),
  ...smpsCases(corpus, 'multistage.json')
    .filter(({ tier }) => tier === 'sddp')
    .map((entry) => ({ ...entry, options: { method: 'sddp', stopAtBound: entry.bound, paths: 0 } })),
  ...smpsCases(corpus, 'practice.json').map((entry) => ({
    ...entry,
    options: { gap: 1e-4 },
    routeOnly: entry.kind === 'export',
  })),
];
const words = process.argv.slice(3);
const named = [
  ...all.filter(({ name }) => words.includes(name)),
  ...words.filter((word) => existsSync(word)).map((file) => ({ name: file, files: [file], routeOnly: true })),
];
const techniques = words.filter((word) => !named.some(({ name }) => name === word));

const best = new Map();

/** Solves a model with every technique, and then without each that `applies`. Returns the first of those solves. */
function ablate(entry, label, base, applies) {
  const whole = run(entry, base.method ? LOOP_LIMIT : LIMIT, base);
  console.log(`${label}: ${whole.closed ? `${whole.seconds.toFixed(2)} s` : `a gap of ${whole.left?.toPrecision(2)}`}`);
  for (const [name, { value }] of Object.entries(whole.strategy)) {
    const off = offValue(name, value);
    if (off === undefined || !applies(name, whole) || (techniques.length > 0 && !techniques.includes(name))) continue;
    const limit = whole.closed ? Math.min(LIMIT, PATIENCE * whole.seconds + 1) : whole.seconds;
    const changed = { ...base, [name]: off };
    const without = run(entry, limit, changed);
    // The same counts of work mean that the technique did nothing here. Where neither closes, the gaps are compared.
    if (without.counts === whole.counts) continue;
    const timed = whole.closed || without.closed;
    const ratio =
      whole.closed && without.closed
        ? medianRatio(entry, base, changed, [whole, without])
        : timed
          ? without.seconds / whole.seconds
          : (without.left ?? Infinity) / whole.left;
    const figure = timed ? `${without.closed ? '' : 'over '}${ratio.toFixed(2)}` : `${ratio.toFixed(2)} times the gap`;
    const technique = typeof value === 'string' ? `${name} ${value}` : name;
    console.log(`  without ${technique}: ${figure}`);
    // A gap at a limit swings with one iteration more or less, so it counts only where no time shows a gain.
    const found = { ratio, sure: timed && ratio >= WORTH, text: `${figure} on ${label}` };
    const { ratio: most = -Infinity, sure = false } = best.get(technique) ?? {};
    if (found.sure === sure ? ratio > most : found.sure) best.set(technique, found);
  }
  return whole;
}

for (const entry of named.length > 0 ? named : all) {
  // A model that ends on its equivalent shows what the loop's techniques are worth only when it is kept to the loop.
  const { method } = ablate(
    entry,
    entry.name,
    {},
    (name, whole) => whole.method !== 'extensive' || ROUTE.includes(name),
  );
  if (method === 'extensive' && !entry.routeOnly)
    ablate(entry, `${entry.name} by the loop`, { method: 'lshaped', handover: 'never' }, () => true);
}
console.log('\nThe most that each is worth');
for (const [technique, { ratio, text }] of best)
  console.log(`  ${technique}: ${text}${ratio < WORTH ? ', which does NOT pay' : ''}`);
