import type { Progress } from '../../base/progress/progress.js';
import type { AddonNodeSweep, LendingModel, LendingPlan } from '../../lp/backends/native/node-types.js';
import type { Cut } from '../../lshaped/master/cut-pool.js';
import type { Layout } from './layout.js';

/** Steps whose solves have this many rows, columns and entries in all never hold the event loop for long. */
const WORK_PER_CALL = 5e5;

/** What a lending pass has found. Its numbers are sums over the paths. */
export interface LendingReport {
  readonly cost: number;
  readonly size: number;
  readonly shortfall: number;
  /** The states at which some branch had no proved optimum, the latest first. */
  readonly troubles: readonly { readonly future: number; readonly state: Float64Array }[];
}

/**
 * The addon's own passes along sampled paths, which make cuts from duals that are already known. Those cuts are called
 * drafts. They stay in the addon, where every solve uses them, until they go unused.
 */
export class Lending {
  /** `update` brings the addon's cuts, and the count of its pivots, up to date. */
  constructor(
    private readonly layout: Layout,
    private readonly sweep: AddonNodeSweep,
    model: LendingModel,
    private readonly update: () => void,
    private readonly progress: Pick<Progress, 'deadline' | 'profile'>,
  ) {
    sweep.openLending(model);
  }

  /** `work` is the size of the solves of one step. Throws `Stopped` at the deadline. */
  async pass(plan: LendingPlan, work: number): Promise<LendingReport> {
    const { sweep, progress } = this;
    this.update();
    let numbers: Float64Array = new Float64Array(5);
    const advance = (from: number, to: number): void => void (numbers = sweep.advancePass(to - from));
    await progress.deadline.inSlices(sweep.beginPass(plan), advance, Math.ceil(WORK_PER_CALL / work));
    this.update();

    const [cost, size, shortfall, solves, drafts] = numbers;
    progress.profile.sweeps.solves += solves;
    progress.profile.cuts.optimality += drafts;
    const troubles = [];
    for (let at = 5; at < numbers.length;) {
      const future = numbers[at++];
      troubles.push({ future, state: numbers.subarray(at, (at += this.#statesOf(future))) });
    }
    return { cost, size, shortfall, troubles };
  }

  /** A copy of a future's drafts. */
  drafts(future: number): Cut[] {
    const [terms, states] = [this.sweep.drafts(future), this.#statesOf(future)];
    const every = Int32Array.from({ length: states }, (_, state) => state);
    return Array.from({ length: terms.length / (states + 1) }, (_, k) => {
      const slope = terms.subarray(k * (states + 1), (k + 1) * (states + 1) - 1);
      const columns = slope.includes(0) ? every.filter((state) => slope[state] !== 0) : every;
      const intercept = terms[k * (states + 1) + states];
      return { group: 0, intercept, columns, slope: columns === every ? slope : slope.filter((entry) => entry !== 0) };
    });
  }

  #statesOf(future: number): number {
    const { graph, nodes } = this.layout;
    return nodes[graph.futures[future].nodes[0]].template.technology.columns;
  }
}
