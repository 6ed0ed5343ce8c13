// HiGHS's script with nothing of Node in it, which any bundler carries along. scripts/highs.js builds it.
import type { Highs } from 'highs';
import highs from 'highs';
import type { HighsFactory } from '../lp/backends/highs/instances.js';
import { webAssembly } from '../lp/backends/wasm/webassembly.js';

/** Starts HiGHS from the bytes of a `highs.wasm`. */
export async function startFrom(bytes: Uint8Array, options: Parameters<HighsFactory>[0]): Promise<Highs> {
  const module = await webAssembly().compile(bytes);
  return new Promise((resolve, reject) => {
    const instantiateWasm = (imports: object, receive: (instance: object) => void): void => {
      webAssembly().instantiate(module, imports).then(receive, reject);
    };
    const given = { ...options, instantiateWasm };
    (highs as unknown as HighsFactory)(given).then(resolve, reject);
  });
}
