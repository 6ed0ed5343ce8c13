import { InputError } from '../../base/errors.js';
import { listNames } from '../../base/messages.js';
import type { LpBackend } from '../../lp/backend.js';
import { sweepsNodes } from '../../lp/backends/native/node-types.js';
import { hasIntegers } from '../../model/linear-program.js';
import type { Factor } from '../../model/problem.js';
import type { Choice } from '../../solve/strategy/strategy.js';
import type { PolicyGraph } from '../model/graph.js';
import { countOutcomes } from '../model/graph.js';
import type { TreeSize } from '../model/topology.js';
import { sizeOfTree, topologicalOrder } from '../model/topology.js';
import { isDense, MOST_DENSE_LINES } from '../nodes/native-solver.js';
import type { MultistageSettings } from '../options.js';
import { hasTinyNodes } from './handover.js';

/** Beyond this many nodes, `auto` samples paths. A pass through so large a tree takes some seconds. */
const LARGEST_AUTOMATIC_TREE = 2e6;
/** Beyond this many, a pass would take gigabytes. */
const LARGEST_TREE = 2e7;
/** `sddp` also goes through a tree of up to so many nodes, and so proves its answer. */
const LARGEST_PROVED_TREE = 2e5;
/** The most rows, columns and entries of an equivalent that is solved without being asked for. */
const LARGEST_EQUIVALENT = 4e6;
/** Cuts take many passes to describe a function of more states than this for each scenario. */
const STATES_PER_SCENARIO = 20;
/** A pass takes about a pivot for each row of each node. With this many, a few passes cost more than the equivalent. */
const MANY_ROWS = 300;
/** Each theta is one more row of a node. A future has one for each branch up to this number. */
const MOST_GROUPS = 16;

/** A node that lends its duals keeps a hundred or more, each with a bound for each outcome. These limit a node and a graph. */
const [MOST_LENT_OUTCOMES, MOST_LENT_IN_ALL] = [1e4, 5e5];
/** With random costs or a random matrix it keeps several for each outcome, so a cut takes time in the square of these. */
const MOST_PRICED_OUTCOMES = 200;

/** Every choice that a solve makes before it begins. */
export interface MultistageChoices {
  readonly method: 'lshaped' | 'sddp' | 'extensive';
  /** Whether the nested method gives way to the equivalent when it stalls, or looks like taking more work. */
  readonly handover: boolean;
  /** The most thetas of one future. */
  readonly groups: number;
  /** Whether small nodes go to the addon's dense method. */
  readonly denseNodes: boolean;
  /** Whether `sddp` solves only a few branches at a state, and bounds the rest by the duals of other solves. */
  readonly lends: boolean;
  /** The sampled paths of an iteration of `sddp`. */
  readonly pathsAtOnce: number;
  /** Whether `sddp` also makes passes through the whole tree. */
  readonly proves: boolean;
  /** The cuts of a future from which `sddp` forgets those that are the highest at none of its visited states. */
  readonly selectsFrom: number;
}

/** The choices, and the reason for each that bears on the graph. */
export interface MultistageStrategy extends MultistageChoices {
  readonly tree: TreeSize;
  readonly shown: Record<string, { value: MultistageChoices[keyof MultistageChoices]; reason: string }>;
}

/** Chooses by sizes alone. Tests and benchmarks may force any choice. Throws an `InputError` if no method will do. */
export function chooseStrategy(
  graph: PolicyGraph,
  settings: MultistageSettings,
  backend: LpBackend,
  forced: Partial<MultistageChoices> = {},
): MultistageStrategy {
  const tree = sizeOfTree(graph);
  const shown: MultistageStrategy['shown'] = {};
  function choose<Name extends keyof MultistageChoices>(
    name: Name,
    [preferred, reason]: Choice<MultistageChoices[Name]>,
  ) {
    const value = (forced as Partial<Pick<MultistageChoices, Name>>)[name] ?? preferred;
    if (reason) shown[name] = { value, reason: name in forced ? 'It was forced.' : reason };
    return value;
  }
  const method = choose('method', chooseMethod(graph, settings, tree, backend));
  const [nested, sampled, small] = [method === 'lshaped', method === 'sddp', tree.nodes <= LARGEST_PROVED_TREE];
  const mayHandOver =
    settings.method === 'auto' && settings.maxIterations === Infinity && tree.entries <= LARGEST_EQUIVALENT;
  const dense = method !== 'extensive' && sweepsNodes(backend);
  const lends = choose('lends', sampled && dense && !small ? chooseLending(graph) : [false]);
  return {
    tree,
    shown,
    method,
    handover: choose('handover', nested && mayHandOver ? [true, 'The equivalent would fit in memory.'] : [false]),
    groups: choose('groups', nested && !settings.risk ? [MOST_GROUPS, 'A cut for each branch saves passes.'] : [1]),
    denseNodes: choose(
      'denseNodes',
      dense ? [true, `It serves nodes of up to ${MOST_DENSE_LINES} rows and as many states.`] : [false],
    ),
    lends,
    pathsAtOnce: choose(
      'pathsAtOnce',
      lends
        ? [4, 'They share their duals.']
        : sampled
          ? [2, 'Two need no more cuts than one, and half the calls.']
          : [1],
    ),
    proves: choose('proves', sampled && small ? [true, `The tree has only ${tree.nodes} nodes.`] : [false]),
    selectsFrom: choose('selectsFrom', sampled && !small ? [1000, 'Fewer cuts are quick to search.'] : [Infinity]),
  };
}

