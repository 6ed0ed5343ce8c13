import type { Fields } from '../../base/packing.js';
import type { BackendName, LpBackend } from '../../lp/backend.js';
import type { Task } from './messages.js';

/** One range of a sweep, which a worker has claimed. */
export interface Claim {
  readonly task: Task;
  readonly range: number;
  readonly request: Buffer;
  /** Aborts when the answer is no longer wanted. */
  readonly signal: AbortSignal;
  /** The entries of the solve's journal from `from` up to `to`, or nothing if the server has lost any. */
  readJournal(from: number, to: number): Promise<Buffer[] | undefined>;
}

/** What a worker makes of a model: the means to answer its jobs, with all that it keeps between them. */
export interface Service {
  /** For the worker's log. */
  readonly description: string;
  /** The ranges of a sweep, in the order in which it would take them. */
  rank(task: Task): number[];
  /** Returns nothing if it was stopped. */
  answer(claim: Claim): Promise<Buffer | undefined>;
  dispose(): Promise<void> | void;
}

/** What a worker has to solve with. */
export interface Means {
  readonly threads: number;
  loadBackend(name: BackendName): Promise<LpBackend>;
}

/** Checks a model as it has arrived, and makes its service. */
export type OpenService = (model: Fields, means: Means) => Promise<Service>;
