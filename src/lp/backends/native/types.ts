import type { LinearProgram } from '../../../model/linear-program.js';
import type { SparseMatrix } from '../../../sparse/matrix.js';
import type { LpBackend, LpSolution, LpSolver } from '../../backend.js';

/** The addon's persistent program. While a promise of it is pending, every method but `cancel` throws. */
export interface AddonSolver extends Required<Omit<LpSolver, 'solve'>> {
  solve(seconds: number, cutoff: number, pivots: number): LpSolution;
  solveInBackground(seconds: number, cutoff: number, pivots: number): Promise<LpSolution>;
  cancel(): void;
}

/** A target's kind is passed as its place in this list, which `TargetKind` in native/sweep/data.hpp mirrors. */
export const TARGET_KINDS = [
  'rhs',
  'rowLower',
  'rowUpper',
  'cost',
  'columnLower',
  'columnUpper',
  'technology',
  'recourse',
] as const;

/** The bases of a sweep's scenarios, as in native/sweep/saved_bases.hpp. */
export interface SavedBases {
  readonly lineOf: Int32Array;
  readonly positions: Uint8Array;
  readonly variables: number;
}

/** A second stage for the sweep. The matrices store an entry for each target; factors run from slowest to fastest. */
export interface SweepModel {
  readonly program: LinearProgram;
  readonly technology: SparseMatrix;
  readonly factors: readonly {
    readonly kinds: Int32Array;
    readonly rows: Int32Array;
    readonly columns: Int32Array;
    readonly baseValues: Float64Array;
    readonly probabilities: Float64Array;
    readonly outcomes: SparseMatrix;
  }[];
  readonly groupStarts: Int32Array;
  readonly threads: number;
  /** As a problem's `prices`. */
  readonly prices: number;
  /** What it may try, as in native/sweep/data.hpp. */
  readonly techniques: Readonly<
    Record<'sharedBases' | 'basesAcrossCosts' | 'keptFactors' | 'meanBasis' | 'tieBreaking', boolean>
  >;
  /** Those to start from. */
  readonly bases: SavedBases;
  /** The budget for scenarios' stored bases and factors. */
  readonly basisBytes: number;
}

/** The duals of the scenarios from `from` on, as the lines of a sparse matrix. Scenarios that share a basis share a line. */
export interface DualTable {
  readonly from: number;
  /** -1 for a scenario with no optimum. */
  readonly lineOf: Int32Array;
  readonly starts: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

/** What a sweep found, as native/sweep/sweep.hpp describes it. */
export interface Swept {
  stopped: boolean;
  intercepts: Float64Array;
  slopes: Float64Array;
  feasibilityCuts: {
    scenario: number;
    intercept: number;
    slope: Float64Array;
    rows: Int32Array;
    weights: Float64Array;
  }[];
  witness?: { scenario: number; values: Float64Array; duals: Float64Array };
  failed: Int32Array;
  unbounded: number;
  costs: Float64Array;
  duals: DualTable[];
  counters: { solves: number; pivots: number; factorizations: number; reusedBases: number };
}

/** As in native/sweep/chunk.hpp. */
interface AddonRequest {
  x: Float64Array;
  from: number;
  to: number;
  allFeasibilityCuts: boolean;
  costs: boolean;
  tolerance: number;
  witness: boolean;
  duals: boolean;
  seconds: number;
}

/** The addon's sweep. */
export interface AddonSweep {
  run(request: AddonRequest): Promise<Swept>;
  /** The same, while the event loop waits. */
  runAtOnce?(request: AddonRequest): Swept;
  saveBases?(): SavedBases;
  cancel(): void;
  dispose(): void;
}

/** As in native/sweep/sweep.hpp. */
export interface Round {
  readonly chunks: Int32Array;
  readonly witness: number;
}

/** The WebAssembly module's sweep, which also takes the steps of `run` one at a time. Findings travel as bytes. */
export interface ChunkedSweep extends AddonSweep {
  plan(request: AddonRequest, round: number): Round;
  solveChunks(request: AddonRequest, round: Round): Promise<Uint8Array>;
  takeFindings(findings: Uint8Array): void;
  collect(request: AddonRequest): Swept;
}

/** The barrier method's best iterate, as native/barrier/barrier.hpp describes it. `error` is infinite if there was none. */
export interface InteriorPoint {
  readonly stopped: boolean;
  readonly iterations: number;
  readonly error: number;
  readonly settled: boolean;
  readonly values: Float64Array;
  readonly duals: Float64Array;
}

/** As in native/barrier/barrier.hpp. */
export interface BarrierRequest {
  readonly accuracy: number;
  readonly mostWork: number;
  readonly threads: number;
  readonly curvature: Float64Array;
  readonly constant?: number;
}

/** The addon's barrier method. */
export interface AddonBarrier {
  run(request: Required<BarrierRequest> & { readonly seconds: number }): Promise<InteriorPoint>;
  cancel(): void;
  dispose(): void;
}

/** Integer programs whose first `copies` columns get other costs and bounds in each search, as in native/integer/piece.hpp. */
export interface PieceModel {
  readonly pieces: readonly { readonly program: LinearProgram; readonly copies: number }[];
  readonly nodesWithoutCuts: number;
  readonly threads: number;
}

/** The addon's branch-and-cut. native/binding/pieces_binding.cpp describes the arrays. */
export interface AddonPieceSweep {
  run(pieces: Int32Array, numbers: Float64Array, seconds: number): Promise<Float64Array>;
  cancel(): void;
  dispose(): void;
}

/** What lshaped.node exports. */
export interface Addon<Sweep = AddonSweep> {
  readonly Solver: new (program: LinearProgram, thetas?: number) => AddonSolver;
  readonly Sweep: new (model: SweepModel) => Sweep;
  readonly Barrier: new (program: LinearProgram) => AddonBarrier;
  readonly PieceSweep: new (model: PieceModel) => AddonPieceSweep;
}

/** A backend that also solves whole sweeps, and has a barrier method and a search of integer programs. */
export interface NativeBackend extends LpBackend {
  readonly Sweep: Addon['Sweep'];
  readonly Barrier: Addon['Barrier'];
  readonly PieceSweep: Addon['PieceSweep'];
}

export function isNative(backend: LpBackend): backend is NativeBackend {
  return 'Sweep' in backend;
}

/** Awaits work that runs off the event loop, and cancels it if the signal aborts. */
export async function cancellable<Result>(
  work: Promise<Result>,
  worker: { cancel(): void },
  signal: AbortSignal | undefined,
): Promise<Result> {
  const cancel = (): void => {
    worker.cancel();
  };
  if (signal?.aborted) cancel();
  signal?.addEventListener('abort', cancel);
  try {
    return await work;
  } finally {
    signal?.removeEventListener('abort', cancel);
  }
}
