// @stdlib's quantile functions are small, but come as over 200 packages. So they are built into files of their own in
// dist/, which are loaded only by a law that needs them, and their licences go beside them.
import { build } from 'esbuild';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';

const NOTICE = 'stdlib-NOTICE.txt';
const QUANTILE = /^@stdlib\/stats-base-dists-(\w+)-quantile$/;
const fileOf = (name) => name.replace(QUANTILE, 'stdlib-$1');

/** An esbuild plugin that turns an import of one of these packages into an import of its file. */
export const stdlibFromDist = {
  name: 'stdlib-from-dist',
  setup(bundler) {
    bundler.onResolve({ filter: QUANTILE }, ({ path }) => ({ path: `./${fileOf(path)}.js`, external: true }));
  },
};

/** The library logs through the package `debug`, which reads the environment and may print. This one must not. */
const withoutLogging = {
  name: 'without-logging',
  setup(bundler) {
    bundler.onLoad({ filter: /node_modules[\\/]debug[\\/]/ }, () => ({ contents: 'module.exports = () => () => {};' }));
  },
};

/** Builds those of `packages` that are quantile functions, for Node and browsers alike. */
export async function buildStdlib(packages, options) {
  const result = await build({
    ...options,
    entryPoints: packages.filter((name) => QUANTILE.test(name)).map((name) => ({ in: name, out: fileOf(name) })),
    format: 'esm',
    platform: 'browser',
    splitting: true,
    chunkNames: 'stdlib-[hash]',
    banner: { js: `/*! Built from @stdlib, by the Stdlib Authors, under Apache-2.0. See ${NOTICE}. */` },
    plugins: [withoutLogging],
    preserveSymlinks: true,
  });
  const inputs = Object.keys(result.metafile.inputs);
  const folders = new Set(inputs.map((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)[0]));
  const texts = [...folders].flatMap((folder) =>
    readdirSync(folder)
      .filter((file) => /^(licen[cs]e|notice)/i.test(file))
      .map((file) => readFileSync(`${folder}/${file}`, 'utf8')),
  );
  writeFileSync(`${options.outdir}/${NOTICE}`, [...new Set(texts)].join(`\n${'='.repeat(80)}\n\n`));
  return result;
}
