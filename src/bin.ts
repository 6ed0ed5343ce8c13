#!/usr/bin/env node
// Starts the bundled command. Compiling it would take a tenth of a short solve, so the build leaves V8's bytecode beside
// it. On another Node or another platform that file is not found, and the command is compiled as usual.
import { closeSync, openSync, readFileSync, readSync, writeFileSync } from 'node:fs';
import { sep } from 'node:path';
import { Script } from 'node:vm';

/** What the two scripts hand each other. The second adds a loader for each of its modules, by the path of its source. */
interface Link {
  extras?: Record<string, () => Promise<unknown>>;
}

/** What a script evaluates to. It cannot import by itself, so it is lent this module's means. */
type Part = (require: NodeJS.Require, filename: string, load: typeof importPackage, link: Link) => void;

const link: Link = {};
const scripts = new Map<string, Script>();

const sourceOf = (name: string): string => `${__dirname}${sep}${name}.cjs`;
const bytecodeOf = (name: string): string =>
  `${__dirname}${sep}${name}-${process.platform}-${process.arch}-${process.version}.bytecode`;
/** A copy of the source that the bytecode was made from, and then one of the bytecode. */
const copiesOf = (name: string): string => `${bytecodeOf(name)}.check`;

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
function checkedBytecode(name: string, source: Buffer): Buffer | undefined {
  let file: number | undefined;
  try {
    const bytes = readFileSync(bytecodeOf(name));
    const buffer = Buffer.allocUnsafe(1 << 17);
    file = openSync(copiesOf(name), 'r');
    const same = continuesWith(file, source, buffer) && continuesWith(file, bytes, buffer);
    return same && readSync(file, buffer) === 0 ? bytes : undefined;
  } catch {
    return undefined;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

function run(name: 'command' | 'extras'): void {
  const filename = sourceOf(name);
  const source = readFileSync(filename);
  const script = new Script(source.toString('latin1'), { filename, cachedData: checkedBytecode(name, source) });
  scripts.set(name, script);
  (script.runInThisContext() as Part)(require, filename, importPackage, link);
}

/** Node's own modules are required, which spares starting the loader of ES modules. */
async function importPackage(name: string): Promise<unknown> {
  if (name.startsWith('node:')) return module.require(name);
  if (!name.startsWith('src/')) return import(name);
  // As with any import, the script that asks runs to its end first.
  await Promise.resolve();
  if (!link.extras) run('extras');
  return link.extras?.[name]();
}

run('command');

/** For the build: keeps the bytecode of all that has run so far. */
export function saveBytecode(): void {
  if (!link.extras) run('extras');
  for (const [name, script] of scripts) {
    const bytes = script.createCachedData();
    writeFileSync(bytecodeOf(name), bytes);
    writeFileSync(copiesOf(name), Buffer.concat([readFileSync(sourceOf(name)), bytes]));
  }
}
