import type { FileHandle } from 'node:fs/promises';

/**
 * Writes all of `bytes` at a file's current position. Files are written in pieces through this, because the `writeFile`
 * of Yarn's Plug'n'Play takes no iterable.
 */
export async function writeBytes(handle: FileHandle, bytes: Uint8Array): Promise<void> {
  for (let done = 0; done < bytes.length;) done += (await handle.write(bytes, done, bytes.length - done)).bytesWritten;
}
