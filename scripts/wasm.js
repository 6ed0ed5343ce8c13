// Compiles the C++ of native/sources.txt into native/wasm/lshaped.wasm, which is committed so that no install needs a
// toolchain. With --check it writes nothing, and fails unless it arrives at the committed bytes.
import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { ROOT } from './addon.js';
import { sourceDigest, STAMP, WASM } from './wasm-file.js';

/** Debian 12's packages. Other versions build a sound module, but not the same bytes. */
const TOOLCHAIN =
  'clang-14 lld-14 wasi-libc libc++-14-dev-wasm32 libc++abi-14-dev-wasm32 libclang-rt-14-dev-wasm32 binaryen';
const FOLDER = 'build-wasm';
const FEATURES = ['simd128', 'bulk-memory', 'sign-ext', 'nontrapping-fptoint', 'mutable-globals'];
const TARGET = ['--target=wasm32-wasi', '--sysroot=/usr', ...FEATURES.map((feature) => `-m${feature}`)];
const WARNINGS = ['-Wall', '-Wextra', '-Wpedantic', '-Werror'];
// A `throw` goes to runtime.cpp, and no `catch` is compiled.
const LANGUAGE = ['-std=c++17', '-ffp-contract=off', '-fignore-exceptions', '-DNDEBUG', '-Inative', '-Inative/wasm'];
/** A page fetches the module. So the binding is compiled for size, and these, which run seldom or leave their loops to lanes.cpp. */
const SMALL =
  /^native\/(barrier\/|integer\/|master\/|nodes\/(graph|lending_pass|node_sweep)|simplex\/(basis|crash|primal|program|simplex|snapshot|solver)|sweep\/(bound_rows|bunch|chunk|cost_response|dual_sum|own_bases|recourse|scenario_table|sweep))/;
/** Asyncify would take each call through `lanes()` for a possible pause. No method of these is given the limits to check. */
const NEVER_PAUSED =
  'Activities Basis Bunch CostResponse CutTable DualPool Elimination Factor Inverse Kernel Lender LendingPass NodeSimplex NodeSweep Pricing RatioTest SmallKernel Tape Vertex';
/** The stack comes first in memory, so that an overflow traps. */
const LINK = ['--no-entry', '--stack-first', '-z,stack-size=1048576', '--export=__stack_pointer'];

async function run(program, ...args) {
  try {
    await promisify(execFile)(program, args, { cwd: ROOT, maxBuffer: Infinity });
  } catch (error) {
    console.error(error.code === 'ENOENT' ? `${program} is missing. Run: apt-get install ${TOOLCHAIN}` : error.stderr);
    process.exit(1);
  }
}

async function compile(file, ...flags) {
  const object = `${FOLDER}/${file.replaceAll('/', '-')}.o`;
  await run('clang++-14', ...TARGET, ...LANGUAGE, ...WARNINGS, ...flags, '-c', file, '-o', object);
  return object;
}

/** One unit reads the standard headers once, and lets calls between files be inlined. */
function compileAsOne(name, files, level) {
  writeFileSync(join(ROOT, FOLDER, name), files.map((file) => `#include "../${file}"\n`).join(''));
  return compile(`${FOLDER}/${name}`, level);
}

async function compileSmall(small, files) {
  const objects = [await compileAsOne('small.cpp', small, '-Oz')];
  for (const file of files) objects.push(await compile(file, '-Oz'));
  return objects;
}

function withStamp(module) {
  const content = Buffer.from(`${String.fromCharCode(STAMP.length)}${STAMP}${sourceDigest()}`);
  return Buffer.concat([module, Buffer.of(0, content.length), content]);
}

async function buildModule() {
  mkdirSync(join(ROOT, FOLDER), { recursive: true });
  const sources = readFileSync(join(ROOT, 'native/sources.txt'), 'utf8').trim().split(/\s+/);
  const binding = sources.filter((file) => file.startsWith('native/binding/'));
  const small = sources.filter((file) => SMALL.test(file));
  const solver = sources.filter((file) => ![...binding, ...small, 'native/sweep/thread_pool.cpp'].includes(file));
  const objects = await Promise.all([
    compileAsOne('solver.cpp', solver, '-O3'),
    compileSmall(small, [...binding, 'native/wasm/runtime.cpp']),
  ]);
  // Without an -O here, Clang does not run wasm-opt itself. named.wasm is the same code with names, for a profiler.
  const [linked, named, stripped] = ['linked', 'named', 'stripped'].map((name) => `${FOLDER}/${name}.wasm`);
  await run('clang++-14', ...TARGET, '-nostartfiles', `-Wl,${LINK.join()}`, ...objects.flat(), '-o', linked);
  // Asyncify lets the functions that may reach host::pause save their locals and return, and later go on from there.
  const exempt = NEVER_PAUSED.split(' ').map((name) => `lshaped::${name}::*`);
  const pausable = [
    '--asyncify',
    '--pass-arg=asyncify-imports@host.pause',
    `--pass-arg=asyncify-removelist@${exempt.join()}`,
  ];
  await run('wasm-opt', linked, '-g', '--strip-dwarf', ...pausable, '-Os', '-o', named);
  await run('wasm-opt', named, '--strip-debug', '--strip-producers', '-o', stripped);
  return withStamp(readFileSync(join(ROOT, stripped)));
}

const module = await buildModule();
const foreign = WebAssembly.Module.imports(new WebAssembly.Module(module)).filter((entry) => entry.module !== 'host');
if (foreign.length > 0) {
  console.error(`The C++ calls on a system, which WebAssembly lacks: ${foreign.map(({ name }) => name).join(', ')}.`);
  process.exit(1);
}
if (!process.argv.includes('--check')) writeFileSync(WASM, module);
else if (module.equals(readFileSync(WASM))) console.log('The committed WebAssembly is what its sources build.');
else {
  console.error('native/wasm/lshaped.wasm is not what its sources build. Run "npm run build:wasm", and commit it.');
  process.exit(1);
}
