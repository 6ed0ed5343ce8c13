import { InputError } from '../../base/errors.js';
import { uniqueNamer } from '../../base/unique.js';
import type { Formulas, ParameterTable } from '../../model/parameters.js';
import { formulasOf } from '../../model/parameters.js';
import type { PolicyGraph, PolicyNode } from '../../multistage/model/graph.js';
import { countOutcomes, discountOf, nodeProblem } from '../../multistage/model/graph.js';
import { plainFormulas, tableOfOutcomes } from '../../multistage/model/observation.js';
import { validateGraph } from '../../multistage/model/validate.js';
import { checkForecast } from '../files/size.js';
import type { Variant } from './write-subproblem.js';
import { areQuadratic, SubproblemWriter } from './write-subproblem.js';

/** Fewer bytes than a realization takes, and than each of its values does. */
const [REALIZATION_BYTES, VALUE_BYTES] = [30, 6];

/** The text of a policy graph in StochOptFormat 1.0, which SDDP.jl reads too. Its noise must have finite lists of outcomes. */
export function graphToJson(graph: PolicyGraph): string {
  return [...sofPieces(graph, [])].join('');
}

/** That text in pieces, with a line for each node and subproblem. What had to change on the way is added to `warnings`. */
export function sofPieces(graph: PolicyGraph, warnings: string[]): Generator<string> {
  validateGraph(graph);
  const continuous = graph.nodes.find((node) => countOutcomes(node) === Infinity);
  if (continuous) {
    const cause = `StochOptFormat lists outcomes, and node ${continuous.name} has no finite list of them.`;
    throw new InputError(`${cause} Draw some with --sample N (option sample).`);
  }
  const bytesOf = (node: PolicyNode): number =>
    countOutcomes(node) *
    node.factors.reduce((sum, { targets }) => sum + VALUE_BYTES * Math.sign(targets.length), REALIZATION_BYTES);
  checkForecast(
    graph.nodes.reduce((sum, node) => sum + bytesOf(node), 0),
    'the model in StochOptFormat',
  );
  return new GraphWriter(graph, warnings).pieces();
}

/** The format has one list of states. Where those of the stages differ, they are known by their places. */
function statesOf({ subproblems }: PolicyGraph): readonly string[] {
  const count = subproblems.reduce(
    (most, { incoming, outgoing }) => Math.max(most, incoming.length, outgoing.length),
    0,
  );
  const names = subproblems.find(({ incoming }) => incoming.length === count)?.incoming;
  const agree = names && subproblems.every(({ incoming }) => incoming.every((name, k) => name === names[k]));
  return agree ? names : Array.from({ length: count }, (_, k) => `state${k + 1}`);
}

/** A subproblem as its nodes refer to it. */
interface Entry extends Pick<SubproblemWriter, 'randomNames'> {
  readonly name: string;
}

class GraphWriter {
  readonly #states: readonly string[];
  readonly #variants = new Map<string, Entry>();
  /** The name of each distinct subproblem, by its text. */
  readonly #texts = new Map<string, string>();
  /** Tells formulas apart by their content, which is worked out once for each. */
  readonly #keys = new WeakMap<Formulas, string>();
  readonly #uniqueName = uniqueNamer();
  readonly #firstNodes: ReadonlySet<number>;
  #hasRenamed = false;

  constructor(
    private readonly graph: PolicyGraph,
    private readonly warnings: string[],
  ) {
    const { futures, nodes, root, constant } = graph;
    this.#states = statesOf(graph);
    this.#firstNodes = new Set(constant === 0 ? [] : futures[root].nodes);
    const returns = ({ future }: PolicyNode): boolean =>
      future >= 0 && futures[future].nodes.some((n) => this.#firstNodes.has(n));
    if (constant !== 0 && (nodes.some(returns) || discountOf(futures[root]) < 1))
      throw new InputError(
        'StochOptFormat holds a constant of the objective only in a first stage that is visited just once.',
      );
  }

  *pieces(): Generator<string> {
    const { name, initial, root, nodes } = this.graph;
    const start = Object.fromEntries(this.#states.map((state, k) => [state, initial.at(k) ?? 0]));
    yield `{\n"version":{"major":1,"minor":0},\n"name":${JSON.stringify(name)},\n`;
    yield `"root":${JSON.stringify({ state_variables: start, successors: this.#successors(root) })},\n"nodes":{`;
    const entry = (position: number, key: string, text: string): string =>
      `${position > 0 ? ',' : ''}\n${JSON.stringify(key)}:${text}`;
    for (const [index, node] of nodes.entries()) yield entry(index, node.name, JSON.stringify(this.#node(node, index)));
    yield '\n},\n"subproblems":{';
    for (const [index, [text, key]] of [...this.#texts].entries()) yield entry(index, key, text);
    yield '\n}\n}\n';
  }

  #successors(future: number): object | undefined {
    if (future < 0) return undefined;
    const { nodes, probabilities } = this.graph.futures[future];
    return Object.fromEntries(
      Array.from(nodes, (node, k) => [this.graph.nodes[node].name, Math.min(1, probabilities[k])]),
    );
  }

  #node(node: PolicyNode, index: number): object {
    const { formulas, table } = this.#noise(node);
    const constant = this.#firstNodes.has(index) ? this.graph.constant : 0;
    if (!this.#keys.has(formulas)) this.#keys.set(formulas, JSON.stringify(formulas));
    const key = `${node.subproblem} ${constant} ${this.#keys.get(formulas) ?? ''}`;
    const subproblem = this.graph.subproblems[node.subproblem];
    const variant = this.#variants.get(key) ?? this.#add({ subproblem, formulas, constant });
    this.#variants.set(key, variant);
    const names = table.parameters.map((parameter) => variant.randomNames.get(parameter) ?? '');
    const realizations = Array.from(table.probabilities, (probability, outcome) => ({
      probability: Math.min(1, probability),
      support: Object.fromEntries(names.map((name, p) => [name, table.values[outcome * names.length + p]])),
    }));
    return {
      subproblem: variant.name,
      ...((names.length > 0 || realizations.length > 1) && { realizations }),
      successors: this.#successors(node.future),
    };
  }

  #add(variant: Variant): Entry {
    const writer = new SubproblemWriter(variant, this.#states);
    const text = JSON.stringify(writer.write(this.graph.sense));
    const name = this.#texts.get(text) ?? this.#uniqueName(variant.subproblem.name);
    this.#texts.set(text, name);
    return { name, randomNames: writer.randomNames };
  }

  /** The model's own parameters become the random variables where they can, and otherwise each random number does. */
  #noise(node: PolicyNode): { formulas: Formulas; table: ParameterTable } {
    const problem = nodeProblem(this.graph, node);
    const own = formulasOf(problem);
    const named = own && areQuadratic(own, problem.second) ? tableOfOutcomes(problem, own) : undefined;
    if (own && named) return { formulas: own, table: named };
    if (own && !this.#hasRenamed) {
      const change = 'Its random variables are the numbers that follow from them, such as RHS:row.';
      this.warnings.push(`The file cannot hold the parameters of node ${node.name} as they are used. ${change}`);
      this.#hasRenamed = true;
    }
    const formulas = plainFormulas(problem);
    const table = tableOfOutcomes(problem, formulas);
    if (table?.values.every(Number.isFinite)) return { formulas, table };
    throw new InputError(
      `A limit or bound of node ${node.name} is infinite in some outcomes, which StochOptFormat cannot hold.`,
    );
  }
}
