import type { NativeBackend } from '../lp/backends/native/types.js';
import { wasmBackend } from '../lp/backends/wasm/backend.js';
import type { Order, Reply } from '../lp/backends/wasm/serve.js';
import type { StartThread } from '../lp/backends/wasm/workers.js';
import { fromBase64 } from './base64.js';
import { binary, workerScript } from './embedded-wasm.js';

declare class Worker {
  constructor(url: string);
  onmessage: (event: { data: Reply }) => void;
  onerror: (event: Event) => void;
  postMessage(order: Order): void;
  terminate(): void;
}

let scriptUrl: string | undefined;

/** The script comes from a blob, so no bundler has to know of it. A policy that forbids that is met as a fault. */
const startThread: StartThread = (onReply, onFault) => {
  scriptUrl ??= URL.createObjectURL(new Blob([workerScript, '; lshaped.serve(self);'], { type: 'text/javascript' }));
  const worker = new Worker(scriptUrl);
  worker.onmessage = ({ data }) => {
    onReply(data);
  };
  worker.onerror = (event) => {
    event.preventDefault();
    onFault();
  };
  return { post: worker.postMessage.bind(worker), setAwaited: () => undefined, end: worker.terminate.bind(worker) };
};

let backend: Promise<NativeBackend> | undefined;

/** The backend `wasm`, on Web Workers. It is compiled once. */
export function loadWasm(): Promise<NativeBackend> {
  return (backend ??= wasmBackend(fromBase64(binary), startThread));
}
