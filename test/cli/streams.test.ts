import { execFileSync } from 'node:child_process';
import { closeSync, constants, openSync, readFileSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { expect, it, vi } from 'vitest';
import { StandardOutput } from '../../src/cli/streams.js';
import { scratchFolder } from '../support/scratch.js';

const posix = process.platform !== 'win32';

it.runIf(posix)('writes to a file without opening a stream', () => {
  const path = join(scratchFolder(), 'out');
  const [file, open] = [openSync(path, 'w'), vi.fn()];
  const output = new StandardOutput(file, open);
  output.write('größe ');
  output.write('1\n');
  closeSync(file);
  expect([readFileSync(path, 'utf8'), output.isTTY]).toEqual(['größe 1\n', undefined]);
  expect(open).not.toHaveBeenCalled();
});

it.runIf(posix)('hands the stream what a full pipe does not take, and all that follows', () => {
  const path = join(scratchFolder(), 'pipe');
  execFileSync('mkfifo', [path]);
  const pipe = openSync(path, constants.O_RDWR | constants.O_NONBLOCK);
  const late = [];
  const stream = new Writable({ write: (bytes, _, done) => (late.push(bytes), done()) });
  const output = new StandardOutput(pipe, () => stream);
  const text = '€'.repeat(1 << 19);
  output.write(text);
  const early = Buffer.alloc(1 << 21);
  const taken = readSync(pipe, early);
  output.write('end');
  closeSync(pipe);
  expect(Buffer.concat([early.subarray(0, taken), ...late]).toString() === `${text}end`).toBe(true);
  expect(() => stream.emit('error', { code: 'EPIPE' })).not.toThrow();
  expect(() => stream.emit('error', new Error('full'))).toThrow('full');
});
