// The committed WebAssembly module, and the stamp that says which sources it was built from.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './addon.js';

export const WASM = join(ROOT, 'native/wasm/lshaped.wasm');
/** The name of the module's custom section that holds the stamp. */
export const STAMP = 'sources';

/** A digest of all that the build reads from the project. */
export function sourceDigest() {
  const files = readdirSync(join(ROOT, 'native'), { recursive: true })
    .map((file) => `native/${file.replaceAll('\\', '/')}`)
    .filter((file) => /\.(cpp|hpp|h|txt)$/.test(file) && !file.startsWith('native/test/'));
  const hash = createHash('sha256');
  for (const file of [...files.sort(), 'scripts/wasm.js']) {
    hash.update(`${file}\0${readFileSync(join(ROOT, file), 'utf8').replaceAll('\r\n', '\n')}\0`);
  }
  return hash.digest('hex');
}
