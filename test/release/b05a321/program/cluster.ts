// The option `redis` and its flag, wherever they are taken. The argument is the URL of a server that has no worker.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { analyze, evaluate, InputError, readModel, saa, solve } from 'lshaped';
import type { ClusterWorker, WorkerOptions } from 'lshaped/cluster';
import { startWorker } from 'lshaped/cluster';
import { run, start } from './shell.js';
import { near, RELAXED, solved, WHOLE, writeShop } from './shop.js';

const redis = process.argv[2];
writeShop();
const shop = await readModel('shop', { maximize: true, scenarios: 'demand.csv' });

const log: string[] = [];
const options: WorkerOptions = { redis, threads: 1, onMessage: (message) => log.push(message) };
const worker: ClusterWorker = await startWorker(options);
try {
  const lines = log.length;
  solved(await solve(shop, { redis }), WHOLE);
  assert.ok(log.length > lines, 'The worker should have been given the model.');
  near((await evaluate(shop, { crates: 3 }, { redis })).mean, WHOLE.objective);
  near((await analyze(shop, { redis, relax: true })).evpi, 45);
  near((await saa(shop, { redis, sample: 4, replications: 2 })).upper?.mean, WHOLE.objective);
} finally {
  await worker.close();
}
await assert.rejects(startWorker({ redis: 'not a URL' }), InputError);

const SHOP = `shop --maximize --scenarios demand.csv --relax --json --redis ${redis}`;
const child = start(`worker --redis ${redis} --threads 1`);
const closed = once(child, 'close');
try {
  await Promise.race([once(child.stderr, 'data'), closed]);
  solved(JSON.parse(await run(`solve ${SHOP}`)), RELAXED);
  near(JSON.parse(await run(`evaluate ${SHOP} --first-stage plan.json`)).mean, 160);
  near(JSON.parse(await run(`analyze ${SHOP}`)).vss, 5);
  near(JSON.parse(await run(`saa ${SHOP} --sample 4 --replications 2`)).upper.mean, RELAXED.objective);
} finally {
  child.kill('SIGTERM');
}
assert.deepEqual(await closed, [0, null]);
