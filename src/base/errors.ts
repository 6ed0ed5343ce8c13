import { hideCredentials } from './credentials.js';
import { boundMessage } from './messages.js';

/** Where in a file a mistake stands. */
export interface Place {
  readonly file: string;
  readonly line?: number;
}

/** The kind of an `InputError`. Messages may be reworded, but an error keeps its code. */
export type ErrorCode =
  'LSHAPED_INPUT' | 'LSHAPED_FILE' | 'LSHAPED_BACKEND' | 'LSHAPED_CLUSTER' | 'LSHAPED_RECOURSE' | 'LSHAPED_LAZY_ROWS';

/** Bad input or usage. The message names the place, the cause and, where one is known, the mend. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
  /** What a program may branch on. */
  readonly code: ErrorCode;
  /** The file at fault, if the input came from one. */
  readonly file: string | undefined;
  /** The line at fault, counted from 1. */
  readonly line: number | undefined;

  constructor(cause: string, place?: Place, code: ErrorCode = 'LSHAPED_INPUT') {
    const file = hideCredentials(place?.file ?? '');
    const lead = place ? `${boundMessage(file)}${place.line === undefined ? '' : `:${place.line}`}: ` : '';
    super(lead + boundMessage(hideCredentials(cause)));
    this.code = code;
    this.file = place && file;
    this.line = place?.line;
  }
}

/** The problem, as it is split, does not go with the options or the checkpoint. Another split of its file may. */
export class Mismatch extends InputError {}

/** Throws an `InputError` that has no place. */
export function refuse(message: string): never {
  throw new InputError(message);
}

/** The message of whatever was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
