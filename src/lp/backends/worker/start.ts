import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { packageRoot } from '../installation.js';

/** Starts the package's worker script. It throws, or the worker fails at once, where the script or threads cannot be had. */
export function startWorker(workerData: unknown): Worker {
  // The parent's flags, such as --input-type or a loader, are not meant for this script.
  return new Worker(join(packageRoot(), 'dist', 'thread.js'), { workerData, execArgv: [] });
}
