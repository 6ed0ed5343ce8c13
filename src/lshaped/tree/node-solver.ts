import { findLeak } from '../../lp/branching/leaks.js';
import { findViolation } from '../../model/plans/values.js';
import type { Decomposition } from '../decomposition.js';
import type { Origin } from '../master/cut-pool.js';
import { FEASIBILITY } from '../master/cut-pool.js';
import type { Conflict, MasterOptimum } from '../master/solution.js';
import type { Ending } from '../progress/ending.js';
import { endingOfMaster } from '../progress/ending.js';
import { Watchdog } from '../progress/watchdog.js';
import { Recession } from '../recession.js';
import { INTEGRALITY, VIOLATION } from '../tolerances.js';
import type { Candidates } from './candidates.js';
import { fractionalColumns, rounded } from './integers.js';
import type { Source } from './pacing.js';
import { Pacing, workOf } from './pacing.js';
import { roundCuts } from './rounding-cuts.js';
import type { Tree, TreeNode } from './tree.js';

/**
 * The pool is scanned for retired cuts that a node's optimum violates. At a fractional point that is done at most `SCANS` times,
 * among the latest to retire: so many for each group, and at least so many in all. At an integer point every cut is scanned.
 */
const [SCANS, SCANNED_PER_GROUP, FEWEST_SCANNED] = [2, 20, 400];
/** A node gets another sweep if the last one raised its bound by this share of its distance from the cutoff. */
const WORTH_A_SWEEP = 0.1;
/** The most rounds of mixed-integer rounding cuts at the root, and at that of a heuristic. Any other node has one. */
const [ROOT_ROUNDINGS, NEIGHBOURHOOD_ROUNDINGS] = [30, 5];
/** A round at the root gives each group up to so many cuts. Elsewhere more than one costs the master more than it saves. */
const ROOT_CUTS_PER_GROUP = 3;
/** A nearly integer optimum is rounded and swept at most this many times before the node branches, as that can cycle. */
const ROUNDED_POINTS = 20;
/** The share of the way to the core point at which a fractional point is swept. */
const TOWARDS_CORE = 0.01;

/** A node's optimum, which is fractional in `columns`. */
export interface Fractional {
  readonly solution: MasterOptimum;
  readonly columns: number[];
}

const NO_EFFORT = {
  scans: 0,
  sweeps: 0,
  roundings: 0,
  roundedPoints: 0,
  before: -Infinity,
  wasWhole: false,
  thorough: false,
  isPaced: false,
};

type Step = 'again' | 'done' | Fractional | Ending;

/** Bounds one node at a time. Each is the one master with other bounds, and every cut holds for the whole tree. */
export class NodeSolver {
  readonly #watchdog: Watchdog;
  readonly #recession: Recession;
  readonly #pacing: Pacing;
  /** The rows and cuts that made any node infeasible, to explain a problem with no plan. */
  readonly #conflict = { rows: new Set<number>(), origins: new Set<Origin>() };
  /**
   * The work spent on the current node, and its bound `before` its last sweep. Once an optimum `wasWhole`, every later solve
   * includes the whole pool: cuts retire between solves, so two points could otherwise alternate for ever.
   */
  #effort = { ...NO_EFFORT };
  #core: Float64Array | undefined;

  constructor(
    private readonly decomposition: Decomposition,
    private readonly candidates: Candidates,
    private readonly onFirstBound: (node: TreeNode) => void,
  ) {
    this.#watchdog = new Watchdog(decomposition, decomposition.progress.bounds);
    this.#pacing = new Pacing(() => workOf(decomposition));
    this.#recession = new Recession(decomposition, this.#watchdog);
  }

