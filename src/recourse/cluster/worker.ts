import type { Job, Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import type { BackendLoaders } from '../../lp/backends/load.js';
import { chooseBackend } from '../../lp/backends/load.js';
import type { Address } from './address.js';
import { parseAddress } from './address.js';
import type { Packages } from './connection.js';
import { atMost, connect, describeFailure, loadPackages, START_TIMEOUT } from './connection.js';
import { readJournal } from './journal.js';
import type { Task } from './messages.js';
import { printable, readTask } from './messages.js';
import { ModelCache } from './model-cache.js';
import { pack } from '../../base/packing.js';
import { Heartbeat } from './presence.js';
import { openScenarios } from './scenario-service.js';
import type { Means, OpenService } from './service.js';
import { claimRange, QUEUE, storeAnswer, sweepKey, workerName } from './store.js';

/** The queue's settings, in milliseconds. A dead worker's job returns to the queue within a lock and two checks. */
const RECOVERY = {
  lockDuration: 4000,
  lockRenewTime: 1500,
  stalledInterval: 1000,
  runRetryDelay: 500,
  // One long program on a WebAssembly backend keeps a sound worker from renewing its lock. Its answer still counts when
  // it comes, so stalling alone should not fail a job.
  maxStalledCount: 1000,
} as const;
/** How often a busy worker asks whether its sweep is still wanted, and an idle one whether its models are. */
const WANTED_INTERVAL = 200;
const TIDY_INTERVAL = 2000;
/** The seconds for which a reply may be overdue. It must exceed the 5 s for which the queue waits for a job. */
const SILENCE = 15;

/** What a worker is made from. */
export interface WorkerPlan {
  readonly redis: string;
  readonly backends: Partial<BackendLoaders>;
  readonly threads: number;
  readonly notify: (message: string) => void;
  /** Serves a model that is a policy graph. */
  readonly openGraph: OpenService;
}

/** Takes jobs from the queue, one at a time, and answers each through the service of its model. */
export class RangeWorker {
  readonly #models: ModelCache;
  readonly #worker: Worker;
  readonly #heartbeat: Heartbeat;
  readonly #tidying: NodeJS.Timeout;
  /** The end of the line of work on the models. */
  #turn: Promise<unknown> = Promise.resolve();
  #solving: AbortController | undefined;
  #leaving = false;
  #closed: Promise<void> | undefined;

  private constructor(
    private readonly packages: Packages,
    private readonly address: Address,
    private readonly redis: Redis,
    private readonly plan: WorkerPlan,
  ) {
    const { backends, threads, notify, openGraph } = plan;
    const means: Means = { threads, loadBackend: (name) => chooseBackend(backends, name, notify) };
    this.#models = new ModelCache(
      redis,
      (model) => ('graph' in model ? openGraph : openScenarios)(model, means),
      notify,
    );
    this.#worker = new packages.bullmq.Worker(QUEUE.name, (job) => this.#inTurn(() => this.#serve(job)), {
      ...RECOVERY,
      connection: redis,
      prefix: QUEUE.prefix,
      name: workerName(plan.threads),
      // The check prints to the console.
      skipVersionCheck: true,
    });
    this.#heartbeat = new Heartbeat(redis, plan.threads);
    this.#tidying = setInterval(() => {
      if (redis.status === 'ready') this.#inTurn(() => this.#models.tidy()).catch(() => undefined);
    }, TIDY_INTERVAL);
    this.#listen();
  }

  /** Resolves once the worker is waiting for jobs. Throws an `InputError` if the server cannot be used. */
  static async start(plan: WorkerPlan): Promise<RangeWorker> {
    const address = parseAddress(plan.redis);
    const packages = await loadPackages();
    const { redis, ready } = connect(packages, address, SILENCE);
    await ready.catch((error: unknown) => {
      redis.disconnect();
      throw error;
    });
    const worker = new RangeWorker(packages, address, redis, plan);
    await atMost(START_TIMEOUT, Promise.all([worker.#worker.waitUntilReady(), worker.#heartbeat.start()]));
    plan.notify(`Serving ${address.label} on ${plan.threads} thread${plan.threads === 1 ? '' : 's'}.`);
    return worker;
  }

  /** Gives the job in hand back to the queue, and disconnects. */
  close(): Promise<void> {
    return (this.#closed ??= this.#close());
  }

  async #close(): Promise<void> {
    this.#leaving = true;
    clearInterval(this.#tidying);
    this.#solving?.abort();
    await this.#worker.pause(true);
    // With the server away, nothing that waits for it ends. The job then comes back as a stalled one.
    await atMost(1, Promise.allSettled([this.#turn, this.#heartbeat.stop()]));
    await atMost(1, this.#worker.close(true));
    this.redis.disconnect();
    const freed = this.#turn.then(() => this.#models.dispose());
    await atMost(0.1, this.#solving ? freed : this.#models.dispose());
  }

  #listen(): void {
    const { notify } = this.plan;
    let [connected, lastTrouble] = [true, ''];
    this.redis.on('close', () => {
      if (connected && !this.#leaving) notify(`Lost ${this.address.label}. Trying again.`);
      connected = false;
    });
    this.redis.on('ready', () => {
      if (!connected) notify(`Serving ${this.address.label} again.`);
      connected = true;
    });
    this.#worker.on('error', (error) => {
      const trouble = this.#describe(error);
      if (connected && !this.#leaving && trouble !== lastTrouble) notify(`The queue reports: ${trouble}.`);
      lastTrouble = trouble;
    });
    this.#worker.on('failed', (job, error) => {
      const failure = this.#describe(error);
      notify(`A job failed: ${failure}.`);
      if (job?.finishedOn) this.#giveUp(job, failure).catch(() => undefined);
    });
  }

  #describe(error: unknown): string {
    return printable(describeFailure(error, this.address));
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.#turn.then(work);
    this.#turn = done.catch(() => undefined);
    return done;
  }

  async #serve(job: Job): Promise<void> {
    try {
      await this.#solveRange(readTask(job.data));
    } catch (error) {
      // eslint-disable-next-line preserve-caught-error -- The queue stores the error, and the client's can hold a password.
      throw new Error(this.#describe(error));
    }
    if (!this.#leaving) return;
    await job.moveToWait(job.token);
    throw new this.packages.bullmq.WaitingError();
  }

  async #solveRange(task: Task): Promise<void> {
    const service = await this.#models.take(task);
    const claim = service && (await claimRange(this.redis, task, service.rank(task)));
    if (!claim || this.#leaving) return;

    const solving = (this.#solving = new AbortController());
    const watch = setInterval(() => {
      if (this.redis.status !== 'ready') return;
      this.redis.exists(sweepKey(task)).then(
        (wanted) => {
          if (!wanted) solving.abort();
        },
        () => undefined,
      );
    }, WANTED_INTERVAL);
    const journal = readJournal.bind(undefined, this.redis, task.solve);
    const answer = await service
      .answer({ ...claim, task, signal: solving.signal, readJournal: journal })
      .finally(() => {
        clearInterval(watch);
        this.#solving = undefined;
      });
    if (answer) await storeAnswer(this.redis, task, claim.range, answer);
  }

  /** Tells the solve of a job that has used up its attempts. */
  async #giveUp(job: Job, failure: string): Promise<void> {
    const task = readTask(job.data);
    const claim = await claimRange(this.redis, task, [...task.starts.keys()].slice(0, -1));
    if (claim) await storeAnswer(this.redis, task, claim.range, pack({ failure }));
  }
}
