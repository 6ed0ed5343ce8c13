import { Deadline } from '../../base/deadline.js';
import { InputError } from '../../base/errors.js';
import { sharable } from '../../base/shared-memory.js';
import { uniqueNamer } from '../../base/unique.js';
import { signOf } from '../../model/derived/transform.js';
import type { LinearProgram, Stage } from '../../model/linear-program.js';
import { hasIntegers } from '../../model/linear-program.js';
import { ScenarioCursor } from '../../model/scenarios.js';
import type { Risk } from '../../solve/risk/problems.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { maxNorm } from '../../sparse/matrix.js';
import type { PolicyGraph } from './graph.js';
import { nodeProblem } from './graph.js';
import { withNestedCvar } from './nested-cvar.js';
import { sizeOfTree } from './topology.js';
import type { ScenarioTree } from './tree.js';
import { unfold } from './tree.js';

/** Each takes up to 25 bytes here, and several times that in a backend. */
const MAX_EQUIVALENT_ENTRIES = 100_000_000;
/** Costs are scaled up no further than this, where rounding in them would reach a solver's tolerance on duals. */
const LARGEST_SCALED_COST = 2 ** 23;

/** A finite graph as one program. */
export interface GraphEquivalent {
  /** In the graph's sense. Its objective, divided by `scale` and with the graph's constant added, is the graph's. */
  readonly program: LinearProgram;
  /**
   * A power of two. The probabilities of a deep tree are so small that its costs would fall below a solver's tolerance,
   * and the last stages would be solved for feasibility alone.
   */
  readonly scale: number;
  readonly tree: ScenarioTree;
  /**
   * Where the columns and rows of each tree node's subproblem start, with a last entry for where they end. Those of the
   * nested CVaR follow. A row's dual, divided by `scale` and by the node's probability, is its dual in the node.
   */
  readonly firstColumn: Int32Array;
  readonly firstRow: Int32Array;
}

interface EquivalentOptions {
  /** At every node, `(1 - cvarWeight) * mean + cvarWeight * CVaR` of the cost to go takes the place of its mean. */
  readonly risk?: Risk;
  /** Whether `scale` may be other than 1. The default is true. */
  readonly scaled?: boolean;
  readonly deadline?: Deadline;
}

/** The deterministic equivalent of a valid graph, in memory that a thread can share. Throws `Stopped` at the deadline. */
export async function graphEquivalent(graph: PolicyGraph, options: EquivalentOptions = {}): Promise<GraphEquivalent> {
  const { risk, scaled = true, deadline = new Deadline() } = options;
  const { entries } = sizeOfTree(graph);
  if (entries > MAX_EQUIVALENT_ENTRIES && entries < Infinity) {
    const size = `${entries.toPrecision(3)} rows, columns and entries, and the limit is ${MAX_EQUIVALENT_ENTRIES}`;
    throw new InputError(`The deterministic equivalent would have ${size}. Use --method lshaped or sddp.`);
  }
  const tree = unfold(graph);
  const writer = new NodeWriter(graph, tree);
  await deadline.inSlices(tree.length, (from, to) => {
    for (let k = from; k < to; k++) writer.write(k);
  });
  const { firstColumn, firstRow } = writer;
  let program = writer.finish();
  if (risk) program = withNestedCvar(program, tree, firstColumn, risk, signOf(graph.sense));
  else
    for (let k = 0; k < tree.length; k++)
      multiplyRange(program.cost, firstColumn[k], firstColumn[k + 1], tree.probability[k]);
  const scale = scaled ? scaleFor(tree, maxNorm(program.cost)) : 1;
  multiplyRange(program.cost, 0, program.cost.length, scale);
  return { program, scale, tree, firstColumn, firstRow };
}

/** The names of an equivalent with no risk. Those of the tree's node 3, counted from 0, end in `@3`, and a lone first node's are its own. */
export function namesInEquivalent(graph: PolicyGraph, tree: ScenarioTree): Pick<Stage, 'columnNames' | 'rowNames'> {
  const isAlone = tree.parent.at(1) !== -1;
  const [columnNames, rowNames] = (['columnNames', 'rowNames'] as const).map((key) => {
    const unique = uniqueNamer();
    return [...tree.node].flatMap((node, k) =>
      graph.subproblems[graph.nodes[node].subproblem].program[key].map((name) =>
        unique(k === 0 && isAlone ? name : `${name}@${k}`),
      ),
    );
  });
  return { columnNames, rowNames };
}

function multiplyRange(values: Float64Array, from: number, to: number, factor: number): void {
  for (let k = from; k < to; k++) values[k] *= factor;
}

/** The scale that gives the least likely node a weight near 1, as far as the largest cost allows. */
function scaleFor({ probability }: ScenarioTree, largestCost: number): number {
  const least = probability.reduce((smallest, value) => (value > 0 && value < smallest ? value : smallest), 1);
  return 2 ** Math.max(0, Math.floor(Math.log2(Math.min(1 / least, LARGEST_SCALED_COST / (largestCost || 1)))));
}

