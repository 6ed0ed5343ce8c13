// Puts the addon that was built here where the tarball takes it from. This is part of `prepare`, the one script that
// npm runs both for `npm pack` and for an install from git, which so compiles only once.
import { copyFileSync, mkdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { BUILT, loads, PREBUILT } from './addon.js';

rmSync(PREBUILT, { force: true });
if (loads(BUILT)) {
  mkdirSync(dirname(PREBUILT), { recursive: true });
  copyFileSync(BUILT, PREBUILT);
} else console.warn('lshaped: no native addon has been built, so a tarball packed now will hold none.');
