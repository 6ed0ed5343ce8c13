import type { Progress } from '../../base/progress/progress.js';
import type { TreeSize } from '../model/topology.js';

// Work is counted in the time that the equivalent takes for one of its rows, columns and entries.

/** In a larger equivalent than this, each takes longer, by the power below of the ratio. */
const [SMALL_EQUIVALENT, GROWTH] = [3e5, 0.25];
/** The work of a pivot for each row, column and entry of its node. A solve costs as much as two pivots before its first. */
const [PIVOT_WORK, PIVOTS_PER_SOLVE] = [0.004, 2];
/** What a solve takes whatever its size, in the addon's own method and through the LP interface. */
const [DENSE_SOLVE_WORK, GENERAL_SOLVE_WORK] = [0.6, 70];
/** What it takes to sum a cut, filter it and store it. */
const CUT_WORK = 3;

/** The nested method always has this share of the equivalent's work, and two passes. */
const TRIAL_SHARE = 0.15;
/** It has this share while its gap tells little: before any policy is feasible, or while its passes get cheaper. */
const LONG_TRIAL_SHARE = 0.5;
/** A pass that costs under this share of the dearest shows that nodes are settling. The gap then tends to fall in leaps. */
const SETTLING = 2 / 3;
/** The pace at which the gap closes is that of the last passes, up to so many. */
const RECENT_PASSES = 4;

/**
 * A search over an integer first stage has this much work, which is about a quarter of what an integer equivalent of the second
 * size takes. That is solved by the simplex method, so for a larger one the trial grows with the square of the size.
 */
const [SEARCH_TRIAL, SMALL_INTEGER_EQUIVALENT] = [2.5e5, 5e4];
/** What the search's own master and cuts take in one of its iterations. */
const SEARCH_WORK = 3000;

/** The nested method seldom ends in fewer passes than this. */
const FEWEST_PASSES = 5;

/** Whether so few passes through the LP interface would take longer than the equivalent, by the number of solves alone. */
export function hasTinyNodes({ nodes, entries }: TreeSize): boolean {
  return FEWEST_PASSES * GENERAL_SOLVE_WORK * nodes > entries;
}

/** Says when the nested method should give way to the equivalent: when the work that it still needs looks like more. */
export class Handover {
  /** The work up to the end of each, as a share of the equivalent's. */
  readonly #passes: { readonly work: number; readonly gap: number }[] = [];
  #dearest = 0;

  constructor(
    private readonly tree: TreeSize,
    private readonly denseNodes: boolean,
  ) {}

  /** Call it after each pass. */
  isDue({ bounds, profile }: Progress): boolean {
    const { entries } = this.tree;
    const work = this.#workOf(profile) / (entries * Math.max(1, entries / SMALL_EQUIVALENT) ** GROWTH);
    const gap = bounds.upper - bounds.lower;
    const last = work - (this.#passes.at(-1)?.work ?? 0);
    this.#dearest = Math.max(this.#dearest, last);
    const count = this.#passes.push({ work, gap });
    const trial = gap === Infinity || last < SETTLING * this.#dearest ? LONG_TRIAL_SHARE : TRIAL_SHARE;
    if (work > 1 + TRIAL_SHARE) return true;
    if (count === 1 || work < trial) return false;
    const before = this.#passes[Math.max(0, count - 1 - RECENT_PASSES)];
    const pace = Math.log(before.gap / gap) / (work - before.work);
    return !(Math.log(gap / bounds.tolerance) < pace);
  }

  /** The same for an integer first stage, whose gap says too little of the search that is left. */
  isSearchSpent({ iterations, profile }: Progress): boolean {
    const trial = SEARCH_TRIAL * Math.max(1, this.tree.entries / SMALL_INTEGER_EQUIVALENT) ** 2;
    return this.#workOf(profile) + SEARCH_WORK * iterations > trial;
  }

  #workOf({ sweeps: { solves, pivots }, cuts }: Progress['profile']): number {
    const { nodes, entries } = this.tree;
    return (
      (PIVOT_WORK * (pivots + PIVOTS_PER_SOLVE * solves) * entries) / nodes +
      (this.denseNodes ? DENSE_SOLVE_WORK : GENERAL_SOLVE_WORK) * solves +
      CUT_WORK * (cuts.optimality + cuts.feasibility)
    );
  }
}
