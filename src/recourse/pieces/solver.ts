import type { Deadline } from '../../base/deadline.js';
import { throwIfReached } from '../../base/deadline.js';
import type { Profile } from '../../base/progress/profile.js';
import { timed } from '../../base/progress/profile.js';
import type { LpBackend } from '../../lp/backend.js';
import type { AddonPieceSweep, PieceModel } from '../../lp/backends/native/types.js';
import { cancellable, isNative } from '../../lp/backends/native/types.js';
import type { Box } from '../../lp/reduced-costs.js';
import { solveVerified } from '../../lp/verification/once.js';
import type { LinearProgram } from '../../model/linear-program.js';
import { hasIntegers, sizeOf } from '../../model/linear-program.js';
import { concatenate } from '../../sparse/matrix.js';

/** Minimise `costWeight * cost'y - prices'copies` over a piece, with its copies in the box. */
export interface PieceJob extends Box {
  readonly piece: number;
  readonly costWeight: number;
  readonly prices: Float64Array;
  /** Only points below `cutoff` are wanted, and none that is better by less than `tolerance`. */
  readonly cutoff: number;
  readonly tolerance: number;
  readonly nodeLimit: number;
  /** Whether it is too hard for our own search, and goes to a MIP solver. */
  readonly hard?: boolean;
}

export interface PieceAnswer {
  /** A `complete` search has a bound within the tolerance of its last point, or of the cutoff. */
  readonly status: 'complete' | 'partial' | 'unbounded' | 'failed';
  /** It is proved whatever the status, and is `Infinity` if the piece has no point in the box. */
  readonly bound: number;
  /** The best comes last. An `unbounded` job has a ray in their place. */
  readonly points: readonly Float64Array[];
}

/** What solves pieces. */
export interface PieceTools {
  readonly backend: LpBackend;
  /** Loads the backend for the programs that our own search does not finish, and for all of them without that search. */
  readonly integerBackend: () => Promise<LpBackend>;
  readonly threads: number;
  /** Our own search makes cuts for a piece once it has taken this many nodes on it. */
  readonly nodesWithoutCuts: number;
}

/** When the work must end, and where it is counted. */
interface Work {
  readonly deadline: Deadline;
  readonly profile: Profile;
}

/** As in native/simplex/limits.hpp. */
const STATUSES = ['complete', 'complete', 'unbounded', 'partial', 'failed'] as const;

/** What a node costs whatever its size, in rows, columns and entries. */
const NODE_OVERHEAD = 200;

/** The nodes of a search that some work pays for. A unit is a node's work on one row, column or entry. */
export function nodesWithin(work: number, program: LinearProgram): number {
  return Math.round(work / (sizeOf(program) + NODE_OVERHEAD));
}

/** Searches one integer program for up to so many nodes. */
export async function searchOnce(
  program: LinearProgram & { readonly integer: Uint8Array },
  limits: Pick<PieceJob, 'tolerance' | 'nodeLimit'>,
  tools: PieceTools,
  work: Work,
): Promise<PieceAnswer> {
  const solver = new PieceSolver([{ program, copies: 0 }], tools, work);
  const none = new Float64Array(0);
  const job = { piece: 0, costWeight: 1, prices: none, lower: none, upper: none, cutoff: Infinity, ...limits };
  try {
    return (await solver.solve([job]))[0];
  } finally {
    solver.dispose();
  }
}

/** Solves batches of jobs on a fixed list of integer programs. It throws `Stopped` at the deadline. */
export class PieceSolver {
  readonly #sweep: AddonPieceSweep | undefined;

  constructor(
    private readonly pieces: PieceModel['pieces'],
    private readonly tools: PieceTools,
    private readonly work: Work,
  ) {
    const { backend, nodesWithoutCuts } = tools;
    const threads = Math.max(1, Math.min(tools.threads, pieces.length));
    if (isNative(backend)) this.#sweep = new backend.PieceSweep({ pieces, nodesWithoutCuts, threads });
  }

