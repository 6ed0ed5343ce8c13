import type { BackendName, LpBackend } from '../lp/backend.js';
import type { BackendLoaders } from '../lp/backends/load.js';
import { loadNative } from '../lp/backends/native/addon.js';
import { isNative } from '../lp/backends/native/types.js';
import type { ThreadPool } from '../lp/backends/worker/thread.js';
import type { RemoteBackend } from '../lp/verification/once.js';
import { sizeOf } from '../model/linear-program.js';

/** Copying, loading and checking a program of more rows, columns and entries than this would hold the event loop. */
const REMOTE_SIZE = 300_000;

/** The backends as they are, on the calling thread. */
export const plainBackends: BackendLoaders = {
  native: () => Promise.resolve(loadNative()),
  wasm: async () => (await import('./node-wasm.js')).loadWasm(),
  highs: async () => (await import('../lp/backends/highs/backend.js')).loadHighs(),
  glpk: async () => (await import('../lp/backends/glpk/backend.js')).loadGlpk(),
};

let pool: Promise<ThreadPool> | undefined;

function openPool(): Promise<ThreadPool> {
  return (pool ??= Promise.all([
    import('../lp/backends/worker/thread.js'),
    import('../lp/backends/worker/start.js'),
  ]).then(([{ ThreadPool }, { startWorker }]) => new ThreadPool(startWorker)));
}

/** A backend that never holds the event loop for long. The addon has threads of its own, and `wasm` pauses. */
export async function loadStoppable(name: BackendName): Promise<LpBackend> {
  const backend = await plainBackends[name]();
  if (isNative(backend)) return backend;
  return (await import('../lp/backends/worker/backend.js')).stoppableBackend(name, backend, await openPool());
}

async function load(name: BackendName): Promise<RemoteBackend> {
  return {
    ...(await loadStoppable(name)),
    async solveRemotely(program, limits) {
      if (sizeOf(program) <= REMOTE_SIZE) return undefined;
      const { solveOnThread } = await import('../lp/backends/worker/verified.js');
      return solveOnThread(await openPool(), name, program, limits);
    },
  };
}

/** The backends that Node's solves use: a limit ends any solve of theirs, and the event loop turns meanwhile. */
export const stoppableBackends: BackendLoaders = {
  native: () => load('native'),
  wasm: () => load('wasm'),
  highs: () => load('highs'),
  glpk: () => load('glpk'),
};
