// Bundles each entry point into dist/. Nothing is minified, so that a profile reads like the source.
import { build } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { buildEmbedded, EMBEDDED } from './embed.js';
import { buildStdlib, stdlibFromDist } from './stdlib.js';

const { version, dependencies, devDependencies, optionalDependencies, peerDependencies } = JSON.parse(
  readFileSync('package.json', 'utf8'),
);
const packages = Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies });
const common = {
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20',
  metafile: true,
  logLevel: 'warning',
  define: { LSHAPED_VERSION: JSON.stringify(version) },
  plugins: [stdlibFromDist],
};
const modules = { ...common, format: 'esm', splitting: true, packages: 'external', external: EMBEDDED };

// Start-up counts in a solve that takes a third of a second. So the command is one function in one file, which spares Node
// its module loader, and holds the packages that every solve needs. All else in it is still evaluated only when used.
const INLINED = ['commander', 'pure-rand'];
const licences = INLINED.map((name) => `/*! ${name}\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}*/`);
const script = { ...common, format: 'cjs', outExtension: { '.js': '.cjs' } };
/** commander loads child_process, and with it Node's sockets and streams, for subcommands that are other programs. */
const lateChildProcess = {
  name: 'late-child-process',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:child_process$/, namespace: 'file' }, ({ path, importer }) =>
      importer.includes('commander') ? { path, namespace: 'late' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'late' }, ({ path }) => ({
      contents: `exports.spawn = (...given) => require('${path}').spawn(...given);`,
    }));
  },
};
const command = {
  ...script,
  entryPoints: ['src/cli/command.ts'],
  external: [...EMBEDDED, ...packages.filter((name) => !INLINED.includes(name))],
  define: { ...common.define, 'import.meta.url': '__filename' },
  inject: ['src/cli/clock.ts'],
  plugins: [...common.plugins, lateChildProcess],
  banner: { js: '(function (require, __filename, importPackage) {' },
  footer: { js: ['});', ...licences].join('\n') },
  // Paths in the bundle's comments then stay inside the project even where node_modules is a link.
  preserveSymlinks: true,
};

// Entries that are built together share chunks, and so their classes. A worker thread shares nothing.
const library = ['index', 'browser', 'conformance', 'cluster'];
const builds = await Promise.all([
  build(command),
  buildEmbedded(common),
  buildStdlib(Object.keys(devDependencies), common),
  build({ ...script, entryPoints: ['src/bin.ts'] }),
  build({ ...modules, entryPoints: { thread: 'src/platform/thread-main.ts' } }),
  build({ ...modules, entryPoints: library.map((name) => `src/${name}.ts`) }),
]);

const written = new Set(builds.flat().flatMap(({ metafile }) => Object.keys(metafile.outputs)));
for (const file of readdirSync('dist')) {
  if (/(js|bytecode|check)$/.test(file) && !written.has(`dist/${file}`)) rmSync(`dist/${file}`, { force: true });
}

// The launcher does the importing, and reads the file as ASCII. esbuild escapes strings, but not regular expressions.
const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
const text = readFileSync('dist/command.cjs', 'utf8').replace(/\bimport\((?="|\s*\/\*)/g, 'importPackage(');
writeFileSync('dist/command.cjs', text.replace(/[\u0080-\uffff]/g, escape));
// V8 compiles a function when it is first called, so the bytecode is taken after a typical solve.
const rehearsal = ['lshaped', 'solve', 'examples/farmer/farmer', '--sample', '300', '--json'];
execFileSync(process.execPath, ['-e', "process.on('exit', require('./dist/bin.cjs').saveBytecode)", ...rehearsal], {
  stdio: 'pipe',
});
