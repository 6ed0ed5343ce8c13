import { InputError, refuse } from '../../base/errors.js';
import type { Factor } from '../../model/problem.js';
import { totalOf } from '../../model/validation/probabilities.js';
import {
  checkArray,
  checkCoefficients,
  checkList,
  checkNames,
  checkObject,
  checkObjective,
  validateFactors,
  validateStage,
} from '../../model/validation/validate.js';
import type { PolicyGraph, Subproblem } from './graph.js';
import { discountOf, nodeProblem, WHOLE_PROBABILITY } from './graph.js';
import { stagesOf } from './topology.js';

/**
 * Throws an `InputError` unless `graph` keeps the contract of its type. It takes time in proportion to the data. Crossed
 * bounds pass: they make a model infeasible, not malformed.
 */
export function validateGraph(graph: PolicyGraph): void {
  checkObject(graph, 'The graph');
  if ('build' in graph || 'then' in graph) {
    refuse('This is not yet a graph. Pass "await model.build()" or "await readGraph(path)".');
  }
  if ('second' in graph) refuse('This is a two-stage problem. Solve it with the entry point "lshaped".');
  checkObjective(graph);
  for (const key of ['subproblems', 'nodes', 'futures'] as const) checkList(graph[key], key);
  graph.subproblems.forEach(checkSubproblem);
  checkNodes(graph);
  checkFutures(graph);
  checkStates(graph);
  checkPaths(graph);
}

function checkIndex(index: number, least: number, count: number, subject: string): void {
  if (Number.isInteger(index) && index >= least && index < count) return;
  refuse(`${subject} is ${index}. It must be from ${least} to ${count - 1}.`);
}

function checkSubproblem(subproblem: Subproblem, index: number): void {
  const path = `subproblems[${index}]`;
  checkObject(subproblem, path);
  const { name, incoming, program, technology, outgoing, auxiliary } = subproblem;
  if (typeof name !== 'string') refuse(`${path} needs a name.`);
  checkNames(incoming, `${path}.incoming`);
  validateStage(program, `${path}.program`);
  if (program.quadratic) refuse(`${name} has a quadratic cost, which needs a problem of two stages.`);
  checkCoefficients(technology, `${path}.technology`, program.rowNames, incoming);
  checkArray(outgoing, Int32Array, (outgoing as Int32Array | undefined)?.length ?? 0, `${path}.outgoing`);
  for (const column of outgoing) checkIndex(column, 0, program.cost.length, `A column of ${path}.outgoing`);
  if (new Set(outgoing).size < outgoing.length) refuse(`${path}.outgoing lists a column twice.`);
  if (auxiliary === undefined) return;
  checkIndex(auxiliary.columns, 0, program.cost.length + 1, `${path}.auxiliary.columns`);
  checkIndex(auxiliary.rows, 0, program.rowNames.length + 1, `${path}.auxiliary.rows`);
}

function checkNodes(graph: PolicyGraph): void {
  // The nodes of a tree mostly share their targets, which are checked once for each subproblem.
  const checked = graph.subproblems.map(() => new Set<Factor['targets']>());
  graph.nodes.forEach((node, index) => {
    checkObject(node, `nodes[${index}]`);
    checkIndex(node.subproblem, 0, graph.subproblems.length, `The subproblem of node ${node.name}`);
    checkIndex(node.future, -1, graph.futures.length, `The future of node ${node.name}`);
    try {
      validateFactors(nodeProblem(graph, node), { checked: checked[node.subproblem] });
    } catch (error) {
      throw error instanceof InputError ? new InputError(`In node ${node.name}: ${error.message}`) : error;
    }
  });
  checkNames(
    graph.nodes.map(({ name }) => name),
    'The list of nodes',
  );
}

