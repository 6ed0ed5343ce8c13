// Makes a policy graph of a program and the tree that was found in it.
import type { Nesting } from '../../model/derived/nesting.js';
import type { LinearProgram } from '../../model/linear-program.js';
import type { Future, PolicyGraph, PolicyNode, Subproblem } from '../../multistage/model/graph.js';
import { pick } from '../../sparse/matrix.js';
import { Triplets } from '../../sparse/triplets.js';
import { listByBlock } from '../split/components.js';

/** A branch weighs at least this share of its siblings' mean, even if it has no costs. */
const LEAST_WEIGHT = 1e-3;

/** The graph of a minimisation. Its first node begins with the root's columns, in order, each named by its place. */
export function graphOf(program: LinearProgram, constant: number, nesting: Nesting): PolicyGraph {
  const { parents } = nesting;
  const children = parents.map((): number[] => []);
  parents.forEach((parent, node) => parent >= 0 && children[parent].push(node));
  const writer = new SubproblemWriter(program, nesting);
  const weights = costBelow(program, nesting);
  const [chances, stages] = [new Float64Array(parents.length).fill(1), new Int32Array(parents.length)];
  const futures: Future[] = [{ nodes: Int32Array.of(0), probabilities: Float64Array.of(1) }];
  const nodes = children.map((own, node): PolicyNode => {
    const heading = { name: String(node), stage: stages[node], subproblem: node, factors: [] };
    if (own.length === 0) return { ...heading, future: -1 };
    const probabilities = sharesOf(Float64Array.from(own, (child) => weights[child]));
    own.forEach((child, k) => {
      chances[child] = chances[node] * probabilities[k];
      stages[child] = stages[node] + 1;
    });
    return { ...heading, future: futures.push({ nodes: Int32Array.from(own), probabilities }) - 1 };
  });
  const subproblems = nodes.map((_, node) => writer.write(node, chances[node]));
  return {
    name: 'tree',
    sense: 'minimize',
    constant,
    initial: new Float64Array(0),
    root: 0,
    subproblems,
    nodes,
    futures,
  };
}

/**
 * The size of the costs in each subtree. Any positive probabilities would give the same optimum, since the costs are divided
 * by them. Those in proportion to these sizes are near the model's own, and so leave deep nodes costs of an ordinary size.
 */
function costBelow({ cost }: LinearProgram, { parents, columns }: Nesting): Float64Array {
  const sizes = new Float64Array(parents.length);
  for (let j = 0; j < cost.length; j++) sizes[columns[j]] += Math.abs(cost[j]);
  for (let node = parents.length - 1; node > 0; node--) sizes[parents[node]] += sizes[node];
  return sizes;
}

function sharesOf(weights: Float64Array): Float64Array {
  const sum = (terms: Float64Array): number => terms.reduce((total, term) => total + term);
  const least = (LEAST_WEIGHT * sum(weights)) / weights.length || 1;
  const raised = weights.map((weight) => Math.max(weight, least));
  const total = sum(raised);
  return raised.map((weight) => weight / total);
}

class SubproblemWriter {
  readonly #rows: Int32Array[];
  readonly #columns: Int32Array[];
  /** For each node, the columns that rows below it have of it or of its ancestors, each with its number as a state. */
  readonly #states: Map<number, number>[];
  /** The place of each column in its node. */
  readonly #places: Int32Array;
  /** Lists of names by their lengths. Nobody sees them, so all nodes share them. */
  readonly #names: string[][] = [];
  /** Room for the entries of a node's matrix and technology. */
  readonly #entries = [new Triplets(), new Triplets()];

  constructor(
    private readonly program: LinearProgram,
    private readonly nesting: Nesting,
  ) {
    const { parents, rows, columns } = nesting;
    const { starts, indices } = program.matrix;
    this.#rows = listByBlock(rows, parents.length);
    this.#columns = listByBlock(columns, parents.length);
    this.#places = new Int32Array(columns.length);
    for (const own of this.#columns) for (let k = 0; k < own.length; k++) this.#places[own[k]] = k;
    this.#states = parents.map(() => new Map<number, number>());
    for (let row = 0; row < rows.length; row++) {
      for (let k = starts[row]; k < starts[row + 1]; k++) {
        for (let node = rows[row]; node !== columns[indices[k]]; node = parents[node]) {
          const states = this.#states[parents[node]];
          if (states.has(indices[k])) break;
          states.set(indices[k], states.size);
        }
      }
    }
  }

  /** A state that only passes through gets a free column, and an equation that copies it. */
  write(node: number, probability: number): Subproblem {
    const { program, nesting } = this;
    const { starts, indices, values } = program.matrix;
    const [rows, columns] = [this.#rows[node], this.#columns[node]];
    const incoming = node > 0 ? this.#states[nesting.parents[node]] : new Map<number, number>();
    const [matrix, technology] = this.#entries;
    for (const entries of this.#entries) entries.truncate(0);
    for (let i = 0; i < rows.length; i++) {
      for (let k = starts[rows[i]]; k < starts[rows[i] + 1]; k++) {
        if (nesting.columns[indices[k]] === node) matrix.add(i, this.#places[indices[k]], values[k]);
        else technology.add(i, incoming.get(indices[k]) ?? -1, values[k]);
      }
    }
    let [height, width] = [rows.length, columns.length];
    const outgoing = Int32Array.from(this.#states[node].keys(), (column) => {
      const state = incoming.get(column);
      if (state === undefined) return this.#places[column];
      technology.add(height, state, -1);
      matrix.add(height++, width, 1);
      return width++;
    });
    const padded = (own: Float64Array, length: number, value: number): Float64Array => {
      if (own.length === length) return own;
      const all = new Float64Array(length).fill(value);
      all.set(own);
      return all;
    };
    return {
      name: String(node),
      incoming: this.#namesOf(incoming.size),
      program: {
        columnNames: this.#namesOf(width),
        rowNames: this.#namesOf(height),
        cost: padded(pick(program.cost, columns, 1 / probability), width, 0),
        columnLower: padded(pick(program.columnLower, columns), width, -Infinity),
        columnUpper: padded(pick(program.columnUpper, columns), width, Infinity),
        rowLower: padded(pick(program.rowLower, rows), height, 0),
        rowUpper: padded(pick(program.rowUpper, rows), height, 0),
        matrix: matrix.toMatrix(height, width),
      },
      technology: technology.toMatrix(height, incoming.size),
      outgoing,
    };
  }

  #namesOf(length: number): string[] {
    return (this.#names[length] ??= Array.from({ length }, (_, k) => String(k)));
  }
}
