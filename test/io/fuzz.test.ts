// Mutates good files and requires each parser to give a valid problem or an InputError, without hanging.
// What is accepted must also survive being written and read again. LSHAPED_FUZZ_SECONDS turns the short fixed run into
// a long one, and LSHAPED_FUZZ_SEED chooses another.
import { setImmediate } from 'node:timers/promises';
import { createContext, Script } from 'node:vm';
import { expect, it } from 'vitest';
import { parseScenarios } from '../../src/io/csv/scenarios.js';
import { problemFromJson } from '../../src/io/json/read.js';
import { problemToJson } from '../../src/io/json/write.js';
import { parseLp } from '../../src/io/lp/core.js';
import { parseCore } from '../../src/io/mps/core.js';
import { sourceOf } from '../../src/io/mps/source.js';
import { assembleProblem } from '../../src/io/smps/assemble.js';
import { parseStoch } from '../../src/io/smps/stoch.js';
import { parseTime, twoStages } from '../../src/io/smps/time.js';
import { smpsPieces } from '../../src/io/smps/write.js';
import { parseDec } from '../../src/io/split/dec.js';
import { splitAsFound, splitAsNamed } from '../../src/io/split/lone.js';
import { asStated } from '../../src/structure/split/stages.js';
import { decodeText } from '../../src/io/files/text.js';
import { InputError } from '../../src/base/errors.js';
import { RandomStream } from '../../src/model/sampling/random.js';
import { countScenarios } from '../../src/model/scenarios.js';
import { validateProblem } from '../../src/model/validation/validate.js';
import { ALL_CASES } from '../support/corpus.js';
import { fixture } from '../support/fixtures.js';
import { lpText, plantedProgram } from '../support/lone-files.js';
import { DIALECTS } from './lp/dialects.js';
import { shop, stoch } from './support.js';

const SECONDS = Number(process.env.LSHAPED_FUZZ_SECONDS ?? 0);
const SEED = Number(process.env.LSHAPED_FUZZ_SEED ?? 1);
const LEAST_CASES = ALL_CASES ? 9000 : 3000;
/** A case takes about a millisecond, so only an endless or explosive one reaches this. */
const HANG_MILLISECONDS = 30_000;

const repeated = Array.from(
  { length: 20 },
  (_, k) => ` SC s${k} ${k % 5 ? 's0' : 'ROOT'} .05\n RHS DEMAND ${k}.5\n SELL COST -${k}`,
);
const marked = shop.cor
  .replace('    RUSH', "    M 'MARKER' 'INTORG'\n$&")
  .replace('ROWS', 'OBJSENSE\n MAX\nROWS\n N  FREE');
