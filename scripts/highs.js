// Builds dist/embedded-highs.js, the copy of HiGHS for applications that bundle the package.
import { build } from 'esbuild';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';

export const EMBEDDED_HIGHS = './embedded-highs.js';

export function buildEmbeddedHighs(options) {
  const wasm = gzipSync(readFileSync('node_modules/highs/build/highs.wasm')).toString('base64');
  return build({
    ...options,
    entryPoints: ['src/platform/embedded-highs.ts'],
    format: 'esm',
    // HiGHS's script only needs some path to require Node's own modules from, and a CommonJS bundle has no import.meta.
    define: { HIGHS_WASM: JSON.stringify(wasm), 'import.meta.url': 'process.execPath' },
    banner: { js: `/*! highs\n${readFileSync('node_modules/highs/LICENSE', 'utf8')}*/` },
    preserveSymlinks: true,
  });
}
