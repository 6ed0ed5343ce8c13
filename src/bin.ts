#!/usr/bin/env node
// Starts the bundled command. Compiling it would take a tenth of a short solve, so the build leaves V8's bytecode beside
// it. On another Node or another platform that file is not found, and the command is compiled as usual.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

/** What the bundle evaluates to. A script cannot import by itself, so it is lent this module's means. */
type Command = (require: NodeJS.Require, filename: string, load: typeof importPackage) => void;

const filename = join(__dirname, 'command.cjs');
const bytecode = join(__dirname, `command-${process.platform}-${process.arch}-${process.version}.bytecode`);
const script = new Script(readFileSync(filename, 'latin1'), {
  filename,
  cachedData: existsSync(bytecode) ? readFileSync(bytecode) : undefined,
});
// Node's own modules are required, which spares starting the loader of ES modules.
const importPackage = (name: string): Promise<unknown> =>
  name.startsWith('node:') ? Promise.resolve(module.require(name)) : import(name);
(script.runInThisContext() as Command)(require, filename, importPackage);

/** For the build: keeps the bytecode of all that has run so far. */
export function saveBytecode(): void {
  writeFileSync(bytecode, script.createCachedData());
}
