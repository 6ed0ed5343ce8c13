import { Stopped } from '../../base/deadline.js';
import { InputError, messageOf } from '../../base/errors.js';
import { pack } from '../../base/packing.js';
import type { BackendName } from '../../lp/backend.js';
import { Cluster } from '../../recourse/cluster/cluster.js';
import type { Posting } from '../../recourse/cluster/dispatcher.js';
import { MOST_RANGES } from '../../recourse/cluster/ranges.js';
import type { Run } from '../methods/run.js';
import { NodeFailure } from '../nodes/solver.js';
import type { Approximation } from '../passes/approximation.js';
import type { PathPass, PathReport, RemotePasses } from '../passes/path-pass.js';
import type { Findings } from './findings.js';
import { adopt, allCutsOf, hasCuts, Notebook } from './findings.js';
import type { Harvest, Pass, Round } from './messages.js';
import { MOST_PASSES, packHarvest, packTraining, readHarvest } from './messages.js';

/** The solves of a job, by the addon's method and through the LP interface. They take far longer than a trip to the server. */
const [DENSE_SOLVES, GENERAL_SOLVES] = [10_000, 400];
/** No job hears of another's cuts within a round. So a round adds at most this share to the passes so far, or one for each worker. */
const ROUND_SHARE = 1 / 8;
/** With two jobs each, a fast worker can relieve a slow one. */
const JOBS_PER_WORKER = 2;
/** A journal is replaced by the solve's cuts once it has grown by their size, and by at least these bytes. */
const SMALLEST_JOURNAL = 2 ** 16;
/** The workers' streams of random numbers count down from here, far from the solve's own. */
const FIRST_STREAM = -(2 ** 40);

/** Waits for the server and a first worker. Throws an `InputError` if there is none. */
export async function openClusterPasses(
  url: string,
  run: Run,
  approximation: Approximation,
  local: PathPass,
): Promise<RemotePasses> {
  const { graph, settings, strategy, solvers, progress } = run;
  if (typeof settings.backend !== 'string')
    throw new InputError(
      `A backend of your own (${solvers.backend.name}) cannot run on a cluster (redis): only data is sent.`,
    );
  const [{ risk, seed }, { denseNodes, lends }, backend] = [settings, strategy, solvers.backend.name as BackendName];
  const model = packTraining({ graph, risk, seed, backend, denseNodes, lends });
  return new ClusterPasses(await Cluster.open(url, model, progress.deadline), run, approximation, local);
}

/**
 * The solve's side of a training on a cluster. In each round every worker makes some passes under the cuts of all earlier rounds.
 * A cut holds whichever cuts it was made under, so the solve takes them all, and the best of the workers' bounds.
 */
class ClusterPasses implements RemotePasses {
  /** The passes of the last round that are still to be taken in. */
  #waiting: Pass[] = [];
  /** The round that the workers are at meanwhile. */
  #posting: Posting | undefined;
  /** The cuts that the solve has made itself, of which the workers have yet to hear. */
  readonly #own = new Notebook();
  #done = { passes: 0, solves: 0 };

  constructor(
    private readonly cluster: Cluster,
    private readonly context: Run,
    private readonly approximation: Approximation,
    private readonly local: PathPass,
  ) {}

