import { InputError, refuse } from '../../../base/errors.js';
import { boundWarnings } from '../../../base/messages.js';
import { show } from '../../../model/builder/expression.js';
import type { Key } from '../../../model/builder/grid.js';
import type { Factor } from '../../../model/problem.js';
import { quote, suggestion } from '../../../model/validation/nearest.js';
import { checkOptions, numberWhere, objectWith, text, wholeFrom } from '../../../model/validation/rules.js';
import { emptyMatrix, pickRows } from '../../../sparse/matrix.js';
import type { Successors } from '../connect.js';
import { connect } from '../connect.js';
import type { PolicyGraph } from '../graph.js';
import { validateGraph } from '../validate.js';
import type { MarkovChain, Outline, OutlineNode, TreeNode } from './shapes.js';
import { chainOutline, treeOutline } from './shapes.js';
import type { DeclaredStage, StageModel } from './stage.js';
import { declareStage, subproblemOf } from './stage.js';

/** How the stages follow one another. Give `stages` or `tree`. */
export interface GraphShape<Regime extends Key = Key> {
  readonly name?: string;
  /** How many there are. */
  readonly stages?: number;
  /** Each stage's costs count this many times those of the one before. The default is 1. */
  readonly discount?: number;
  /** The index of the stage that follows the last, for an endless horizon. It needs a `discount` below 1. */
  readonly cycle?: number;
  /** Each stage is declared once for each regime that it can be in. */
  readonly markov?: MarkovChain<Regime>;
  /** The root of a scenario tree, whose nodes give the parameters their values. */
  readonly tree?: TreeNode;
}

const RULES = {
  name: text('a name'),
  stages: wholeFrom(1),
  discount: numberWhere('a number above 0 and at most 1', (value) => value > 0 && value <= 1),
  cycle: wholeFrom(0),
  markov: objectWith('an object with regimes, initial and transitions', 'regimes', 'initial', 'transitions'),
  tree: objectWith('the root of a tree'),
};

/**
 * Builds a policy graph from a function that declares one stage, given its index from 0. A mistake is an `InputError`.
 *
 * @example
 * const graph = await buildGraph({ stages: 12 }, (stage, month) => {
 *   const stock = stage.state('stock', { initial: 0, upper: 100 });
 *   const order = stage.variable('order');
 *   const demand = stage.parameter('demand');
 *   stage.scenarios({ demand: [20, 50] });
 *   stage.constraint('balance', stock.out, '=', stock.in.plus(order).minus(demand));
 *   stage.minimize(order.times(prices[month]).plus(stock.out.times(0.1)));
 * });
 */
export async function buildGraph<const Regime extends Key = never>(
  shape: GraphShape<Regime>,
  declare: (stage: StageModel, index: number, regime: Regime) => void | Promise<void>,
): Promise<PolicyGraph> {
  const warnings: string[] = [];
  const { name = 'model', discount = 1 } = checkOptions(shape, RULES);
  if (typeof declare !== 'function')
    refuse(`The second argument must be a function that declares a stage, not ${show(declare)}.`);
  const outline = outlineOf(shape, warnings);
  const stages: DeclaredStage[] = [];
  for (const { name: label, stage, regime, given } of outline.declarations) {
    try {
      stages.push(await declareStage((model) => declare(model, stage, regime as Regime), given));
    } catch (error) {
      throw error instanceof InputError ? new InputError(`In stage ${label}: ${error.message}`) : error;
    }
  }
  const sense =
    stages.find((stage) => stage.sense)?.sense ?? refuse('No stage has an objective. Call minimize or maximize.');
  const contrary = stages.findIndex((stage) => (stage.sense ?? sense) !== sense);
  if (contrary >= 0) refuse(`Stage ${outline.declarations[contrary].name} does not ${sense}, as an earlier one does.`);

  const leaving = statesLeaving(outline, stages);
  const discounted = (successors: Successors): Successors =>
    successors.map(([node, chance]) => [node, chance * discount]);
  const nodes = outline.nodes.map((node) => ({
    name: node.name,
    subproblem: node.declaration,
    factors: factorsOf(node, stages[node.declaration]),
    formulas: stages[node.declaration].problem.formulas,
    successors: discounted(node.successors),
  }));
  const graph = {
    name,
    sense,
    constant: 0,
    initial: initialState(stages[outline.nodes[outline.first[0][0]].declaration]),
    subproblems: stages.map((stage, k) => subproblemOf(outline.declarations[k].name, stage, leaving[k].states.keys())),
    ...connect(outline.first, nodes),
    warnings: boundWarnings([...new Set([...warnings, ...stages.flatMap(({ problem }) => problem.warnings ?? [])])]),
  };
  validateGraph(graph);
  return graph;
}

function outlineOf({ stages, discount = 1, cycle, markov, tree }: GraphShape, warnings: string[]): Outline {
  if (tree) {
    if ((stages ?? cycle ?? markov) !== undefined)
      refuse('A tree has its own stages, so it takes no stages, cycle or markov.');
    return treeOutline(tree, warnings);
  }
  if (stages === undefined) refuse('Give the number of stages, as in { stages: 52 }, or a tree.');
  if (cycle !== undefined && cycle >= stages)
    refuse(`The cycle returns to stage ${cycle}, but the last is ${stages - 1}.`);
  if (cycle !== undefined && discount === 1) refuse('A cycle needs a discount below 1, or its cost would have no end.');
  return chainOutline({ stages, cycle, markov }, warnings);
}

/** For each declared stage, the one whose states it leaves: the next, or itself where there is none. */
function statesLeaving({ nodes, declarations }: Outline, stages: readonly DeclaredStage[]): DeclaredStage[] {
  const leaving = stages.slice();
  for (const { declaration, successors } of nodes) {
    const next = nodes[successors.at(0)?.[0] ?? -1] as OutlineNode | undefined;
    if (!next || leaving[declaration] === stages[next.declaration]) continue;
    const own = stages[declaration].states;
    leaving[declaration] = stages[next.declaration];
    const missing = [...leaving[declaration].states.keys()].find((state) => !own.has(state));
    if (missing === undefined) continue;
    const [before, after] = [declaration, next.declaration].map((k) => declarations[k].name);
    refuse(
      `Stage ${after} takes over the state ${quote(missing)}, which stage ${before} lacks.${suggestion(missing, own.keys())}`,
    );
  }
  return leaving;
}

function initialState({ states }: DeclaredStage): Float64Array {
  return Float64Array.from(
    states,
    ([name, value]) => value ?? refuse(`The state ${name} needs an initial value, as in { initial: 0 }.`),
  );
}

/** A tree's stage has at most one factor, which lists all its nodes. */
function factorsOf({ outcomes }: OutlineNode, { problem: { factors } }: DeclaredStage): readonly Factor[] {
  if (!outcomes) return factors;
  const { rows, probabilities, names } = outcomes;
  const all = factors.find((factor) => factor.kind === 'discrete');
  if (!all && rows.length === 1) return [];
  const total = probabilities.reduce((sum, probability) => sum + probability);
  return [
    {
      kind: 'discrete',
      name: 'the tree',
      targets: all?.targets ?? [],
      probabilities: new Float64Array(probabilities.map((one) => (total > 0 ? one / total : 1 / rows.length))),
      outcomes: all ? pickRows(all.outcomes, new Int32Array(rows)) : emptyMatrix(rows.length, 0),
      outcomeNames: names,
    },
  ];
}
