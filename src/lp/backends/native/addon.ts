import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { messageOf } from '../../../model/errors.js';
import type { Addon } from './types.js';

/** The folder of the installed package. Resolving its own name works from the sources and from the bundle alike. */
export function packageRoot(): string {
  return dirname(createRequire(import.meta.url).resolve('lshaped/package.json'));
}

/** Loads the addon: one built here, or else one that came with the package. Throws the reason if neither loads. */
export function loadAddon(root = packageRoot()): Addon {
  const reasons: string[] = [];
  for (const folder of ['build/Release', `prebuilds/${process.platform}-${process.arch}`]) {
    const path = join(root, folder, 'lshaped.node');
    if (!existsSync(path)) continue;
    try {
      return createRequire(import.meta.url)(path) as Addon;
    } catch (error) {
      reasons.push(messageOf(error).split('\n')[0]);
    }
  }
  const log = join(root, 'build', 'install.log');
  if (existsSync(log)) reasons.push(`the addon did not compile (see ${log})`);
  throw new Error(reasons.join('; ') || `no addon has been built for ${process.platform}-${process.arch}`);
}
