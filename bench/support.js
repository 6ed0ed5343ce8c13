// What the benchmarks share.
import { build } from 'esbuild';
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { wasmConstants } from '../scripts/embed.js';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
export const BIN = join(ROOT, 'dist/bin.cjs');

/** Exports of src/ that the package does not publish, by the file that holds them. */
export async function internals(files) {
  const outfile = join(ROOT, 'build/bench-internals.js');
  mkdirSync(join(ROOT, 'build'), { recursive: true });
  const contents = files.map((file) => `export * from './src/${file}.ts';`).join('\n');
  await build({
    stdin: { contents, resolveDir: ROOT },
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    define: await wasmConstants(),
  });
  return import(pathToFileURL(outfile));
}

/** The corpus folder that a benchmark was given as its first argument. */
export function corpusArgument(usage) {
  const folder = process.argv[2];
  if (folder && existsSync(join(folder, 'smps.json'))) return folder;
  console.error(`Usage: ${usage}, where CORPUS is a folder with smps.json and lp.json`);
  process.exit(2);
}

/** The stochastic programs in one of a corpus's lists, with whole paths. */
export function smpsCases(corpus, list = 'smps.json') {
  const cases = JSON.parse(readFileSync(join(corpus, list), 'utf8'));
  return cases.map((entry) => ({ flags: [], ...entry, files: entry.files.map((file) => join(corpus, file)) }));
}

/** The case of a corpus that has this name. */
export function smpsCase(corpus, name, list) {
  const entry = smpsCases(corpus, list).findLast((one) => one.name === name);
  if (!entry) throw new Error(`The corpus has no case named ${name}.`);
  return entry;
}

/** Runs the command as a process of its own. Returns what it printed with `--json`, with `wallSeconds` and `megabytes`. */
export function command(...args) {
  // On Linux, `maxRSS` starts from that of the parent.
  const peak =
    process.platform === 'linux'
      ? 'parseInt(fs.readFileSync("/proc/self/status", "utf8").split("VmHWM:")[1])'
      : 'process.resourceUsage().maxRSS';
  const reportMemory = `process.on("exit", () => console.error(${peak}))`;
  const line = ['-e', `${reportMemory}; require(process.argv[1])`, BIN, ...args.map(String), '--json'];
  const began = performance.now();
  const { stdout, stderr, status } = spawnSync(process.execPath, line, { encoding: 'utf8', maxBuffer: Infinity });
  const wallSeconds = (performance.now() - began) / 1000;
  const result = stdout && JSON.parse(stdout);
  if (status !== 0 && result.status !== 'iteration-limit')
    throw new Error(`${args.join(' ')}: ${result.reason ?? stderr}`);
  return { ...result, wallSeconds, megabytes: Number(stderr.trim().split('\n').at(-1)) / 1024 };
}

/** The seconds that some work takes, and what it returns. */
export async function timed(work) {
  const began = performance.now();
  const value = await work();
  return { seconds: (performance.now() - began) / 1000, value };
}

export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

export const agree = (actual, expected) => Math.abs(actual - expected) <= 2e-6 * Math.max(1, Math.abs(expected));

/** Prints a ratio beside its target, and fails the run if it misses. */
export function judge(what, ratio, { least = -Infinity, most = Infinity }) {
  const met = ratio >= least && ratio <= most;
  const target = most < Infinity ? `at most ${most}` : `at least ${least}`;
  console.log(`${what}: ${ratio.toFixed(2)} (${target}${met ? '' : ': MISSED'})`);
  if (!met) process.exitCode = 1;
}
