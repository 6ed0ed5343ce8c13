// The command, found as a package manager finds it.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';

const require = createRequire(import.meta.url);
const manifest = require('lshaped/package.json');
const bin = join(dirname(require.resolve('lshaped/package.json')), manifest.bin.lshaped);

export const version: string = manifest.version;

/** Starts a command line, whose words are parted by spaces. */
export const start = (line: string) => spawn(process.execPath, [bin, ...line.trim().split(/\s+/)]);

/** The standard output of a command line, which must end with the given exit code. */
export async function run(line: string, code = 0): Promise<string> {
  const child = start(line);
  const [stdout, stderr, [actual]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  assert.equal(actual, code, `${line}\n${stderr}`);
  return stdout;
}
