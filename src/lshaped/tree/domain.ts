import { Propagator } from '../../lp/branching/propagation.js';
import type { Box } from '../../lp/reduced-costs.js';
import { copyBox, narrowByReducedCosts } from '../../lp/reduced-costs.js';
import type { Decomposition } from '../decomposition.js';
import type { MasterOptimum } from '../master/solution.js';
import type { Tree } from './tree.js';

/** The master is written afresh for a box that leaves at most this share of its columns free. */
const WORTH_A_RESTRICTION = 0.8;

/**
 * The box in which a better plan may still lie. It narrows as the plans improve, by the reduced costs at the root and then by the
 * first stage's rows. The master is kept to the columns that it leaves free.
 */
export class Domain {
  #box: Box;
  /** The box that the master is restricted to, outside the search of a neighbourhood. */
  #restriction: Box | undefined;
  #root: MasterOptimum | undefined;
  #cutoff = Infinity;
  readonly #byIntegers: Propagator;
  readonly #byAll: Propagator;

  constructor(private readonly decomposition: Decomposition) {
    const { first } = decomposition.problem;
    this.#box = { lower: first.columnLower, upper: first.columnUpper };
    this.#byIntegers = new Propagator(first, 'integer');
    this.#byAll = new Propagator(first, 'continuous');
  }

  get box(): Box {
    return this.#box;
  }

  /** Takes an optimum over the whole domain. */
  learnFrom(root: MasterOptimum): void {
    this.#root = root;
    this.#cutoff = Infinity;
  }

  /** Narrows the domain, if there is a better plan than at the last call. What it gives up is closed in the tree. */
  narrow(tree: Tree): void {
    const { problem, progress, master, techniques } = this.decomposition;
    const { cutoff } = progress.bounds;
    if (!techniques.rootFixing || !this.#root || !(cutoff < this.#cutoff)) return;
    this.#cutoff = cutoff;
    const { boxBound, reducedCosts } = this.#root;
    const { excluded, ...box } = narrowByReducedCosts(problem.first, this.#box, reducedCosts, cutoff - boxBound);
    if (excluded === Infinity) return;
    tree.close(boxBound + excluded);
    this.#box = this.#propagated(box);
    if (!this.#isWorthRestricting(this.#box)) return;
    this.#restriction = this.#box;
    master.restrict(this.#box);
  }

  /** The part of a box that lies in the domain, if there is any. */
  clip(box: Box): Box | undefined {
    const domain = this.#box;
    let { lower, upper } = box;
    for (let j = 0; j < lower.length; j++) {
      if (lower[j] >= domain.lower[j] && upper[j] <= domain.upper[j]) continue;
      if (lower === box.lower) [lower, upper] = [lower.slice(), upper.slice()];
      lower[j] = Math.max(lower[j], domain.lower[j]);
      upper[j] = Math.min(upper[j], domain.upper[j]);
      if (lower[j] > upper[j]) return undefined;
    }
    return { lower, upper };
  }

  /** Runs a heuristic within the part of a box that lies in the domain, with the master restricted to it if that pays. */
  async within<Result>(neighbourhood: Box, work: (box: Box) => Promise<Result>): Promise<Result | undefined> {
    const { master } = this.decomposition;
    const clipped = this.clip(neighbourhood);
    if (!clipped) return undefined;
    const box = this.#pinned(this.#propagated(clipped));
    if (!this.#isWorthRestricting(box)) return work(box);
    master.restrict(box);
    const result = await work(box);
    master.restrict(this.#restriction);
    return result;
  }

  #isWorthRestricting(box: Box): boolean {
    const before = this.#restriction ? freeColumns(this.#restriction) : box.lower.length;
    return this.decomposition.techniques.restriction && freeColumns(box) <= WORTH_A_RESTRICTION * before;
  }

  /** A box with what the first stage's rows imply of its integer columns. If no point meets them, the master will prove that. */
  #propagated(given: Box): Box {
    const box = copyBox(given);
    return this.decomposition.techniques.propagation && this.#byIntegers.narrow(box) ? box : given;
  }

  /** Also fixes the continuous columns that the rows hold at a bound, or very near to it. So no proof may rest on this. */
  #pinned(given: Box): Box {
    const [box, implied] = [copyBox(given), copyBox(given)];
    if (!this.decomposition.techniques.propagation || !this.#byAll.narrow(implied)) return given;
    implied.lower.forEach((value, j) => {
      if (value === implied.upper[j] && (value === box.lower[j] || value === box.upper[j]))
        box.lower[j] = box.upper[j] = value;
    });
    return box;
  }
}

function freeColumns({ lower, upper }: Box): number {
  return lower.reduce((count, bound, j) => count + Number(bound < upper[j]), 0);
}
