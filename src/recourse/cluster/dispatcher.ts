import { randomBytes } from 'node:crypto';
import type { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import type { Address } from './address.js';
import type { Packages } from './connection.js';
import { atMost, connect } from './connection.js';
import { Journal } from './journal.js';
import type { Task } from './messages.js';
import { contentHash } from '../../base/packing.js';
import { findWorkers } from './presence.js';
import { answerField, bellKey, jobIdOf, journalKey, KEY_LIFETIME, modelKey, QUEUE, sweepKey } from './store.js';

/** A job that throws is tried again, perhaps by another worker, and leaves nothing behind. */
const JOB_OPTIONS = {
  attempts: 4,
  backoff: { type: 'fixed', delay: 100 },
  removeOnComplete: true,
  removeOnFail: true,
} as const;
/** The longest wait for an answer before the solve looks around, in seconds. */
const LISTEN_SECONDS = 0.2;
/** The seconds for which a reply may be overdue, and the bytes a second at which a model is trusted to upload. */
const SILENCE = 8;
const SLOWEST_UPLOAD = 1e6;

/** A sweep as it stands in Redis. */
export interface Posting {
  readonly tasks: readonly Task[];
  readonly key: string;
  readonly request: Buffer;
}

/** One solve's dealings with the server. Every step is safe to repeat, and none has a time limit of its own. */
export class Dispatcher {
  /** The seconds that sending the model may add to a step. */
  readonly uploadSeconds: number;
  /** Resolves once the server has answered. */
  readonly #ready: Promise<Queue>;
  readonly #solve = randomBytes(8).toString('hex');
  /** It reaches the server with the next posting. */
  readonly journal = new Journal(this.#solve);
  readonly #hash: string;
  readonly #redis: Redis;
  readonly #renewal: NodeJS.Timeout;
  #queue: Queue | undefined;
  #posted: Posting | undefined;
  #withdrawn: Promise<unknown> = Promise.resolve();
  #sweeps = 0;

  constructor(
    packages: Packages,
    private readonly address: Address,
    private readonly model: Buffer,
  ) {
    this.#hash = contentHash(model);
    this.uploadSeconds = model.length / SLOWEST_UPLOAD;
    const { redis, ready } = connect(packages, address, SILENCE + this.uploadSeconds);
    this.#redis = redis;
    this.#ready = ready.then(() => {
      this.#queue = new packages.bullmq.Queue(QUEUE.name, {
        connection: redis,
        prefix: QUEUE.prefix,
        defaultJobOptions: JOB_OPTIONS,
        // Nobody reads the queue's events, and the version check prints to the console.
        streams: { events: { maxLen: 1 } },
        skipVersionCheck: true,
      });
      // A failure that matters also fails a command.
      return this.#queue.on('error', () => undefined);
    });
    // A solve that is already out of time never asks.
    this.#ready.catch(() => undefined);
    this.#renewal = setInterval(this.#renew.bind(this), (1000 * KEY_LIFETIME) / 6).unref();
  }

  /** The number of threads of each worker that is connected. */
  async workers(): Promise<number[]> {
    return findWorkers(this.#redis, await this.#ready, this.address.db);
  }

  /** The next sweep, not yet posted. */
  draft(request: Buffer, starts: readonly number[]): Posting {
    const sweep = { solve: this.#solve, sweep: ++this.#sweeps, model: this.#hash, starts };
    return { tasks: starts.slice(1).map((_, position) => ({ ...sweep, position })), key: sweepKey(sweep), request };
  }

  /** Stores the request and the journal, and the model if the server lacks it, and queues a job for each range. */
  async post(posting: Posting): Promise<void> {
    const queue = await this.#ready;
    const { key, request, tasks } = posting;
    const model = modelKey(this.#solve);
    const isRepeated = this.#posted === posting;
    this.#posted = posting;
    const [stored, replies] = await Promise.all([
      this.#redis.expire(model, KEY_LIFETIME),
      this.#redis.multi().hset(key, 'request', request).expire(key, KEY_LIFETIME).exec(),
    ]);
    for (const [error] of replies ?? []) if (error) throw error;
    if (!stored) await this.#redis.set(model, this.model, 'EX', KEY_LIFETIME);
    if (this.#posted === posting && this.journal.end > 0) await this.journal.store(this.#redis, !stored || isRepeated);
    if (this.#posted !== posting) return;
    await queue.addBulk(tasks.map((data) => ({ name: 'range', data, opts: { jobId: jobIdOf(data) } })));
  }

  /** Waits a moment for an answer, and returns what there is for these ranges. Missing the bell loses nothing. */
  async listen({ key }: Posting, ranges: readonly number[]): Promise<(Buffer | null)[]> {
    const bell = bellKey(this.#solve);
    const [, , answers] = await Promise.all([
      this.#redis.blpop(bell, LISTEN_SECONDS),
      this.#redis.del(bell),
      this.#redis.hmgetBuffer(key, ...ranges.map(answerField)),
    ]);
    return answers;
  }

  /** Whether these ranges can get no answer: the sweep's keys or all its jobs are gone, as after a restart. */
  async isLost({ key, tasks }: Posting, ranges: readonly number[]): Promise<boolean> {
    const queue = await this.#ready;
    // A job stores its answer before it ends, so the jobs must be counted first.
    const [jobs, keys, fields] = await Promise.all([
      this.#redis.exists(tasks.map((task) => queue.toKey(jobIdOf(task)))),
      this.#redis.exists(key, modelKey(this.#solve)),
      this.#redis.hkeys(key),
    ]);
    return keys < 2 || (jobs === 0 && ranges.some((range) => !fields.includes(answerField(range))));
  }

  /** Ends the sweep that is posted, without waiting. If it is `unfinished`, jobs may still be queued or running. */
  withdraw(unfinished: boolean): void {
    const [posted, queue] = [this.#posted, this.#queue];
    this.#posted = undefined;
    if (!posted || !queue) return;
    const removals = unfinished ? posted.tasks.map((task) => queue.remove(jobIdOf(task))) : [];
    this.#withdrawn = Promise.allSettled([this.#redis.unlink(posted.key), ...removals]);
  }

  /** Removes the solve's keys, if the server is there to be told, and disconnects. */
  async close(): Promise<void> {
    clearInterval(this.#renewal);
    this.withdraw(true);
    if (this.#redis.status === 'ready') {
      const keys = [modelKey, bellKey, journalKey].map((keyOf) => keyOf(this.#solve));
      await atMost(1, Promise.all([this.#withdrawn, this.#redis.unlink(keys)]));
    }
    this.#redis.disconnect();
    if (this.#queue) await atMost(0.1, this.#queue.close());
  }

  #renew(): void {
    if (this.#redis.status !== 'ready') return;
    const keys = [modelKey(this.#solve), journalKey(this.#solve), ...(this.#posted ? [this.#posted.key] : [])];
    void Promise.allSettled(keys.map((key) => this.#redis.expire(key, KEY_LIFETIME)));
  }
}
