import { fsync } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { promisify } from 'node:util';

/**
 * Writes all of `bytes` at a file's current position. Files are written in pieces through this, because the `writeFile`
 * of Yarn's Plug'n'Play takes no iterable.
 */
export async function writeBytes(handle: FileHandle, bytes: Uint8Array): Promise<void> {
  for (let done = 0; done < bytes.length;) done += (await handle.write(bytes, done, bytes.length - done)).bytesWritten;
}

/** Waits until a file or folder is on the disk. The handles of Plug'n'Play have no `sync`, but a real descriptor. */
export function flush(handle: FileHandle): Promise<void> {
  return promisify(fsync)(handle.fd);
}
