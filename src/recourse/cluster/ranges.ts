import { evenGroups } from '../oracle.js';

/** The native sweep cuts the scenarios into this many slices, which its threads share out. Ranges are made of them. */
export const MOST_RANGES = 64;
/** With several ranges each, a fast worker can relieve a slow one. Each range costs a few trips to the server. */
const RANGES_PER_WORKER = 4;

const sliceLength = (scenarios: number): number => Math.ceil(scenarios / MOST_RANGES);

/**
 * The starts of the ranges into which the scenarios from `from` up to `to` are cut, and the end of the last, for
 * workers with these numbers of threads. A range has a slice for each thread, unless a worker would then get none.
 */
export function cutIntoRanges(scenarios: number, from: number, to: number, threads: readonly number[]): number[] {
  const length = sliceLength(scenarios);
  const firstSlice = Math.floor(from / length);
  const slices = Math.ceil(to / length) - firstSlice;
  const filled = Math.floor(slices / Math.max(...threads) / threads.length);
  const ranges = Math.min(slices, threads.length * Math.max(1, Math.min(RANGES_PER_WORKER, filled)));
  return Array.from(evenGroups(slices, ranges), (slice) => Math.max(from, Math.min(to, (firstSlice + slice) * length)));
}

/** What a worker remembers of the scenarios that it has solved, and so has bases for. */
export class Warmth {
  readonly #length: number;
  /** For each slice: the sweep, by this worker's count, that last solved it, and the number in a row that did. */
  readonly #lastSweep = new Float64Array(MOST_RANGES).fill(-Infinity);
  readonly #streak = new Float64Array(MOST_RANGES);
  #sweep = { key: '', number: 0 };

  constructor(scenarios: number) {
    this.#length = sliceLength(scenarios);
  }

  /**
   * A sweep's ranges from the warmest to the coldest. Among those just solved, the longest held come first, which leaves
   * one that was taken over for its old owner to take back. Cold ones keep their order, starting from `position`.
   */
  rank(starts: readonly number[], position: number): number[] {
    const count = starts.length - 1;
    const slices = starts.map((start, r) => Math.min(MOST_RANGES - 1, this.#sliceOf((start + starts[r + 1] - 1) / 2)));
    return Array.from({ length: count }, (_, k) => (position + k) % count).sort((a, b) => {
      const [i, j] = [slices[a], slices[b]];
      if (this.#lastSweep[i] !== this.#lastSweep[j]) return this.#lastSweep[i] > this.#lastSweep[j] ? -1 : 1;
      return this.#streak[j] - this.#streak[i];
    });
  }

  /** Notes that the scenarios from `from` up to `to` were solved for the sweep with this key. */
  note(key: string, from: number, to: number): void {
    if (key !== this.#sweep.key) this.#sweep = { key, number: this.#sweep.number + 1 };
    const { number } = this.#sweep;
    for (let slice = this.#sliceOf(from); slice <= this.#sliceOf(to - 1); slice++) {
      this.#streak[slice] = this.#lastSweep[slice] === number - 1 ? this.#streak[slice] + 1 : 1;
      this.#lastSweep[slice] = number;
    }
  }

  #sliceOf(scenario: number): number {
    return Math.floor(scenario / this.#length);
  }
}
