import { fstatSync, statSync, writeSync } from 'node:fs';

/** What a line can be written to. */
export interface Output {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

/**
 * Standard output or standard error. Node takes milliseconds to load and set up its streams, so a file or a pipe is
 * written to directly. The stream serves a terminal, and takes over for good from a write that fails, as to a full pipe.
 */
export class StandardOutput implements Output {
  readonly #descriptor: number;
  readonly #open: () => NodeJS.WriteStream;
  #stream: NodeJS.WriteStream | undefined;
  #examined = false;

  constructor(descriptor: number, open: () => NodeJS.WriteStream) {
    this.#descriptor = descriptor;
    this.#open = open;
  }

  get isTTY(): boolean | undefined {
    return this.#streamInUse()?.isTTY;
  }

  get columns(): number | undefined {
    return this.#streamInUse()?.columns;
  }

  write(text: string): void {
    const stream = this.#streamInUse();
    if (stream) {
      stream.write(text);
      return;
    }
    const bytes = Buffer.from(text);
    let written = 0;
    try {
      while (written < bytes.length) written += writeSync(this.#descriptor, bytes, written);
    } catch {
      this.#useStream().write(bytes.subarray(written));
    }
  }

  #streamInUse(): NodeJS.WriteStream | undefined {
    if (!this.#examined && mayBeTerminal(this.#descriptor)) this.#useStream();
    this.#examined = true;
    return this.#stream;
  }

  #useStream(): NodeJS.WriteStream {
    // A reader such as `head` may close the pipe early.
    return (this.#stream = this.#open().on('error', (error: NodeJS.ErrnoException) => {
      if (error.code !== 'EPIPE') throw error;
    }));
  }
}

function mayBeTerminal(descriptor: number): boolean {
  if (process.platform === 'win32') return true;
  try {
    const file = fstatSync(descriptor);
    return file.isCharacterDevice() && file.rdev !== statSync('/dev/null').rdev;
  } catch {
    return true;
  }
}

export const stdout = new StandardOutput(1, () => process.stdout);
export const stderr = new StandardOutput(2, () => process.stderr);
