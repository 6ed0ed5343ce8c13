/** Work on the event loop's own thread lets it turn this often, in milliseconds. */
const BREATH_INTERVAL = 12;

/** A time limit and an abort signal, fixed at the moment it is made. */
export class Deadline {
  readonly #end: number;
  readonly #signal: AbortSignal | undefined;
  #lastBreath = performance.now();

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

  /** Lets timers, signals and messages in if they have waited long. Awaiting a settled promise alone never does. */
  async breathe(): Promise<void> {
    if (performance.now() - this.#lastBreath < BREATH_INTERVAL) return;
    await new Promise<void>((resolve) => {
      if (typeof setImmediate === 'function') setImmediate(resolve);
      else setTimeout(resolve);
    });
    this.#lastBreath = performance.now();
  }
}
