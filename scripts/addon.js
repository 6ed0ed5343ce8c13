// Where the native addon is looked for, as in src/lp/backends/native/addon.ts.
import { spawnSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
export const BUILT = join(ROOT, 'build', 'Release', 'lshaped.node');
export const PREBUILT = join(ROOT, 'prebuilds', `${process.platform}-${process.arch}`, 'lshaped.node');

/** Tried in another process: an addon for another C library may crash, and Windows locks a file that is loaded. */
export function loads(path) {
  if (!existsSync(path)) return false;
  const { status, signal } = spawnSync(process.execPath, ['-e', 'require(process.argv[1])', path]);
  // The program can pass over an addon that is refused, but not one that takes the process with it.
  if (/^SIG(SEGV|BUS|ILL|ABRT)$/.test(signal)) rmSync(path, { force: true });
  return status === 0;
}