const planted = plantedProgram(1, [0, 1, 0], { linking: 1, sizeOf: (shape) => 1 + shape });
const SEEDS = [
  ...Object.values(DIALECTS).map((text) => ['lp', text]),
  ['lp', lpText(planted)],
  ['lp', 'min x + [ 2 a ^ 2 + 2 a * b + 4 b * b + c ^ 2 ] / 2\nst\n a + b + x >= 1\n -1 <= c - x <= 2\nsos\nend\n'],
  [
    'dec',
    'NBLOCKS 2\nBLOCK 1\nsupply_0_0 demand_0_0\nBLOCK 2\nsupply_2_0\ndemand_2_0\nMASTERCONSS\nbudget\nLINKINGVARS\nx0\n',
  ],
  ['cor', shop.cor],
  ['cor', marked.replace('ENDATA', ' MI BND RUSH\nQUADOBJ\n SELL RUSH 1\n RUSH RUSH 2\nENDATA')],
  ['cor', shop.cor.replaceAll('RUSH', 'RU H')],
  ['tim', shop.tim],
  [
    'tim',
    'TIME\nPERIODS\n A\n B\nROWS\n BUDGET A\n STOCK B\n DEMAND B\n SHELF B\nCOLUMNS\n ORDER A\n SELL B\n RUSH B\nENDATA',
  ],
  ['sto', shop.sto],
  ['sto', stoch('SCENARIOS', ...repeated)],
  [
    'sto',
    stoch('BLOCKS DISCRETE ADD\n BL k T .5\n RHS SHELF 1 COST 2\n FX B SELL 3\n BL k T .5\n ORDER COST 1 DEMAND 2'),
  ],
  [
    'sto',
    stoch(
      'INDEP\n RNG SHELF 1 .5\n RNG SHELF -2 .5\nINDEP GAMMA MULTIPLY\n RHS DEMAND 1 T 2\nINDEP NORMAL\n UP B SELL 1 2',
    ),
  ],
  ['csv', fixture('shop.csv')],
  ['csv', 'Title\n\nweight;"UP:SELL";SHELF\n1;1.234,5;3\n2;50%;0,5\n'],
  ['json', fixture('shop.json')],
  ['json', fixture('blocks-2.json')],
  [
    'json',
    JSON.stringify(
      JSON.parse(fixture('shop.json'), (key, value) => (key === 'factors' ? value.slice(0, 1) : value)),
      null,
      1,
    ),
  ],
];
const ODD_WORDS = [
  '',
  '0',
  '-0',
  '-1',
  '1e30',
  '-1e30',
  '1e308',
  '-1e308',
  '1e999',
  '1e-320',
  'NaN',
  'inf',
  '0x1',
  'null',
  '[]',
  '{}',
  '"',
  '*',
  '__proto__',
];
const WORD = /[\w.+'-]+/g;
const WORDS = [...new Set(SEEDS.flatMap(([, text]) => text.match(WORD))), 'QMATRIX', 'OBJNAME', 'MARKER', 'BV', 'FR'];

/** One random change to text whose characters stand for bytes. */
function mutate(text, below) {
  const pick = (items) => items[below(items.length)];
  const splice = (at, length, insert) => text.slice(0, at) + insert + text.slice(at + length);
  const replace = (pattern, change) => {
    const match = pick([...text.matchAll(pattern)]);
    return match ? splice(match.index, match[0].length, change(match[0])) : text;
  };
  return pick([
    () => splice(below(text.length), below(2), String.fromCharCode(below(256))),
    () => splice(below(text.length), below(2), pick(' \t\r\n,;:."\\')),
    () => splice(below(text.length), below(40), ''),
    () => text.slice(0, below(text.length)),
    () => replace(WORD, () => pick(WORDS)),
    () => replace(WORD, () => pick(ODD_WORDS)),
    () => replace(/-?[\d.]+/g, () => pick(ODD_WORDS)),
    () => replace(/.*\n/g, () => ''),
    () => replace(/.*\n/g, (line) => line + line),
    () => replace(/.*\n/g, (line) => `${pick(pick(SEEDS)[1].split('\n'))}\n${line}`),
    () => replace(/.*\n.*\n/g, (lines) => lines.replace(/(.*\n)(.*\n)/, '$2$1')),
    () => replace(/[^]/g, (character) => character.repeat(2 ** below(13))),
    () => (below(4) ? text : Buffer.from(`\ufeff${text}`, 'utf16le').toString('latin1')),
  ])();
}

function parse({ cor, tim, sto, csv, json, lp, dec }) {
  if (lp !== undefined) return splitAsFound(asStated(parseLp(sourceOf(lp, 'lp')).program), 'lp');
  if (dec !== undefined) return splitAsNamed(planted, parseDec(dec, 'dec', planted), 'dec', []);
  if (json !== undefined) return problemFromJson(json);
  const core = parseCore(sourceOf(cor, 'cor'));
  const timing = parseTime(sourceOf(tim, 'tim'), core);
  // A model of more periods is a policy graph, which has a reader of its own.
  if (timing.periods.length > 2) throw new InputError('More than two periods.');
  const stages = twoStages(timing);
  return assembleProblem(
    core,
    stages,
    csv === undefined
      ? parseStoch({ file: 'sto', bytes: Buffer.from(sourceOf(sto, 'sto').text) }, core)
      : parseScenarios({ text: csv, file: 'csv' }, core),
  );
}

function unlessRefused(action) {
  try {
    return action();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Whether the file was accepted. */
function check(kind, bytes) {
  const problem = unlessRefused(() => parse({ ...shop, [kind]: decodeText(Buffer.from(bytes, 'latin1'), kind) }));
  if (!problem) return false;
  validateProblem(problem);
  const json = problemToJson(problem);
  expect(problemToJson(problemFromJson(json))).toBe(json);
  const files = unlessRefused(() => Object.values(smpsPieces(problem, [])).map((pieces) => [...pieces].join('')));
  if (!files) return true;
  const copy = parse({ cor: files[0], tim: files[1], sto: files[2] });
  if (countScenarios(problem) < Infinity) expect(countScenarios(copy)).toBe(countScenarios(problem));
  return true;
}

it('no mutated file crashes or hangs a parser', { timeout: (SECONDS + 600) * 1000 }, async () => {
  for (const [kind, text] of SEEDS) expect(check(kind, text), text).toBe(true);
  const random = await RandomStream.open(SEED, 0);
  const below = (limit) => Math.floor(random.uniform() * limit);
  // Only a script with a time limit can be stopped in the middle of a loop.
  const [script, context] = [new Script('run()'), createContext({})];
  const end = Date.now() + SECONDS * 1000;
  let [cases, accepted] = [0, 0];
  while (cases < LEAST_CASES || Date.now() < end) {
    let kind, text;
    context.run = () => {
      for (let batch = 0; batch < 100; batch++, cases++) {
        [kind, text] = SEEDS[below(SEEDS.length)];
        for (let changes = 1 + below(3); changes > 0; changes--) text = mutate(text, below);
        if (check(kind, text)) accepted++;
      }
    };
    try {
      script.runInContext(context, { timeout: HANG_MILLISECONDS });
    } catch (cause) {
      throw new Error(`Case ${cases} of seed ${SEED} failed on this .${kind} file: ${JSON.stringify(text)}`, { cause });
    }
    await setImmediate();
  }
  if (SECONDS > 0) console.log(`${cases} cases of seed ${SEED}, of which ${accepted} were accepted`);
  expect(accepted / cases).toBeGreaterThan(0.03);
});