  async run(paths: number): Promise<PathReport> {
    const { approximation, local } = this;
    while (this.#waiting.length === 0) await this.#nextRound(paths);
    const [{ findings, report }] = this.#waiting.splice(0, 1);
    const known = approximation.changes;
    approximation.onFinding = undefined;
    adopt(approximation, findings, local.visit);
    // A proof of infeasibility may rest on another job's cuts.
    if (report?.bound === Infinity) this.#adoptWaiting();
    approximation.onFinding = (point, cut) => {
      if (cut) this.#own.note(point, cut);
    };

    // Two workers may find one feasibility cut, so only a pass of the solve's own can show that there is no new one.
    if (report?.feasible === false && !hasCuts(findings)) approximation.general.widenRows();
    return report && (report.feasible || approximation.changes > known) ? report : local.run(paths);
  }

  close(): Promise<void> {
    this.approximation.onFinding = undefined;
    this.#adoptWaiting();
    return this.cluster.dispatcher.close();
  }

  /** The passes that will not count as iterations still give their cuts, on which a bound that did count may rest. */
  #adoptWaiting(): void {
    for (const { findings } of this.#waiting.splice(0)) adopt(this.approximation, findings);
  }

  /** Waits for the round that is posted, and posts the next before any of its cuts are taken in. */
  async #nextRound(paths: number): Promise<void> {
    const { cluster, approximation } = this;
    const { journal } = cluster.dispatcher;
    try {
      const answers = await this.#collect();
      const [first, rest] = journal.sizes;
      const own = this.#own.isEmpty ? undefined : this.#own.take();
      if (first === 0 || rest > Math.max(first, SMALLEST_JOURNAL)) journal.restart(entryOf(allCutsOf(approximation)));
      else if (own) journal.append(entryOf(own));
      for (const answer of answers) journal.append(answer);
      await this.#post(paths);
    } catch (error) {
      if (error instanceof Stopped) throw error;
      if (this.#done.passes === 0) throw cluster.refusal(error);
      // The solve ends as `stalled`, and so keeps its bound and its policy.
      throw new NodeFailure(`The ${cluster.trouble(error)}.`);
    }
  }

  async #collect(): Promise<Buffer[]> {
    if (!this.#posting) return [];
    const { deadline, profile } = this.context.progress;
    const answers: Buffer[] = [];
    for await (const { answer } of this.cluster.answers(this.#posting, deadline)) {
      const { passes, solves, pivots } = this.#read(answer);
      answers.push(answer);
      this.#waiting.push(...passes);
      this.#done = { passes: this.#done.passes + passes.length, solves: this.#done.solves + solves };
      profile.sweeps.solves += solves;
      profile.sweeps.pivots += pivots;
    }
    this.cluster.dispatcher.withdraw(false);
    return answers;
  }

  #read(answer: Buffer): Harvest {
    try {
      return readHarvest(answer, this.approximation.layout);
    } catch (error) {
      throw new Error(`a worker gave no sound answer for its passes: ${messageOf(error)}`, { cause: error });
    }
  }

  async #post(paths: number): Promise<void> {
    const { cluster, context } = this;
    const { deadline, iterations } = context.progress;
    const done = iterations + this.#waiting.length;
    const workers = (await cluster.workers(deadline)).length;
    const { jobs, passes } = sizeOfRound(workers, done, this.#passesOfJob());
    const { first, end } = cluster.dispatcher.journal;
    const round: Round = { first, end, passes, paths, stream: FIRST_STREAM - MOST_RANGES * done };
    this.#posting = await cluster.post(pack(round), [...Array(jobs + 1).keys()], deadline);
  }

  /** The passes that make a job of the right length. */
  #passesOfJob(): number {
    const { passes, solves } = this.#done;
    const wanted = this.context.strategy.denseNodes ? DENSE_SOLVES : GENERAL_SOLVES;
    return Math.max(1, Math.min(MOST_PASSES, (wanted * passes) / Math.max(1, solves)));
  }
}

/** The jobs of the round that follows `done` passes, and the passes of each. */
function sizeOfRound(workers: number, done: number, passesOfJob: number): { jobs: number; passes: number } {
  const allowed = (ROUND_SHARE * done) / workers;
  const each = allowed >= JOBS_PER_WORKER * passesOfJob ? JOBS_PER_WORKER : 1;
  return {
    jobs: Math.min(MOST_RANGES, each * workers),
    passes: Math.max(1, Math.floor(Math.min(passesOfJob, allowed))),
  };
}

function entryOf(findings: Findings): Buffer {
  return packHarvest({ id: '', passes: [{ findings }], solves: 0, pivots: 0 });
}