/** Writes the tree's nodes in order, with their costs not yet weighted. */
class NodeWriter {
  readonly firstColumn: Int32Array;
  readonly firstRow: Int32Array;
  readonly #program: LinearProgram;
  /** A graph node's cursor is kept only until its last visit, since a tree has as many nodes as visits. */
  readonly #cursors = new Map<number, ScenarioCursor>();
  readonly #visitsLeft: Int32Array;
  #entries = 0;

  constructor(
    private readonly graph: PolicyGraph,
    private readonly tree: ScenarioTree,
  ) {
    const { nodes, subproblems } = graph;
    [this.firstColumn, this.firstRow] = [0, 0].map(() => new Int32Array(tree.length + 1));
    this.#visitsLeft = new Int32Array(nodes.length);
    const mostEntries = nodes.map(({ subproblem, factors }) => {
      const { program, technology } = subproblems[subproblem];
      const random = factors.flatMap(({ targets }) => targets.filter(({ row, column }) => row >= 0 && column >= 0));
      return program.matrix.values.length + technology.values.length + random.length;
    });
    let entries = 0;
    tree.node.forEach((node, k) => {
      const { rows, columns } = subproblems[nodes[node].subproblem].program.matrix;
      this.firstColumn[k + 1] = this.firstColumn[k] + columns;
      this.firstRow[k + 1] = this.firstRow[k] + rows;
      this.#visitsLeft[node]++;
      entries += mostEntries[node];
    });
    const [rows, columns] = [this.firstRow[tree.length], this.firstColumn[tree.length]];
    const [cost, columnLower, columnUpper, rowLower, rowUpper, values] = [
      columns,
      columns,
      columns,
      rows,
      rows,
      entries,
    ].map((length) => sharable(Float64Array, length));
    const matrix = {
      rows,
      columns,
      starts: sharable(Int32Array, rows + 1),
      indices: sharable(Int32Array, entries),
      values,
    };
    const integer = subproblems.some(({ program }) => hasIntegers(program)) ? sharable(Uint8Array, columns) : undefined;
    this.#program = { cost, columnLower, columnUpper, rowLower, rowUpper, matrix, integer };
  }

  write(k: number): void {
    const { graph, tree } = this;
    const program = this.#program;
    const { second, technology } = this.#load(k);
    const [row, column, parent] = [this.firstRow[k], this.firstColumn[k], tree.parent[k]];
    for (const key of ['cost', 'columnLower', 'columnUpper'] as const) program[key].set(second[key], column);
    for (const key of ['rowLower', 'rowUpper'] as const) program[key].set(second[key], row);
    if (second.integer) program.integer?.set(second.integer, column);
    const outgoing = parent < 0 ? undefined : graph.subproblems[graph.nodes[tree.node[parent]].subproblem].outgoing;
    for (let i = 0; i < second.rowLower.length; i++) {
      if (outgoing) this.#addEntries(row + i, technology, i, this.firstColumn[parent], outgoing);
      else this.#moveInitialState(row + i, technology, i);
      this.#addEntries(row + i, second.matrix, i, column);
      program.matrix.starts[row + i + 1] = this.#entries;
    }
  }

  finish(): LinearProgram {
    const { matrix } = this.#program;
    const [indices, values] = [matrix.indices.subarray(0, this.#entries), matrix.values.subarray(0, this.#entries)];
    return { ...this.#program, matrix: { ...matrix, indices, values } };
  }

  #load(k: number): ScenarioCursor {
    const node = this.tree.node[k];
    const cursor = this.#cursors.get(node) ?? new ScenarioCursor(nodeProblem(this.graph, this.graph.nodes[node]));
    if (--this.#visitsLeft[node] > 0) this.#cursors.set(node, cursor);
    else this.#cursors.delete(node);
    cursor.moveTo(this.tree.outcome[k]);
    return cursor;
  }

  #moveInitialState(row: number, { starts, indices, values }: SparseMatrix, i: number): void {
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const term = values[k] * this.graph.initial[indices[k]];
      this.#program.rowLower[row] -= term;
      this.#program.rowUpper[row] -= term;
    }
  }

  /** Inserts each entry in its place, since the states need not leave in the order of their columns. */
  #addEntries(row: number, source: SparseMatrix, i: number, shift: number, columns?: Int32Array): void {
    const { starts, indices, values } = this.#program.matrix;
    for (let k = source.starts[i]; k < source.starts[i + 1]; k++) {
      if (source.values[k] === 0) continue;
      const column = shift + (columns ? columns[source.indices[k]] : source.indices[k]);
      let place = this.#entries++;
      for (; place > starts[row] && indices[place - 1] > column; place--) {
        indices[place] = indices[place - 1];
        values[place] = values[place - 1];
      }
      indices[place] = column;
      values[place] = source.values[k];
    }
  }
}
