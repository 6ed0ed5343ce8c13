import { execFile, spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = `${ROOT}dist/bin.cjs`;
export const FARMER = `${ROOT}examples/farmer/farmer`;

/** Starts the built command. `done` resolves to its exit code and its output. */
export function startCli(args, options = {}) {
  const child = spawn(process.execPath, [BIN, ...args], options);
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (data) => (output.stdout += data));
  child.stderr.on('data', (data) => (output.stderr += data));
  const done = new Promise((resolve) => child.on('close', (code) => resolve({ code, ...output })));
  return { child, done };
}

export const runCli = (...args) => startCli(args).done;

/** Runs Node in the project's folder, where `lshaped` is the built package. It fails if the process outlives a minute. */
export const runNode = (...args) => promisify(execFile)(process.execPath, args, { cwd: ROOT, timeout: 60_000 });
