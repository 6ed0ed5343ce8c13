import { InputError } from '../../base/errors.js';
import { signOf } from '../../model/derived/transform.js';
import type { LinearProgram } from '../../model/linear-program.js';
import { moneyUnit, typicalPrice } from '../../model/money.js';
import type { Target } from '../../model/problem.js';
import { ScenarioSpace, withTargetEntries } from '../../model/scenarios.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { concatenate, findEntry } from '../../sparse/matrix.js';
import type { PolicyGraph, PolicyNode, Subproblem } from '../model/graph.js';
import { countOutcomes, nodeProblem } from '../model/graph.js';

/** Every outcome of a node is solved for each of its cuts, and its numbers are listed in full. */
const [MOST_OUTCOMES, MOST_CELLS] = [1e6, 1e8];

/** The numbers of a node in one outcome. */
export interface NodeData {
  readonly program: LinearProgram;
  readonly technology: SparseMatrix;
}

/**
 * A subproblem as a minimisation with no integer columns, whose matrices store an entry wherever a node has a random one.
 * Its arrays are parts of `numbers`: the costs, the lower bounds of the columns and rows, their upper bounds, and the entries
 * of the matrix and of the technology. An index into that is called a place.
 */
export interface Template extends NodeData {
  readonly numbers: Float64Array;
  readonly outgoing: Int32Array;
}

/** A node whose noise is one table. Its outcomes are numbered like the scenarios of `nodeProblem`. */
export interface NodeTable {
  readonly template: Template;
  readonly future: number;
  readonly probabilities: Float64Array;
  readonly places: Int32Array;
  /** For each outcome in turn, the number at each place. */
  readonly values: Float64Array;
}

/** A graph as its solvers take it. */
export interface Layout {
  readonly graph: PolicyGraph;
  readonly nodes: readonly NodeTable[];
  /** A cost here, times this, is one in the graph's own sense and money. It is a power of two or the negative of one. */
  readonly unit: number;
}

export function layOut(graph: PolicyGraph): Layout {
  const owners = graph.subproblems.map((): PolicyNode[] => []);
  for (const node of graph.nodes) owners[node.subproblem].push(node);
  let price = 0;
  // Most graphs show an ordinary price at once, and the rest need not be looked at.
  for (const nodes of owners)
    if (nodes.length > 0 && (price === 0 || moneyUnit(price) < 1))
      price = Math.max(price, typicalPrice(nodeProblem(graph, nodes[0])));
  const unit = signOf(graph.sense) * moneyUnit(price);
  const templates = graph.subproblems.map((subproblem, k) => templateOf(subproblem, owners[k], unit));
  return { graph, unit, nodes: graph.nodes.map((node) => tabulate(graph, node, templates[node.subproblem], unit)) };
}

/** The numbers of a node in one outcome, as a copy. */
export function dataOf({ template, places, values }: NodeTable, outcome: number): NodeData {
  const numbers = template.numbers.slice();
  for (let k = 0; k < places.length; k++) numbers[places[k]] = values[outcome * places.length + k];
  return viewsOf(numbers, template.program.matrix, template.technology);
}

function templateOf({ program, technology, outgoing }: Subproblem, nodes: PolicyNode[], unit: number): Template {
  // The nodes of a tree mostly share their lists of targets.
  const factors = [...new Map(nodes.flatMap((node) => node.factors).map((each) => [each.targets, each])).values()];
  const matrix = withTargetEntries(program.matrix, factors, 'recourse');
  const entering = withTargetEntries(technology, factors, 'technology');
  const { cost, columnLower, rowLower, columnUpper, rowUpper } = program;
  const numbers = concatenate(cost, columnLower, rowLower, columnUpper, rowUpper, matrix.values, entering.values);
  for (let j = 0; unit !== 1 && j < cost.length; j++) numbers[j] = numbers[j] / unit + 0;
  return { ...viewsOf(numbers, matrix, entering), numbers, outgoing };
}

function viewsOf(numbers: Float64Array, matrix: SparseMatrix, technology: SparseMatrix): NodeData {
  const { rows, columns } = matrix;
  let used = 0;
  const next = (length: number): Float64Array => numbers.subarray(used, (used += length));
  const [cost, columnLower, rowLower, columnUpper, rowUpper] = [columns, columns, rows, columns, rows].map(next);
  const values = next(matrix.values.length);
  return {
    program: { cost, columnLower, columnUpper, rowLower, rowUpper, matrix: { ...matrix, values } },
    technology: { ...technology, values: next(technology.values.length) },
  };
}

