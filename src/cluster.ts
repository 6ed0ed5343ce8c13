import { InputError } from './base/errors.js';
import { CALLBACK, checkOptions } from './model/validation/rules.js';
import './platform/bundled.js';
import { openTrainer } from './platform/multistage-node.js';
import { nodePlatform } from './platform/node.js';
import { RangeWorker } from './recourse/cluster/worker.js';
import { SOLVE_RULES } from './solve/options.js';

/** How to serve a cluster. `redis` and `threads` are also flags of `lshaped worker`. */
export interface WorkerOptions {
  /** The URL of the Redis server whose solves are to be served. */
  readonly redis: string;
  /** The threads that solve scenarios and nodes on the native and wasm backends. The default is one for each processor. */
  readonly threads?: number;
  /** Called with a line for a log: a model loaded or freed, a connection lost or back, a job that failed. */
  readonly onMessage?: (message: string) => void;
}

/** A worker that is serving. It keeps its process alive until it is closed. */
export interface ClusterWorker {
  /** Gives the job in hand back to the queue, frees the models, and disconnects. */
  close(): Promise<void>;
}

const RULES = { redis: SOLVE_RULES.redis, threads: SOLVE_RULES.threads, onMessage: CALLBACK };

/**
 * Starts to solve scenarios, or to train a policy, for every solve whose option `redis` names the same server, and resolves once connected.
 * Throws an `InputError` if the server cannot be used, or if `bullmq` and `ioredis` are not installed.
 */
export async function startWorker(options: WorkerOptions): Promise<ClusterWorker> {
  const { redis, threads = nodePlatform.processors, onMessage } = checkOptions<Partial<WorkerOptions>>(options, RULES);
  if (redis === undefined) throw new InputError('A worker needs the option redis.');
  const notify = (message: string): void => onMessage?.(message);
  const worker = await RangeWorker.start({
    redis,
    threads,
    notify,
    backends: nodePlatform.backends,
    openGraph: openTrainer,
  });
  return { close: () => worker.close() };
}
