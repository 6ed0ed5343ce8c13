import { randomUUID } from 'node:crypto';
import { Deadline, unlessStopped } from '../../base/deadline.js';
import { emptyProfile } from '../../base/progress/profile.js';
import type { LpBackend } from '../../lp/backend.js';
import { FEASIBILITY } from '../../lshaped/master/cut-pool.js';
import { RandomStream } from '../../model/sampling/random.js';
import type { Task } from '../../recourse/cluster/messages.js';
import type { Claim, OpenService, Service } from '../../recourse/cluster/service.js';
import type { Layout } from '../nodes/layout.js';
import { layOut } from '../nodes/layout.js';
import { NodeFailure } from '../nodes/solver.js';
import { Approximation } from '../passes/approximation.js';
import { LendingPass } from '../passes/lending-pass.js';
import { PathPass } from '../passes/path-pass.js';
import { Sampler } from '../passes/sampler.js';
import { promoteDrafts } from './drafts.js';
import { adopt, Notebook } from './findings.js';
import type { Pass, Round, Training } from './messages.js';
import { packHarvest, readHarvest, readRound, readTraining } from './messages.js';

/** Makes a worker ready to train a policy. */
export const openTrainer: OpenService = async (model, means) => {
  const training = readTraining(model);
  return new Trainer(training, await means.loadBackend(training.backend), means.threads);
};

/** A worker's copy of a solve's cuts, and its passes under them. */
interface Replica {
  readonly approximation: Approximation;
  readonly sampler: Sampler;
  readonly pass: Pick<PathPass, 'run'>;
}

/** A worker's side of a training: it reads the cuts of all the others, makes passes, and answers with the cuts of those. */
class Trainer implements Service {
  readonly description: string;
  readonly #layout: Layout;
  readonly #profile = emptyProfile();
  #replica: Replica | undefined;
  /** It has read the journal up to this entry. */
  #end = 0;
  /** The jobs whose cuts it has made, and has not yet met in the journal. */
  readonly #own = new Set<string>();

  constructor(
    private readonly training: Training,
    private readonly backend: LpBackend,
    private readonly threads: number,
  ) {
    this.#layout = layOut(training.graph);
    this.description = `a policy graph of ${training.graph.nodes.length} nodes on the ${backend.name} backend`;
  }

  /** No job suits it better than another. */
  rank({ starts, position }: Task): number[] {
    return starts.slice(1).map((_, k) => (position + k) % (starts.length - 1));
  }

  async answer(claim: Claim): Promise<Buffer | undefined> {
    const round = readRound(claim.request);
    const replica = (this.#replica ??= await this.#open(round.stream - claim.range));
    if (round.end > this.#end && !(await this.#catchUp(replica.approximation, claim, round))) return undefined;
    const [id, { solves, pivots }] = [randomUUID(), this.#profile.sweeps];
    this.#own.add(id);
    replica.approximation.limit(new Deadline({ signal: claim.signal }));
    const passes = await unlessStopped(makePasses(replica, round, this.training.lends));
    const { sweeps } = this.#profile;
    return passes && packHarvest({ id, passes, solves: sweeps.solves - solves, pivots: sweeps.pivots - pivots });
  }

  dispose(): void {
    this.#replica?.approximation.dispose();
  }

  /** Returns false if the server has lost the journal. The solve then sends it again. */
  async #catchUp(
    approximation: Approximation,
    claim: Claim,
    { first, end }: Pick<Round, 'first' | 'end'>,
  ): Promise<boolean> {
    const isFresh = this.#end <= first;
    const entries = await claim.readJournal(Math.max(first, this.#end), end);
    if (!entries) return false;
    const harvests = entries.map((entry) => readHarvest(entry, this.#layout));
    if (isFresh) {
      this.#own.clear();
      forgetCuts(approximation);
    }
    for (const { id, passes } of harvests)
      if (!this.#own.delete(id)) for (const { findings } of passes) adopt(approximation, findings);
    // With cuts that never reached the solve it would not find them again, so it then reads the whole journal afresh.
    this.#end = this.#own.size > 0 ? 0 : end;
    return this.#end === end || this.#catchUp(approximation, claim, { first, end });
  }

  /** It forgets no cuts by itself, since it sees only its own states. */
  async #open(stream: number): Promise<Replica> {
    const { graph, risk, denseNodes, lends, seed } = this.training;
    const random = await RandomStream.open(seed, stream);
    const groups = new Int32Array(graph.futures.length).fill(1);
    const approximation = new Approximation(
      this.#layout,
      { backend: this.backend, threads: this.threads, risk, groups, denseNodes },
      { deadline: new Deadline(), profile: this.#profile },
    );
    const sampler = new Sampler(approximation, random, true);
    const exact = new PathPass(approximation, sampler, Infinity);
    const lending = lends ? approximation.openLending() : undefined;
    const pass = lending ? new LendingPass(approximation, lending, sampler, exact, this.#profile.sweeps) : exact;
    return { approximation, sampler, pass };
  }
}

/** One cut of each future stays, so that its theta keeps a floor. */
function forgetCuts({ futures }: Approximation): void {
  for (const costToGo of futures) {
    const floor = costToGo.lists[1].at(0);
    costToGo.drop(FEASIBILITY, () => true);
    costToGo.drop(0, (cut) => cut !== floor);
  }
}

/** The passes end with the first that has no report. The solve then makes one of its own, and can say what is wrong. */
async function makePasses({ approximation, sampler, pass }: Replica, round: Round, lends: boolean): Promise<Pass[]> {
  const [notebook, passes] = [new Notebook(), [] as Pass[]];
  approximation.onFinding = notebook.note;
  try {
    while (passes.length < round.passes) {
      const known = approximation.changes;
      const report = await pass.run(round.paths);
      if (report.bound === -Infinity) return [...passes, { findings: notebook.take() }];
      if (!report.feasible && approximation.changes === known) approximation.general.widenRows();
      if (lends && passes.length + 1 === round.passes)
        await promoteDrafts(approximation, sampler, round.paths * round.passes);
      passes.push({ findings: notebook.take(), report });
    }
    return passes;
  } catch (error) {
    if (error instanceof NodeFailure) return [...passes, { findings: notebook.take() }];
    throw error;
  } finally {
    approximation.onFinding = undefined;
  }
}
