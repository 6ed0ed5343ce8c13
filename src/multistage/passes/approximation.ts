import type { Deadline } from '../../base/deadline.js';
import type { LpBackend } from '../../lp/backend.js';
import { sweepsNodes } from '../../lp/backends/native/node-types.js';
import type { Cut } from '../../lshaped/master/cut-pool.js';
import type { Progress } from '../../base/progress/progress.js';
import type { Risk } from '../../solve/risk/problems.js';
import type { Backup } from '../cuts/backup.js';
import { backUp } from '../cuts/backup.js';
import { CostToGo } from '../cuts/cost-to-go.js';
import type { Answers } from '../nodes/answers.js';
import { UNBOUNDED } from '../nodes/answers.js';
import type { Layout } from '../nodes/layout.js';
import type { Lending } from '../nodes/lending.js';
import { LpNodeSolver } from '../nodes/lp-solver.js';
import { NativeNodeSolver } from '../nodes/native-solver.js';
import type { Job, NodeSolver } from '../nodes/solver.js';
import { EVERY } from '../nodes/solver.js';
import { LIFT } from '../tolerances.js';
import { Recession } from './recession.js';

/** A future, and a state that enters it. */
export interface Point {
  readonly future: number;
  readonly state: Float64Array;
}

export interface ApproximationOptions {
  readonly backend: LpBackend;
  readonly threads: number;
  readonly risk?: Risk;
  /** For each future, the number of groups of its branches. */
  readonly groups: Int32Array;
  /** Whether small nodes go to the addon's own method, where the backend has it. */
  readonly denseNodes: boolean;
}

/** A graph with the cuts of each future, which bound its value from below and are also its policy. Every pass works on one. */
export class Approximation {
  readonly futures: readonly CostToGo[];
  readonly risk: Risk | undefined;
  /** Serves single solves, which may ask for more than a pass does. */
  readonly general: LpNodeSolver;
  readonly recession: Recession = new Recession(this);
  /** Grows whenever anything is learnt. */
  changes = 0;
  /** Hears of each cut that is kept, and of each point whose refinement gave none. */
  onFinding: ((point: Point, cut?: Backup['cuts'][number]) => void) | undefined;
  #lending: Lending | undefined;
  readonly #solver: NodeSolver;
  readonly #progress: { deadline: Deadline; readonly profile: Progress['profile'] };
  readonly #isOwned: Uint8Array;

  constructor(
    readonly layout: Layout,
    { backend, threads, risk, groups, denseNodes }: ApproximationOptions,
    { deadline, profile }: Pick<Progress, 'deadline' | 'profile'>,
  ) {
    const progress = (this.#progress = { deadline, profile });
    this.risk = risk;
    this.#isOwned = new Uint8Array(groups.length);
    for (const { future } of layout.nodes) if (future >= 0) this.#isOwned[future] = 1;
    this.general = new LpNodeSolver(layout, groups, backend, progress);
    this.#solver =
      denseNodes && sweepsNodes(backend)
        ? new NativeNodeSolver(layout, groups, backend, threads, this.general, progress)
        : this.general;
    const counts = progress.profile.cuts;
    this.futures = Array.from(groups, (count, future) => new CostToGo(layout, future, count, this.#solver, counts));
  }

  /** Where every path begins. */
  get root(): Point {
    return { future: this.layout.graph.root, state: this.layout.graph.initial };
  }

  /** Whether a node's optimum under today's cuts is a bound on its value. */
  isBounded(node: number): boolean {
    const { future } = this.layout.nodes[node];
    return future < 0 || this.futures[future].isBounded;
  }

  /** Solves nodes under today's cuts. Each answer is optimal or infeasible: a ray is followed until it is one of them. */
  async solve(jobs: readonly Job[], detailed = false): Promise<Answers[]> {
    const all = await this.#solver.solve(jobs, detailed);
    for (let index = 0; index < jobs.length; index++) all[index].bounded = this.isBounded(jobs[index].node);
    for (let index = 0; index < jobs.length; index++) {
      const [job, answers] = [jobs[index], all[index]];
      const suspect = this.recession.mayBeBottomless(job.node);
      for (let k = 0; k < answers.count; k++) {
        if (suspect || answers.status(k) === UNBOUNDED)
          answers.set(k, await this.recession.settle(job.outcome === EVERY ? { ...job, outcome: k } : job));
      }
    }
    return all;
  }

  /** Solves every branch of each point's future. Returns, for each point, the answers of each of its nodes. */
  async expand(points: readonly Point[], detailed = false): Promise<Answers[][]> {
    const jobs: (Job & { readonly point: number; readonly edge: number })[] = [];
    points.forEach(({ future, state }, point) => {
      this.futures[future].nodes.forEach((node, edge) => jobs.push({ node, outcome: EVERY, state, point, edge }));
    });
    // A node that is solved at one state after another keeps its inverse.
    if (points.length > 1) jobs.sort((a, b) => a.node - b.node);
    const answers = await this.solve(jobs, detailed);
    const byPoint = points.map((): Answers[] => []);
    jobs.forEach(({ point, edge }, index) => (byPoint[point][edge] = answers[index]));
    return byPoint;
  }

  /**
   * Makes the cuts of a future from the answers of its branches at a state, and returns the bound that they give there, as
   * `Backup` has it. They are kept unless the cuts already reach `known` there, and that is as high.
   */
  refine({ future, state }: Point, answers: readonly Answers[], known = -Infinity): number {
    const backup = backUp(this.futures[future], answers, state, this.risk);
    const lifts = backup.value === -Infinity || !(backup.value <= known + LIFT * backup.magnitude);
    // No node has any use for the root's cuts, unless it lies on a cycle. Its infeasibility is traced from them.
    const learns = lifts && (this.#isOwned[future] || backup.value === Infinity) && this.learn(future, backup, state);
    if (!learns) this.onFinding?.({ future, state });
    return backup.value;
  }

  /** Keeps what a backup at a state has found. Returns whether any of it was new. */
  learn(future: number, { value, cuts }: Backup, state: Float64Array): boolean {
    const [costToGo, before] = [this.futures[future], this.changes];
    if (value === -Infinity && !costToGo.bottomless) {
      costToGo.bottomless = true;
      this.changes++;
    }
    for (const cut of cuts) {
      const kept = costToGo.add(cut, state);
      if (!kept) continue;
      this.changes++;
      this.onFinding?.({ future, state }, cut);
      if (cut.from) (costToGo.origins ??= new Map()).set(kept, { ...cut.from, state: state.slice() });
    }
    return this.changes > before;
  }

  /** Starts the addon's own passes, if it solves the nodes. They must all be dense, and each future must have one group. */
  openLending(): Lending | undefined {
    const { root, initial } = this.layout.graph;
    const model = { futures: this.futures, root, initial, cvar: 0, cvarWeight: 0, ...this.risk };
    return (this.#lending = this.#solver instanceof NativeNodeSolver ? this.#solver.openLending(model) : undefined);
  }

  /** The cuts of a future that only the addon holds. */
  drafts(future: number): Cut[] {
    return this.#lending?.drafts(future) ?? [];
  }

  /** Gives the solves from now on another deadline. */
  limit(deadline: Deadline): void {
    this.#progress.deadline = deadline;
  }

  dispose(): void {
    this.#solver.dispose();
  }
}
