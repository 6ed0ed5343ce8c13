import type { Box } from '../../lp/reduced-costs.js';
import { narrowByReducedCosts } from '../../lp/reduced-costs.js';
import type { RecourseOracle } from '../../recourse/oracle.js';
import type { Decomposition } from '../decomposition.js';
import { verdict } from '../loop.js';
import type { Ending } from '../progress/ending.js';
import { stalled } from '../progress/ending.js';
import { Branching } from './branching.js';
import { Candidates } from './candidates.js';
import { Heuristics } from './heuristics.js';
import { rounded } from './integers.js';
import { Neighbourhoods } from './neighbourhood.js';
import type { Fractional } from './node-solver.js';
import { NodeSolver } from './node-solver.js';
import type { TreeNode } from './tree.js';
import { split, Tree } from './tree.js';

/**
 * Integer scenarios are dear, so they are solved only at a candidate whose relaxed value is the best bound in the tree. A search
 * that still has no plan after so many nodes or sweeps, or half of its iterations, solves them at its best candidate so far.
 */
const [NODES_WITHOUT_PLAN, SWEEPS_WITHOUT_PLAN] = [2000, 100];
/** Only an unbounded integer column lets a branch grow this deep, and then it may never end. */
const DEEPEST = 20_000;

/** Branch-and-cut in one tree. It takes the node of least bound, and dives from it while that is promising. */
export class BranchAndCut {
  readonly #decomposition: Decomposition;
  readonly #candidates: Candidates;
  readonly #branching: Branching;
  readonly #nodes: NodeSolver;
  readonly #heuristics: Heuristics;

  constructor(decomposition: Decomposition, exact: RecourseOracle | undefined) {
    this.#decomposition = decomposition;
    this.#candidates = new Candidates(decomposition, exact);
    this.#branching = new Branching(decomposition);
    this.#nodes = new NodeSolver(decomposition, this.#candidates, (node) => {
      this.#branching.learnFrom(node);
    });
    const neighbourhoods = new Neighbourhoods(decomposition);
    this.#heuristics = new Heuristics(decomposition, this.#candidates, (neighbourhood, nodes) =>
      neighbourhoods.within(neighbourhood, (box) => this.#searchBox(box, nodes)),
    );
  }

  /** Takes a whole-numbered first stage as a first solution, if it is feasible. */
  async tryPoint(point: Float64Array): Promise<Ending | undefined> {
    const x = rounded(this.#decomposition.problem.first, point);
    const outcome = await this.#candidates.separate(x, true);
    return 'status' in outcome ? outcome : this.#candidates.solveExactly(x);
  }

  /** Takes the cuts of the point at which every column is a half. */
  async tryFraction(): Promise<Ending | undefined> {
    const outcome = await this.#candidates.separate(
      this.#decomposition.problem.first.cost.map(() => 0.5),
      false,
    );
    return 'status' in outcome ? outcome : undefined;
  }

  async search(): Promise<Ending> {
    const { progress, master, problem } = this.#decomposition;
    const { bounds, profile } = progress;
    const tree = new Tree();
    master.serveTree();
    progress.enter('tree');
    let node: TreeNode | undefined = {
      lower: problem.first.columnLower,
      upper: problem.first.columnUpper,
      depth: 0,
      bound: bounds.lower,
    };
    while (node) {
      progress.raise(Math.min(node.bound, tree.bound, bounds.upper));
      const end = verdict(bounds) ?? progress.interruption();
      if (end) return end;
      const isLong = profile.nodes >= NODES_WITHOUT_PLAN || profile.sweeps.count >= SWEEPS_WITHOUT_PLAN;
      const needsPlan = !bounds.incumbent && (isLong || progress.isHalfSpent);
      const outcome: Awaited<ReturnType<NodeSolver['solve']>> =
        (needsPlan && (await this.#candidates.solveBestExactly())) || (await this.#nodes.solve(node, tree, true));
      if (outcome === 'done') {
        node = tree.pop();
        continue;
      }
      if ('status' in outcome) return outcome;
      if (node.depth >= DEEPEST)
        return stalled('The search tree grows without end. Give the integer columns finite bounds.');
      progress.raise(Math.min(node.bound, tree.bound, bounds.upper));
      const near = await this.#branch(node, tree, outcome, true);
      const before = profile.master.solves;
      const ending = await this.#heuristics.run(node, outcome.solution.x);
      if (ending) return ending;
      profile.nodes += 2;
      // The nearer child is solved next, from the master's current basis, if its bound is in the lower half of the gap.
      const dives = Number.isFinite(near.bound) && !(near.bound > (bounds.lower + this.#candidates.cutoff) / 2);
      if (!dives) tree.push(near);
      else if (profile.master.solves === before) near.basis = undefined;
      node = dives ? near : tree.pop();
    }
    if (!bounds.incumbent) return { status: 'infeasible', conflict: this.#nodes.conflict };
    bounds.raise(Math.min(tree.bound, bounds.upper));
    return verdict(bounds) ?? stalled('The tree is exhausted, but rounding keeps the bounds apart.');
  }

  /** Branches. The child that is further from the node's optimum goes into the tree, and the nearer is returned. */
  async #branch(node: TreeNode, tree: Tree, { solution, columns }: Fractional, probing: boolean): Promise<TreeNode> {
    const { master, problem, progress } = this.#decomposition;
    const basis = master.getBasis();
    const column = await this.#branching.choose(columns, node, solution, probing);
    const { boxBound, reducedCosts } = solution;
    const { lower, upper, excluded } = narrowByReducedCosts(
      problem.first,
      node,
      reducedCosts,
      progress.bounds.cutoff - boxBound,
    );
    if (excluded < Infinity) tree.close(boxBound + excluded);
    const [near, far] = split({ ...node, lower, upper, basis }, column, solution.x[column]);
    tree.push(far);
    return near;
  }

  /** A heuristic: searches a box in a small tree of its own, which solves scenarios only at integer points and moves no bound. */
  async #searchBox(box: Box, nodes: number): Promise<Ending | undefined> {
    const tree = new Tree();
    let node: TreeNode | undefined = { ...box, depth: 0, bound: -Infinity };
    for (let count = 0; node && count < nodes; count++) {
      const outcome = await this.#nodes.solve(node, tree, false);
      if (outcome !== 'done' && 'status' in outcome) return outcome;
      node =
        outcome === 'done' ? tree.pop() : { ...(await this.#branch(node, tree, outcome, false)), basis: undefined };
    }
    return undefined;
  }
}
