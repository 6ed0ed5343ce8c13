// Every command but `worker`, with every flag but `--redis`.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { run, version } from './shell.js';
import { CAUTIOUS, near, RELAXED, solved, WHOLE, writeShop } from './shop.js';

writeShop();
const SHOP = 'shop --maximize --scenarios demand.csv';
const SHAPING = '--relax --sample 4 --seed 3 --sampling latin-hypercube';
const RUNNING = '--backend native --threads 2 --time-limit 100';
const TUNING = '--method lshaped --cuts 2 --feasibility-cuts all --stabilization trust-region --gap 1e-8';

assert.equal((await run('--version')).trim(), version);
assert.equal((await run('-V')).trim(), version);
assert.match(await run('--help'), /solve/);
assert.match(await run('-h'), /solve/);
assert.match(await run('help solve'), /--backend/);

const printed = await run(`solve ${SHOP} ${SHAPING} ${RUNNING} ${TUNING} --json`);
solved(JSON.parse(printed), RELAXED);
writeFileSync('result.json', printed);
solved(JSON.parse(await run(`solve ${SHOP} --relax --cvar 0.5 --cvar-weight 0.5 --backend glpk --json`)), CAUTIOUS);
solved(JSON.parse(await run(`solve ${SHOP} --method extensive --backend highs --json`)), WHOLE);
near(JSON.parse(await run('solve shop.cor shop.tim shop.sto --backend auto --cuts multi --json')).objective, -250);

const paused = await run(`solve ${SHOP} --checkpoint shop.checkpoint --max-iterations 0 --json`, 4);
assert.equal(JSON.parse(paused).status, 'iteration-limit');
assert.match(await run(`solve ${SHOP} --checkpoint shop.checkpoint --profile --report shop.html`), /162\.5/);
assert.ok(existsSync('shop.checkpoint'));
assert.match(readFileSync('shop.html', 'utf8'), /162\.5/);

writeFileSync('slump.csv', 'market\n10\n');
assert.equal(JSON.parse(await run('solve shop --scenarios slump.csv --json', 3)).status, 'infeasible');
await run('solve absent', 2);

// Alone, the core has a demand of 70.
const program = JSON.parse(await run('lp shop.cor --maximize --relax --backend native --time-limit 100 --json'));
near(program.objective, 210);
near(program.values.crates, 2.8);
near(program.duals.market, 3);

const summary = JSON.parse(await run(`inspect ${SHOP} ${SHAPING} --json`));
assert.deepEqual(
  [summary.sense, summary.scenarios, summary.second.rows, summary.first.integers],
  ['maximize', 4, 3, 0],
);

await run(`convert ${SHOP} ${SHAPING} relaxed.json`);
solved(JSON.parse(await run('solve relaxed.json --json')), RELAXED);
await run(`convert ${SHOP} copy.smps`);
solved(JSON.parse(await run('solve copy.smps --json')), WHOLE);
await run(`convert ${SHOP} equivalent.mps`);
near(Math.abs(JSON.parse(await run('lp equivalent.mps --json')).objective), WHOLE.objective);

const evaluation = JSON.parse(
  await run(`evaluate ${SHOP} ${SHAPING} ${RUNNING} --first-stage plan.json --cvar 0.5 --outcomes outcomes.csv --json`),
);
solved(evaluation, { objective: 160, crates: 2.8 }, 'done');
near(evaluation.tail, 110);
const [header, ...lines] = readFileSync('outcomes.csv', 'utf8').trim().split(/\r?\n/);
const column = header.split(',').indexOf('objective');
near(
  lines.reduce((total, line) => total + Number(line.split(',')[column]), 0),
  4 * 160,
);
solved(JSON.parse(await run(`evaluate ${SHOP} --relax --first-stage result.json --json`)), RELAXED, 'done');

const analysis = JSON.parse(await run(`analyze ${SHOP} ${SHAPING} ${RUNNING} ${TUNING} --json`));
solved(analysis, RELAXED, 'done');
near(analysis.evpi, 45);
near(analysis.vss, 5);

const bounds = JSON.parse(
  await run(`saa ${SHOP} ${SHAPING} ${RUNNING} ${TUNING} --replications 3 --evaluation 80 --json`),
);
near(bounds.lower.mean, RELAXED.objective);
near(bounds.upper.mean, RELAXED.objective);
