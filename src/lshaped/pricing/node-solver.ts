import type { Box } from '../../lp/reduced-costs.js';
import { VerifiedLp } from '../../lp/verification/verified-lp.js';
import { DISAGREEMENT } from '../tolerances.js';
import { Boxstep } from './boxstep.js';
import type { Branch } from './branching.js';
import { Candidates } from './candidates.js';
import type { Context } from './context.js';
import { solveLinear, toleranceOf } from './context.js';
import type { Cuts, Lagrangian, Priced } from './lagrangian.js';
import type { Mix, MixBasis, PriceRange } from './master.js';
import { RestrictedMaster } from './master.js';

/** A node that must be split is left once its bound is within this share of its gap from the master's value. */
const CLOSENESS = 0.6;
/** The searches may leave this share of what parts the bound from the master's value. */
const SEARCH_SHARE = 0.1;
/** Until there is a plan, the gap is taken for this share of the objective. */
const ASSUMED_GAP = 0.01;

/** What a node hands down to its children. */
export interface Inheritance {
  /** Those at the best prices. */
  readonly cuts: Cuts;
  readonly reach: number;
  readonly basis?: MixBasis;
}

/** A box of first stages, with a proven bound on the objective within it. */
export interface PricedNode extends Box {
  readonly depth: number;
  bound: number;
  readonly inheritance: Inheritance;
  readonly branch?: Branch;
}

/** A node's last master, and its optimum. */
export interface SolvedMaster {
  readonly master: RestrictedMaster;
  readonly mix: Mix;
}

/** Hears how a node goes on. Either may throw to end the solve. */
export interface Listener {
  afterSweep(): Promise<void>;
  /** Hears of each master that is not the node's last. */
  afterMaster(solved: SolvedMaster): Promise<void>;
}

/** Column generation within one node: its master proposes prices, and the pieces answer with bounds and points. */
export class NodeSolver {
  readonly #candidates: readonly Candidates[];
  readonly #boxstep: Boxstep;
  #basis: MixBasis | undefined;
  /** The cuts at the centre of the prices' range, those of the last sweep, and the best bound of this node's own sweeps. */
  #centre: Cuts;
  #latest: Cuts;
  #best = -Infinity;

  constructor(
    private readonly context: Context,
    private readonly lagrangian: Lagrangian,
    private readonly node: PricedNode,
    private readonly listener: Listener,
  ) {
    const { cuts, basis, reach } = node.inheritance;
    this.#candidates = context.points.map((own) => new Candidates(own, node, cuts.prices, basis?.points));
    this.#boxstep = new Boxstep(context, node, reach);
    this.#basis = basis;
    this.#centre = this.#latest = cuts;
  }

