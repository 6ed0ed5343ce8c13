import type { Box } from '../../lp/reduced-costs.js';
import { copyBox } from '../../lp/reduced-costs.js';
import { VerifiedLp } from '../../lp/verification/verified-lp.js';
import type { VerifiedSolution } from '../../lp/verification/verifier.js';
import { INTEGRALITY } from '../tolerances.js';
import type { PricingTask } from './context.js';
import { solveLinear } from './context.js';

/** The relaxation of the first stage, over which any cost is minimised within a box. */
export class FirstStage {
  readonly #lp: VerifiedLp;
  readonly #columns: Int32Array;

  constructor(private readonly task: PricingTask) {
    const { first } = task.split;
    this.#lp = new VerifiedLp(task.tools.backend, { ...first, integer: undefined });
    this.#columns = Int32Array.from(first.cost.keys());
  }

  minimize(cost: Float64Array, { lower, upper }: Box): Promise<VerifiedSolution> {
    this.#lp.setColumnBounds(this.#columns, lower, upper);
    this.#lp.setCosts(this.#columns, cost);
    return solveLinear(this.task.progress, (limits) => this.#lp.solve(limits));
  }

  /** Narrows some columns of a box to the values that they can take. Gives nothing if the box holds no point. */
  async narrow(box: Box, columns: Iterable<number>): Promise<Box | undefined> {
    const { integer } = this.task.split.first;
    const narrowed = copyBox(box);
    const any = await this.minimize(new Float64Array(integer.length), box);
    if (any.status === 'infeasible') return undefined;
    const seen = any.status === 'optimal' ? [any.values] : [];
    for (const j of columns) {
      for (const sign of [1, -1]) {
        const ends = sign > 0 ? narrowed.lower : narrowed.upper;
        if (seen.some((values) => values[j] === ends[j])) continue;
        const solution = await this.minimize(new Float64Array(ends.length).with(j, sign), narrowed);
        if (solution.status === 'infeasible') return undefined;
        if (solution.status !== 'optimal') continue;
        seen.push(solution.values);
        const margin = INTEGRALITY * Math.max(1, Math.abs(solution.bound));
        const least = integer[j] ? Math.ceil(solution.bound - margin) : solution.bound;
        const most = sign * (sign > 0 ? narrowed.upper : narrowed.lower)[j];
        if (integer[j] && least > most) return undefined;
        if (least > sign * ends[j] + (integer[j] ? 0 : margin)) ends[j] = sign * Math.min(least, most) + 0;
      }
    }
    return narrowed;
  }

  dispose(): void {
    this.#lp.dispose();
  }
}
