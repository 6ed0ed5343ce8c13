#!/usr/bin/env node
// Starts the bundled command. Compiling it would take a tenth of a short solve, so the build leaves V8's bytecode beside
// it. On another Node or another platform that file is not found, and the command is compiled as usual.
import { closeSync, openSync, readFileSync, readSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

/** What the bundle evaluates to. A script cannot import by itself, so it is lent this module's means. */
type Command = (require: NodeJS.Require, filename: string, load: typeof importPackage) => void;

const filename = join(__dirname, 'command.cjs');
const bytecode = join(__dirname, `command-${process.platform}-${process.arch}-${process.version}.bytecode`);
/** A copy of the source that the bytecode was made from, and then one of the bytecode. */
const copies = `${bytecode}.check`;
const source = readFileSync(filename);

/** Whether an open file goes on with these bytes. One small buffer serves, since fresh memory costs more than reading. */
function continuesWith(file: number, bytes: Buffer, buffer: Buffer): boolean {
  for (let at = 0, size; at < bytes.length; at += size) {
    size = readSync(file, buffer, 0, Math.min(buffer.length, bytes.length - at), null);
    if (size === 0 || buffer.compare(bytes, at, at + size, 0, size) !== 0) return false;
  }
  return true;
}

/**
 * The bytecode, if it is whole and belongs to this source. V8 checks only the source's length, and runs damaged bytecode.
 * Comparing with copies takes a tenth of the instructions of the cheapest checksum that Node can load.
 */
function checkedBytecode(): Buffer | undefined {
  let file: number | undefined;
  try {
    const bytes = readFileSync(bytecode);
    const buffer = Buffer.allocUnsafe(1 << 17);
    file = openSync(copies, 'r');
    const same = continuesWith(file, source, buffer) && continuesWith(file, bytes, buffer);
    return same && readSync(file, buffer) === 0 ? bytes : undefined;
  } catch {
    return undefined;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

const script = new Script(source.toString('latin1'), { filename, cachedData: checkedBytecode() });
// Node's own modules are required, which spares starting the loader of ES modules.
const importPackage = (name: string): Promise<unknown> =>
  name.startsWith('node:') ? Promise.resolve(module.require(name)) : import(name);
(script.runInThisContext() as Command)(require, filename, importPackage);

/** For the build: keeps the bytecode of all that has run so far. */
export function saveBytecode(): void {
  const bytes = script.createCachedData();
  writeFileSync(bytecode, bytes);
  writeFileSync(copies, Buffer.concat([source, bytes]));
}