  get inheritance(): Inheritance {
    const { prices, floors } = this.#centre;
    return { cuts: { prices, floors }, reach: this.#boxstep.reach, basis: this.#basis };
  }

  /** Raises the node's bound until it closes the node, or cannot. Gives nothing if it does, or if no master can be solved. */
  async solve(): Promise<SolvedMaster | undefined> {
    const { context, lagrangian, node } = this;
    if (!(await this.#seed())) return undefined;
    for (;;) {
      // 1. Solve the master. Its value is the most that the node's bound can become.
      const gap = Math.max(this.#target(node.bound) - node.bound, toleranceOf(context));
      const solved = await this.#solveMaster(this.#boxstep.rangeAround(this.#centre.prices, gap), this.#tolerance(0));
      if (!solved && this.#boxstep.release()) continue;
      if (!solved) return undefined;
      const { prices, heights, strained } = solved.mix;
      const value = context.constant + solved.mix.value;

      // 2. Stop if the node will have to be split anyway.
      const target = this.#target(value);
      if (!strained && value < target && value - node.bound <= CLOSENESS * (target - node.bound)) return solved;
      await this.listener.afterMaster(solved);

      // 3. Search the pieces at its prices, which raises the bound and gives new points.
      const before = this.#best > -Infinity ? this.#best : node.bound;
      const tolerance = this.#tolerance(Math.min(value, target) - node.bound);
      const priced = await this.#sweep(prices, heights, tolerance);
      if (this.#isClosed) return undefined;
      this.#boxstep.observe(priced.bound - before, value - before, strained);
      if (priced.added || lagrangian.raiseEffort(priced.unfinished)) continue;

      // 4. With no new point, only the searches' tolerance or the prices' range can hold the bound back.
      if (!strained && this.#tolerance(Math.min(value, target) - node.bound) < tolerance / 2) continue;
      if (!strained || !this.#boxstep.release()) return solved;
      this.#centre = priced;
      if (!context.progress.bounds.incumbent && !(await this.#mayAgree())) {
        node.bound = Infinity;
        return undefined;
      }
    }
  }

  get #isClosed(): boolean {
    return this.node.bound >= this.context.progress.bounds.cutoff;
  }

  /** Finds a solution in the box for each piece that has none. At the root, every piece is searched. */
  async #seed(): Promise<boolean> {
    const { prices, floors } = this.#centre;
    const isRoot = floors.every((floor) => floor === -Infinity);
    for (let attempt = 0; (isRoot && attempt === 0) || this.#candidates.some((own) => !own.hasSolution); attempt++) {
      const heights = floors.map((_, k) => (isRoot || !this.#candidates[k].hasSolution ? Infinity : -Infinity));
      const tolerance = this.#tolerance(this.#target(this.node.bound) - this.node.bound);
      const { unfinished } = await this.#sweep(prices, heights, tolerance);
      if (this.#isClosed) return false;
      const lacking = unfinished.filter((k) => !this.#candidates[k].hasSolution);
      if (!this.lagrangian.raiseEffort(lacking)) break;
    }
    return this.#candidates.every((own) => own.hasSolution);
  }

  /**
   * With no plan, no bound closes a node, however high. This minimises the pieces' disagreement alone, in widths of the box,
   * and returns false if it proves that some is left.
   */
  async #mayAgree(): Promise<boolean> {
    const { context, lagrangian, node } = this;
    const { prices: centre, floors } = this.#centre;
    const unknown = { prices: centre, floors: floors.map(() => -Infinity) };
    const range = new Boxstep(context, node, 1).rangeAround(new Float64Array(centre.length), this.#candidates.length);
    for (const own of this.#candidates) own.costWeight = 0;
    try {
      for (;;) {
        const { mix } = (await this.#solveMaster(range, DISAGREEMENT / this.#candidates.length)) ?? {};
        if (!mix?.strained) return true;
        const tolerance = (SEARCH_SHARE * mix.value) / this.#candidates.length;
        const priced = await lagrangian.sweep(node, { ...mix, tolerance, costWeight: 0 }, unknown, this.#candidates);
        const size = priced.floors.reduce((sum, floor) => sum + Math.abs(floor), 1);
        if (priced.bound === Infinity || priced.bound > DISAGREEMENT * size) return false;
        await this.listener.afterSweep();
        if (!priced.added && !lagrangian.raiseEffort(priced.unfinished)) return true;
      }
    } finally {
      for (const own of this.#candidates) own.costWeight = 1;
    }
  }

  async #sweep(prices: Float64Array, heights: Float64Array, tolerance: number): Promise<Priced> {
    const { node } = this;
    const priced = await this.lagrangian.sweep(
      node,
      { prices, heights, tolerance, costWeight: 1 },
      this.#latest,
      this.#candidates,
    );
    this.#latest = priced;
    if (priced.bound > this.#best) {
      this.#best = priced.bound;
      this.#centre = priced;
    }
    node.bound = Math.max(node.bound, priced.bound);
    await this.listener.afterSweep();
    return priced;
  }

  /** The bound that would close a node whose value is about so much. */
  #target(value: number): number {
    const { bounds } = this.context.progress;
    if (bounds.incumbent) return bounds.cutoff;
    return value + ASSUMED_GAP * Math.max(Math.abs(bounds.lower), this.context.leastAmount);
  }

  /** What each search may leave, where all together have so much room. */
  #tolerance(room: number): number {
    return (SEARCH_SHARE * Math.max(toleranceOf(this.context), room)) / this.#candidates.length;
  }

  /** Solves the master over all known points. It takes in only those that gain it more than `tolerance`. */
  async #solveMaster(range: PriceRange, tolerance: number): Promise<SolvedMaster | undefined> {
    const { tools, progress } = this.context;
    for (;;) {
      const master = new RestrictedMaster(this.context, this.#candidates, this.node, range);
      const lp = new VerifiedLp(tools.backend, master.program);
      try {
        if (this.#basis) lp.setBasis(master.positionsOf(this.#basis));
        const solution = await solveLinear(progress, (limits) => lp.solve(limits));
        if (solution.status !== 'optimal') return undefined;
        const mix = master.read(solution, lp.getBasis());
        this.#basis = mix.basis;
        const gainers = this.#candidates.filter((own, k) => own.recall(mix.prices, mix.heights[k] - tolerance));
        if (gainers.length === 0) return { master, mix };
      } finally {
        lp.dispose();
      }
    }
  }
}
