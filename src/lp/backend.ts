import type { LinearProgram } from '../model/linear-program.js';
import type { SparseMatrix } from '../sparse/matrix.js';

/**
 * What a solve found. Every program is a minimisation, and these are the signs throughout:
 *
 * - `reducedCosts = cost + H values - matrix' duals`. A dual or reduced cost is positive only where the lower limit or
 *   bound holds the optimum, and negative only where the upper one does.
 * - A `dualRay` r weighs the rows in the same way: with `d = -matrix' r`, the sum of each r and d times the limit or
 *   bound that its sign selects is positive, which no feasible point allows. It is zero where a row's own limits or a
 *   column's own bounds cross, since that needs no other proof.
 * - A `primalRay` keeps every feasible point feasible and lowers the cost. `unbounded` also says that there is such a
 *   point.
 *
 * The arrays belong to the caller. For a program with integer columns the duals are zero and there are no rays.
 */
export type LpSolution = (
  | {
      readonly status: 'optimal';
      readonly objective: number;
      readonly values: Float64Array;
      readonly duals: Float64Array;
      /** Computed from the duals when a backend leaves them out. */
      readonly reducedCosts?: Float64Array;
      /** For integer programs: the proven lower bound, within `LpLimits.gap` of the objective. */
      readonly bound?: number;
    }
  | { readonly status: 'infeasible'; readonly dualRay?: Float64Array }
  | {
      readonly status: 'unbounded';
      readonly primalRay?: Float64Array;
      /** A feasible point. Without one, it is found by solving an auxiliary program. */
      readonly values?: Float64Array;
    }
  | {
      /** The time limit or the signal ended the solve. An integer program gives its best point and bound so far. */
      readonly status: 'stopped';
      readonly values?: Float64Array;
      readonly bound?: number;
      /** The objective so far, if `cutoff` or `pivotLimit` ended it. */
      readonly objective?: number;
    }
  | { readonly status: 'failed'; readonly reason: string }
) & {
  /** The simplex iterations of this solve, where the backend counts them. */
  readonly pivots?: number;
};

/** When a solve may end early. */
export interface LpLimits {
  /** In seconds from the call. */
  readonly timeLimit?: number;
  readonly signal?: AbortSignal;
  /** The relative gap at which an integer program counts as solved. The default is 0. */
  readonly gap?: number;
  /** A backend may stop a linear program once its duals prove this objective, or after this many pivots. It need not. */
  readonly cutoff?: number;
  readonly pivotLimit?: number;
  /** And it may stop the search of an integer program after this many nodes. */
  readonly nodeLimit?: number;
  /** It may begin an integer program from these values of its first columns. */
  readonly start?: Float64Array;
  /** Whether an integer program may be searched at the backend's own tolerances, which may be looser and quicker. */
  readonly coarse?: boolean;
  /** False asks for a search without the backend's presolve, if it can do without, as a check on another search. */
  readonly presolve?: boolean;
  /** Whether a linear program is so large that an interior-point method, if the backend has one, should go first. */
  readonly interior?: boolean;
  /** @internal Given to a built-in backend on a thread that may be ended, so that its search is not lost. */
  readonly onNews?: (news: SearchNews) => void;
}

/** The limits that are plain data, and hold wherever and whenever the solve begins. */
export type Hints = Omit<LpLimits, 'timeLimit' | 'signal' | 'cutoff' | 'pivotLimit' | 'onNews'>;

export function hintsOf({ gap, start, coarse, presolve, nodeLimit, interior }: LpLimits): Hints {
  return { gap, start, coarse, presolve, nodeLimit, interior };
}

/** A built-in backend's reason for failing holds these words if it lacked memory, on whatever thread it ran. */
export const OUT_OF_MEMORY = 'ran out of memory';

/** Whether a backend may stop for a reason other than the time or the signal. */
export function limitsWork({ cutoff, pivotLimit, nodeLimit }: LpLimits): boolean {
  return (cutoff ?? pivotLimit ?? nodeLimit) !== undefined;
}

/** A better point or a better bound from the search of an integer program. */
export interface SearchNews {
  readonly values?: Float64Array;
  readonly bound?: number;
}

/** For each column and then each row: 0 if it is basic, 1 at its lower bound or limit, 2 at its upper, 3 free at zero. */
export type Basis = Uint8Array;

/** A program that persists between solves, so that each can start from the last. It copies the arrays it is given. */
export interface LpSolver {
  setColumnBounds(columns: Int32Array, lower: Float64Array, upper: Float64Array): void;
  setRowBounds(rows: Int32Array, lower: Float64Array, upper: Float64Array): void;
  setCosts(columns: Int32Array, costs: Float64Array): void;
  /** Changes entries that the matrix already stores, if only as zeros. */
  setCoefficients(rows: Int32Array, columns: Int32Array, values: Float64Array): void;
  /** Appends rows. */
  addRows(matrix: SparseMatrix, lower: Float64Array, upper: Float64Array): void;
  /** Removes rows, given in ascending order. The rest keep their order and close up. */
  deleteRows(rows: Int32Array): void;
  /** No other method may be called until a returned promise settles. */
  solve(limits?: LpLimits): LpSolution | Promise<LpSolution>;
  /** The basis of the last solve. Present, with `setBasis`, when the backend declares `basis`. */
  getBasis?(): Basis;
  setBasis?(basis: Basis): void;
  /** Frees the program. Any later call, other than this one, throws. */
  dispose(): void;
}

/** What a backend can do beyond solving a linear program for its values and duals. */
export interface LpCapabilities {
  /** It usually returns rays. A missing one is found by solving an auxiliary program. */
  readonly rays: boolean;
  /** It has `getBasis` and `setBasis`, and starts each solve from the last basis. */
  readonly basis: boolean;
  readonly integer: boolean;
  /** It takes convex quadratic costs. */
  readonly quadratic: boolean;
}

/** What the caller knows of a program, and promises to keep true through every edit. A backend may ignore it. */
export interface LpStructure {
  /**
   * The program is a master, and this many of its last columns are thetas. Each has a positive cost and the lower bound 0,
   * and appears only in cuts, `a'x + theta >= limit`. It has no upper bound, unless it is fixed at 0 and has no cut.
   */
  readonly thetas?: number;
}

/** An LP solver that `solve` can use. Its answers are checked before they are believed. */
export interface LpBackend {
  readonly name: string;
  readonly capabilities: LpCapabilities;
  create(program: LinearProgram, structure?: LpStructure): LpSolver;
}

/** The backends that come with the package, in the order that `auto` tries them. */
export const BACKEND_NAMES = ['native', 'wasm', 'highs', 'glpk'] as const;

/** One of the backends that come with the package. */
export type BackendName = (typeof BACKEND_NAMES)[number];
