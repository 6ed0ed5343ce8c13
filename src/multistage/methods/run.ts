import { verdict } from '../../lshaped/loop.js';
import type { Progress } from '../../base/progress/progress.js';
import { signOf } from '../../model/derived/transform.js';
import { leastAmount } from '../../model/money.js';
import type { Solvers } from '../../solve/solvers.js';
import type { PolicyGraph } from '../model/graph.js';
import { nodeProblem } from '../model/graph.js';
import type { ScenarioTree } from '../model/tree.js';
import type { MultistageSettings } from '../options.js';
import type { Approximation } from '../passes/approximation.js';
import type { Culprit } from '../passes/conflict.js';
import { traceConflict } from '../passes/conflict.js';
import type { Decision } from '../passes/visits.js';
import type { MultistageStrategy } from './strategy.js';

/** Why a method ended. `stopped` is for the time limit and the signal, and for a method that gives way to another. */
export type Ending =
  | { readonly status: 'optimal' | 'stopped' | 'iteration-limit' }
  | { readonly status: 'infeasible'; readonly culprits: readonly Culprit[]; readonly integral?: boolean }
  | { readonly status: 'unbounded' | 'converged' | 'stalled'; readonly reason: string };

/** The decisions of a policy whose exact value is known. Their costs and duals, times `unit`, are in the graph's own sense. */
export interface Plan {
  readonly unit: number;
  /** The values in the first branch of the first stage. */
  readonly first: Float64Array;
  /** One for each node of the tree. It can be called only under the option `solution`. */
  decisions(tree: ScenarioTree): Decision[];
}

/** One solve of a graph. The bounds of its `progress` are those of a minimisation, in the graph's money and with its constant. */
export class Run {
  /** That of the upper bound. */
  plan: Plan | undefined;
  /** The objective of the paths that the iteration in hand has sampled, or NaN. */
  sampled = NaN;

  constructor(
    readonly graph: PolicyGraph,
    readonly settings: MultistageSettings,
    readonly strategy: MultistageStrategy,
    readonly solvers: Solvers,
    readonly progress: Progress,
  ) {}

  /** The objective, as a minimisation, that a cost in the given unit comes to. */
  objectiveOf(cost: number, unit: number): number {
    return signOf(this.graph.sense) * this.graph.constant + Math.abs(unit) * cost;
  }

  /** Takes a feasible policy with its cost and the size of that cost's terms, and keeps it if it is the best. */
  offer(plan: Plan, cost: number, size: number): void {
    const { bounds } = this.progress;
    const value = this.objectiveOf(cost, plan.unit);
    if (!(value < bounds.upper)) return;
    const terms = Math.abs(this.graph.constant) + Math.abs(plan.unit) * size;
    bounds.offer(plan.first, value, Math.abs(value) < 1 ? Math.max(terms, this.#leastAmount()) : terms);
    this.plan = plan;
  }

  /** Takes a bound on the root's value, as `Backup` has it. Returns an ending if it shows the graph to be infeasible. */
  async raise(approximation: Approximation, bound: number): Promise<Ending | undefined> {
    const { bounds } = this.progress;
    if (Number.isFinite(bound)) bounds.raise(this.objectiveOf(bound, approximation.layout.unit));
    if (bound !== Infinity) return undefined;
    if (!this.plan) return { status: 'infeasible', culprits: await traceConflict(approximation) };
    bounds.retract();
    return { status: 'stalled', reason: 'A feasibility cut excludes a feasible policy.' };
  }

  /** What the bounds alone decide, and otherwise the limit that forbids another pass. */
  verdict(): Ending | undefined {
    return (verdict(this.progress.bounds) ?? this.progress.limit()) as Ending | undefined;
  }

  /** The size of an objective whose terms all vanish: the least sum that the data speak of. */
  #leastAmount(): number {
    const { graph } = this;
    const owners = new Map(graph.nodes.map((node) => [node.subproblem, node]));
    const amounts = Array.from(owners.values(), (node) => leastAmount(nodeProblem(graph, node)));
    return amounts.reduce((least, amount) => (least === 0 || (amount > 0 && amount < least) ? amount : least), 0);
  }
}
