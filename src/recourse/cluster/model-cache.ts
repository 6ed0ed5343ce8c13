import type { Redis } from 'ioredis';
import type { Fields } from '../../base/packing.js';
import type { Task } from './messages.js';
import { unpackModel } from './messages.js';
import type { Service } from './service.js';
import { modelKey } from './store.js';

/** A model that a worker is ready to solve. */
interface Loaded {
  readonly service: Service;
  /** The solves that have used it, and may still be running. */
  readonly solves: Set<string>;
}

/** A worker's models, by content hash, each with its service and so its bases. Its calls must not overlap. */
export class ModelCache {
  readonly #models = new Map<string, Loaded>();

  constructor(
    private readonly redis: Redis,
    private readonly open: (model: Fields) => Promise<Service>,
    private readonly notify: (message: string) => void,
  ) {}

  /** The service of a job's model, which is fetched only if it is new. Returns nothing if its solve has ended. */
  async take({ solve, model: hash }: Task): Promise<Service | undefined> {
    const known = this.#models.get(hash);
    known?.solves.add(solve);
    if (known) return known.service;
    const bytes = await this.redis.getBuffer(modelKey(solve));
    if (!bytes) return undefined;
    await this.tidy();
    const service = await this.open(unpackModel(bytes, hash));
    this.#models.set(hash, { service, solves: new Set([solve]) });
    this.notify(`Loaded model ${hash.slice(0, 12)}: ${service.description}.`);
    return service;
  }

  /** Frees the models whose solves have all ended. */
  async tidy(): Promise<void> {
    for (const [hash, { solves, service }] of this.#models) {
      for (const solve of solves) if (!(await this.redis.exists(modelKey(solve)))) solves.delete(solve);
      if (solves.size > 0) continue;
      this.#models.delete(hash);
      await service.dispose();
      this.notify(`Freed model ${hash.slice(0, 12)}.`);
    }
  }

  async dispose(): Promise<void> {
    const models = [...this.#models.values()];
    this.#models.clear();
    for (const { service } of models) await service.dispose();
  }
}
