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
