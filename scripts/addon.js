// Where the native addon is looked for, as in src/lp/backends/native/addon.ts.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
export const BUILT = join(ROOT, 'build', 'Release', 'lshaped.node');
export const PREBUILT = join(ROOT, 'prebuilds', `${process.platform}-${process.arch}`, 'lshaped.node');

/** Tried in another process: an addon for another C library may crash, and Windows locks a file that is loaded. */
export function loads(path) {
  return existsSync(path) && spawnSync(process.execPath, ['-e', 'require(process.argv[1])', path]).status === 0;
}
