import { InputError } from '../../base/errors.js';
import type { Values } from '../../model/problem.js';
import { CALLBACK, checkOptions, wholeFrom } from '../../model/validation/rules.js';
import type { NodeDecision } from '../naming.js';
import type { MultistageOptions } from '../options.js';
import { DEFAULT_PATHS, MULTISTAGE_RULES } from '../options.js';
import type { MultistageResult } from '../result.js';

/** What a policy decides at a node. It is `infeasible` where no decision meets the node's rows and keeps the future feasible. */
export type PolicyDecision = { readonly stage: number; readonly node: string } & (
  | { readonly status: 'infeasible' | 'unbounded' }
  | (NodeDecision & {
      readonly status: 'optimal';
      /** What the policy's cuts expect of all later stages. */
      readonly costToGo: number;
      /** The states that entered. */
      readonly incoming: Record<string, number>;
      /** The states that leave, named as the next stage takes them. */
      readonly state: Record<string, number>;
      /** For each state that entered, the rate at which the objective from here on changes with it. */
      readonly marginalValues: Record<string, number>;
    })
);

/** What was seen at one stage of a history. `node` is needed only where several may come next. */
export interface HistoryStep {
  readonly node?: string;
  readonly observation?: Values;
}

/** A path under a policy. It ends early at a node with no optimal decision, and then has no `objective`. */
export interface SimulatedPath {
  /** The graph's constant, and each step's objective times its `weight`, which is the product of the discounts so far. */
  readonly objective: number | null;
  /** `outcome` names the one that was drawn. A history has none. */
  readonly steps: (PolicyDecision & { readonly outcome: string | null; readonly weight: number })[];
}

/** How to simulate a policy. */
export interface SimulateOptions extends Pick<MultistageOptions, 'timeLimit' | 'signal'> {
  /** The number of independent paths to draw. The default is 1,000. */
  readonly paths?: number;
  /** Their seed. The default is 1. */
  readonly seed?: number;
  /** Paths of your own, in place of drawn ones. Each has a step for each stage from the first on. */
  readonly histories?: readonly (readonly HistoryStep[])[];
  /** Called with each path and all its decisions, in turn. It must not wait for another call of the same policy. */
  readonly onPath?: (path: SimulatedPath) => Promise<void> | void;
}

/** The outcome of a simulation, as plain data. `lshaped simulate --json` prints it. */
export interface SimulationResult extends Pick<
  MultistageResult,
  'sense' | 'bound' | 'estimate' | 'sample' | 'risk' | 'backend' | 'warnings'
> {
  readonly format: 'lshaped-simulation';
  readonly version: 1;
  readonly status: 'done' | 'time-limit' | 'aborted';
  /** That of each path, or `null` for one that came to a node with no optimal decision. */
  readonly objectives: (number | null)[];
}

const isStep = (step: unknown): boolean =>
  typeof step === 'object' &&
  step !== null &&
  Object.keys(step).every((key) => key === 'node' || key === 'observation');

/** The rule for each option. */
const SIMULATE_RULES = {
  paths: wholeFrom(1),
  seed: MULTISTAGE_RULES.seed,
  timeLimit: MULTISTAGE_RULES.timeLimit,
  signal: MULTISTAGE_RULES.signal,
  onPath: CALLBACK,
  histories: {
    expects: 'a list of lists of { node, observation }',
    accepts: (value: unknown) =>
      Array.isArray(value) && value.every((history) => Array.isArray(history) && history.every(isStep)),
  },
};

export function settleSimulation(options: SimulateOptions = {}): SimulateOptions & { paths: number; seed: number } {
  const given = checkOptions(options, SIMULATE_RULES);
  const idle = ['paths', 'seed'].find((name) => name in given);
  if (given.histories && idle)
    throw new InputError(`The option ${idle} is for drawn paths, and does not go with histories.`);
  return { paths: DEFAULT_PATHS, seed: 1, ...given };
}
