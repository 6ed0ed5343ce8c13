import type { Redis } from 'ioredis';
import type { BackendLoaders } from '../../lp/backends/load.js';
import { chooseBackend } from '../../lp/backends/load.js';
import { countScenarios } from '../../model/scenarios.js';
import { createLocalOracle } from '../local/oracle.js';
import type { OracleSpec, RecourseOracle } from '../oracle.js';
import type { Task } from './messages.js';
import { readModel } from './messages.js';
import { Warmth } from './ranges.js';
import { modelKey } from './store.js';

/** A model that a worker is ready to solve. */
export interface Loaded {
  readonly spec: OracleSpec;
  readonly oracle: RecourseOracle;
  readonly warmth: Warmth;
  /** The solves that have used it, and may still be running. */
  readonly solves: Set<string>;
}

/** A worker's models, by content hash, each with its oracle and so its bases. Its calls must not overlap. */
export class ModelCache {
  readonly #models = new Map<string, Loaded>();

  constructor(
    private readonly redis: Redis,
    private readonly backends: Partial<BackendLoaders>,
    private readonly threads: number,
    private readonly notify: (message: string) => void,
  ) {}

  /** The model of a job, fetched only if it is new. Returns nothing if its solve has ended. */
  async take({ solve, model: hash }: Task): Promise<Loaded | undefined> {
    const known = this.#models.get(hash);
    known?.solves.add(solve);
    if (known) return known;
    const bytes = await this.redis.getBuffer(modelKey(solve));
    if (!bytes) return undefined;
    await this.tidy();
    const spec = readModel(bytes, hash);
    const backend = await chooseBackend(this.backends, spec.backend, this.notify);
    const scenarios = countScenarios(spec.problem);
    const oracle = createLocalOracle(spec, backend, this.threads);
    const loaded = { spec, oracle, warmth: new Warmth(scenarios), solves: new Set([solve]) };
    this.#models.set(hash, loaded);
    this.notify(`Loaded model ${hash.slice(0, 12)}: ${scenarios} scenarios on the ${backend.name} backend.`);
    return loaded;
  }

  /** Frees the models whose solves have all ended. */
  async tidy(): Promise<void> {
    for (const [hash, { solves, oracle }] of this.#models) {
      for (const solve of solves) if (!(await this.redis.exists(modelKey(solve)))) solves.delete(solve);
      if (solves.size > 0) continue;
      this.#models.delete(hash);
      await oracle.dispose();
      this.notify(`Freed model ${hash.slice(0, 12)}.`);
    }
  }

  async dispose(): Promise<void> {
    const models = [...this.#models.values()];
    this.#models.clear();
    for (const { oracle } of models) await oracle.dispose();
  }
}
