import type { BackendName, LpBackend, LpLimits } from '../../lp/backend.js';
import { isNative } from '../../lp/backends/native/types.js';
import { InputError, messageOf } from '../../base/errors.js';
import { Deadline, Stopped } from '../../base/deadline.js';
import type { Evaluation, OracleSpec, RecourseOracle, SweepRequest } from '../oracle.js';
import { addPart, emptyEvaluation, worsen } from '../oracle.js';
import { CENSUS_INTERVAL, Cluster } from './cluster.js';
import { packModel, readAnswer } from './messages.js';
import { pack } from '../../base/packing.js';
import { cutIntoRanges } from './ranges.js';

/**
 * An oracle whose scenarios are solved by the workers of the Redis server at `url`. It waits for the server and a first
 * worker within `limits`, and leaves what remains of that wait to the first sweep.
 */
export async function createClusterOracle(
  spec: OracleSpec,
  url: string,
  backend: LpBackend,
  builtIn: boolean,
  limits: LpLimits = { timeLimit: CENSUS_INTERVAL },
): Promise<RecourseOracle> {
  if (!builtIn || spec.problem.recourse) {
    const culprit = builtIn ? 'A recourse function' : `A backend of your own (${backend.name})`;
    throw new InputError(`${culprit} cannot run on a cluster (redis): only data is sent.`);
  }
  const model = packModel({ ...spec, backend: backend.name as BackendName });
  return new ClusterOracle(spec, await Cluster.open(url, model, new Deadline(limits)), isNative(backend));
}

class ClusterOracle implements RecourseOracle {
  /** Whether any sweep has been answered. Until then, trouble is a mistake in the set-up, and nothing is lost by it. */
  #underWay = false;

  constructor(
    private readonly spec: OracleSpec,
    private readonly cluster: Cluster,
    private readonly threaded: boolean,
  ) {}

  async evaluate(request: SweepRequest, limits?: LpLimits): Promise<Evaluation> {
    const whole = emptyEvaluation(this.spec, request);
    let finished = false;
    try {
      finished = await this.#sweep(whole, request, new Deadline(limits));
      this.#underWay = true;
    } catch (error) {
      if (error instanceof Stopped) return { ...emptyEvaluation(this.spec, request), status: 'stopped' };
      if (!this.#underWay) throw this.cluster.refusal(error);
      // The solve ends as `stalled`, and so keeps its best point, its bound and its checkpoint.
      const failed = emptyEvaluation(this.spec, request);
      worsen(failed, 'failed', undefined, `the ${this.cluster.trouble(error)}`);
      return failed;
    } finally {
      this.cluster.dispatcher.withdraw(!finished);
    }
    return whole;
  }

  dispose(): Promise<void> {
    return this.cluster.dispatcher.close();
  }

  /** Adds the ranges' answers to `whole` in their order. Returns false if the later ones were not needed. */
  async #sweep(whole: Evaluation, request: SweepRequest, deadline: Deadline): Promise<boolean> {
    const { spec, cluster } = this;
    const workers = await cluster.workers(deadline);
    const threads = this.threaded && request.kind === 'point' ? workers : workers.map(() => 1);
    const starts = cutIntoRanges(spec.groupStarts[spec.groupStarts.length - 1], request.from, request.to, threads);
    const posting = await cluster.post(pack(request), starts, deadline);
    for await (const { range, answer } of cluster.answers(posting, deadline)) {
      const [from, to] = [starts[range], starts[range + 1]];
      addPart(whole, request, this.#read(answer, { ...request, from, to }), from);
      if (whole.status === 'infeasible' && request.feasibilityCuts === 'first') return to === request.to;
    }
    return true;
  }

  #read(answer: Buffer, request: SweepRequest): Evaluation {
    try {
      return readAnswer(answer, this.spec, request);
    } catch (error) {
      const range = `scenarios ${request.from + 1} to ${request.to}`;
      throw new Error(`a worker gave no sound answer for ${range}: ${messageOf(error)}`, { cause: error });
    }
  }
}
