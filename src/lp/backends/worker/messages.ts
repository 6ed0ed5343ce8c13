// What a solver thread and its parent say to each other.
import type { LinearProgram } from '../../../model/linear-program.js';
import type { BackendName, Basis, Hints, LpSolution, LpSolver, SearchNews } from '../../backend.js';

type EditName = Exclude<keyof LpSolver, 'solve' | 'getBasis' | 'dispose'>;

/** A call that changes a program or its basis, as data. */
export type Edit = { [Name in EditName]: [Name, ...Parameters<Required<LpSolver>[Name]>] }[EditName];

export function applyEdit(target: Pick<LpSolver, EditName>, [name, ...values]: Edit): void {
  (target[name] as ((...values: unknown[]) => void) | undefined)?.(...values);
}

/** The basis of the last solve. One that ended before its first pivot has none. */
export function basisOf(solver: LpSolver): Basis | undefined {
  try {
    return solver.getBasis?.();
  } catch {
    return undefined;
  }
}

/** One solve. Without a `program`, it is of the one that the thread kept from the last job. */
export interface Job {
  readonly backend: BackendName;
  readonly program?: LinearProgram;
  readonly edits?: readonly Edit[];
  /** Whether the thread verifies the answer as well. It then keeps nothing. */
  readonly verified?: boolean;
}

/** What the thread is told. `end` is the time limit, as a reading of `sharedClock`. */
export type Order = (Job & { readonly end: number; readonly hints: Hints }) | 'cancel' | 'forget';

/** The answer to a job, with the basis of a linear program where the backend has one. */
export interface Answer {
  readonly solution: LpSolution;
  readonly basis?: Basis;
}

/** For each job the thread says `started` once its backend has loaded, then any news, and then the answer. */
export type Reply = 'started' | { readonly news: SearchNews } | Answer;

/** What the thread is started with. `cancelled[0]` is 1 when its job should stop: a busy thread reads no messages. */
export interface SolverThreadData {
  readonly cancelled: Int32Array;
}

/** Seconds on a clock that all threads share. */
export function sharedClock(): number {
  return Number(process.hrtime.bigint()) / 1e9;
}