function checkFutures({ root, nodes, futures }: PolicyGraph): void {
  checkIndex(root, 0, futures.length, 'The root');
  const owners = new Array<string | undefined>(futures.length);
  for (const { name, future } of nodes) if (future >= 0) owners[future] ??= `node ${name}`;
  owners[root] = 'the root';
  const lastIn = new Int32Array(nodes.length).fill(-1);
  futures.forEach((future, index) => {
    const owner = owners[index] ?? refuse(`futures[${index}] belongs to no node.`);
    checkObject(future, `The future of ${owner}`);
    const count = (future.nodes as Int32Array | undefined)?.length ?? 0;
    checkArray(future.nodes, Int32Array, count, `The nodes after ${owner}`);
    checkArray(future.probabilities, Float64Array, count, `The probabilities after ${owner}`);
    if (count === 0) refuse(`The future of ${owner} is empty. Where paths end, the future is -1.`);
    future.nodes.forEach((node, k) => {
      if (node < 0 || node >= nodes.length) checkIndex(node, 0, nodes.length, `A node after ${owner}`);
      if (lastIn[node] === index) refuse(`There are two edges from ${owner} to node ${nodes[node].name}.`);
      lastIn[node] = index;
      const probability = future.probabilities[k];
      if (probability >= 0) return;
      refuse(`The edge from ${owner} to node ${nodes[node].name} has the probability ${probability}.`);
    });
    const total = totalOf(future.probabilities);
    if (total <= 1 + WHOLE_PROBABILITY) return;
    refuse(`The probabilities after ${owner} sum to ${total}, which is more than 1.`);
  });
}

/** What leaves a node must be what enters the next. */
function checkStates({ initial, root, subproblems, nodes, futures }: PolicyGraph): void {
  const incomingOf = (node: number): readonly string[] => subproblems[nodes[node].subproblem].incoming;
  for (const { nodes: next } of futures) {
    const names = incomingOf(next[0]);
    for (const node of next) {
      const other = incomingOf(node);
      if (other === names || (other.length === names.length && other.every((name, k) => name === names[k]))) continue;
      refuse(`Nodes ${nodes[next[0]].name} and ${nodes[node].name} follow one node, but take different states.`);
    }
  }
  const names = incomingOf(futures[root].nodes[0]);
  checkArray(initial, Float64Array, names.length, 'The initial state');
  const bad = initial.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) refuse(`The initial value of ${names[bad]} is ${initial[bad]}. It must be a finite number.`);
  for (const { name, subproblem, future } of nodes) {
    if (future < 0) continue;
    const [next, leaving] = [futures[future].nodes[0], subproblems[subproblem].outgoing.length];
    if (incomingOf(next).length === leaving) continue;
    refuse(`${leaving} states leave node ${name}, but ${incomingOf(next).length} enter node ${nodes[next].name}.`);
  }
}

/** Every node is reached, and every path ends with probability 1, without which the cost would be an endless sum. */
function checkPaths(graph: PolicyGraph): void {
  const { nodes, futures } = graph;
  stagesOf(graph).forEach((stage, node) => {
    const { name, stage: given } = nodes[node];
    if (stage < 0) refuse(`No path from the root reaches node ${name}.`);
    if (stage !== given) refuse(`Node ${name} is in stage ${stage}, counted from 0, and not in stage ${given}.`);
  });
  const [before, owners] = [nodes.map((): number[] => []), futures.map((): number[] => [])];
  futures.forEach((future, index) => {
    future.nodes.forEach((node, k) => {
      if (future.probabilities[k] > 0) before[node].push(index);
    });
  });
  const ending = new Set<number>();
  nodes.forEach(({ future }, node) => {
    if (future < 0) ending.add(node);
    else owners[future].push(node);
  });
  const release = (future: number): void => {
    for (const node of owners[future].splice(0)) ending.add(node);
  };
  futures.forEach((future, index) => {
    if (discountOf(future) < 1) release(index);
  });
  for (const node of ending) before[node].forEach(release);
  if (ending.size === nodes.length) return;
  const { name } = nodes[nodes.findIndex((_, node) => !ending.has(node))];
  refuse(`The paths from node ${name} never end. A cycle needs a discount: an edge with a probability below 1.`);
}