  get conflict(): Conflict {
    return { rows: [...this.#conflict.rows], origins: [...this.#conflict.origins] };
  }

  /** Raises a node's bound until it is `done` or must be split. Only a `thorough` solve sweeps at fractional points. */
  async solve(node: TreeNode, tree: Tree, thorough: boolean): Promise<'done' | Fractional | Ending> {
    // The root's cuts serve every node, and a heuristic's nodes say nothing of the tree's.
    const isPaced = this.decomposition.techniques.pacing && thorough && node.depth > 0;
    this.#effort = { ...NO_EFFORT, thorough, isPaced };
    if (isPaced) this.#pacing.begin('branch');
    this.#watchdog.reset();
    let step: Step = 'again';
    while (step === 'again') step = this.#isBeaten(node, tree) ? 'done' : await this.#step(node, tree);
    return step;
  }

  async #step(node: TreeNode, tree: Tree): Promise<Step> {
    const { decomposition } = this;
    const { basis } = node;
    node.basis = undefined;
    if (basis)
      await decomposition.useMaster((master) => {
        master.setBasis(basis);
      });
    decomposition.master.setBox(node.lower, node.upper);
    const solution = await decomposition.solveMaster(undefined, !this.#effort.wasWhole);
    const reached = solution.status === 'optimal' ? solution.boxBound : Infinity;
    this.#pacing.end(Math.min(reached, decomposition.progress.bounds.cutoff) - node.bound);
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

    node.bound = Math.max(node.bound, solution.boxBound);
    this.onFirstBound(node);
    if (this.#isBeaten(node, tree)) return 'done';
    const columns = fractionalColumns(decomposition.problem.first, solution.x, INTEGRALITY);
    if (await this.#scan(columns.length === 0)) return 'again';
    return columns.length === 0
      ? this.#atWholePoint(node, tree, solution)
      : this.#atFraction(node, { solution, columns });
  }

  /** Whether the node may have a round of cuts, which then begins. */
  #begins(source: Source): boolean {
    if (!this.#effort.isPaced) return true;
    if (!this.#pacing.allows(source)) return false;
    this.#pacing.begin(source);
    return true;
  }

  /** Ends a round of cuts at once if it found none. Otherwise the next solve tells what it gained. */
  #ends(found: boolean): boolean {
    if (!found) this.#pacing.end(0);
    return found;
  }

  /** Brings back retired cuts that the last optimum violates, and returns whether there were any. */
  async #scan(isWhole: boolean): Promise<boolean> {
    const { decomposition } = this;
    const effort = this.#effort;
    if (effort.wasWhole) return false;
    effort.wasWhole = isWhole;
    if (!isWhole && (effort.scans++ >= SCANS || !this.#begins('scan'))) return false;
    const latest = isWhole ? Infinity : Math.max(FEWEST_SCANNED, SCANNED_PER_GROUP * decomposition.techniques.groups);
    return this.#ends(await decomposition.useMaster((master) => master.recall(latest)));
  }

  /** Closes a node that cannot improve on the best solution by more than the gap. */
  #isBeaten({ bound }: TreeNode, tree: Tree): boolean {
    const beaten = bound >= this.decomposition.progress.bounds.cutoff;
    if (beaten) tree.close(bound);
    return beaten;
  }

  /** Adds cuts at a fractional optimum while they pay: from a sweep if one is due, and otherwise by rounding. */
  async #atFraction(node: TreeNode, fractional: Fractional): Promise<Step> {
    const effort = this.#effort;
    const room = this.candidates.cutoff - effort.before;
    const pays = effort.sweeps === 0 || (room > 0 && node.bound - effort.before > WORTH_A_SWEEP * room);
    if (effort.thorough && pays && this.#begins('sweep')) {
      effort.sweeps++;
      effort.before = node.bound;
      const outcome = await this.candidates.separate(this.#towardsCore(fractional.solution.x), false);
      if ('status' in outcome) return outcome;
      if (this.#ends(outcome.added > 0)) return 'again';
    }
    return (await this.#round(node, fractional)) ? 'again' : fractional;
  }

  /** Rounds the cuts that hold a node's optimum, and returns whether that gave any. */
  async #round(node: TreeNode, { solution: { x } }: Fractional): Promise<boolean> {
    const { decomposition } = this;
    const effort = this.#effort;
    if (!decomposition.techniques.roundingCuts) return false;
    const rounds = node.depth > 0 ? 1 : effort.thorough ? ROOT_ROUNDINGS : NEIGHBOURHOOD_ROUNDINGS;
    if (effort.roundings++ >= rounds || !this.#begins('rounding')) return false;
    if (node.depth === 0) effort.scans = effort.sweeps = 0;
    const most = node.depth === 0 && effort.thorough ? ROOT_CUTS_PER_GROUP : 1;
    const added = await decomposition.useMaster((master) => {
      // A cut that is nearly tight makes as good a pair, and most groups have only one that is tight.
      const slack = master.activeCuts.filter(({ group, idle }) => idle > 0 && group !== FEASIBILITY);
      const cuts = roundCuts(
        decomposition.spec.problem.first,
        [...slack, ...(master.getBasis()?.tight ?? [])],
        x,
        most,
      );
      return cuts.filter(({ group, intercept, slope, origin }) =>
        master.addCut({ ...decomposition.toCut(group, intercept, slope), origin }, x),
      );
    });
    return this.#ends(added.length > 0);
  }

  /**
   * Where a column is 0 the scenarios have many optimal duals, and most give weak cuts. Moving x a little towards a core point,
   * one inside the bounds, selects those whose cut is highest there (Magnanti and Wong). This is not done for a recourse
   * function, which may be defined only on feasible first stages.
   */
  #towardsCore(x: Float64Array): Float64Array {
    const { first, recourse } = this.decomposition.problem;
    if (recourse || !this.decomposition.techniques.corePoint) return x;
    const core = (this.#core ??= x.map((value, j) =>
      first.integer?.[j] ? (value + Math.min(value + 1, first.columnUpper[j])) / 2 : value,
    ));
    return x.map((value, j) => value + TOWARDS_CORE * (core[j] - value));
  }

  async #atWholePoint(node: TreeNode, tree: Tree, solution: MasterOptimum): Promise<Step> {
    const { candidates } = this;
    const { first } = this.decomposition.problem;
    const x = rounded(first, solution.x);
    if (candidates.awaitsExactSolve(x)) {
      if (node.bound <= tree.openBound) return (await candidates.solveExactly(x)) ?? 'again';
      tree.push(node);
      return 'done';
    }
    // Behind a huge coefficient, even a tiny fraction matters: the rounded point then breaks a row, or settles nothing.
    const columns = fractionalColumns(first, solution.x, 0);
    if (columns.length === 0) {
      const leak = findLeak(first, x, node);
      if (!leak) return this.#separate(solution.x, true);
      return { solution: { ...solution, x: x.with(leak.column, leak.value) }, columns: [leak.column] };
    }
    if (findViolation(first, x, VIOLATION) || this.#effort.roundedPoints++ >= ROUNDED_POINTS)
      return { solution, columns };
    const outcome = await candidates.separate(x, true);
    if ('status' in outcome) return outcome;
    return outcome.added > 0 || candidates.awaitsExactSolve(x) ? 'again' : { solution, columns };
  }

  async #separate(x: Float64Array, whole: boolean): Promise<Step> {
    const outcome = await this.candidates.separate(x, whole);
    if ('status' in outcome) return outcome;
    if (!whole || this.candidates.awaitsExactSolve(x)) return 'again';
    return this.#watchdog.check(x, outcome.evaluation, outcome.added) ?? 'again';
  }
}
