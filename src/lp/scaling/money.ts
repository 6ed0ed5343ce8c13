import type { LinearProgram } from '../../model/linear-program.js';
import { moneyUnit } from '../../model/money.js';
import { maxNorm } from '../../sparse/matrix.js';
import type { Verdict } from '../verification/verifier.js';

/** A program in another unit of money, and the way back from a verdict on it. */
interface Repriced {
  readonly program: LinearProgram;
  readonly restore: (verdict: Verdict) => Verdict;
}

/**
 * A quadratic program whose costs are all tiny, with those costs near 1. A solver drops such curvature or cycles on it.
 * The factor is a power of two, so what is proved of one program is proved of the other.
 */
export function repriced(program: LinearProgram): Repriced | undefined {
  const { cost, quadratic } = program;
  if (!quadratic) return undefined;
  const unit = moneyUnit(Math.max(maxNorm(cost), maxNorm(quadratic.values)));
  if (unit === 1) return undefined;
  const [into, back] = [(value: number) => value / unit, (value: number) => value * unit];
  return {
    program: { ...program, cost: cost.map(into), quadratic: { ...quadratic, values: quadratic.values.map(into) } },
    restore(verdict) {
      if (verdict.status === 'stopped') return { status: 'stopped', values: verdict.values };
      if (verdict.status !== 'optimal') return verdict;
      return {
        ...verdict,
        objective: back(verdict.objective),
        bound: back(verdict.bound),
        duals: verdict.duals.map(back),
        reducedCosts: verdict.reducedCosts.map(back),
      };
    },
  };
}
