import type { LinearProgram } from '../../../model/linear-program.js';
import type { SparseMatrix } from '../../../sparse/matrix.js';

/** The nodes of a policy graph, as native/nodes/graph.hpp holds them. Each node's places and values follow the last one's. */
export interface NodeModel {
  readonly programs: readonly {
    readonly program: LinearProgram;
    readonly technology: SparseMatrix;
    readonly outgoing: Int32Array;
  }[];
  readonly futureStates: Int32Array;
  readonly futureThetas: Int32Array;
  readonly nodePrograms: Int32Array;
  readonly nodeFutures: Int32Array;
  readonly nodeOutcomes: Int32Array;
  /** The number of each node's places. */
  readonly nodeWidths: Int32Array;
  readonly places: Int32Array;
  readonly values: Float64Array;
  readonly threads: number;
}

/** What native/nodes/lending_pass.hpp needs beyond the nodes. A future has a probability for each outcome of its nodes. */
export interface LendingModel {
  readonly futures: readonly { readonly nodes: Int32Array; readonly probabilities: Float64Array }[];
  readonly root: number;
  readonly initial: Float64Array;
  readonly cvar: number;
  readonly cvarWeight: number;
}

/** The paths of a lending pass, and its `LendingSizes`. A draw is a node and an outcome, and a pair of -1 ends each path. */
export interface LendingPlan {
  readonly draws: Int32Array;
  readonly weights: Float64Array;
  readonly branches: number;
  readonly drafts: number;
  readonly duals: number;
}

/** What the addon, and so its backend, has for policy graphs. */
export interface SweepsNodes {
  readonly NodeSweep: new (model: NodeModel) => AddonNodeSweep;
}

/** The addon's solver of small nodes. native/binding/nodes_binding.cpp describes the arrays. */
export interface AddonNodeSweep {
  /** Edits the cuts and then solves the jobs, while the event loop waits. */
  run(edits: Int32Array, jobs: Int32Array, numbers: Float64Array, detailed: boolean): Float64Array;
  openLending(model: LendingModel): void;
  /** Returns the number of its steps. */
  beginPass(plan: LendingPlan): number;
  /** Returns the report of the pass so far. */
  advancePass(steps: number): Float64Array;
  /** The slopes and then the intercept of each. */
  drafts(future: number): Float64Array;
  /** Those of every run so far. */
  pivots(): number;
  dispose(): void;
}

export function sweepsNodes<Holder extends object>(holder: Holder): holder is Holder & SweepsNodes {
  return 'NodeSweep' in holder;
}
