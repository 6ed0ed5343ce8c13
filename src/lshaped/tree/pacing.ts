import { sizeOf } from '../../model/linear-program.js';
import type { Decomposition } from '../decomposition.js';

/** Where a node's cuts come from: a scan of the pool, a sweep, or the rounding of other cuts. */
export type Source = 'scan' | 'sweep' | 'rounding';

/** Cuts serve the whole tree and a branch only one node, so they may gain this many times less for their work. */
const LENIENCE = 4;
/** Even cuts that gain nothing get this share of the branches' work, in case that changes. */
const LEAST_SHARE = 0.05;
/** A mean is mostly that of so many of the latest values. */
const MEMORY = 20;

/* Work is counted in operations on one number, each about a nanosecond. */
/** A pivot of the master spends so much on each column, and as much again as on so many columns. */
const [MASTER_WORK, OVERHEAD_COLUMNS] = [60, 300];
/** What a solve of the master spends besides its pivots, in pivots. */
const PIVOTS_PER_SOLVE = 10;
/** A pivot touches each row of a small scenario this many times. In a large one it touches about this many rows. */
const [PASSES_PER_PIVOT, MOST_TOUCHED_ROWS] = [8, 1000];
/** What the solve of a scenario spends on each of its rows, columns and entries, and a scan on each entry of a cut. */
const ENTRY_WORK = 3;

/** A mean that forgets. */
class RecentMean {
  value = 0;
  #count = 0;

  add(value: number): this {
    this.value += (value - this.value) / Math.min(MEMORY, ++this.#count);
    return this;
  }
}

class Account {
  /** What a round of its cuts gains, as a share of what a branch does. Until that is known they count as equal. */
  readonly worth = new RecentMean().add(1);
  /** The work that it may still do. */
  credit = 0;
}

/**
 * Shares a tree's work between branching and each source of cuts, by what they have lately done for the nodes' bounds. Each branch
 * gives a source credit in proportion to its own work and the source's worth. So a dear sweep that finds little waits for many
 * nodes, and a cheap one that finds much is made at every node.
 */
export class Pacing {
  readonly #accounts: Record<Source, Account> = { scan: new Account(), sweep: new Account(), rounding: new Account() };
  readonly #branchGain = new RecentMean();
  #move: Source | 'branch' | undefined;
  #workBefore = 0;

  constructor(private readonly work: () => number) {}

  allows(source: Source): boolean {
    return this.#accounts[source].credit >= 0;
  }

  /** Starts to count the work of a branch's first solve, or of a round of cuts and the solve after it. */
  begin(move: Source | 'branch'): void {
    this.#move = move;
    this.#workBefore = this.work();
  }

  /** Ends what was begun, if anything was. It has raised its node's bound by `gain`, which says nothing unless it is finite. */
  end(gain: number): void {
    const move = this.#move;
    if (!move) return;
    this.#move = undefined;
    const work = this.work() - this.#workBefore;
    if (move === 'branch') {
      if (Number.isFinite(gain)) this.#branchGain.add(Math.max(0, gain));
      // Credit is not saved up: it lasts for one node.
      for (const account of Object.values(this.#accounts))
        account.credit = Math.min(0, account.credit) + Math.max(LEAST_SHARE, LENIENCE * account.worth.value) * work;
    } else {
      const worth = Math.max(0, gain) / this.#branchGain.value;
      if (Number.isFinite(worth)) this.#accounts[move].worth.add(worth);
      this.#accounts[move].credit -= work;
    }
  }
}

/** The work that a decomposition has done so far. It goes by counts, so it is the same on every machine. */
export function workOf({ progress, problem, master, techniques }: Decomposition): number {
  const {
    sweeps,
    master: { pivots, solves },
  } = progress.profile;
  const columns = problem.first.cost.length + techniques.groups + OVERHEAD_COLUMNS;
  return (
    (pivots + PIVOTS_PER_SOLVE * solves) * MASTER_WORK * columns +
    sweeps.pivots * PASSES_PER_PIVOT * Math.min(problem.second.matrix.rows, MOST_TOUCHED_ROWS) +
    (sweeps.solves * sizeOf(problem.second) + master.pool.entriesScanned) * ENTRY_WORK
  );
}
