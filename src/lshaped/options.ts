import type { LpBackend } from '../lp/backend.js';
import type { Problem } from '../model/problem.js';
import type { OpenOracle, SweepTechniques } from '../recourse/oracle.js';
import type { CheckpointFile } from './progress/checkpoint.js';

/** What the method does on one problem. It takes these as given: `solve/strategy` chooses them. */
export interface Techniques extends SweepTechniques {
  /** The number of groups of scenarios, each of which has a theta and gives one cut an iteration. */
  readonly groups: number;
  /** Whether the independent components of the second stage have oracles and thetas of their own. */
  readonly components: boolean;
  readonly feasibilityCuts: 'first' | 'all';
  /** Whether slack cuts leave the master for the pool. */
  readonly cutRetirement: boolean;
  readonly stabilizer: 'none' | 'trust-region' | 'level' | 'in-out' | 'short in-out' | 'proximal';
  /** The start is the mean-value solution, if this is set, and then the optima of samples of these sizes in turn. */
  readonly meanValueStart: boolean;
  readonly startingSamples: readonly number[];
  /** Whether those samples are solved only roughly. */
  readonly roughSamples: boolean;
  /** Whether the first rays of the master are cut at points along them, and not by the scenarios' recession programs. */
  readonly rayProbes: boolean;
  /** The rest serve a search tree. docs/algorithm.md describes each. */
  readonly links: boolean;
  readonly coefficientTightening: boolean;
  readonly corePoint: boolean;
  readonly roundingCuts: boolean;
  readonly strongBranching: boolean;
  readonly neighbourhoods: boolean;
  readonly pacing: boolean;
  readonly propagation: boolean;
  readonly restriction: boolean;
}

/** How the method is to run. */
export interface MethodOptions {
  /** Solves the master. */
  readonly backend: LpBackend;
  readonly openOracle: OpenOracle;
  readonly techniques: Techniques;
  /** A starting sample is another problem, and has techniques of its own. */
  readonly techniquesFor: (sample: Problem) => Techniques;
  readonly checkpoint?: CheckpointFile;
  /** Whether a continuous first stage may later have any bounds, so that no cut may rest on those that it has. */
  readonly lasting?: boolean;
}
