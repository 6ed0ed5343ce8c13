// Builds the native addon unless a working one is there. A failure does not fail the install, since the wasm
// backend still works: it leaves a log, which the program names if it is asked for the native one.
// With --force it always builds, shows the compiler's output and fails if the build does.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BUILT, loads, PREBUILT, ROOT } from './addon.js';

const force = process.argv.includes('--force');
const log = join(ROOT, 'build', 'install.log');
// In a checkout the sources may be newer than any addon. The build there is incremental.
const checkout = existsSync(join(ROOT, 'src'));

if (force || checkout || !(loads(BUILT) || loads(PREBUILT))) {
  rmSync(log, { force: true });
  // npm puts its own node-gyp on the path of a script.
  const build = spawnSync('node-gyp configure build --jobs max', {
    cwd: ROOT,
    shell: true,
    encoding: 'utf8',
    maxBuffer: Infinity,
    stdio: force ? 'inherit' : 'pipe',
  });
  if (force) process.exitCode = build.status ?? 1;
  else if (build.status !== 0) {
    // An addon of older sources must be neither run nor packed.
    rmSync(BUILT, { force: true });
    mkdirSync(join(ROOT, 'build'), { recursive: true });
    writeFileSync(log, `${build.stdout}${build.stderr}${build.error ?? ''}`);
    console.warn('lshaped: the native addon could not be built, so the wasm backend will run. See build/install.log.');
  }
}
