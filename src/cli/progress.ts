import type { Iteration } from '../solve/result.js';
import { formatGap, formatNumber } from './output.js';

/** The least time between two redraws of a terminal, and between two lines in a log, in milliseconds. */
const REDRAW_INTERVAL = 50;
const LOG_INTERVAL = 1000;
/** So many lines are logged whatever their pace. */
const FIRST_LINES = 20;

/** What a line can be written to. */
export interface Stream {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

/** Shows progress: one line that is redrawn on a terminal, and plain lines anywhere else. */
export class ProgressLine {
  readonly #stream: Stream;
  #shown = 0;
  #shownAt = -Infinity;

  constructor(stream: Stream = process.stderr) {
    this.#stream = stream;
  }

  show(text: string): void {
    const { isTTY, columns = 0 } = this.#stream;
    const interval = isTTY ? REDRAW_INTERVAL : this.#shown < FIRST_LINES ? 0 : LOG_INTERVAL;
    if (performance.now() - this.#shownAt < interval) return;
    this.#shown++;
    this.#shownAt = performance.now();
    this.#stream.write(isTTY ? `\r${columns > 0 ? text.slice(0, columns - 1) : text}\x1b[K` : `${text}\n`);
  }

  /** Wipes the line from a terminal, to make way for the result. */
  close(): void {
    if (this.#stream.isTTY && this.#shown > 0) this.#stream.write('\r\x1b[K');
  }
}

export function describeIteration({ iteration, objective, bound, gap, seconds }: Iteration): string {
  const bounds = `objective ${formatNumber(objective)}  bound ${formatNumber(bound)}`;
  return `iteration ${iteration}  ${bounds}  gap ${formatGap(gap)}  ${seconds.toFixed(2)} s`;
}
