import { Stopped } from '../base/deadline.js';
import type { Status } from './result/result.js';

/** Ends work of many steps early. It never leaves the library: whoever began the work turns it into a status. */
export class Halt extends Error {
  constructor(
    readonly status: Exclude<Status, 'optimal'>,
    readonly reason?: string,
  ) {
    super(reason ?? status);
  }
}

/** What was thrown as a `Halt`, if it ended the work early. Anything else is thrown again. */
export function haltOf(error: unknown): Halt {
  if (error instanceof Halt) return error;
  if (error instanceof Stopped) return new Halt(error.status);
  throw error;
}
