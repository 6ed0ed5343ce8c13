/** Work on the event loop's own thread lets it turn this often, in milliseconds. */
const YIELD_INTERVAL = 12;
/** A slice of work that takes fewer milliseconds than this is followed by one twice as long. */
const SHORT_SLICE = 2;
/** The shortest slice for steps that are known to take under a microsecond. */
export const SHORTEST_PASS = 4096;
/** The longest wait that a timer takes, in milliseconds. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** It belongs to the thread, since many short pieces of work hold the event loop just as one long one does. */
let lastYield = performance.now();

/** Whether the event loop has waited long for its turn. */
export function isYieldDue(): boolean {
  return performance.now() - lastYield >= YIELD_INTERVAL;
}

/** Lets timers, signals and messages in if they have waited long. Awaiting a settled promise alone never does. */
export async function yieldToEventLoop(): Promise<void> {
  if (!isYieldDue()) return;
  await new Promise<void>((resolve) => {
    if (typeof setImmediate === 'function') setImmediate(resolve);
    else afterMessage(resolve);
  });
  lastYield = performance.now();
}

/** A browser delays a timer by 4 ms, or by a second in a hidden tab, but it does not delay a message. */
function afterMessage(listener: () => void): void {
  const { port1, port2 } = new MessageChannel();
  port1.addEventListener('message', () => {
    port1.close();
    listener();
  });
  port1.start();
  port2.postMessage(0);
}

/** Ends work that is of no use half done, at its deadline. It never leaves the library. */
export class Stopped extends Error {
  constructor(readonly status: 'aborted' | 'time-limit') {
    super(status);
  }
}

export function throwIfReached({ reached }: Deadline): void {
  if (reached) throw new Stopped(reached);
}

/** The result of some work, or nothing if its deadline came first. */
export async function unlessStopped<Result>(work: Promise<Result>): Promise<Result | undefined> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof Stopped) return undefined;
    throw error;
  }
}

/** Does the steps of some work from `from` up to `to`. */
export type Slice = (from: number, to: number) => void;

/** A time limit and an abort signal, fixed at the moment it is made. */
export class Deadline {
  readonly #end: number;
  readonly #signal: AbortSignal | undefined;

  constructor({ timeLimit = Infinity, signal }: { readonly timeLimit?: number; readonly signal?: AbortSignal } = {}) {
    this.#end = performance.now() + 1000 * timeLimit;
    this.#signal = signal;
  }

  /** Why the work must end, if it must. */
  get reached(): 'aborted' | 'time-limit' | undefined {
    if (this.#signal?.aborted) return 'aborted';
    return this.#end < Infinity && performance.now() >= this.#end ? 'time-limit' : undefined;
  }

  /** What is left, for a call that starts now. */
  get limits(): { timeLimit: number; signal: AbortSignal | undefined } {
    return { timeLimit: Math.max(0, (this.#end - performance.now()) / 1000), signal: this.#signal };
  }

  readonly yieldToEventLoop = yieldToEventLoop;

  /**
   * Does the steps from 0 up to `count` in order, and lets the event loop turn between slices of them. The clock sets their
   * lengths, which must not change the result. Throws `Stopped` at the deadline.
   */
  async inSlices(count: number, work: Slice, shortest = 1): Promise<void> {
    for (let from = 0, length = shortest; from < count;) {
      await yieldToEventLoop();
      throwIfReached(this);
      const began = performance.now();
      const to = Math.min(count, from + length);
      work(from, to);
      from = to;
      length = performance.now() - began < SHORT_SLICE ? 2 * length : Math.max(shortest, Math.floor(0.75 * length));
    }
  }

  /** Calls `listener` once, when the deadline is reached. Returns the function that ends the watch. */
  watch(listener: () => void): () => void {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const unwatch = (): void => {
      clearTimeout(timer);
      this.#signal?.removeEventListener('abort', check);
    };
    const check = (): void => {
      if (this.reached) {
        unwatch();
        listener();
      } else if (this.#end < Infinity) {
        timer = setTimeout(check, Math.min(LONGEST_TIMER, Math.ceil(this.#end - performance.now())));
      }
    };
    this.#signal?.addEventListener('abort', check);
    check();
    return unwatch;
  }
}
