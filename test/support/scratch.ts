import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const folders = [];

/** A new folder, which is removed when the tests of the file have ended. */
export function scratchFolder() {
  folders.push(mkdtempSync(join(tmpdir(), 'lshaped-test-')));
  return folders.at(-1);
}

export function removeScratch() {
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true });
}

/** Writes files into a new folder, and returns a function that gives paths in it. */
export function folderWith(files = {}) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return (name = '') => join(folder, name);
}

/** A path in a new folder, with the given content if there is any. */
export const scratch = (name, content?) => folderWith(content === undefined ? {} : { [name]: content })(name);
