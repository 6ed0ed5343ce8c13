import { findViolation } from '../../model/values.js';
import type { RecourseOracle } from '../../recourse/oracle.js';
import type { Decomposition } from '../decomposition.js';
import { verdict } from '../loop.js';
import type { Origin } from '../master/cut-pool.js';
import type { MasterOptimum } from '../master/master.js';
import type { Bounds } from '../progress/bounds.js';
import type { Ending } from '../progress/ending.js';
import { endingOfMaster, stalled } from '../progress/ending.js';
import type { Progress } from '../progress/progress.js';
import { Watchdog } from '../progress/watchdog.js';
import { Recession } from '../recession.js';
import { INTEGRALITY, VIOLATION } from '../tolerances.js';
import { Candidates } from './candidates.js';
import { Pseudocosts } from './pseudocosts.js';
import type { TreeNode } from './tree.js';
import { split, Tree } from './tree.js';

/** The rounding heuristic runs at the root and then once in this many nodes. */
const ROUNDING_INTERVAL = 50;
/**
 * Integer programs wait until their candidate is the best in the tree. But a search that has no solution after this many
 * nodes, or after half of its time or its iterations, settles for the best candidate so far.
 */
const PATIENT_NODES = 2000;
/** Only an unbounded integer column lets a branch grow this deep, and then it may never end. */
const DEEPEST = 20_000;

/** What to do with a node next. */
type Step = 'again' | 'done' | TreeNode | Ending;

/**
 * Branch-and-cut in one tree. Every node is the one master with other bounds, solved from the last node's basis, and
 * every cut holds for the whole tree. It takes the node of least bound, and dives from it while that is promising.
 */
export class BranchAndCut {
  readonly #decomposition: Decomposition;
  readonly #progress: Progress;
  readonly #bounds: Bounds;
  readonly #integers: number[];
  readonly #tree = new Tree();
  readonly #pseudocosts: Pseudocosts;
  readonly #candidates: Candidates;
  readonly #recession: Recession;
  readonly #watchdog: Watchdog;
  /** All that made some node infeasible. */
  readonly #conflict = { rows: new Set<number>(), origins: new Set<Origin>() };
  #separated: TreeNode | undefined;
  #pause = { length: 0, left: 0 };

  constructor(decomposition: Decomposition, exact: RecourseOracle | undefined) {
    const { integer, cost } = decomposition.problem.first;
    this.#decomposition = decomposition;
    this.#progress = decomposition.progress;
    this.#bounds = this.#progress.bounds;
    this.#integers = [...cost.keys()].filter((column) => integer?.[column]);
    this.#pseudocosts = new Pseudocosts(this.#integers, cost.length);
    this.#candidates = new Candidates(decomposition, exact);
    this.#watchdog = new Watchdog(decomposition, this.#bounds);
    this.#recession = new Recession(decomposition, this.#watchdog);
  }

  /** Takes a whole-numbered first stage as a first solution, if it is feasible. */
  async tryPoint(x: Float64Array): Promise<Ending | undefined> {
    const outcome = await this.#candidates.separate(this.#rounded(x), true);
    return 'status' in outcome ? outcome : this.#candidates.solveExactly(this.#rounded(x));
  }

