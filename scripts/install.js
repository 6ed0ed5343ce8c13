// Builds the native addon unless a working one is there. A failure does not fail the install, since the WebAssembly
// backends still work: it leaves a log, which the program names when it explains the fallback.
// With --force it always builds, shows the compiler's output and fails if the build does.
import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const force = process.argv.includes('--force');

function loads(path) {
  try {
    return Boolean(createRequire(import.meta.url)(`../${path}`));
  } catch {
    return false;
  }
}

const present = ['build/Release', `prebuilds/${process.platform}-${process.arch}`].some((folder) =>
  loads(`${folder}/lshaped.node`),
);
if (force || !present) {
  // npm puts its own node-gyp on the path of a script.
  const build = spawnSync('node-gyp configure build --jobs max', {
    cwd: root,
    shell: true,
    encoding: 'utf8',
    maxBuffer: Infinity,
    stdio: force ? 'inherit' : 'pipe',
  });
  if (force) process.exitCode = build.status ?? 1;
  else if (build.status !== 0) {
    mkdirSync(`${root}/build`, { recursive: true });
    writeFileSync(`${root}/build/install.log`, `${build.stdout}${build.stderr}${build.error ?? ''}`);
    console.warn('lshaped: the native addon could not be built, so the highs backend will run. See build/install.log.');
  }
}
