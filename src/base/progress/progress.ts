import type { Deadline } from '../deadline.js';
import { Bounds } from './bounds.js';
import type { Profile } from './profile.js';
import { timed } from './profile.js';
import type { Proof } from './proof.js';

/** When a search ends. */
export interface Limits {
  readonly gap: number;
  readonly maxIterations: number;
  readonly deadline: Deadline;
  /** Whether the duals that prove the bound are wanted. */
  readonly duals?: boolean;
}

/** `intercept + slope'x <= 0` wherever `scenario` is feasible. `rows` are the second-stage rows that prove it. */
export interface Exclusion {
  readonly scenario: number;
  readonly intercept: number;
  readonly slope: Float64Array;
  readonly rows: Int32Array;
  /** Where the cut is a row of the user's own and no scenario's: its name. */
  readonly lazyRow?: string;
}

/**
 * The user's own cuts. They are sought only at plans: points that meet the first stage, whole numbers included. A screen
 * guards the incumbent of one search, so it is no option of a method, which outlives a solve and also runs on starting samples.
 */
export interface Screen {
  /** Those against a plan, or none if it may stand. `incumbent` is the best plan that has. */
  cutsAgainst(x: Float64Array, incumbent: Float64Array | undefined): Promise<Exclusion[]>;
  /** The plan that is nearest to a point, if one is found. */
  planNear(x: Float64Array): Promise<Float64Array | undefined>;
}

/** The end of a search at a limit. `stopped` is for the time limit, the signal and a hand-over. */
export interface Stop {
  readonly status: 'stopped' | 'iteration-limit';
}

/** What a solve is doing. */
export type Phase = 'preparing' | 'start' | 'iterations' | 'root' | 'tree' | 'equivalent';

/** How far a search has come: its bounds, its iterations and its work, beside the limits on them. */
export class Progress {
  readonly bounds: Bounds;
  readonly deadline: Deadline;
  readonly profile: Profile;
  readonly keepsDuals: boolean;
  /** The best so far, if duals are kept. */
  proof: Proof | undefined;
  iterations = 0;
  phase: Phase = 'preparing';
  /** Hears of a new phase, and of a bound that moved between iterations. */
  onNews: (() => void) | undefined;
  /** Says when the search should stop, so that another method can go on from its bounds. */
  handsOver: (() => boolean) | undefined;
  /** Where there is one, `bounds` take no plan that it has not let stand. */
  screen: Screen | undefined;
  readonly #maxIterations: number;
  readonly #listeners: (() => Promise<void> | void)[] = [];

  constructor({ gap, maxIterations, deadline, duals = false }: Limits, profile: Profile) {
    this.keepsDuals = duals;
    this.bounds = new Bounds(gap);
    this.deadline = deadline;
    this.profile = profile;
    this.#maxIterations = maxIterations;
  }

  /** The limit that forbids another sweep, if any does. */
  limit(): Stop | undefined {
    return this.interruption() ?? (this.iterations >= this.#maxIterations ? { status: 'iteration-limit' } : undefined);
  }

  /** The ending of a search that may do no more work of any kind. */
  interruption(): Stop | undefined {
    return this.deadline.reached || this.handsOver?.() ? { status: 'stopped' } : undefined;
  }

  /** Raises the lower bound between iterations. */
  raise(bound: number): void {
    if (!(bound > this.bounds.lower)) return;
    this.bounds.raise(bound);
    this.onNews?.();
  }

  /** Takes the proof of a bound, if duals are kept and it is the best. */
  prove(bound: number, proof: () => Proof): void {
    if (!this.keepsDuals || !(bound > (this.proof?.bound ?? -Infinity))) return;
    const began = performance.now();
    this.proof = proof();
    this.profile.seconds.duals = (this.profile.seconds.duals ?? 0) + (performance.now() - began) / 1000;
  }

  /** Gives the event loop its turn, then solves a program and counts that as the master's work. */
  async solveAsMaster<Solution extends { readonly pivots: number }>(solve: () => Promise<Solution>): Promise<Solution> {
    await this.deadline.yieldToEventLoop();
    const solution = await timed(this.profile, 'master', solve);
    this.profile.master.solves++;
    this.profile.master.pivots += solution.pivots;
    return solution;
  }

  /** Whether half of the iteration limit has gone. */
  get isHalfSpent(): boolean {
    return 2 * this.iterations >= this.#maxIterations;
  }

  enter(phase: Phase): void {
    this.phase = phase;
    this.onNews?.();
  }

  onIteration(listener: () => Promise<void> | void): void {
    this.#listeners.push(listener);
  }

  /** Counts a sweep whose cuts are in. `bound` is one that a relaxation has proved meanwhile. */
  async completeIteration(bound = -Infinity): Promise<void> {
    this.bounds.raise(bound);
    this.iterations++;
    for (const listener of this.#listeners) await listener();
  }
}
