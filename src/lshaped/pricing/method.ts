import type { Optimum } from '../../lp/verification/certificates.js';
import { PieceSolver } from '../../recourse/pieces/solver.js';
import type { Pieces } from '../../recourse/pieces/split.js';
import { concatenate, multiply, multiplyTransposed, pick } from '../../sparse/matrix.js';
import { verdict } from '../loop.js';
import type { Ending } from '../progress/ending.js';
import { NO_WHOLE_PLAN, stalled } from '../progress/ending.js';
import { Tree } from '../tree/tree.js';
import { Branching } from './branching.js';
import type { Context, PricingTask } from './context.js';
import { FirstStage } from './first-stage.js';
import { Lagrangian } from './lagrangian.js';
import type { PricedNode, SolvedMaster } from './node-solver.js';
import { NodeSolver } from './node-solver.js';
import { Plans } from './plans.js';
import { Points } from './points.js';
import { extentsOf } from './units.js';

/** Plans that promise no gain get this share of the work, and the search for the first one more. */
const [PLAN_SHARE, FIRST_PLAN_SHARE] = [0.1, 0.5];
/** The pieces' points hold about this many numbers in all, and each piece has room for so many at least and at most. */
const [POINT_VALUES, FEWEST_POINTS, MOST_POINTS] = [2e7, 50, 1000];
/** A search that has stepped this many extents along a column with no bound may never come to an end of it. */
const MOST_EXTENTS = 100;

/** Where the search begins. */
export interface Start {
  /** The optimum of the equivalent with its integer columns relaxed. */
  readonly relaxed: Optimum;
  readonly plan: Float64Array | undefined;
  /** The first stage's columns, for messages. */
  readonly names: readonly string[];
}

/** Ends the search from within a node. */
class Finished extends Error {
  constructor(readonly ending: Ending) {
    super(ending.status);
  }
}

/**
 * Branch-and-price for mixed-integer recourse under any first stage. Within a box of first stages, each piece's cost is
 * replaced by its convex envelope. The boxes are split, along continuous columns too, until the envelopes are exact where it
 * matters. It throws `Stopped` at the deadline.
 */
export async function branchAndPrice(task: PricingTask, start: Start): Promise<Ending> {
  const { split, tools, progress } = task;
  const programs = split.pieces.map(({ program, tenders }) => ({ program, copies: tenders.length }));
  const capacity = Math.min(MOST_POINTS, Math.max(FEWEST_POINTS, POINT_VALUES / split.equivalent.cost.length));
  const x = start.relaxed.values.subarray(0, split.decisions);
  const origin = concatenate(x, multiply(split.sums, x));
  const context = {
    ...task,
    solver: new PieceSolver(programs, tools, progress),
    points: split.pieces.map((piece) => new Points(piece, capacity)),
    extents: extentsOf(split, origin, start.relaxed.values),
  };
  const firstStage = new FirstStage(task);
  try {
    return await new Search(context, firstStage, start).run(origin);
  } catch (error) {
    if (error instanceof Finished) return error.ending;
    throw error;
  } finally {
    context.solver.dispose();
    firstStage.dispose();
  }
}

class Search {
  readonly #tree = new Tree<PricedNode>();
  readonly #lagrangian: Lagrangian;
  readonly #branching: Branching;
  readonly #plans: Plans;
  readonly #tenders: ReadonlySet<number>;
  /** The work that went into plans. */
  #planWork = 0;
  /** The columns along which a part of the first stage was given up for want of a bound. */
  readonly #endless = new Set<number>();

  constructor(
    private readonly context: Context,
    private readonly firstStage: FirstStage,
    private readonly start: Start,
  ) {
    this.#lagrangian = new Lagrangian(context, firstStage);
    this.#branching = new Branching(context);
    this.#plans = new Plans(context);
    this.#tenders = new Set(context.split.pieces.flatMap(({ tenders }) => [...tenders]));
  }

