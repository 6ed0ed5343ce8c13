import type { LinearProgram } from '../../../src/model/linear-program.js';
import type { LpBackend, LpSolution } from '../../../src/lp/backend.js';
import { oneShotSolver } from '../../../src/lp/backends/one-shot.js';

type Distortion = (honest: LpSolution, program: LinearProgram) => LpSolution;

/** A backend that passes each answer of an honest one through a function. */
export function distorted(honest: LpBackend, distort: Distortion): LpBackend {
  return {
    name: 'faulty',
    capabilities: { ...honest.capabilities, basis: false },
    create: (initial) =>
      oneShotSolver(initial, async (program, limits) => {
        const solver = honest.create(program);
        try {
          return distort(await solver.solve(limits), program);
        } finally {
          solver.dispose();
        }
      }),
  };
}

const negated = (vector?: Float64Array) => vector?.map((value) => -value);
const onOptimum =
  (change): Distortion =>
  (answer, program) =>
    answer.status === 'optimal' ? { ...answer, ...change(answer, program) } : answer;

/** Ways in which solvers go wrong. */
export const LIES: Record<string, Distortion> = {
  'flipped dual signs': onOptimum(({ duals }) => ({ duals: negated(duals) })),
  'a false optimum': onOptimum(({ values }) => ({ values: values.map((value) => 0.999 * value) })),
  'a point outside the rows': onOptimum(({ values }) => ({ values: values.map((value) => 1.00001 * value) })),
  'a wrong objective': onOptimum(({ objective }) => ({ objective: objective + 1 })),
  'wrong reduced costs': onOptimum(({ reducedCosts }) => ({ reducedCosts: negated(reducedCosts) })),
  'values that are NaN': onOptimum(({ values }) => ({ values: values.map(() => NaN) })),
  'too few duals': onOptimum(({ duals }) => ({ duals: duals.subarray(1) })),
  'a flipped dual ray': (answer) =>
    answer.status === 'infeasible' ? { ...answer, dualRay: negated(answer.dualRay) } : answer,
  'a flipped primal ray': (answer) =>
    answer.status === 'unbounded' ? { ...answer, primalRay: negated(answer.primalRay) } : answer,
  'false infeasibility': (_, { rowLower }) => ({ status: 'infeasible', dualRay: rowLower.map(() => 1) }),
  'false unboundedness': (_, { cost }) => ({ status: 'unbounded', primalRay: negated(cost) }),
  'the origin as every optimum': (_, { cost, rowLower }) => ({
    status: 'optimal',
    objective: 0,
    values: cost.map(() => 0),
    duals: rowLower.map(() => 0),
  }),
};
