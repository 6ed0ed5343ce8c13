import type { LinearProgram } from '../../model/linear-program.js';
import { maxNorm } from '../../sparse/matrix.js';
import type { LpBackend, LpCapabilities, LpSolution, LpSolver } from '../backend.js';
import { hasCrossedBounds } from '../backends/trivial.js';
import {
  Rejection,
  verifyDualRay,
  verifyIntegerOptimum,
  verifyOptimum,
  verifyPrimalRay,
} from '../verification/certificates.js';
import type { DenseProgram } from './dense.js';
import { fromDense } from './dense.js';

/** One requirement on a backend. It throws to say how the backend falls short. */
export interface ConformanceCase {
  readonly name: string;
  /** The case applies only to a backend that declares this. */
  readonly needs?: keyof LpCapabilities;
  run(backend: LpBackend): Promise<void>;
}

/** The known answer. A vector is given only where it is unique. */
export type Expected =
  | 'infeasible'
  | 'unbounded'
  | { readonly objective: number; readonly values?: readonly number[]; readonly duals?: readonly number[] };

/** The programs are tiny and well conditioned, so a sound solver is far closer to the known answers than this. */
const AGREEMENT = 1e-7;

/** Fails the case unless a condition holds. */
export function demand(condition: boolean, message: string): asserts condition {
  if (!condition) throw new Error(message);
}

/** Runs a case on a new solver, and frees it. */
export async function withSolver(
  backend: LpBackend,
  program: LinearProgram,
  use: (solver: LpSolver) => Promise<void>,
): Promise<void> {
  const solver = backend.create(program);
  try {
    await use(solver);
  } finally {
    solver.dispose();
  }
}

/** The case of one program with a known answer. With `needs: 'rays'` the ray may not be left out. */
export function solves(
  name: string,
  dense: DenseProgram,
  expected: Expected,
  needs?: keyof LpCapabilities,
): ConformanceCase {
  const run = (backend: LpBackend): Promise<void> =>
    withSolver(backend, fromDense(dense), async (solver) => {
      const solution = await solver.solve();
      expectAnswer(fromDense(dense), solution, expected);
      if (needs !== 'rays') return;
      const ray =
        solution.status === 'infeasible' ? solution.dualRay : solution.status === 'unbounded' && solution.primalRay;
      demand(Boolean(ray), 'the backend declares rays, but gave none');
    });
  return { name, needs, run };
}

/** Compares an answer with the known one, and checks each certificate that comes with it. */
export function expectAnswer(program: LinearProgram, solution: LpSolution, expected: Expected): void {
  const status = typeof expected === 'string' ? expected : 'optimal';
  const reason = solution.status === 'failed' ? ` (${solution.reason})` : '';
  demand(solution.status === status, `the status is ${solution.status}${reason}, not ${status}`);
  if (solution.status === 'infeasible' && solution.dualRay && !hasCrossedBounds(program) && !program.integer) {
    expectClose('dualRay', solution.dualRay, accepted(verifyDualRay(program, solution.dualRay)).dualRay);
  }
  if (solution.status === 'unbounded' && solution.primalRay) {
    expectClose('primalRay', solution.primalRay, accepted(verifyPrimalRay(program, solution.primalRay)));
  }
  if (solution.status !== 'optimal' || typeof expected === 'string') return;

  expectClose('objective', [solution.objective], [expected.objective]);
  if (expected.values) expectClose('values', solution.values, expected.values);
  if (expected.duals) expectClose('duals', solution.duals, expected.duals);
  // The checks repair what they can, so the answer also has to be what they made of it.
  const optimum = accepted(
    program.integer
      ? verifyIntegerOptimum(program, solution, 0)
      : verifyOptimum(program, solution.values, solution.duals),
  );
  expectClose('values', solution.values, optimum.values);
  expectClose('duals', solution.duals, optimum.duals);
  if (solution.reducedCosts) {
    expectClose('reducedCosts', solution.reducedCosts, optimum.reducedCosts, maxNorm(program.cost));
  }
}

function accepted<Result>(result: Result | Rejection): Result {
  if (result instanceof Rejection) throw new Error(result.reason);
  return result;
}

function expectClose(what: string, actual: ArrayLike<number>, expected: ArrayLike<number>, unit = 1): void {
  demand(actual.length === expected.length, `${what} has ${actual.length} entries, not ${expected.length}`);
  for (let k = 0; k < expected.length; k++) {
    const close = Math.abs(actual[k] - expected[k]) <= AGREEMENT * Math.max(1, unit, Math.abs(expected[k]));
    demand(close, `${what}${what === 'objective' ? '' : `[${k}]`} is ${actual[k]}, not ${expected[k]}`);
  }
}
