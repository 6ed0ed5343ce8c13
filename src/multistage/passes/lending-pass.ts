import { sizeOf } from '../../model/linear-program.js';
import type { Lending } from '../nodes/lending.js';
import type { Approximation, Point } from './approximation.js';
import type { PathPass, PathReport } from './path-pass.js';
import type { Sampler } from './sampler.js';

/** The branches that are solved at each state. The duals of so few tell most of what those of all would. */
const BRANCHES = 4;
/** The drafts of a future and the duals of a node, at first. */
const [DRAFTS, DUALS] = [256, 128];
/** From these iterations on, each number grows as the square root of the iterations. */
const [DRAFTS_GROW_FROM, DUALS_GROW_FROM] = [32, 8];
/** The duals stop growing at this many bounds, one for each dual and each outcome, of four bytes. */
const MOST_BOUNDS = 2 ** 25;
/** The lending passes take this many solves for each of the passes that solve every branch. */
const SOLVES_PER_EXACT = 8;

/**
 * An iteration of stochastic dual dynamic programming that solves a few branches at each state, and bounds the rest by the
 * duals of other solves. See native/nodes/lending_pass.hpp.
 *
 * Now and then it is followed by a pass that solves every branch. That finds what is infeasible, and its cuts are exact, so
 * the bound converges to the optimum however few duals are kept.
 */
export class LendingPass {
  #passes = 0;
  /** The last of those after which a state was found to be infeasible. */
  #lastInfeasible = -1;
  /** The solves that the lending passes have to take before the next exact one. */
  #owed = 0;
  /** The size of the largest node, and the outcomes of all. */
  readonly #nodeSize: number;
  readonly #outcomes: number;

  constructor(
    private readonly approximation: Approximation,
    private readonly lending: Lending,
    private readonly sampler: Sampler,
    private readonly exact: PathPass,
    private readonly counts: { readonly solves: number },
  ) {
    const { nodes } = approximation.layout;
    this.#nodeSize = nodes.reduce((most, { template }) => Math.max(most, sizeOf(template.program)), 1);
    this.#outcomes = nodes.reduce((sum, { probabilities }) => sum + probabilities.length, 0);
  }

  async run(paths: number): Promise<PathReport> {
    const { approximation, counts } = this;
    if (!this.#isReady()) return this.#runExact();

    // 1. In the addon, go forward along sampled paths, and come back making cuts from lent duals.
    const before = counts.solves;
    const plan = { ...this.#draw(paths), ...this.#sizes(++this.#passes) };
    const { cost, size, shortfall, troubles } = await this.lending.pass(plan, paths * BRANCHES * this.#nodeSize);
    this.#owed -= counts.solves - before;

    // 2. Solve every branch at the states where that proved no optimum.
    let feasible = true;
    for (const point of troubles) feasible = (await this.#refine(point)) !== Infinity && feasible;
    if (!feasible) this.#lastInfeasible = this.#passes;

    // 3. Make an ordinary pass if one is due, and take the bound at the root.
    const exact = troubles.length > 0 || this.#owed <= 0 ? await this.#runExact() : undefined;
    feasible &&= exact?.feasible ?? true;
    // A path that met trouble may have ended early.
    if (exact && troubles.length > 0) return { ...exact, feasible };
    const bound = exact?.bound ?? (await this.#refine(approximation.root));
    return { bound, feasible, shortfall: shortfall / paths, cost: cost / paths, size: size / paths };
  }

  /** Whether the duals of every node bound its value. */
  #isReady(): boolean {
    const { futures, layout } = this.approximation;
    return layout.nodes.every(({ future }) => future < 0 || (futures[future].isBounded && !futures[future].bottomless));
  }

  async #runExact(): Promise<PathReport> {
    const before = this.counts.solves;
    const report = await this.exact.run(1);
    if (!report.feasible) this.#lastInfeasible = this.#passes;
    // Lent duals say nothing of feasibility. While the later half of the passes has met its edge, these take half the solves.
    const share = 2 * this.#lastInfeasible >= this.#passes ? 1 : SOLVES_PER_EXACT;
    this.#owed = report.feasible ? share * (this.counts.solves - before) : 0;
    return report;
  }

  async #refine(point: Point): Promise<number> {
    const { approximation } = this;
    return approximation.refine(point, (await approximation.expand([point]))[0]);
  }

  /** Which branch a path takes does not depend on its states, so it is drawn whole beforehand. */
  #draw(paths: number): { draws: Int32Array; weights: Float64Array } {
    const { root, layout } = this.approximation;
    const [draws, weights]: number[][] = [[], []];
    for (let path = 0; path < paths; path++) {
      for (let draw = this.sampler.draw({ ...root, weight: 1 }); draw;) {
        const { node, outcome, state, weight } = draw;
        const { future } = layout.nodes[node];
        draws.push(node, outcome);
        weights.push(weight);
        draw = future < 0 ? undefined : this.sampler.draw({ future, state, weight });
      }
      draws.push(-1, -1);
      weights.push(0);
    }
    return { draws: new Int32Array(draws), weights: new Float64Array(weights) };
  }

  #sizes(passes: number): { branches: number; drafts: number; duals: number } {
    const grown = (first: number, from: number): number => Math.floor(first * Math.sqrt(Math.max(1, passes / from)));
    const duals = Math.min(grown(DUALS, DUALS_GROW_FROM), Math.max(DUALS, Math.floor(MOST_BOUNDS / this.#outcomes)));
    return { branches: BRANCHES, drafts: grown(DRAFTS, DRAFTS_GROW_FROM), duals };
  }
}
