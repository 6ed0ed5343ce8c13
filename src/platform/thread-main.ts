// The script of a worker thread, which solves chunks of scenarios for recourse/threads/oracle.ts.
import { parentPort, workerData } from 'node:worker_threads';
import type { BackendName } from '../lp/backend.js';
import { chooseBackend } from '../lp/backends/load.js';
import { solveChunk } from '../recourse/threads/chunks.js';
import type { Order, ThreadData } from '../recourse/threads/thread.js';
import { nodePlatform } from './node.js';

const { spec, backend: name } = workerData as ThreadData;
const backend = await chooseBackend(nodePlatform.backends, name as BackendName, () => undefined);
let current: AbortController | undefined;

parentPort?.on('message', (order: Order) => {
  if (order === 'cancel') {
    current?.abort();
    return;
  }
  current = new AbortController();
  // A fault ends the thread. The parent then solves the chunk itself, and meets the fault where it can be thrown.
  void solveChunk(spec, backend, order, { signal: current.signal }).then((part) => parentPort?.postMessage(part));
});
parentPort?.postMessage('ready');
