import { simplexBackend } from '../native/backend.js';
import type { NativeBackend, SweepModel } from '../native/types.js';
import { wasmAddon } from './addon.js';
import { ThreadedSweep } from './sweep.js';
import { webAssembly } from './webassembly.js';
import type { StartThread } from './workers.js';
import { Workers } from './workers.js';

/** The backend `wasm`, from the bytes of the module. */
export async function wasmBackend(bytes: Uint8Array, startThread: StartThread): Promise<NativeBackend> {
  const module = await webAssembly().compile(bytes);
  const addon = wasmAddon(module);
  const workers = new Workers(module, startThread);
  class Sweep extends ThreadedSweep {
    constructor(model: SweepModel) {
      super(addon, workers, model);
    }
  }
  return simplexBackend('wasm', { ...addon, Sweep });
}
