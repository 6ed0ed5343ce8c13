import { CutSelection } from '../cuts/selection.js';
import type { Answers } from '../nodes/answers.js';
import { OPTIMAL } from '../nodes/answers.js';
import type { Approximation, Point } from './approximation.js';
import type { Head, Sampler } from './sampler.js';

/** A point on a sampled path, and what the cuts of its future reached there, or NaN if it had none. */
interface Step extends Head {
  readonly known: number;
}

/** What a pass along sampled paths has found. */
export interface PathReport {
  /** A bound on the root's value, as `Backup` has it. */
  readonly bound: number;
  /** Whether every branch was feasible at every state of the paths. */
  readonly feasible: boolean;
  /**
   * How much the cuts rose along a path, on average. A policy costs more than its bound by the mean of that sum, so this
   * measures the gap with far less noise than the costs of the paths do.
   */
  readonly shortfall: number;
  /** The mean of the paths' costs, and of the sizes of their terms. */
  readonly cost: number;
  readonly size: number;
}

/** Passes that are made elsewhere. Each call takes in the cuts of one. */
export interface RemotePasses extends Pick<PathPass, 'run'> {
  close(): Promise<void>;
}

/** An iteration of stochastic dual dynamic programming: forward along sampled paths for states, and back for cuts at them. */
export class PathPass {
  /** For each future, the others that lead to the same nodes, as those of a Markov chain's stage do. */
  readonly #alike: number[][];
  readonly #selections: CutSelection[];

  constructor(
    private readonly approximation: Approximation,
    private readonly sampler: Sampler,
    selectsFrom: number,
  ) {
    this.#selections = approximation.futures.map((costToGo) => new CutSelection(costToGo, selectsFrom));
    const byNodes = new Map<string, number[]>();
    this.#alike = approximation.futures.map(({ nodes }, future) => {
      const alike = byNodes.get(nodes.join()) ?? [];
      byNodes.set(nodes.join(), alike);
      alike.push(future);
      return alike;
    });
  }

  async run(paths: number): Promise<PathReport> {
    const { approximation, sampler } = this;
    const start = { ...approximation.root, weight: 1, known: NaN };
    let [feasible, shortfall, cost, size] = [true, 0, 0, 0];

    // Forward: draw a branch for each path, and decide there.
    const trail: Step[][] = [];
    for (let steps = new Array<Step>(paths).fill(start); steps.length > 0; trail.push(steps)) {
      const draws = steps.map((step) => sampler.draw(step)).filter((draw) => draw !== undefined);
      const answers = await approximation.solve(draws);
      steps = [];
      for (let k = 0; k < draws.length; k++) {
        const [answer, { weight }] = [answers[k], draws[k]];
        const { future } = answer.table;
        const own = answer.status(0) === OPTIMAL ? answer.cost(0) : Infinity;
        cost += weight * own;
        feasible &&= own < Infinity;
        if (Number.isFinite(own)) size += weight * Math.abs(own);
        const known = answer.bounded ? answer.value(0) - own : NaN;
        if (future >= 0 && own < Infinity) steps.push({ future, state: answer.outgoing(0), weight, known });
      }
    }

    // Backward: solve every branch at each of those states, and make the cuts of its future.
    for (const steps of trail.reverse()) {
      const expanded = await this.#expand(steps);
      for (let k = 0; k < steps.length; k++) {
        const { future, state, weight, known } = steps[k];
        const value = approximation.refine(steps[k], expanded[k], known);
        feasible &&= value !== Infinity;
        if (value > known && value < Infinity) shortfall += weight * (value - known);
        for (const other of this.#alike[future]) {
          if (other !== future) approximation.refine({ future: other, state }, expanded[k]);
          this.#selections[other].visit(state);
        }
      }
    }
    const bound = approximation.refine(start, (await this.#expand([start]))[0]);
    return { bound, feasible, shortfall: shortfall / paths, cost: cost / paths, size: size / paths };
  }

  /** Takes a point at which another's pass has just refined a future. */
  readonly visit = ({ future, state }: Point): void => {
    this.#selections[future].visit(state);
  };

  /** A branch that no path has taken yet may have no cuts, and then gives no bound. It gets its first ones here. */
  async #expand(steps: readonly Step[]): Promise<Answers[][]> {
    const { approximation } = this;
    for (const { future } of steps) {
      for (const node of approximation.futures[future].nodes)
        if (!approximation.isBounded(node))
          await approximation.recession.bound(approximation.layout.nodes[node].future);
    }
    return approximation.expand(steps);
  }
}
