// Builds the files of dist/ that hold WebAssembly as text. A bundler needs no settings to carry a script, and each is
// loaded only when its backend is.
import { build } from 'esbuild';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { ROOT } from './addon.js';
import { WASM } from './wasm-file.js';

const NAMES = ['embedded-wasm', 'embedded-highs', 'embedded-highs-binary'];
/** The imports that other builds leave as they are. */
export const EMBEDDED = NAMES.map((name) => `./${name}.js`);

/** The constants of src/platform/embedded-wasm.ts. The tests need them too. */
export async function wasmConstants() {
  const { outputFiles } = await build({
    absWorkingDir: ROOT,
    entryPoints: ['src/lp/backends/wasm/serve.ts'],
    bundle: true,
    globalName: 'lshaped',
    target: 'es2022',
    write: false,
  });
  return {
    LSHAPED_WASM: JSON.stringify(readFileSync(WASM, 'base64')),
    LSHAPED_WASM_WORKER: JSON.stringify(outputFiles[0].text),
  };
}

/** HiGHS's script needs Node only to find its WebAssembly, which this copy is handed. */
const withoutNode = {
  name: 'without-node',
  setup(bundler) {
    bundler.onLoad({ filter: /highs\.mjs$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replaceAll('if(ENVIRONMENT_IS_NODE)', 'if(false)'),
    }));
  },
};

export async function buildEmbedded(options) {
  const highs = gzipSync(readFileSync('node_modules/highs/build/highs.wasm')).toString('base64');
  const licence = `/*! highs\n${readFileSync('node_modules/highs/LICENSE', 'utf8')}*/`;
  const define = { ...(await wasmConstants()), HIGHS_WASM: JSON.stringify(highs), 'import.meta.url': '"file:///"' };
  const buildOne = (name) =>
    build({
      ...options,
      entryPoints: [`src/platform/${name}.ts`],
      format: 'esm',
      platform: 'browser',
      define,
      banner: { js: name.includes('highs') ? licence : '' },
      plugins: [withoutNode],
      // This drops the dead branches.
      minifySyntax: true,
      preserveSymlinks: true,
    });
  return Promise.all(NAMES.map(buildOne));
}
