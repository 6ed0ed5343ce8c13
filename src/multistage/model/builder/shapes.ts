/* The shapes that a graph can be given, as outlines that say which stage follows which. */
import { refuse } from '../../../base/errors.js';
import type { MatrixInput, VectorInput } from '../../../model/builder/arrays.js';
import { toMatrix, toVector } from '../../../model/builder/arrays.js';
import { checkKeys, checkObject, finite, isList } from '../../../model/builder/checks.js';
import { show } from '../../../model/builder/expression.js';
import { Grid } from '../../../model/builder/grid.js';
import type { Key } from '../../../model/builder/grid.js';
import type { ScenarioRow } from '../../../model/builder/tables.js';
import { rescaleProbabilities } from '../../../model/validation/probabilities.js';
import { entryAt } from '../../../sparse/matrix.js';
import type { Successors } from '../connect.js';

/** A chain of regimes, such as wet and dry weeks, on which a stage's data may depend. */
export interface MarkovChain<Regime extends Key = Key> {
  readonly regimes: readonly Regime[];
  /** The probability of each in the first stage. */
  readonly initial: VectorInput;
  /** A row for each regime, with the probabilities of the next. A function gives those that lead into a stage. */
  readonly transitions: MatrixInput | ((stage: number) => MatrixInput);
}

/** A node of a scenario tree. */
export interface TreeNode {
  readonly name?: string;
  /** Given its parent. Without one, siblings are equally likely. */
  readonly probability?: number;
  /** A value for each of its stage's parameters, or an array in its shape for each family. */
  readonly values?: ScenarioRow;
  readonly children?: readonly TreeNode[];
}

/** A stage to declare: once for each regime of a chain, and once for all nodes at one depth of a tree. */
export interface Declaration {
  readonly name: string;
  readonly stage: number;
  readonly regime?: Key;
  /** Under a tree, the values at each of those nodes. */
  readonly given?: ScenarioRow[];
}

/** A node of the graph. Under a tree, its outcomes are some of those that were given to its declaration. */
export interface OutlineNode {
  readonly name: string;
  readonly declaration: number;
  readonly outcomes?: { readonly rows: number[]; readonly probabilities: number[]; readonly names: string[] };
  successors: Successors;
}

export interface Outline {
  readonly declarations: readonly Declaration[];
  readonly first: Successors;
  readonly nodes: readonly OutlineNode[];
}

const ONE_REGIME = { regimes: [0], initial: [1], transitions: [[1]] };

/** A line of stages, or a chain. After the last stage comes the stage `cycle`, if there is one. */
export function chainOutline(
  { stages, cycle, markov }: { readonly stages: number; readonly cycle?: number; readonly markov?: MarkovChain },
  warnings: string[],
): Outline {
  if (markov) checkKeys(markov, ['regimes', 'initial', 'transitions'], 'The option markov');
  const { regimes, initial, transitions } = markov ?? ONE_REGIME;
  if (!isList(regimes)) refuse(`The regimes must be a list, not ${show(regimes)}.`);
  const labels: string[] = [];
  new Grid('markov', [regimes]).forEach((_, member) => labels.push(member.slice('markov['.length, -1)));
  const [declarations, nodes]: [Declaration[], OutlineNode[]] = [[], []];
  const numbers = new Map<string, number>();
  // A move of probability 0 is no edge, and a regime that a stage cannot be in is not declared.
  const edgesTo = (stage: number, chances: Float64Array, subject: string): Successors =>
    [...rescaleProbabilities(chances, subject, warnings)].flatMap((probability, k) => {
      if (probability === 0) return [];
      const name = markov ? `${stage}:${labels[k]}` : String(stage);
      if (!numbers.has(name)) {
        numbers.set(name, nodes.length);
        nodes.push({ name, declaration: declarations.length, successors: [] });
        declarations.push({ name, stage, regime: markov && regimes[k] });
        places.push(k);
      }
      return [[numbers.get(name) ?? -1, probability] as const];
    });
  const places: number[] = [];
  const first = edgesTo(0, toVector(initial, 'initial', labels.length), 'the initial regimes');
  for (const [index, node] of nodes.entries()) {
    const { stage } = declarations[index];
    const next = stage + 1 < stages ? stage + 1 : cycle;
    if (next === undefined) continue;
    const given = typeof transitions === 'function' ? transitions(next) : transitions;
    const matrix = toMatrix(given, 'transitions', labels.length, labels.length);
    const row = Float64Array.from(labels, (_, k) => entryAt(matrix, places[index], k));
    node.successors = edgesTo(next, row, `the transitions from ${labels[places[index]]}`);
  }
  return { declarations, first, nodes };
}

/** A tree. The leaves of one parent become one node, with an outcome for each. */
export function treeOutline(root: TreeNode, warnings: string[]): Outline {
  const [declarations, nodes]: [Required<Omit<Declaration, 'regime'>>[], OutlineNode[]] = [[], []];
  const waiting: { node: OutlineNode; children: readonly TreeNode[] }[] = [];
  const branch = (children: readonly TreeNode[], stage: number, parent: string): Successors => {
    const { given } = (declarations[stage] ??= { name: String(stage), stage, given: [] });
    const probabilities = probabilitiesOf(children, parent, warnings);
    const edges: [number, number][] = [];
    let leaves: { edge: [number, number]; outcomes: NonNullable<OutlineNode['outcomes']> } | undefined;
    children.forEach(({ name = `${stage}:${given.length + 1}`, values = {}, children: next = [] }, k) => {
      checkObject(values, `The values of node ${name}`);
      if (!isList(next)) refuse(`The children of node ${name} must be a list, not ${show(next)}.`);
      const row = given.push(values) - 1;
      let own = next.length === 0 ? leaves : undefined;
      if (!own) {
        own = { edge: [nodes.length, 0], outcomes: { rows: [], probabilities: [], names: [] } };
        const node = { name, declaration: stage, outcomes: own.outcomes, successors: [] };
        nodes.push(node);
        edges.push(own.edge);
        if (next.length > 0) waiting.push({ node, children: next });
        else leaves = own;
      }
      own.edge[1] += probabilities[k];
      own.outcomes.rows.push(row);
      own.outcomes.probabilities.push(probabilities[k]);
      own.outcomes.names.push(name);
    });
    return edges;
  };
  const first = branch([root], 0, 'the tree');
  for (const { node, children } of waiting)
    node.successors = branch(children, node.declaration + 1, `node ${node.name}`);
  for (const { given } of declarations) if (given.every((values) => Object.keys(values).length === 0)) given.length = 0;
  return { declarations, first, nodes };
}

function probabilitiesOf(children: readonly TreeNode[], parent: string, warnings: string[]): Float64Array {
  children.forEach((child, k) => {
    checkKeys(child, ['name', 'probability', 'values', 'children'], `Child ${k + 1} of ${parent}`);
  });
  const isEven = children.every(({ probability }) => probability === undefined);
  const given = children.map(({ probability }, k) =>
    isEven ? 1 / children.length : finite(probability, () => `The probability of child ${k + 1} of ${parent}`),
  );
  return rescaleProbabilities(given, `the children of ${parent}`, warnings);
}