/** The places that a target stands for. The right-hand side of an equation has two. */
function placesOf({ program, technology }: Template, { kind, row, column }: Target): number[] {
  const { rows, columns, values } = program.matrix;
  const [lower, upper, entries] = [columns, 2 * columns + rows, 3 * columns + 2 * rows];
  switch (kind) {
    case 'cost':
      return [column];
    case 'columnLower':
      return [lower + column];
    case 'columnUpper':
      return [upper + column];
    case 'rowLower':
      return [lower + columns + row];
    case 'rowUpper':
      return [upper + columns + row];
    case 'rhs':
      if (program.rowLower[row] === -Infinity) return program.rowUpper[row] < Infinity ? [upper + columns + row] : [];
      return program.rowUpper[row] < Infinity
        ? [lower + columns + row, upper + columns + row]
        : [lower + columns + row];
    case 'recourse':
      return [entries + findEntry(program.matrix, row, column)];
    case 'technology':
      return [entries + values.length + findEntry(technology, row, column)];
  }
}

/** The places of a list of targets. Those of each run from its start to the next one's. */
interface Placing {
  readonly places: Int32Array;
  readonly starts: Int32Array;
}

const placings = new WeakMap<Template, WeakMap<readonly Target[], Placing>>();

function placingOf(template: Template, targets: readonly Target[]): Placing {
  let known = placings.get(template);
  if (!known) placings.set(template, (known = new WeakMap<readonly Target[], Placing>()));
  let placing = known.get(targets);
  if (placing) return placing;
  const [places, starts] = [[] as number[], [0]];
  for (const target of targets) starts.push(places.push(...placesOf(template, target)));
  known.set(targets, (placing = { places: new Int32Array(places), starts: new Int32Array(starts) }));
  return placing;
}

/** The table of a node, whose random entries the template must store. */
export function tabulate(graph: PolicyGraph, node: PolicyNode, template: Template, unit: number): NodeTable {
  const count = countOutcomes(node);
  if (
    count > MOST_OUTCOMES ||
    count * node.factors.reduce((sum, { targets }) => sum + targets.length, 0) > MOST_CELLS
  ) {
    const fault =
      count === Infinity ? 'no finite list of outcomes' : `${count.toPrecision(3)} outcomes, which is too many`;
    throw new InputError(`The noise of node ${node.name} has ${fault}. Draw some with --sample N (option sample).`);
  }
  const space = new ScenarioSpace(nodeProblem(graph, node));
  const own = space.factors.map(({ targets }) => placingOf(template, targets));
  const places = own.length === 1 ? own[0].places : Int32Array.from(own.flatMap((placing) => [...placing.places]));
  const [probabilities, values] = [new Float64Array(count), new Float64Array(count * places.length)];
  for (let outcome = 0, first = 0; outcome < count; outcome++) {
    probabilities[outcome] = space.probability(outcome);
    for (let f = 0; f < own.length; first += own[f++].places.length)
      writeOutcome(values, first, own[f], template, space.factors[f].outcomes, space.outcome(outcome, f), unit);
  }
  return { template, future: node.future, probabilities, places, values };
}

/** Writes the number at each of a factor's places in one of its outcomes, from `first` on. */
function writeOutcome(
  values: Float64Array,
  first: number,
  { places, starts }: Placing,
  { numbers, program: { cost } }: Template,
  outcomes: SparseMatrix,
  outcome: number,
  unit: number,
): void {
  for (let k = 0; k < places.length; k++) values[first + k] = numbers[places[k]];
  for (let entry = outcomes.starts[outcome]; entry < outcomes.starts[outcome + 1]; entry++) {
    const target = outcomes.indices[entry];
    for (let k = starts[target]; k < starts[target + 1]; k++)
      values[first + k] = outcomes.values[entry] / (places[k] < cost.length ? unit : 1);
  }
}

/** A node and one of its outcomes, for a message. */
export function describeNode({ graph }: Pick<Layout, 'graph'>, node: number, outcome: number): string {
  const { name, stage } = graph.nodes[node];
  const noise = countOutcomes(graph.nodes[node]) > 1 ? `, outcome ${outcomeName(graph, node, outcome)}` : '';
  return `stage ${stage} (node ${name}${noise})`;
}

export function outcomeName(graph: PolicyGraph, node: number, outcome: number): string {
  return new ScenarioSpace(nodeProblem(graph, graph.nodes[node])).name(outcome);
}
