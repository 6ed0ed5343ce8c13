import type { Decomposition } from './decomposition.js';
import type { CheckpointFile } from './platform.js';
import type { Run } from './run.js';
import type { Snapshot } from './snapshot.js';

/** After a save, the solve works for this many times as long before the next, which keeps saving under a tenth. */
const WORK_PER_SAVE = 10;

/** Gives a fresh run and master what a snapshot holds. */
export function resume(snapshot: Snapshot, run: Run, { master, problem }: Decomposition): void {
  const x = snapshot.incumbent ?? new Float64Array(problem.first.cost.length);
  master.adopt(snapshot.activeCuts, snapshot.retiredCuts, x);
  if (snapshot.incumbent) run.bounds.offer(snapshot.incumbent, snapshot.upper);
  run.bounds.raise(snapshot.lower);
  run.iterations = snapshot.iterations;
}

/** Saves a run from time to time. */
export class Checkpointer {
  readonly #file: CheckpointFile;
  readonly #take: () => Snapshot;
  #due = 0;

  constructor(file: CheckpointFile, run: Run, { master, spec }: Decomposition, search: { readonly radius?: number }) {
    this.#file = file;
    this.#take = () => ({
      iterations: run.iterations,
      groups: spec.groupStarts.length - 1,
      activeCuts: master.activeCuts,
      retiredCuts: master.pool.retired,
      incumbent: run.bounds.incumbent,
      upper: run.bounds.upper,
      lower: run.bounds.lower,
      radius: search.radius === 0 ? undefined : search.radius,
    });
  }

  async saveIfDue(): Promise<void> {
    if (performance.now() >= this.#due) await this.save();
  }

  async save(): Promise<void> {
    const began = performance.now();
    await this.#file.save(this.#take());
    this.#due = performance.now() + WORK_PER_SAVE * (performance.now() - began);
  }
}