  /** The jobs' pieces must ascend. */
  solve(jobs: readonly PieceJob[]): Promise<PieceAnswer[]> {
    const { profile } = this.work;
    profile.sweeps.solves += jobs.length;
    return timed(profile, 'sweeps', async () => {
      const searched = await this.#search(jobs.filter(({ hard }) => !hard));
      const answers: PieceAnswer[] = [];
      for (const job of jobs) {
        const own = searched.get(job);
        answers.push(own && own.status !== 'failed' ? own : await this.#solveChecked(job, own));
      }
      return answers;
    });
  }

  dispose(): void {
    this.#sweep?.dispose();
  }

  async #search(jobs: readonly PieceJob[]): Promise<Map<PieceJob, PieceAnswer>> {
    const answers = new Map<PieceJob, PieceAnswer>();
    if (!this.#sweep || jobs.length === 0) return answers;
    const numbers = new Float64Array(jobs.reduce((sum, { prices }) => sum + 4 + 3 * prices.length, 0));
    let at = 0;
    for (const { costWeight, cutoff, tolerance, nodeLimit, prices, lower, upper } of jobs) {
      for (const number of [costWeight, cutoff, tolerance, nodeLimit]) numbers[at++] = number;
      for (const part of [prices, lower, upper]) for (const number of part) numbers[at++] = number;
    }
    const { timeLimit, signal } = this.work.deadline.limits;
    const listed = Int32Array.from(jobs, ({ piece }) => piece);
    const found = await cancellable(this.#sweep.run(listed, numbers, timeLimit), this.#sweep, signal);
    at = 0;
    for (const job of jobs) {
      const [status, bound, pivots, count] = found.subarray(at, at + 4);
      const width = this.pieces[job.piece].program.cost.length;
      at += 4;
      const points = Array.from({ length: count }, () => found.subarray(at, (at += width)));
      answers.set(job, { status: STATUSES[status], bound, points });
      this.work.profile.sweeps.pivots += pivots;
    }
    return answers;
  }

  /** `own` is what our search had found when it failed. */
  async #solveChecked(job: PieceJob, own: PieceAnswer | undefined): Promise<PieceAnswer> {
    const { deadline, profile } = this.work;
    await deadline.yieldToEventLoop();
    throwIfReached(deadline);
    const program = programOf(this.pieces[job.piece].program, job);
    const backend = program.integer ? await this.tools.integerBackend() : this.tools.backend;
    const gap = Math.min(1, job.tolerance / Math.abs(job.cutoff)) || 0;
    const nodeLimit = job.nodeLimit < Infinity ? job.nodeLimit : undefined;
    const solution = await solveVerified(backend, program, { ...deadline.limits, gap, nodeLimit });
    profile.sweeps.pivots += solution.pivots;
    throwIfReached(deadline);
    if (solution.status === 'infeasible') return { status: 'complete', bound: Infinity, points: [] };
    if (solution.status === 'unbounded') return { status: 'unbounded', bound: -Infinity, points: [solution.primalRay] };
    if (solution.status === 'failed') return own ?? { status: 'failed', bound: -Infinity, points: [] };
    const status = solution.status === 'optimal' ? 'complete' : 'partial';
    return { status, bound: solution.bound ?? -Infinity, points: solution.values ? [solution.values] : [] };
  }
}

function programOf(program: LinearProgram, { costWeight, prices, lower, upper }: PieceJob): LinearProgram {
  const copies = prices.length;
  return {
    ...program,
    cost: program.cost.map((cost, j) => costWeight * cost - (j < copies ? prices[j] : 0)),
    columnLower: concatenate(lower, program.columnLower.subarray(copies)),
    columnUpper: concatenate(upper, program.columnUpper.subarray(copies)),
    integer: hasIntegers(program) ? program.integer : undefined,
  };
}