  /** `origin` is the relaxation's first stage. */
  async run(origin: Float64Array): Promise<Ending> {
    const { progress } = this.context;
    const { bounds, profile } = progress;
    const tree = this.#tree;
    if (this.start.plan) await this.#plans.try(this.start.plan, Infinity);
    if (this.#branching.isWhole(origin)) await this.#plans.try(origin, Infinity);
    tree.push(rootOf(this.context, this.start.relaxed));
    for (let node = tree.pop(); node; node = tree.pop()) {
      const ending = verdict(bounds) ?? progress.limit();
      if (ending) return ending;
      if (node.bound >= bounds.cutoff) tree.close(node.bound);
      else {
        if (++profile.nodes === 2) progress.enter('tree');
        await this.#visit(node);
      }
      progress.raise(Math.min(tree.bound, bounds.upper));
    }
    return verdict(bounds) ?? this.#endWithGap();
  }

  async #visit(given: PricedNode): Promise<void> {
    const { context } = this;
    const { bounds } = context.progress;
    // The narrower a box, the higher its envelopes.
    const box = await this.firstStage.narrow(given, this.#tenders);
    if (!box) return;
    const node = { ...given, ...box };
    const solver = new NodeSolver(context, this.#lagrangian, node, {
      afterSweep: () => this.#afterSweep(node),
      // The root may be all that there is time for.
      afterMaster: (master) => (node.depth === 0 ? this.#seekPlan(node, master, false) : Promise.resolve()),
    });
    const solved = await solver.solve();
    const value = solved ? context.constant + solved.mix.value : node.bound;
    if (node.branch && bounds.incumbent) this.#branching.learn(node.branch, Math.min(value, bounds.upper));
    const children = solved && this.#branching.split(node, solved.mix);
    const before = bounds.upper;
    if (solved) await this.#seekPlan(node, solved, !children);

    const { inheritance } = solver;
    // A better plan may have put the cutoff within the node's reach.
    if (bounds.upper < before && value >= bounds.cutoff) this.#tree.push({ ...node, inheritance, branch: undefined });
    else if (!children || this.#isEndless(node, children[0].branch.column)) this.#tree.close(node.bound);
    else for (const child of children) this.#tree.push({ ...node, ...child, depth: node.depth + 1, inheritance });
  }

  async #seekPlan(node: PricedNode, { master, mix }: SolvedMaster, isPlan: boolean): Promise<void> {
    const { bounds, profile } = this.context.progress;
    const work = (): number => profile.sweeps.pivots + profile.sweeps.solves + profile.master.pivots;
    const before = work();
    const due = this.#planWork <= (bounds.incumbent ? PLAN_SHARE : FIRST_PLAN_SHARE) * before;
    const whole = this.#branching.isWhole(mix.x);
    if (!due && !isPlan && !(whole && this.#plans.isSurelyBetter(mix.x))) return;
    const x = whole ? mix.x : await this.#plans.round(master);
    if (x) await this.#plans.try(x, bounds.upper - node.bound);
    this.#planWork += work() - before;
  }

  #isEndless({ lower, upper }: PricedNode, column: number): boolean {
    const distance = Math.max(
      upper[column] === Infinity ? lower[column] : 0,
      lower[column] === -Infinity ? -upper[column] : 0,
    );
    const endless = distance > MOST_EXTENTS * this.context.extents[column];
    if (endless) this.#endless.add(column);
    return endless;
  }

  async #afterSweep(node: PricedNode): Promise<void> {
    const { progress } = this.context;
    progress.profile.sweeps.count++;
    await progress.completeIteration(Math.min(node.bound, this.#tree.bound, progress.bounds.upper));
    const ending = verdict(progress.bounds) ?? progress.limit();
    if (ending) throw new Finished(ending);
  }

  /** The ending of a search that has no node left, and whose bounds do not meet. */
  #endWithGap(): Ending {
    if (this.#tree.bound === Infinity) return NO_WHOLE_PLAN;
    if (this.#endless.size === 0)
      return stalled('Rounding leaves first stages that can be neither split nor ruled out.');
    const { decisions, sums } = this.context.split;
    const columns = [...this.#endless].flatMap((j) =>
      j < decisions ? j : [...sums.indices.subarray(sums.starts[j - decisions], sums.starts[j - decisions + 1])],
    );
    const names = [...new Set(columns)].map((j) => this.start.names[j]);
    return stalled(`The search may go on for ever along ${names.join(', ')}. Give finite bounds there.`);
  }
}

/** The first prices are those at which the pieces' relaxations agree, so the first sweep gives strengthened Benders cuts. */
function rootOf({ split, progress }: Context, { duals }: Optimum): PricedNode {
  const cuts = { prices: pricesOf(split, duals), floors: new Float64Array(split.pieces.length).fill(-Infinity) };
  const { columnLower: lower, columnUpper: upper } = split.first;
  return { lower, upper, depth: 0, bound: progress.bounds.lower, inheritance: { cuts, reach: 1 } };
}

function pricesOf({ pieces, copies }: Pieces, duals: Float64Array): Float64Array {
  const prices = new Float64Array(copies);
  for (const { program, rows, tenders, offset } of pieces) {
    const earned = multiplyTransposed(program.matrix, pick(duals, rows));
    for (let copy = 0; copy < tenders.length; copy++) prices[offset + copy] = 0 - earned[copy];
  }
  return prices;
}