  async search(): Promise<Ending> {
    const { columnLower: lower, columnUpper: upper } = this.#decomposition.problem.first;
    let node: TreeNode | undefined = { lower, upper, depth: 0, bound: this.#bounds.lower };
    while (node) {
      this.#bounds.raise(Math.min(node.bound, this.#tree.bound, this.#bounds.upper));
      const end = verdict(this.#bounds) ?? (this.#progress.deadline.reached && { status: 'stopped' });
      if (end) return end;
      const impatient =
        !this.#bounds.incumbent && (this.#progress.profile.nodes >= PATIENT_NODES || this.#progress.isHalfSpent);
      const settled = impatient ? await this.#candidates.solveBestExactly() : undefined;
      if (settled) return settled;
      const step: Step = await this.#visit(node);
      if (step === 'done') node = this.#tree.pop();
      else if (step !== 'again' && 'status' in step) return step;
      else if (step !== 'again') node = step;
    }
    if (!this.#bounds.incumbent) {
      return {
        status: 'infeasible',
        conflict: { rows: [...this.#conflict.rows], origins: [...this.#conflict.origins] },
      };
    }
    this.#bounds.raise(Math.min(this.#tree.bound, this.#bounds.upper));
    return verdict(this.#bounds) ?? stalled('The tree is exhausted, but rounding keeps the bounds apart.');
  }

  async #visit(node: TreeNode): Promise<Step> {
    if (this.#isBeaten(node)) return 'done';
    this.#decomposition.master.setBox(node.lower, node.upper);
    const solution = await this.#decomposition.solveMaster();
    if (solution.status === 'infeasible') {
      for (const row of solution.conflict.rows) this.#conflict.rows.add(row);
      for (const origin of solution.conflict.origins) this.#conflict.origins.add(origin);
      return 'done';
    }
    if (solution.status === 'unbounded') {
      const outcome = await this.#recession.follow(solution.x, solution.direction);
      return outcome instanceof Float64Array ? this.#separate(outcome, false) : (outcome ?? 'again');
    }
    if (solution.status !== 'optimal') return endingOfMaster(solution);

    if (node.branch) this.#pseudocosts.record(node.branch, solution.boxBound - node.bound);
    node.branch = undefined;
    node.bound = Math.max(node.bound, solution.boxBound);
    if (this.#isBeaten(node)) return 'done';
    const column = this.#pseudocosts.choose(solution.x, INTEGRALITY);
    if (column === undefined) return this.#visitWhole(node, solution);
    if (this.#separated === node || this.#pause.left-- > 0) return this.#branch(node, solution, column);

    // A fractional point gets one sweep. Once such sweeps find nothing new, they are made less and less often.
    this.#separated = node;
    const outcome = await this.#candidates.separate(solution.x, false);
    if ('status' in outcome) return outcome;
    const length = outcome.added > 0 ? 0 : 2 * this.#pause.length + 1;
    this.#pause = { length, left: length };
    return outcome.added > 0 ? 'again' : this.#branch(node, solution, column);
  }

  /** Closes a node that cannot improve on the best solution by more than the gap. */
  #isBeaten({ bound }: TreeNode): boolean {
    const beaten = bound >= this.#bounds.upper - 0.99 * this.#bounds.tolerance;
    if (beaten) this.#tree.close(bound);
    return beaten;
  }

  async #visitWhole(node: TreeNode, solution: MasterOptimum): Promise<Step> {
    const x = this.#rounded(solution.x);
    if (this.#candidates.awaitsExactSolve(x)) {
      if (node.bound <= this.#tree.openBound) return (await this.#candidates.solveExactly(x)) ?? 'again';
      this.#tree.push(node);
      return 'done';
    }
    // Behind a huge coefficient, even a tiny fraction matters: the rounded point then breaks a row, or settles nothing.
    const nearlyWhole = this.#pseudocosts.choose(solution.x, 0);
    if (nearlyWhole === undefined) return this.#separate(solution.x, true);
    if (findViolation(this.#decomposition.problem.first, x, VIOLATION))
      return this.#branch(node, solution, nearlyWhole);
    const outcome = await this.#candidates.separate(x, true);
    if ('status' in outcome) return outcome;
    return outcome.added > 0 || this.#candidates.awaitsExactSolve(x)
      ? 'again'
      : this.#branch(node, solution, nearlyWhole);
  }

  async #separate(x: Float64Array, whole: boolean): Promise<Step> {
    const outcome = await this.#candidates.separate(x, whole);
    if ('status' in outcome) return outcome;
    if (!whole || this.#candidates.awaitsExactSolve(x)) return 'again';
    return this.#watchdog.check(x, outcome.evaluation, outcome.added) ?? 'again';
  }

  async #branch(node: TreeNode, { x }: MasterOptimum, column: number): Promise<Step> {
    if (node.depth >= DEEPEST)
      return stalled('The search tree grows without end. Give the integer columns finite bounds.');
    const ending = this.#progress.profile.nodes % ROUNDING_INTERVAL === 0 ? await this.#round(node, x) : undefined;
    if (ending) return ending;
    this.#progress.profile.nodes += 2;
    this.#watchdog.reset();
    const [near, far] = split(node, column, x[column]);
    this.#tree.push(far);
    // A dive keeps the basis near, and goes on while it stays in the lower half of the gap.
    if (Number.isFinite(node.bound) && !(node.bound > (this.#bounds.lower + this.#candidates.cutoff) / 2)) return near;
    this.#tree.push(near);
    return 'done';
  }

  /** The rounding heuristic: fixes the integer columns at their nearest whole numbers, or failing that the next up. */
  async #round(node: TreeNode, x: Float64Array): Promise<Ending | undefined> {
    const { integer } = this.#decomposition.problem.first;
    for (const round of [Math.round, (value: number) => Math.ceil(value - INTEGRALITY)]) {
      const fixed = (bound: number, j: number): number => (integer?.[j] ? round(x[j]) + 0 : bound);
      this.#decomposition.master.setBox(node.lower.map(fixed), node.upper.map(fixed));
      const solution = await this.#decomposition.solveMaster();
      if (solution.status !== 'optimal' || solution.value >= this.#candidates.cutoff) continue;
      const outcome = await this.#candidates.separate(solution.x, true);
      if ('status' in outcome) return outcome;
      if (outcome.evaluation.status !== 'infeasible') break;
    }
    return undefined;
  }

  #rounded(x: Float64Array): Float64Array {
    const { integer } = this.#decomposition.problem.first;
    return x.map((value, j) => (integer?.[j] ? Math.round(value) + 0 : value));
  }
}
