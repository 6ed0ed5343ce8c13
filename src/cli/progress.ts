import type { Activity } from '../solve/result/result.js';
import { formatGap, formatNumber } from './output.js';
import type { Output } from './streams.js';
import { stderr } from './streams.js';

/** The least time between two redraws of a terminal, and between two lines in a log, in milliseconds. */
const REDRAW_INTERVAL = 50;
const LOG_INTERVAL = 1000;
/** So many lines are logged whatever their pace. */
const FIRST_LINES = 20;

/** Shows progress: one line that is redrawn on a terminal, and plain lines anywhere else. */
export class ProgressLine {
  readonly #stream: Output;
  #shown = 0;
  #shownAt = -Infinity;
  #text = '';

  constructor(stream: Output = stderr) {
    this.#stream = stream;
  }

  show(text: string): void {
    const { isTTY, columns = 0 } = this.#stream;
    const interval = isTTY ? REDRAW_INTERVAL : this.#shown < FIRST_LINES ? 0 : LOG_INTERVAL;
    if (text === this.#text || performance.now() - this.#shownAt < interval) return;
    this.#text = text;
    this.#shown++;
    this.#shownAt = performance.now();
    this.#stream.write(isTTY ? `\r${columns > 0 ? text.slice(0, columns - 1) : text}\x1b[K` : `${text}\n`);
  }

  /** Wipes the line from a terminal, to make way for the result. */
  close(): void {
    if (this.#stream.isTTY && this.#shown > 0) this.#stream.write('\r\x1b[K');
  }
}

function describeIteration({ iteration, objective, bound, gap, seconds, nodes }: Activity): string {
  const bounds = `objective ${formatNumber(objective)}  bound ${formatNumber(bound)}`;
  return `iteration ${iteration}  ${bounds}  gap ${formatGap(gap)}  ${nodes > 0 ? `nodes ${nodes}  ` : ''}${seconds.toFixed(2)} s`;
}

/** A solve that has said nothing for this many milliseconds is asked after. */
const SILENCE = 3000;

const PHASES: Record<Activity['phase'] | 'reading', string> = {
  reading: 'reading the model',
  preparing: 'preparing the model',
  start: 'finding a starting point',
  iterations: 'solving scenarios',
  root: 'solving the root of the tree',
  tree: 'searching the tree',
  equivalent: 'solving the deterministic equivalent',
};

/** Shows each iteration and each rise of the bound, and names the phase whenever a solve is quiet for long. */
export class SolveDisplay {
  readonly #line = new ProgressLine();
  readonly #began = performance.now();
  readonly #timer = setInterval(() => {
    if (this.phase)
      this.#line.show(`${PHASES[this.phase]}  ${((performance.now() - this.#began) / 1000).toFixed(0)} s`);
  }, SILENCE).unref();
  #last: Activity | undefined;
  phase: keyof typeof PHASES | undefined = 'reading';

  readonly hear = (activity: Activity): void => {
    const last = this.#last;
    [this.#last, this.phase] = [activity, activity.phase];
    if (activity.phase !== last?.phase || (activity.iteration === last.iteration && activity.bound === last.bound))
      return;
    this.#line.show(describeIteration(activity));
    this.#timer.refresh();
  };

  close(): void {
    clearInterval(this.#timer);
    this.#line.close();
  }
}
