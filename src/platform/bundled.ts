// Imported by the entries that an application may bundle for Node. A bundler leaves highs.wasm behind.
import { readFile } from 'node:fs/promises';
import { setSpareHighs } from '../lp/backends/highs/backend.js';
import { SILENT } from '../lp/backends/highs/instances.js';

async function readBinary(wasm: string | undefined): Promise<Uint8Array> {
  if (wasm !== undefined) return readFile(wasm.startsWith('file:') ? new URL(wasm) : wasm);
  const [{ gunzipSync }, { binary }] = await Promise.all([import('node:zlib'), import('./embedded-highs-binary.js')]);
  return gunzipSync(Buffer.from(binary, 'base64'));
}

setSpareHighs(async (wasm) => (await import('./embedded-highs.js')).startFrom(await readBinary(wasm), SILENT));
