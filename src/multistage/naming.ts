import { byName } from '../model/plans/values.js';
import { multiply } from '../sparse/matrix.js';
import type { PolicyGraph } from './model/graph.js';
import type { NodeData } from './nodes/layout.js';
import type { Decision } from './passes/visits.js';

/** What is decided at a node, by name. */
export interface NodeDecision {
  /** The node's own part of the objective. */
  readonly objective: number;
  /** Column name to value, and row name to the sum of its terms. */
  readonly values: Record<string, number>;
  readonly activities: Record<string, number>;
  /**
   * Row name to the rate at which the objective from this node on changes with the row's limit. It is `null` for a node with
   * integer columns, and where the equivalent has no such rates.
   */
  readonly duals: Record<string, number> | null;
}

/** A node's values by name, without the columns that only serve the form of the graph. */
export function namedValues(
  { nodes, subproblems }: PolicyGraph,
  node: number,
  values: Float64Array,
): Record<string, number> {
  const { program, auxiliary } = subproblems[nodes[node].subproblem];
  return byName(program.columnNames.slice(0, values.length - (auxiliary?.columns ?? 0)), values);
}

/** A decision that was made on some data at an incoming state. Its cost and its duals are in the given unit. */
export function namedDecision(
  graph: PolicyGraph,
  { node, state, data }: { readonly node: number; readonly state: Float64Array; readonly data: NodeData },
  { cost, values, duals }: Decision,
  unit: number,
): NodeDecision {
  const { program, auxiliary } = graph.subproblems[graph.nodes[node].subproblem];
  const rowNames = program.rowNames.slice(0, program.matrix.rows - (auxiliary?.rows ?? 0));
  const shifts = multiply(data.technology, state);
  const activities = multiply(data.program.matrix, values).map((sum, row) => sum + shifts[row]);
  return {
    // A node that counts for nothing may have no floor, and is then only made feasible.
    objective: Number.isFinite(cost) ? unit * cost + 0 : 0,
    values: namedValues(graph, node, values),
    activities: byName(rowNames, activities),
    duals: duals
      ? byName(
          rowNames,
          duals.map((dual) => unit * dual),
        )
      : null,
  };
}
