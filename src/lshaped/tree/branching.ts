import type { Decomposition } from '../decomposition.js';
import type { MasterOptimum } from '../master/solution.js';
import type { Branch, TreeNode } from './tree.js';

/** Keeps the product of a column's two gains from vanishing with one of them. */
const LEAST_GAIN = 1e-6;
/** A column's pseudocosts are trusted after this many branchings or probes in each direction. */
const RELIABLE = 2;
/** A node probes at most this many columns, with this many pivots in each direction. */
const [MOST_PROBES, PROBE_PIVOTS] = [8, 30];

/**
 * Reliability branching, after Achterberg, Koch and Martin. A column's pseudocosts are the rise in the bound, for each unit
 * that it was moved, in past branchings. Until it has a few of those, it is probed: both children get a few
 * pivots in the master, which is strong branching.
 */
export class Branching {
  /** By column and then direction (down, up), with the totals over all columns last. */
  readonly #sums: Float64Array;
  readonly #counts: Float64Array;

  constructor(private readonly decomposition: Decomposition) {
    this.#sums = new Float64Array(2 * decomposition.problem.first.cost.length + 1);
    this.#counts = this.#sums.slice();
  }

  /** Updates the pseudocosts from a node's first bound, whose rise over its parent's is the effect of its branch. */
  learnFrom(node: TreeNode): void {
    if (node.branch) this.#record(node.branch, Math.min(node.bound, this.decomposition.progress.bounds.upper));
    node.branch = undefined;
  }

  #record({ column, up, distance, from }: Branch, bound: number): void {
    if (!Number.isFinite(bound - from)) return;
    for (const place of [2 * column + Number(up), this.#sums.length - 1]) {
      this.#sums[place] += Math.max(0, bound - from) / distance;
      this.#counts[place]++;
    }
  }

  /** Of some columns that are fractional at a node's optimum, the one that promises most in both directions. */
  async choose(columns: readonly number[], node: TreeNode, solution: MasterOptimum, probing: boolean): Promise<number> {
    const { x, value } = solution;
    const mean = this.#rate(this.#sums.length - 1, 1) || 1;
    const scoreOf = (down: number, up: number): number =>
      Math.max(LEAST_GAIN * mean, down) * Math.max(LEAST_GAIN * mean, up);
    const ranked = columns
      .map((column) => {
        const fraction = x[column] - Math.floor(x[column]);
        return {
          column,
          score: scoreOf(fraction * this.#rate(2 * column, mean), (1 - fraction) * this.#rate(2 * column + 1, mean)),
        };
      })
      .sort((a, b) => b.score - a.score);
    const doubtful = ranked.filter(
      ({ column }) => Math.min(this.#counts[2 * column], this.#counts[2 * column + 1]) < RELIABLE,
    );
    const probes = probing && this.decomposition.techniques.strongBranching && columns.length > 1;
    for (const entry of probes && Number.isFinite(value) ? doubtful.slice(0, MOST_PROBES) : []) {
      const [down, up] = await this.#probe(entry.column, node, solution);
      if (!Number.isNaN(down + up)) entry.score = scoreOf(down - value, up - value);
    }
    return ranked.reduce((best, entry) => (entry.score > best.score ? entry : best)).column;
  }

  async #probe(column: number, { lower, upper }: TreeNode, { x, value }: MasterOptimum): Promise<number[]> {
    const { bounds, deadline } = this.decomposition.progress;
    const floor = Math.floor(x[column]);
    const limits = { ...deadline.limits, cutoff: bounds.upper, pivotLimit: PROBE_PIVOTS };
    const children = [
      [lower[column], floor],
      [floor + 1, upper[column]],
    ] as const;
    const estimates = await this.decomposition.useMaster((master) => master.probe(column, children, limits));
    return estimates.map((estimate, up) => {
      const bound = Math.min(estimate, bounds.upper);
      this.#record({ column, up: up === 1, distance: Math.abs(floor + up - x[column]), from: value }, bound);
      return bound;
    });
  }

  #rate(place: number, otherwise: number): number {
    return this.#counts[place] > 0 ? this.#sums[place] / this.#counts[place] : otherwise;
  }
}
