import type { Progress } from '../../lshaped/progress/progress.js';
import { isWide } from '../../lshaped/subproblems.js';
import { sizeOfEquivalent } from '../../model/derived/extensive.js';
import { countIntegers, hasIntegers } from '../../model/linear-program.js';
import type { Problem } from '../../model/problem.js';
import { countScenarios } from '../../model/scenarios.js';

/** A tree with this many integer columns needs a MIP solver's own cuts, and those come from the rows of a few scenarios. */
const [MANY_INTEGERS, INTEGERS_PER_SCENARIO] = [400, 40];
/** The most iterations that the loop spends on a problem that does not suit it, and on the root of such a tree. */
const [MOST_ITERATIONS, MOST_ROOT_ITERATIONS] = [25, 150];
/** Before it is judged, a tree has this many nodes, and one more for so many rows, columns and entries of the equivalent. */
const [FEWEST_NODES, SIZE_PER_NODE] = [3000, 50];
/** And a loop's master has this many pivots, and as many more as the equivalent would take. */
const FEWEST_PIVOTS = 20_000;
/** With integer recourse, a MIP solver gains on the tree only where the scenarios are this few. */
const FEW_SCENARIOS = 4;
/** A search whose gap is above this share of what it was at half the work is far from its end. */
const SLOW_PROGRESS = 0.4;

/** Says when the L-shaped method should give way to the equivalent. It goes by sizes and counts of work, never the clock. */
export class Handover {
  readonly #integer: boolean;
  readonly #unsuited: boolean;
  /** The work at which the gap is next looked at, and what it was the last time. */
  #due: number;
  #gap: number | undefined;
  #decided = false;

  constructor(
    problem: Problem,
    private readonly progress: Progress,
  ) {
    const { first, second } = problem;
    const scenarios = countScenarios(problem);
    const integers = countIntegers(first);
    this.#integer = integers > 0 || hasIntegers(second);
    this.#unsuited = this.#integer
      ? integers >= Math.max(MANY_INTEGERS, INTEGERS_PER_SCENARIO * scenarios) && !hasIntegers(second)
      : isWide(problem);
    const nodes =
      hasIntegers(second) && scenarios > FEW_SCENARIOS
        ? Infinity
        : FEWEST_NODES + sizeOfEquivalent(problem) / SIZE_PER_NODE;
    this.#due = (this.#integer ? nodes : FEWEST_PIVOTS + first.matrix.rows + scenarios * second.matrix.rows) / 2;
  }

  isDue(): boolean {
    return (this.#decided ||= this.#unsuited ? this.#hasDoneItsPart() : this.#isSlow());
  }

  /** A problem that does not suit the method still gets a bound and a plan from it, in case of a limit. */
  #hasDoneItsPart(): boolean {
    const { bounds, iterations, phase, profile } = this.progress;
    if (!this.#integer) return iterations >= MOST_ITERATIONS || bounds.incumbent !== undefined;
    return phase === 'tree' ? profile.nodes > 0 : iterations >= MOST_ROOT_ITERATIONS;
  }

  #isSlow(): boolean {
    const { bounds, profile } = this.progress;
    if ((this.#integer ? profile.nodes : profile.master.pivots) < this.#due) return false;
    const [before, gap] = [this.#gap, bounds.upper - bounds.lower];
    this.#gap = gap;
    this.#due *= 2;
    return before !== undefined && gap >= SLOW_PROGRESS * before;
  }
}
