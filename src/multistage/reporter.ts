import { boundMessage, boundWarnings } from '../base/messages.js';
import { relativeGap } from '../base/progress/bounds.js';
import { signOf } from '../model/derived/transform.js';
import { pick } from '../sparse/matrix.js';
import type { Ending, Plan, Run } from './methods/run.js';
import { soleFirstNode } from './methods/strategy.js';
import type { PolicyGraph } from './model/graph.js';
import { countStages } from './model/topology.js';
import { unfold } from './model/tree.js';
import { namedDecision, namedValues } from './naming.js';
import { dataOf, layOut, outcomeName } from './nodes/layout.js';
import { describeConflict } from './passes/conflict.js';
import type { MultistageIteration, MultistageResult, NodeSolution, PathEstimate } from './result.js';

/** How a solve ended, and what it has beyond its bounds and its plan. */
export interface Conclusion extends Pick<MultistageResult, 'method' | 'backend' | 'policy'> {
  readonly ending: Ending;
  /** The first decision of a policy whose exact value is not known. */
  readonly first?: Float64Array;
  readonly estimate?: PathEstimate;
}

/** Puts a solve's progress and its end into the graph's own sense and names. */
export class Reporter {
  readonly #history: MultistageIteration[] = [];

  /** Time counts from `began`, a reading of `performance.now()`. */
  constructor(
    private readonly run: Run,
    private readonly began: number,
  ) {
    run.progress.onIteration(() => {
      const iteration = this.#now();
      this.#history.push(iteration);
      run.settings.onProgress?.(iteration);
    });
  }

  result({ ending, method, backend, policy, estimate, ...conclusion }: Conclusion): MultistageResult {
    const { graph, settings, strategy, progress, solvers } = this.run;
    const { objective, bound, gap, iteration, seconds } = this.#now();
    const exists = ending.status !== 'infeasible' && ending.status !== 'unbounded';
    const [plan, node] = [exists ? this.run.plan : undefined, soleFirstNode(graph)];
    const first = plan?.first ?? conclusion.first;
    const { sweeps, cuts } = progress.profile;
    const stop = settings.signal?.aborted ? 'aborted' : 'time-limit';
    return {
      format: 'lshaped-multistage',
      version: 1,
      status: ending.status === 'stopped' ? stop : ending.status,
      ...('reason' in ending && { reason: boundMessage(ending.reason) }),
      ...(ending.status === 'infeasible' && describeConflict({ graph }, ending)),
      sense: graph.sense,
      ...(exists ? { objective, bound, gap } : { objective: null, bound: null, gap: null }),
      estimate: estimate ?? null,
      firstStage: first && node !== undefined ? namedValues(graph, node, first) : null,
      stages: countStages(graph),
      scenarios: Number.isFinite(strategy.tree.scenarios) ? strategy.tree.scenarios : null,
      iterations: iteration,
      ...(graph.sample && { sample: graph.sample }),
      ...(settings.risk && { risk: settings.risk }),
      method,
      backend,
      warnings: boundWarnings(solvers.warnings),
      history: this.#history,
      profile: {
        seconds: { reading: 0, total: seconds },
        solves: sweeps.solves,
        pivots: sweeps.pivots,
        cuts,
        strategy: strategy.shown,
      },
      ...(settings.solution && plan && { solution: solutionOf(graph, plan) }),
      ...(policy && { policy }),
    };
  }

  #now(): MultistageIteration {
    const { graph, progress, sampled } = this.run;
    const shown = (value: number): number | null => (Number.isFinite(value) ? signOf(graph.sense) * value + 0 : null);
    const { upper, lower } = progress.bounds;
    const [objective, bound] = [shown(upper), shown(Math.min(lower, upper))];
    return {
      iteration: progress.iterations,
      objective,
      bound,
      gap: objective === null || bound === null ? null : relativeGap(objective, bound),
      seconds: (performance.now() - this.began) / 1000,
      ...(Number.isFinite(sampled) && { sampled: signOf(graph.sense) * sampled + 0 }),
    };
  }
}

function solutionOf(graph: PolicyGraph, plan: Plan): NodeSolution[] {
  const [tree, { nodes }] = [unfold(graph), layOut(graph)];
  const decisions = plan.decisions(tree);
  return decisions.map((decision, k) => {
    const [node, outcome, parent] = [tree.node[k], tree.outcome[k], tree.parent[k]];
    const state =
      parent < 0 ? graph.initial : pick(decisions[parent].values, nodes[tree.node[parent]].template.outgoing);
    return {
      stage: graph.nodes[node].stage,
      node: graph.nodes[node].name,
      outcome: outcomeName(graph, node, outcome),
      parent,
      probability: tree.probability[k],
      ...namedDecision(graph, { node, state, data: dataOf(nodes[node], outcome) }, decision, plan.unit),
    };
  });
}
