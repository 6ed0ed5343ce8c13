// Bundles each entry point into dist/. Node loads a few files much faster than a hundred, and start-up counts in a
// solve that takes a fifth of a second. Nothing is minified, so that a profile reads like the source.
import { build } from 'esbuild';
import { readdirSync, readFileSync, rmSync } from 'node:fs';

const { version } = JSON.parse(readFileSync('package.json', 'utf8'));

const { metafile } = await build({
  entryPoints: ['src/*.ts'],
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  define: { LSHAPED_VERSION: JSON.stringify(version) },
  metafile: true,
  logLevel: 'warning',
});

for (const file of readdirSync('dist')) {
  if (file.endsWith('.js') && !(`dist/${file}` in metafile.outputs)) rmSync(`dist/${file}`);
}