function chooseLending({ subproblems, nodes }: PolicyGraph): Choice<boolean> {
  if (!subproblems.every(isDense)) return [false, `A node has over ${MOST_DENSE_LINES} rows or states.`];
  const outcomes = nodes.map(countOutcomes);
  if (
    outcomes.some((count) => count > MOST_LENT_OUTCOMES) ||
    outcomes.reduce((sum, count) => sum + count, 0) > MOST_LENT_IN_ALL
  )
    return [false, 'A bound from each dual for each outcome would take too much memory.'];
  const isPriced = ({ targets }: Factor): boolean => targets.some(({ kind }) => kind === 'cost' || kind === 'recourse');
  if (nodes.some(({ factors }, node) => outcomes[node] > MOST_PRICED_OUTCOMES && factors.some(isPriced)))
    return [false, 'Too many outcomes have prices of their own, and so need duals of their own.'];
  return [true, 'A cut from known duals costs less than one solve.'];
}

/** For each future, the number of groups of its branches. */
export function groupsOf({ futures, nodes }: PolicyGraph, most: number): Int32Array {
  return Int32Array.from(futures, (future) =>
    Math.min(
      most,
      future.nodes.reduce((count, node) => count + countOutcomes(nodes[node]), 0),
    ),
  );
}

/** The graph's first node, if every path begins with that one decision. */
export function soleFirstNode({ futures, nodes, root }: PolicyGraph): number | undefined {
  const [node, ...others] = futures[root].nodes;
  return others.length === 0 && countOutcomes(nodes[node]) === 1 ? node : undefined;
}

function chooseMethod(
  graph: PolicyGraph,
  settings: MultistageSettings,
  tree: TreeSize,
  backend: LpBackend,
): Choice<MultistageChoices['method']> {
  const { method, solution, maxIterations } = settings;
  if (method === 'extensive') return [method, 'The option method asks for it.'];
  const size = topologicalOrder(graph) ? `The tree has ${describeCount(tree.nodes)} nodes` : 'The graph has a cycle';
  const fits = tree.entries <= LARGEST_EQUIVALENT;
  const samples = method === 'sddp' || (method === 'auto' && tree.nodes > LARGEST_AUTOMATIC_TREE);
  const integers = describeIntegers(graph, samples ? undefined : soleFirstNode(graph));
  if (integers && method === 'auto' && fits) return ['extensive', `${integers}.`];
  if (integers) {
    const advice = fits ? 'Use --method extensive, or' : `${size}, so the deterministic equivalent is too large. Use`;
    throw new InputError(
      `${integers}, which the method ${samples ? 'sddp' : 'lshaped'} cannot keep. ${advice} --relax to treat them as continuous.`,
    );
  }
  if (method === 'lshaped' && tree.nodes > LARGEST_TREE)
    throw new InputError(`${size}, so the method lshaped cannot go through it. Use --method sddp.`);
  if (solution && tree.nodes > (samples ? LARGEST_PROVED_TREE : LARGEST_AUTOMATIC_TREE))
    throw new InputError(
      `${size}, so the solution at each cannot be listed. Train a policy (--policy FILE), and simulate it.`,
    );
  if (method !== 'auto') return [method, 'The options ask for it.'];
  if (samples) return ['sddp', `${size}.`];
  const states = graph.subproblems.reduce((most, { outgoing }) => Math.max(most, outgoing.length), 0);
  if (!fits || maxIterations < Infinity) return ['lshaped', `${size}.`];
  if (states > STATES_PER_SCENARIO * tree.scenarios)
    return ['extensive', `${tree.scenarios} scenarios give too few cuts for ${states} states.`];
  const rows =
    graph.nodes.reduce((sum, { subproblem }) => sum + graph.subproblems[subproblem].program.matrix.rows, 0) /
    graph.nodes.length;
  if (rows >= MANY_ROWS) return ['extensive', `A node has ${Math.round(rows)} rows on average.`];
  if (!sweepsNodes(backend) && hasTinyNodes(tree))
    return ['extensive', `The nodes are too small to repay a call of ${backend.name} for each.`];
  return ['lshaped', `${size}.`];
}

function describeCount(count: number): string {
  return count < 1e9 ? String(count) : count < Infinity ? count.toPrecision(3) : 'over 1e308';
}

/** Names the integer columns of the first node that has any, other than the one that a search tree serves. */
function describeIntegers(graph: PolicyGraph, served: number | undefined): string | undefined {
  const integer = graph.subproblems.map(({ program }) => hasIntegers(program));
  const node = graph.nodes.find(({ subproblem }, index) => integer[subproblem] && index !== served);
  if (!node) return undefined;
  const { program } = graph.subproblems[node.subproblem];
  const names = program.columnNames.filter((_, j) => program.integer?.[j]);
  return `Stage ${node.stage} has the integer columns ${listNames(names)}`;
}
