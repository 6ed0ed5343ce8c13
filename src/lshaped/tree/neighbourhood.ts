import { Propagator } from '../../lp/branching/propagation.js';
import type { Box } from '../../lp/reduced-costs.js';
import { copyBox } from '../../lp/reduced-costs.js';
import type { Decomposition } from '../decomposition.js';

/** The master is written afresh for a box that leaves at most this share of its columns free. */
const WORTH_A_RESTRICTION = 0.8;

/** Makes the search of a neighbourhood small: the first stage's rows fix more of its columns, and the master drops them all. */
export class Neighbourhoods {
  readonly #byIntegers: Propagator;
  readonly #byAll: Propagator;

  constructor(private readonly decomposition: Decomposition) {
    const { first } = decomposition.problem;
    this.#byIntegers = new Propagator(first, 'integer');
    this.#byAll = new Propagator(first, 'continuous');
  }

  /** Runs a heuristic within a box, with the master restricted to it if that pays. */
  async within<Result>(neighbourhood: Box, work: (box: Box) => Promise<Result>): Promise<Result> {
    const { master, techniques } = this.decomposition;
    const box = techniques.propagation ? this.#pinned(this.#propagated(neighbourhood)) : neighbourhood;
    if (!techniques.restriction || freeColumns(box) > WORTH_A_RESTRICTION * box.lower.length) return work(box);
    master.restrict(box);
    try {
      return await work(box);
    } finally {
      master.restrict(undefined);
    }
  }

  /** A box with what the first stage's rows imply of its integer columns. If no point meets them, the master will prove that. */
  #propagated(given: Box): Box {
    const box = copyBox(given);
    return this.#byIntegers.narrow(box) ? box : given;
  }

  /** Also fixes the continuous columns that the rows hold at a bound, or very near to it. So no proof may rest on this. */
  #pinned(given: Box): Box {
    const [box, implied] = [copyBox(given), copyBox(given)];
    if (!this.#byAll.narrow(implied)) return given;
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
