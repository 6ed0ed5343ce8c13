import { boundWarnings } from '../../base/messages.js';
import type { Sense } from '../../model/linear-program.js';
import type { Sample, Target } from '../../model/problem.js';
import type { Part, SizeRange } from '../../model/summary.js';
import { SizeRanges } from '../../model/summary.js';
import { countNonzeros } from '../../sparse/matrix.js';
import type { PolicyGraph } from './graph.js';
import { countOutcomes } from './graph.js';
import { countStages, sizeOfTree, topologicalOrder } from './topology.js';

/** One stage, with the largest of each size among its nodes. Auxiliary columns and rows are left out. */
export interface GraphStageSummary {
  nodes: number;
  /** Null where the noise can only be sampled. */
  outcomes: number | null;
  /** Those that enter. */
  states: number;
  rows: number;
  columns: number;
  nonzeros: number;
  integers: number;
}

/** A policy graph in a few numbers. It holds no infinity, and `lshaped inspect --json` prints it. */
export interface GraphSummary {
  readonly format: 'lshaped-multistage-inspection';
  readonly version: 1;
  readonly name: string;
  readonly sense: Sense;
  /** In a `line` each stage is one node, in a `tree` each node has one parent, and in a `lattice` paths meet again. */
  readonly shape: 'line' | 'tree' | 'lattice' | 'cycle';
  readonly stages: number;
  readonly nodes: number;
  /** The paths through the tree, and its nodes. Null when they have no end, or their number is beyond 1e308. */
  readonly scenarios: number | null;
  readonly treeNodes: number | null;
  readonly sample?: Sample;
  readonly byStage: readonly GraphStageSummary[];
  /** How many numbers of each kind are random, at one node of each stage. */
  readonly random: Partial<Record<Target['kind'], number>>;
  readonly ranges: Record<Part, SizeRange>;
  readonly warnings: readonly string[];
}

/** The sizes of a graph, what is random in it, and the ranges of its coefficients. */
export function summarizeGraph(graph: PolicyGraph): GraphSummary {
  const { name, sense, nodes, subproblems, sample, warnings = [] } = graph;
  const ranges = new SizeRanges();
  const sizes = subproblems.map(({ incoming, program, technology, auxiliary }) => {
    ranges.addStage(program);
    ranges.addCoefficients(technology);
    const [rows, columns] = [
      program.matrix.rows - (auxiliary?.rows ?? 0),
      program.matrix.columns - (auxiliary?.columns ?? 0),
    ];
    const [own, ofStates] = [program.matrix, technology].map(({ starts, values }) =>
      countNonzeros(values.subarray(0, starts[rows])),
    );
    return {
      states: incoming.length,
      rows,
      columns,
      nonzeros: own + ofStates,
      integers: countNonzeros(program.integer),
    };
  });
  const byStage: GraphStageSummary[] = [];
  const random: GraphSummary['random'] = {};
  for (const node of nodes) {
    const size = sizes[node.subproblem];
    const stage = (byStage[node.stage] ??= { nodes: 0, outcomes: 0, ...size });
    for (const key of Object.keys(size) as (keyof typeof size)[]) stage[key] = Math.max(stage[key], size[key]);
    stage.outcomes = finite(Math.max(stage.outcomes ?? Infinity, countOutcomes(node)));
    ranges.addFactors(node.factors);
    if (stage.nodes++ > 0) continue;
    for (const { kind } of node.factors.flatMap(({ targets }) => targets)) random[kind] = (random[kind] ?? 0) + 1;
  }
  const tree = sizeOfTree(graph);
  return {
    format: 'lshaped-multistage-inspection',
    version: 1,
    name,
    sense,
    shape: shapeOf(graph),
    stages: byStage.length,
    nodes: nodes.length,
    scenarios: finite(tree.scenarios),
    treeNodes: finite(tree.nodes),
    ...(sample && { sample }),
    byStage,
    random,
    ranges: ranges.found,
    warnings: boundWarnings(warnings),
  };
}

function finite(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}

function shapeOf(graph: PolicyGraph): GraphSummary['shape'] {
  const { root, nodes, futures } = graph;
  if (!topologicalOrder(graph)) return 'cycle';
  if (countStages(graph) === nodes.length) return 'line';
  const edges = nodes.reduce(
    (sum, { future }) => sum + (future < 0 ? 0 : futures[future].nodes.length),
    futures[root].nodes.length,
  );
  return edges === nodes.length ? 'tree' : 'lattice';
}
