import type { Redis } from 'ioredis';
import { journalKey, KEY_LIFETIME } from './store.js';

/**
 * What a solve has to tell all its workers beyond its model, as numbered entries. Each worker reads those that it lacks. The
 * solve keeps them too, so that a server which has lost them can have them again.
 */
export class Journal {
  /** The number of the first entry that is kept. */
  first = 0;
  #entries: Buffer[] = [];
  /** How many of those the server has been sent. */
  #sent = 0;

  constructor(private readonly solve: string) {}

  /** The number of the next entry. */
  get end(): number {
    return this.first + this.#entries.length;
  }

  /** The bytes of the first entry, and of all the others. */
  get sizes(): [first: number, rest: number] {
    const [first = 0, ...rest] = this.#entries.map(({ length }) => length);
    return [first, rest.reduce((sum, length) => sum + length, 0)];
  }

  append(entry: Buffer): void {
    this.#entries.push(entry);
  }

  /** Puts one entry in the place of all so far. */
  restart(entry: Buffer): void {
    [this.first, this.#entries, this.#sent] = [this.end, [entry], 0];
  }

  /** Sends the new entries or, with `whole`, all. It is safe to repeat. */
  async store(redis: Redis, whole: boolean): Promise<void> {
    const [key, from] = [journalKey(this.solve), whole ? 0 : this.#sent];
    const steps = redis.multi();
    if (from === 0) steps.unlink(key);
    this.#entries.slice(from).forEach((entry, k) => steps.hset(key, this.first + from + k, entry));
    this.#sent = this.#entries.length;
    for (const [error] of (await steps.expire(key, KEY_LIFETIME).exec()) ?? []) if (error) throw error;
  }
}

/** The entries of a solve's journal from `from` up to `to`, or nothing if any is missing. */
export async function readJournal(
  redis: Redis,
  solve: string,
  from: number,
  to: number,
): Promise<Buffer[] | undefined> {
  const numbers = Array.from({ length: to - from }, (_, k) => String(from + k));
  const entries = numbers.length > 0 ? await redis.hmgetBuffer(journalKey(solve), ...numbers) : [];
  return entries.every((entry) => entry !== null) ? entries : undefined;
}
