// Builds the command. Start-up counts in a solve that takes a fifth of a second, so each of its two scripts is one
// function, which spares Node its module loader. command.cjs holds all that is imported statically, with the packages
// that every solve needs. extras.cjs holds what only `import()` reaches, and is read when that is first called.
import { build } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { posix, relative, sep } from 'node:path';
import { EMBEDDED } from './embed.js';

const ENTRY = 'src/cli/command.ts';
const INLINED = ['commander', 'pure-rand'];
const licences = INLINED.map((name) => `/*! ${name}\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}*/`);
const quoted = JSON.stringify;

/** commander loads child_process, and with it Node's sockets and streams, for subcommands that are other programs. */
const lateChildProcess = {
  name: 'late-child-process',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:child_process$/, namespace: 'file' }, ({ path, importer }) =>
      importer.includes('commander') ? { path, namespace: 'late' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'late' }, ({ path }) => ({
      contents: `exports.spawn = (...given) => require(${quoted(path)}).spawn(...given);`,
    }));
  },
};

/** The source file, from the project's root, that a relative import in another names. */
function sourceOf({ path, resolveDir }) {
  return posix.join(relative('.', resolveDir).replaceAll(sep, '/'), path.replace(/\.js$/, '.ts'));
}

/**
 * Where the two scripts meet: the `deferred` modules that the first imports dynamically, and the modules of the first
 * that the second has `borrowed`, each with the names that it exports.
 */
async function findSeam(options) {
  const dry = { ...options, write: false };
  const { inputs } = (await build({ ...dry, entryPoints: [ENTRY] })).metafile;
  const importsOf = (file) => inputs[file].imports.filter(({ path }) => path.startsWith('src/'));
  const [core, deferred] = [new Set([ENTRY, ...options.inject]), new Set()];
  for (const file of core)
    for (const { path, kind } of importsOf(file)) (kind === 'dynamic-import' ? deferred : core).add(path);
  const extras = Object.keys(inputs).filter((file) => file.startsWith('src/') && !core.has(file));
  const wanted = [...deferred, ...extras.flatMap(importsOf).map(({ path }) => path)];
  const entryPoints = [...new Set(wanted)].filter((file) => core.has(file));
  const { outputs } = (await build({ entryPoints, outdir: 'dist', format: 'esm', metafile: true, write: false }))
    .metafile;
  const borrowed = new Map(Object.values(outputs).map(({ entryPoint, exports }) => [entryPoint, exports]));
  return { deferred: [...deferred], borrowed };
}

/** The first script leaves its dynamic imports to the launcher, and returns the means to borrow from it. */
function coreOptions({ borrowed }, options) {
  const modules = [...borrowed].map(([file, names], k) => ({
    from: `import * as module${k} from ${quoted(`./${file}`)};`,
    entry: `${quoted(file)}: { ${names.map((name) => `${name}: module${k}.${name}`).join(', ')} },`,
  }));
  const contents = [
    `import ${quoted(`./${ENTRY}`)};`,
    ...modules.map(({ from }) => from),
    `link.core = () => ({ ${modules.map(({ entry }) => entry).join('\n')} });`,
  ];
  const deferring = {
    name: 'deferring',
    setup(bundler) {
      bundler.onResolve({ filter: /^\./ }, (request) =>
        request.kind === 'dynamic-import' && !EMBEDDED.includes(request.path)
          ? { path: sourceOf(request), external: true }
          : undefined,
      );
    },
  };
  return { stdin: { contents: contents.join('\n'), resolveDir: '.' }, plugins: [...options.plugins, deferring] };
}

/** The second script takes the modules of the first from it, so that each class and each cache exists once. */
function extrasOptions({ deferred, borrowed }, options) {
  const entries = deferred.map((file) => `${quoted(file)}: () => import(${quoted(`./${file}`)}),`);
  const contents = `link.extras = { ${entries.join('\n')} };`;
  const borrowing = {
    name: 'borrowing',
    setup(bundler) {
      bundler.onResolve({ filter: /^\./ }, (request) =>
        borrowed.has(sourceOf(request)) ? { path: sourceOf(request), namespace: 'core' } : undefined,
      );
      bundler.onLoad({ filter: /./, namespace: 'core' }, ({ path }) => ({
        contents: `export const { ${borrowed.get(path).join(', ')} } = core[${quoted(path)}];`,
      }));
    },
  };
  return {
    stdin: { contents, resolveDir: '.' },
    plugins: [...options.plugins, borrowing],
    banner: { js: `${options.banner.js}\nconst core = link.core();` },
  };
}

/** The launcher does the importing, and reads a script as ASCII. esbuild escapes strings, but not regular expressions. */
function adaptToLauncher(file) {
  const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const text = readFileSync(file, 'utf8').replace(/\bimport\((?="|\s*\/\*)/g, 'importPackage(');
  writeFileSync(file, text.replace(/[\u0080-\uffff]/g, escape));
}

/** Builds the launcher and both scripts. All `packages` but the inlined ones stay outside. */
export async function buildCommand(packages, { outdir, ...common }) {
  const options = {
    ...common,
    format: 'cjs',
    external: [...EMBEDDED, ...packages.filter((name) => !INLINED.includes(name))],
    define: { ...common.define, 'import.meta.url': '__filename' },
    inject: ['src/cli/clock.ts'],
    plugins: [...common.plugins, lateChildProcess],
    banner: { js: '(function (require, __filename, importPackage, link) {' },
    footer: { js: ['});', ...licences].join('\n') },
    // Paths in the bundle's comments then stay inside the project even where node_modules is a link.
    preserveSymlinks: true,
  };
  const seam = await findSeam(options);
  const buildScript = async (name, own) => {
    const outfile = `${outdir}/${name}.cjs`;
    const result = await build({ ...options, ...own, outfile });
    adaptToLauncher(outfile);
    return result;
  };
  return Promise.all([
    build({ ...common, format: 'cjs', entryPoints: ['src/bin.ts'], outfile: `${outdir}/bin.cjs` }),
    buildScript('command', coreOptions(seam, options)),
    buildScript('extras', extrasOptions(seam, options)),
  ]);
}

/**
 * V8 compiles a function when it is first called, so the bytecode is taken after a typical solve. That solve must leave
 * V8's flags as they were, which a model with few scenarios of its own does.
 */
export function rehearse() {
  const files = ['cor', 'tim', 'sto'].map((extension) => `examples/farmer/farmer.${extension}`);
  const rehearsal = ['lshaped', 'solve', ...files, '--sample', '3000', '--threads', '2', '--json'];
  execFileSync(process.execPath, ['-e', "process.on('exit', require('./dist/bin.cjs').saveBytecode)", ...rehearsal], {
    stdio: 'pipe',
  });
}
