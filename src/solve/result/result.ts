import type { Profile } from '../../base/progress/profile.js';
import type { Phase } from '../../base/progress/progress.js';
import type { Sense } from '../../model/linear-program.js';
import type { Linking, Sample } from '../../model/problem.js';

/** How a solve ended. Only `optimal`, `infeasible` and `unbounded` are conclusions, and each rests on a proof. */
export type Status = 'optimal' | 'infeasible' | 'unbounded' | 'time-limit' | 'iteration-limit' | 'aborted' | 'stalled';

/** The two bounds after an iteration, in the problem's own sense. */
export interface Iteration {
  /** Counted from 1. */
  readonly iteration: number;
  /** The true value of the best first stage so far, or `null` with none. */
  readonly objective: number | null;
  /** A proven bound on the optimum, or `null` with none. */
  readonly bound: number | null;
  /** `abs(objective - bound) / max(1, abs(objective))`, or `null` without both. */
  readonly gap: number | null;
  /** Since the solve began. */
  readonly seconds: number;
}

/** What the `onProgress` of `solve` receives. */
export interface SolveProgress extends Iteration {
  /** The best first stage so far. */
  readonly firstStage: Record<string, number> | null;
  /** The counts of cuts so far. */
  readonly cuts: Profile['cuts'];
  /** The nodes of the search tree so far, for an integer first stage. */
  readonly nodes: number;
}

/** What a solve is doing, and its bounds at that moment. */
export interface Activity extends Iteration, Pick<SolveProgress, 'nodes'> {
  readonly phase: Phase;
}

/** Rows that no first stage can meet together, with the bounds on the columns. */
export interface Infeasibility {
  readonly firstStageRows: string[];
  /** Present if some of them are constraints across the scenarios: their names. */
  readonly linking?: string[];
  /** Each with its number, counted from 0, its name, and the names of its rows. */
  readonly scenarios: { readonly scenario: number; readonly name: string; readonly rows: string[] }[];
}

/** What a constraint across the scenarios comes to under a plan. */
export interface LinkingOutcome {
  readonly name: string;
  readonly kind: Linking['kind'];
  /**
   * The row's mean, its expected shortfall, its mean in the tail, or the probability of the scenarios that are not given up.
   * It is `null` with no plan.
   */
  readonly value: number | null;
  /** The limits on that value, or `null` for none. A random limit counts by its mean. */
  readonly lower: number | null;
  readonly upper: number | null;
  /** Whether the value is within them. It always is in a solve's own scenarios. */
  readonly met: boolean | null;
  /** Present under the option `duals`: the rate at which the optimum changes with the limit, or `null` as for `duals`. */
  readonly dual?: number | null;
  /** Present for a chance constraint with a value: the scenarios in which it is given up, numbered from 0. */
  readonly givenUp?: { readonly scenario: number; readonly name: string }[];
}

/** The scenarios that stood in for all, and what their plan is worth on all. */
export interface Reduction {
  readonly seed: number;
  /** Each with its number among all, counted from 0, and the probability of those that it stands for. */
  readonly chosen: { readonly scenario: number; readonly name: string; readonly probability: number }[];
  readonly full: {
    readonly scenarios: number;
    /** The plan's true value. It is `null` with no plan, with one that is infeasible somewhere, or if a limit came first. */
    readonly objective: number | null;
    /** Both are present under the option `cvar`. */
    readonly mean?: number | null;
    readonly tail?: number | null;
    /** Where the plan has no recourse, with the name of the first such scenario. */
    readonly infeasible: {
      readonly probability: number;
      readonly scenarios: number;
      readonly example: string | null;
    } | null;
  };
}

/** The outcome of `solve`, as plain data. `lshaped solve --json` prints it. */
export interface SolveResult extends Pick<Iteration, 'objective' | 'bound' | 'gap'> {
  /** With `version`, marks a stored result. */
  readonly format: 'lshaped-result';
  readonly version: 1;
  readonly status: Status;
  /** At a limit of time or iterations: where the time went, and what to try. */
  readonly advice?: string;
  /** Why the solve stalled, or what makes the problem infeasible or unbounded. */
  readonly reason?: string;
  readonly sense: Sense;
  /** Column name to value, or `null` with no feasible point. */
  readonly firstStage: Record<string, number> | null;
  /** Present with a plan: the first stage's part of `objective`, with the constant, and the second stage's. */
  readonly objectiveByStage?: { readonly first: number; readonly second: number };
  /**
   * Present under the option `duals`: first-stage row name to the rate at which the optimum changes with the row's limit.
   * It is `null` unless the status is `optimal`, and the model has no integer column and no chance constraint.
   */
  readonly duals?: Record<string, number> | null;
  /** With `duals`: first-stage column name to the rate at which the optimum changes with the bound that holds it. */
  readonly reducedCosts?: Record<string, number> | null;
  /** Present for a problem with constraints across its scenarios: each of them, in its order. */
  readonly linking?: LinkingOutcome[];
  /** Present when the status is `infeasible`. */
  readonly infeasibility?: Infeasibility;
  /** The sweeps over all scenarios, with those of a resumed checkpoint. */
  readonly iterations: number;
  /** The number of scenarios. */
  readonly scenarios: number;
  /** Present when the scenarios are a sample: every figure is then the sample's, and an estimate of the model's. */
  readonly sample?: Sample;
  /** Present when the option `reduce` left scenarios out: every figure outside it is then the reduced problem's. */
  readonly reduction?: Reduction;
  /** Present under the option `cvar`: the objective is `(1 - weight) * mean + weight * tail`. */
  readonly risk?: { readonly cvar: number; readonly cvarWeight: number; readonly mean: number; readonly tail: number };
  /** The method that the solve ended on. Under `auto` the L-shaped method may have gone before the equivalent. */
  readonly method: 'lshaped' | 'extensive';
  /** The name of the backend. Integer or quadratic scenarios go to another if this one cannot solve them. */
  readonly backend: string;
  /** What the user should hear of, though the solve went on. */
  readonly warnings: string[];
  /** The bounds after each iteration of this run. */
  readonly history: Iteration[];
  readonly profile: Profile;
}

/** A result whose plan is proved to be within the gap of the best. */
export interface OptimalResult extends SolveResult {
  readonly status: 'optimal';
  readonly objective: number;
  readonly bound: number;
  readonly gap: number;
  readonly firstStage: Record<string, number>;
}

/** Whether a result is `optimal`. Its plan, objective, bound and gap are then no longer `null` to TypeScript. */
export function isOptimal(result: SolveResult): result is OptimalResult {
  return result.status === 'optimal';
}
