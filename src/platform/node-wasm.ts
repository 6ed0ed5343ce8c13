import { Worker } from 'node:worker_threads';
import type { NativeBackend } from '../lp/backends/native/types.js';
import { wasmBackend } from '../lp/backends/wasm/backend.js';
import type { StartThread } from '../lp/backends/wasm/workers.js';

/** The script is evaluated from its text, so it needs no file, even in an application's bundle. */
export function threadStarter(workerScript: string): StartThread {
  const script = `${workerScript}; lshaped.serve(require('node:worker_threads').parentPort);`;
  return (onReply, onFault) => {
    // The parent's flags, such as --input-type or a loader, are not meant for this script.
    const worker = new Worker(script, { eval: true, execArgv: [] });
    worker.on('message', onReply).on('messageerror', onFault).on('error', onFault).on('exit', onFault).unref();
    return {
      post: worker.postMessage.bind(worker),
      setAwaited: (awaited) => {
        worker[awaited ? 'ref' : 'unref']();
      },
      end: () => void worker.terminate(),
    };
  };
}

let backend: Promise<NativeBackend> | undefined;

/** The backend `wasm`, on worker threads. It is compiled once. */
export function loadWasm(): Promise<NativeBackend> {
  return (backend ??= import('./embedded-wasm.js').then(({ binary, workerScript }) =>
    wasmBackend(Buffer.from(binary, 'base64'), threadStarter(workerScript)),
  ));
}
