import type { SparseMatrix } from '../../sparse/matrix.js';
import { emptyMatrix } from '../../sparse/matrix.js';
import type { Sense, Stage } from '../../model/linear-program.js';
import type { Formulas } from '../../model/parameters.js';
import type { Factor, Problem, Sample, Units } from '../../model/problem.js';
import { totalOf } from '../../model/validation/probabilities.js';

/**
 * The program of a node, which many nodes may share. Given the incoming state `x`, it optimises `program.cost'y` and the
 * cost to go, subject to `rowLower <= technology x + program.matrix y <= rowUpper` and the bounds on `y`.
 */
export interface Subproblem {
  readonly name: string;
  /** The names of the states that enter. Their number may differ from stage to stage. */
  readonly incoming: readonly string[];
  /** Its cost is linear, and in the sense of the graph. */
  readonly program: Stage;
  /** A row for each row of `program`, a column for each incoming state. */
  readonly technology: SparseMatrix;
  /** The distinct columns of `program` that leave as states, in the order of the next nodes' `incoming`. */
  readonly outgoing: Int32Array;
  /**
   * How many of the last columns and rows only serve this form, such as a copy that carries a state through a stage.
   * Results leave them out.
   */
  readonly auxiliary?: { readonly columns: number; readonly rows: number };
  /** What its objective and its columns count. */
  readonly units?: Omit<Units, 'rows'>;
}

/** A place where a decision is made: the state enters, the noise is seen, and the subproblem is solved. */
export interface PolicyNode {
  readonly name: string;
  /** Counted from 0: the fewest nodes that come before this one on a path. */
  readonly stage: number;
  /** An index into the graph's `subproblems`. */
  readonly subproblem: number;
  /**
   * The noise, which is independent of the path so far. A `technology` target's column is an incoming state. A node of a
   * scenario tree holds its own numbers as a factor with one outcome.
   */
  readonly factors: readonly Factor[];
  /** An index into the graph's `futures`, or -1 where every path ends. Nodes with one index have one cost to go. */
  readonly future: number;
  /**
   * How the random numbers follow from named parameters, by which an observation or a history is given.
   * @internal
   */
  readonly formulas?: Formulas;
}

/**
 * The edges that leave a node. The probabilities are conditional on being there, and may be 0: such a node must still be
 * feasible. They sum to at most 1, and their sum is the discount on all that follows.
 */
export interface Future {
  /** Distinct indices into the graph's `nodes`. There is at least one. */
  readonly nodes: Int32Array;
  readonly probabilities: Float64Array;
}

/**
 * A stochastic program with any number of stages, after Dowson's "The policy graph decomposition of multistage stochastic
 * programming problems". A line of stages, a Markov chain, a scenario tree and a discounted cycle are all such graphs.
 */
export interface PolicyGraph {
  readonly name: string;
  readonly sense: Sense;
  /** Added to the objective once. */
  readonly constant: number;
  /** The state that enters the first nodes. */
  readonly initial: Float64Array;
  /** The index in `futures` of the edges to the first nodes. */
  readonly root: number;
  readonly subproblems: readonly Subproblem[];
  /** Each can be reached from the root. */
  readonly nodes: readonly PolicyNode[];
  readonly futures: readonly Future[];
  /** Present when the noise is a sample of another graph's. */
  readonly sample?: Sample;
  /** What its reader accepted but the user should hear of. Results repeat them. */
  readonly warnings?: readonly string[];
}

const incomingStages = new WeakMap<Subproblem, Stage>();

/**
 * A node as a two-stage problem, whose first stage is the incoming state: free columns with no cost and no rows. Its
 * scenarios are the node's outcomes. It shares the graph's arrays, and has no cost to go.
 */
export function nodeProblem(
  { sense, subproblems }: Pick<PolicyGraph, 'sense' | 'subproblems'>,
  node: PolicyNode,
): Problem {
  const subproblem = subproblems[node.subproblem];
  const { incoming, program, technology } = subproblem;
  let first = incomingStages.get(subproblem);
  if (!first) incomingStages.set(subproblem, (first = freeColumns(incoming)));
  const { name, factors, formulas } = node;
  return { name, sense, constant: 0, first, second: program, technology, factors, ...(formulas && { formulas }) };
}

function freeColumns(columnNames: readonly string[]): Stage {
  const filled = (value: number): Float64Array => new Float64Array(columnNames.length).fill(value);
  return {
    columnNames,
    rowNames: [],
    cost: filled(0),
    columnLower: filled(-Infinity),
    columnUpper: filled(Infinity),
    rowLower: new Float64Array(0),
    rowUpper: new Float64Array(0),
    matrix: emptyMatrix(0, columnNames.length),
  };
}

/** The number of a node's outcomes, which is `Infinity` when its noise can only be sampled. */
export function countOutcomes({ factors }: PolicyNode): number {
  return factors.reduce((count, f) => count * (f.kind === 'discrete' ? f.probabilities.length : Infinity), 1);
}

/** Probabilities that sum to within this of 1 are whole but for rounding, and discount nothing. */
export const WHOLE_PROBABILITY = 1e-9;

/** The sum of a future's probabilities, which is exactly 1 where it discounts nothing. */
export function discountOf({ probabilities }: Future): number {
  const total = totalOf(probabilities);
  return total >= 1 - WHOLE_PROBABILITY ? 1 : total;
}

/** Tells a graph from a two-stage problem. */
export function isPolicyGraph(model: object): model is PolicyGraph {
  return 'futures' in model;
}
