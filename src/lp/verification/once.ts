import type { LinearProgram } from '../../model/linear-program.js';
import type { LpBackend, LpLimits } from '../backend.js';
import { VerifiedLp } from './verified-lp.js';
import type { VerifiedSolution } from './verifier.js';

/** A backend that can take a whole verified solve off the calling thread. It resolves to nothing if it leaves it there. */
export interface RemoteBackend extends LpBackend {
  readonly solveRemotely?: (program: LinearProgram, limits: LpLimits) => Promise<VerifiedSolution | undefined>;
}

/** The verified solution of a program that is solved only once. */
export async function solveVerified(
  backend: RemoteBackend,
  program: LinearProgram,
  limits: LpLimits,
): Promise<VerifiedSolution> {
  const elsewhere = await backend.solveRemotely?.(program, limits);
  if (elsewhere) return elsewhere;
  const lp = new VerifiedLp(backend, program);
  try {
    return await lp.solve(limits);
  } finally {
    lp.dispose();
  }
}
