import { InputError } from '../../base/errors.js';
import { ScenarioSpace } from '../../model/scenarios.js';
import type { PolicyGraph } from './graph.js';
import { countOutcomes, nodeProblem } from './graph.js';
import { sizeOfTree, topologicalOrder } from './topology.js';

/** Each takes 28 bytes here, before anything is stored for it. */
const MAX_TREE_NODES = 20_000_000;

/**
 * The scenario tree that a graph unfolds into, with an entry in each array for each of its nodes. They come stage by
 * stage, and the children of one parent stand together, in the order of its future's nodes and of their outcomes.
 */
export interface ScenarioTree {
  readonly length: number;
  /** The graph's node that it is a visit to. */
  readonly node: Int32Array;
  /** The outcome there, as a scenario of `nodeProblem`. */
  readonly outcome: Int32Array;
  /** -1 in the first stage. */
  readonly parent: Int32Array;
  /** The probability given the parent, and that of the whole path. Both include the discounts. */
  readonly conditional: Float64Array;
  readonly probability: Float64Array;
}

/** Throws an `InputError` where the tree is infinite or too large. */
export function unfold(graph: PolicyGraph): ScenarioTree {
  const length = sizeOfTree(graph).nodes;
  if (length > MAX_TREE_NODES) refuseTree(graph, length);
  const [node, outcome, parent] = [0, 0, 0].map(() => new Int32Array(length));
  const [conditional, probability] = [0, 0].map(() => new Float64Array(length));
  const chances = graph.nodes.map((one) => {
    const [only] = one.factors;
    if (one.factors.length === 1 && only.kind === 'discrete') return only.probabilities;
    return new ScenarioSpace(nodeProblem(graph, one)).listProbabilities();
  });
  for (let from = -1, count = 0; count < length; from++) {
    const future = from < 0 ? graph.root : graph.nodes[node[from]].future;
    if (future < 0) continue;
    const { nodes, probabilities } = graph.futures[future];
    nodes.forEach((next, edge) => {
      for (let k = 0; k < chances[next].length; k++, count++) {
        [node[count], outcome[count], parent[count]] = [next, k, from];
        conditional[count] = probabilities[edge] * chances[next][k];
        probability[count] = conditional[count] * (from < 0 ? 1 : probability[from]);
      }
    });
  }
  return { length, node, outcome, parent, conditional, probability };
}

function refuseTree(graph: PolicyGraph, length: number): never {
  if (!topologicalOrder(graph)) throw new InputError('A graph with a cycle has no finite tree. Use --method sddp.');
  const continuous = graph.nodes.find((node) => countOutcomes(node) === Infinity);
  if (continuous) {
    throw new InputError(
      `The noise of node ${continuous.name} has no finite list of outcomes. Draw some with --sample N (option sample).`,
    );
  }
  const size = Number.isFinite(length) ? length.toPrecision(3) : 'over 1e308';
  throw new InputError(`The scenario tree has ${size} nodes, and the limit is ${MAX_TREE_NODES}. Use --method sddp.`);
}
