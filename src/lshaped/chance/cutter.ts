import type { Deadline } from '../../base/deadline.js';
import type { Chance } from '../../model/linking/chance.js';
import type { Problem } from '../../model/problem.js';
import type { Evaluation } from '../../recourse/oracle.js';
import { absoluteDot, dot } from '../../sparse/matrix.js';
import { falls } from '../recession.js';
import { INTEGRALITY, ROUNDING, VIOLATION } from '../tolerances.js';
import type { Candidate, ChanceMaster, SwitchedCut } from './master.js';
import { Mixer, violates } from './mixing.js';
import { cutOf, heightOf, sumOf, toSwitched } from './scenarios.js';

/** The most rays of one sweep that are tried in every scenario. */
const MOST_RAYS = 200;

/** Gives the master of a chance constraint the cuts in some sweeps. Its methods return how many. */
export class Cutter {
  readonly #mixer: Mixer;
  readonly #groupStarts: Int32Array;
  #lastRay = '';

  /** The cuts that are left out add up to no more than the share `gap` of the objective. */
  constructor(
    private readonly problem: Problem,
    private readonly chance: Chance,
    private readonly master: ChanceMaster,
    groupStarts: Int32Array,
    private readonly gap: number,
  ) {
    this.#mixer = new Mixer(problem, chance);
    this.#groupStarts = groupStarts;
  }

  /** Adds the mixing sets that a candidate violates or, failing those, the scenarios' own feasibility cuts. The first sweep keeps them all. */
  async cutInfeasible({ x, givenUp }: Candidate, sweeps: Evaluation[], deadline: Deadline): Promise<number> {
    const unmet = sweeps[0].feasibilityCuts.filter(({ scenario }) => givenUp[scenario] < 1 - INTEGRALITY);
    unmet.sort((a, b) => givenUp[a.scenario] - givenUp[b.scenario]);
    const sets = await this.#mixer.setsOf(unmet, MOST_RAYS, deadline);
    const mixed = sets.filter((set) => violates(set, x, givenUp) && this.master.addSet(set)).length;
    if (mixed > 0) return mixed;
    const cuts = sweeps.flatMap(({ feasibilityCuts }) => feasibilityCuts.map((cut) => toSwitched(cut, this.chance)));
    const size = ({ intercept, slope }: SwitchedCut): number => Math.abs(intercept) + absoluteDot(slope, x);
    const violated = cuts.filter((cut) => heightOf(cut, x, givenUp) > VIOLATION * size(cut)).slice(0, MOST_RAYS);
    for (const cut of violated) this.master.addCut(cut);
    return violated.length;
  }

  /**
   * Adds each group's cut that a candidate violates. A scenario gives the higher of its two cuts there and, of equal ones, the
   * first. So a scenario whose cost is the same either way gives one that does not depend on the choice.
   */
  cutCosts({ x, givenUp, thetas }: Candidate, sweeps: Evaluation[]): number {
    const { first, constant } = this.problem;
    const estimate = thetas.reduce((sum, theta) => sum + theta, constant + dot(first.cost, x));
    const allowed = Number.isFinite(estimate) ? (this.gap * Math.abs(estimate)) / thetas.length : 0;
    const highest = (scenario: number): SwitchedCut | undefined => {
      const [one, other] = sweeps.map((sweep) => cutOf(sweep, scenario, this.chance));
      if (!one || !other) return one ?? other;
      const height = heightOf(one, x, givenUp);
      return heightOf(other, x, givenUp) > height + VIOLATION * Math.abs(height) ? other : one;
    };
    let added = 0;
    thetas.forEach((theta, group) => {
      const cut = this.#sumOver(group, highest);
      if (!cut) return;
      const rounding = ROUNDING * (Math.abs(cut.intercept) + absoluteDot(cut.slope, x));
      if (heightOf(cut, x, givenUp) - theta <= Math.max(allowed, rounding)) return;
      this.master.addCut(cut);
      added++;
    });
    return added;
  }

  /**
   * Adds and counts the cuts of a sweep along a ray of the master, unless the objective truly falls along it. No binary column
   * moves far, so they hold for any choice.
   */
  cutRay(direction: Float64Array, far: Evaluation): number | 'descent' {
    const sums = Array.from(this.#groupStarts.subarray(1), (_, group) =>
      far.status === 'feasible' ? this.#sumOver(group, (scenario) => cutOf(far, scenario, this.chance)) : undefined,
    );
    const cuts = [
      ...far.feasibilityCuts.map((cut) => toSwitched(cut, this.chance)),
      ...sums.filter((cut) => cut !== undefined),
    ];
    const slopes = [this.problem.first.cost, ...cuts.map(({ slope }) => slope)];
    if (far.status === 'feasible' && falls(slopes, direction)) return 'descent';
    if (direction.join() === this.#lastRay) return 0;
    this.#lastRay = direction.join();
    for (const cut of cuts) this.master.addCut(cut);
    return cuts.length;
  }

  /** A group's cut, unless one of its scenarios has none. */
  #sumOver(group: number, cutFor: (scenario: number) => SwitchedCut | undefined): SwitchedCut | undefined {
    const [from, to] = this.#groupStarts.subarray(group, group + 2);
    const cuts = Array.from({ length: to - from }, (_, k) => cutFor(from + k));
    return cuts.every((cut) => cut !== undefined) ? sumOf(cuts, group) : undefined;
  }
}
