import { highsLoader, SILENT } from '../lp/backends/highs/instances.js';
import { fromBase64 } from './base64.js';

async function fetchBinary(wasm: string | undefined): Promise<Response> {
  if (wasm === undefined) {
    const { binary } = await import('./embedded-highs-binary.js');
    return new Response(new Blob([fromBase64(binary)]).stream().pipeThrough(new DecompressionStream('gzip')));
  }
  const response = await fetch(wasm);
  if (!response.ok) throw new Error(`${wasm} could not be fetched (status ${response.status})`);
  return response;
}

/** HiGHS from the package's own copy, which is scripts alone and so needs nothing of a bundler. */
export const loadHighs = highsLoader(async (wasm) => {
  const [{ startFrom }, response] = await Promise.all([import('./embedded-highs.js'), fetchBinary(wasm)]);
  return startFrom(new Uint8Array(await response.arrayBuffer()), SILENT);
});
