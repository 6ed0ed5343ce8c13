import type { Profile } from '../../base/progress/profile.js';
import type { Progress } from '../../base/progress/progress.js';
import { rowsOfEquivalent, sizeOfEquivalent } from '../../model/derived/extensive.js';
import { hasIntegers, sizeOf } from '../../model/linear-program.js';
import type { Problem } from '../../model/problem.js';
import { countScenarios } from '../../model/scenarios.js';
import type { Route } from '../strategy/choices.js';

/** The most iterations that the loop spends on a first plan, and on the root of a tree, before a handover that waits for those. */
const [MOST_ITERATIONS, MOST_ROOT_ITERATIONS] = [25, 150];
/** Before it is judged, a tree has this many nodes, and one more for so many rows, columns and entries of the equivalent. */
const [FEWEST_NODES, SIZE_PER_NODE] = [3000, 50];
/** A tree whose gap is above this share of what it was at half the nodes is far from its end. */
const SLOW_PROGRESS = 0.4;
/** Branch-and-price is judged by its pivots, from this many on. Each program that it solves counts as so many more. */
const [FEWEST_PRICED_PIVOTS, PIVOTS_PER_SOLVE] = [1.5e6, 10];
/** A MIP solver is seldom quicker than it, so it gives way only if a doubling of its work leaves this share of the gap. */
const SLOW_PRICING = 0.9;

/* The work of a linear problem is counted in operations on one number, each about a nanosecond. */
/** What the barrier method spends on each row, column and entry. */
const BARRIER_WORK = 4000;
/** What a pivot of the master spends on each first-stage column. */
const MASTER_WORK = 150;
/** Less than this is not worth saving. */
const LEAST_WORK = 1e8;
/** A pivot touches each row of a small scenario this many times. In a large one it touches about this many rows. */
const [PASSES_PER_PIVOT, MOST_TOUCHED_ROWS] = [8, 1000];

/** What the later half of the work so far has achieved. */
interface Half {
  readonly work: number;
  /** The gaps at its start and at its end. */
  readonly before: number;
  readonly gap: number;
}

/** How one kind of search is measured, and judged. */
interface Gauge {
  /** The work at which it is first judged. */
  readonly patience: number;
  workOf(profile: Profile): number;
  isSlow(half: Half, bounds: Progress['bounds']): boolean;
}

const PRICING: Gauge = {
  patience: FEWEST_PRICED_PIVOTS,
  workOf: ({ master, sweeps }) => master.pivots + sweeps.pivots + PIVOTS_PER_SOLVE * (master.solves + sweeps.solves),
  isSlow: ({ before, gap }) => gap >= SLOW_PRICING * before,
};

function gaugeOfTree(problem: Problem): Gauge {
  return {
    patience: FEWEST_NODES + sizeOfEquivalent(problem) / SIZE_PER_NODE,
    workOf: ({ nodes }) => nodes,
    isSlow: ({ before, gap }) => gap >= SLOW_PROGRESS * before,
  };
}

/** The loop gains digits at a steady rate, by which it can tell whether the rest would take more than the equivalent. */
function gaugeOfLoop(problem: Problem, { equivalent }: Route): Gauge {
  const { first, second } = problem;
  const [size, rows] = [sizeOfEquivalent(problem), rowsOfEquivalent(problem)];
  const whole = Math.max(LEAST_WORK, (equivalent === 'barrier' ? BARRIER_WORK : rows) * size);
  // A scenario has this share of the second stage on average. The rest is padding.
  const padded = countScenarios(problem) * second.matrix.rows;
  const ownShare = padded > 0 ? (rows - first.matrix.rows) / padded : 1;
  const ofPivot = PASSES_PER_PIVOT * Math.min(ownShare * second.matrix.rows, MOST_TOUCHED_ROWS);
  return {
    patience: whole,
    workOf: ({ master, sweeps }) =>
      (master.pivots + master.solves) * MASTER_WORK * first.cost.length +
      sweeps.solves * ownShare * sizeOf(second) +
      sweeps.pivots * ofPivot,
    isSlow({ work, before, gap }, { upper, tolerance }) {
      const remaining =
        (work * Math.log(gap / tolerance)) / Math.log(Math.min(before, Math.abs(upper) || before) / gap);
      return !(remaining >= 0 && remaining < whole);
    },
  };
}

/** Says when the L-shaped method should give way to the equivalent. It goes by sizes and counts of work, never the clock. */
export class Handover {
  readonly #gauge: Gauge;
  /** The work at which the gap is next looked at, and what it was the last time. */
  #due: number;
  #earlierGap: number | undefined;
  #decided = false;

  constructor(
    problem: Problem,
    private readonly route: Route,
    private readonly progress: Progress,
  ) {
    const integer = hasIntegers(problem.first) || hasIntegers(problem.second);
    this.#gauge = route.priced ? PRICING : integer ? gaugeOfTree(problem) : gaugeOfLoop(problem, route);
    this.#due = this.#gauge.patience / 2;
  }

  readonly isDue = (): boolean => (this.#decided ||= this.#decide());

  #decide(): boolean {
    const { bounds, iterations, phase, profile } = this.progress;
    switch (this.route.handover) {
      // A problem that does not suit the method still gets a bound and a plan from it, in case of a limit.
      case 'with the first plan':
        return iterations >= MOST_ITERATIONS || bounds.incumbent !== undefined;
      case 'after the root':
        return phase === 'tree' ? profile.nodes > 0 : iterations >= MOST_ROOT_ITERATIONS;
      case 'on slow progress':
        return this.#isSlow();
      default:
        return false;
    }
  }

  /** Each time that the work has doubled, it asks what the second half achieved. */
  #isSlow(): boolean {
    const { bounds, profile } = this.progress;
    const work = this.#gauge.workOf(profile);
    if (work < this.#due) return false;
    const { upper, lower } = bounds;
    // A gap that is wider than the objective says nothing, however fast it falls.
    const gap = upper - lower < Math.max(Math.abs(upper), Math.abs(lower)) ? upper - lower : Infinity;
    const before = this.#earlierGap;
    [this.#earlierGap, this.#due] = [gap, 2 * work];
    return before !== undefined && this.#gauge.isSlow({ work: work / 2, before, gap }, bounds);
  }
}
