// Bundles each entry point into dist/. Node loads a few files much faster than a hundred, and start-up counts in a
// solve that takes a fifth of a second. Nothing is minified, so that a profile reads like the source.
import { build } from 'esbuild';
import { readdirSync, readFileSync, rmSync } from 'node:fs';

const { version } = JSON.parse(readFileSync('package.json', 'utf8'));

// Entries that are built together share chunks, and so their classes. Each more of them cuts the chunks smaller, so
// those that have a process or a thread to themselves are built alone.
const ALONE = ['src/bin.ts', 'src/thread.ts'];
const together = readdirSync('src')
  .map((file) => `src/${file}`)
  .filter((path) => path.endsWith('.ts') && !ALONE.includes(path));

const outputs = {};
for (const entryPoints of [...ALONE.map((path) => [path]), together]) {
  const { metafile } = await build({
    entryPoints,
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
  Object.assign(outputs, metafile.outputs);
}

for (const file of readdirSync('dist')) {
  if (file.endsWith('.js') && !(`dist/${file}` in outputs)) rmSync(`dist/${file}`, { force: true });
}
