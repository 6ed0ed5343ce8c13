import { randomBytes } from 'node:crypto';
import { open, readdir, rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { flush, writeBytes } from '../files/handle.js';

/** A stream of pieces can be read only once. */
type Pieces = readonly Buffer[] | AsyncIterable<Buffer>;

const DRAFT_ENDING = /^\.[0-9a-f]{12}\.tmp$/;

/** Each writer has a draft of its own, so two solves that name one file can never interleave their bytes. */
const draftOf = (path: string): string => `${path}.${randomBytes(6).toString('hex')}.tmp`;

export const isMissing = (error: unknown): boolean => (error as NodeJS.ErrnoException).code === 'ENOENT';

/** Throws unless `path` can be replaced, and removes any draft that a killed process left beside it. */
export async function prepareToReplace(path: string): Promise<void> {
  const [folder, name] = [dirname(path), basename(path)];
  await writeFile(draftOf(path), '', { flag: 'wx' });
  for (const entry of await readdir(folder)) {
    if (entry.startsWith(name) && DRAFT_ENDING.test(entry.slice(name.length))) {
      await rm(join(folder, entry), { force: true });
    }
  }
}

/** Replaces a file so that, whenever the process or the power fails, it holds all of its old bytes or all of the new. */
export async function replaceFile(path: string, pieces: Pieces, mode?: number): Promise<void> {
  await writeAndRename(path, pieces, mode).catch((error: unknown) => {
    // Another solve that has just started may have taken the draft for a dead one's.
    if (isMissing(error) && Array.isArray(pieces)) return writeAndRename(path, pieces, mode);
    throw error;
  });
  // The new name is durable once its folder is. Windows and some file systems cannot flush a folder.
  const folder = await open(dirname(path), 'r').catch(() => undefined);
  if (folder) await flush(folder).catch(() => undefined);
  await folder?.close();
}

async function writeAndRename(path: string, pieces: Pieces, mode: number | undefined): Promise<void> {
  const draft = draftOf(path);
  const handle = await open(draft, 'wx', mode);
  try {
    try {
      for await (const piece of pieces) await writeBytes(handle, piece);
      await flush(handle);
    } finally {
      await handle.close();
    }
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
}
