import { setTimeout as sleep } from 'node:timers/promises';
import type { Deadline } from '../../base/deadline.js';
import { Stopped, throwIfReached } from '../../base/deadline.js';
import { InputError } from '../../base/errors.js';
import type { Address } from './address.js';
import { parseAddress } from './address.js';
import { describeFailure, loadPackages, START_TIMEOUT } from './connection.js';
import type { Posting } from './dispatcher.js';
import { Dispatcher } from './dispatcher.js';

/** The seconds that a solve under way waits for the server, or for a worker, to come back. */
const TIMEOUT = 20;
/** How often a wait looks at the clock and the signal, and how often the workers are counted, in seconds. */
const TICK = 0.02;
export const CENSUS_INTERVAL = 0.25;
/** A sweep that the server loses is posted again, up to this many times in all. */
const POSTINGS = 4;
/** The longest value that Redis stores. */
const MOST_MODEL_BYTES = 512 * 2 ** 20;

/** The workers of one server, as a solve sees them. Every wait throws `Stopped` at its deadline. */
export class Cluster {
  #workers: number[] = [];
  #countedAt = -Infinity;

  private constructor(
    readonly dispatcher: Dispatcher,
    private readonly address: Address,
  ) {}

  /**
   * Waits for the server and a first worker until the deadline, and leaves what remains of that wait to the first sweep.
   * Throws an `InputError` if the server cannot be used or has no worker.
   */
  static async open(url: string, model: Buffer, deadline: Deadline): Promise<Cluster> {
    const address = parseAddress(url);
    if (model.length > MOST_MODEL_BYTES) {
      throw new InputError(`The model takes ${model.length} bytes, and a cluster (redis) carries ${MOST_MODEL_BYTES}.`);
    }
    const cluster = new Cluster(new Dispatcher(await loadPackages(), address, model), address);
    try {
      await cluster.workers(deadline);
    } catch (error) {
      if (error instanceof Stopped) return cluster;
      await cluster.dispatcher.close();
      throw cluster.refusal(error);
    }
    return cluster;
  }

  /** The threads of each worker. It counts them, unless that was just done, and waits for one if there is none. */
  async workers(deadline: Deadline): Promise<readonly number[]> {
    throwIfReached(deadline);
    if (this.#workers.length > 0 && performance.now() - this.#countedAt < 1000 * CENSUS_INTERVAL) return this.#workers;
    const timeout = this.#countedAt > -Infinity ? TIMEOUT : START_TIMEOUT;
    for (let waited = 0; waited < timeout; waited += CENSUS_INTERVAL) {
      this.#workers = await this.#wait(this.dispatcher.workers(), deadline);
      if (this.#workers.length > 0) {
        this.#countedAt = performance.now();
        return this.#workers;
      }
      await this.#wait(sleep(1000 * CENSUS_INTERVAL), deadline);
    }
    throw new Error(`it has had no worker for ${timeout} s. Start one with "lshaped worker --redis URL"`);
  }

  /** Queues a job for each range of a request. */
  async post(request: Buffer, starts: readonly number[], deadline: Deadline): Promise<Posting> {
    const posting = this.dispatcher.draft(request, starts);
    await this.#wait(this.dispatcher.post(posting), deadline);
    return posting;
  }

  /** The answer for each range, in their order. What the server loses is posted again. */
  async *answers(posting: Posting, deadline: Deadline): AsyncGenerator<{ range: number; answer: Buffer }> {
    const { dispatcher } = this;
    const answers = new Map<number, Buffer>();
    let missing = [...posting.tasks.keys()];
    for (let range = 0, postings = 1; ;) {
      const arrived = await this.#wait(dispatcher.listen(posting, missing), deadline);
      for (const [k, answer] of arrived.entries()) if (answer) answers.set(missing[k], answer);
      missing = missing.filter((other) => !answers.has(other));
      for (let answer; (answer = answers.get(range)); range++) yield { range, answer };
      if (missing.length === 0) return;
      if (arrived.some(Boolean)) continue;

      await this.workers(deadline);
      if (!(await this.#wait(dispatcher.isLost(posting, missing), deadline))) continue;
      if (++postings > POSTINGS) throw new Error('its jobs keep ending with no answer');
      await this.#wait(dispatcher.post(posting), deadline);
    }
  }

  /** A failure, for the middle of a sentence. */
  trouble(error: unknown): string {
    return `cluster at ${this.address.label} failed: ${describeFailure(error, this.address)}`;
  }

  /** A failure before any answer has come, which is a mistake in the set-up. */
  refusal(error: unknown): InputError {
    return error instanceof InputError
      ? error
      : new InputError(`The ${this.trouble(error)}.`, undefined, 'LSHAPED_CLUSTER');
  }

  /**
   * Waits for one step, but not past the deadline nor for a server that has gone. The timeout is counted in ticks, so that
   * time for which this process was itself held up does not count against the server.
   */
  #wait<Value>(step: Promise<Value>, deadline: Deadline): Promise<Value> {
    if (deadline.reached) {
      step.catch(() => undefined);
      return Promise.reject(new Stopped(deadline.reached));
    }
    return new Promise((resolve, reject) => {
      let left = TIMEOUT + this.dispatcher.uploadSeconds;
      const timer = setInterval(() => {
        if (!deadline.reached && (left -= TICK) > 0) return;
        clearInterval(timer);
        reject(deadline.reached ? new Stopped(deadline.reached) : new Error(`Redis has not answered for ${TIMEOUT} s`));
      }, 1000 * TICK);
      void step.then(resolve, reject).finally(() => {
        clearInterval(timer);
      });
    });
  }
}
