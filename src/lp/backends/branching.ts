import type { LinearProgram } from '../../model/linear-program.js';
import { hasIntegers, withWholeBounds } from '../../model/linear-program.js';
import { Deadline } from '../../model/runtime/deadline.js';
import type { LpBackend, LpLimits, LpSolution } from '../backend.js';
import { Attempts } from '../recovery/attempts.js';
import { branchAndBound } from '../recovery/branching.js';
import { Rejection } from '../verification/certificates.js';
import { VerifiedLp } from '../verification/verified-lp.js';
import { oneShotSolver } from './one-shot.js';

/** This many nodes take about as long as HiGHS needs to set a small program up. */
const FEW_NODES = 20;
/** What follows the name of the simplex in that of the whole. */
export const BRANCHING = ' with branching';

/**
 * A backend for the integer programs of scenarios, most of which close in a few nodes of a fast simplex. Only those that do
 * not go to a MIP solver, which is loaded when the first one does.
 */
export function branchingBackend(simplex: LpBackend, loadSolver: () => Promise<LpBackend>): LpBackend {
  let solver: Promise<LpBackend> | undefined;
  const solve = async (program: LinearProgram, limits: LpLimits): Promise<LpSolution> => {
    const deadline = new Deadline(limits);
    const attempts = new Attempts(simplex, limits);
    const relaxation = new VerifiedLp(simplex, { ...program, integer: undefined });
    const verdict = await branchAndBound(withWholeBounds(program), relaxation, attempts, FEW_NODES).finally(() => {
      relaxation.dispose();
    });
    if (!(verdict instanceof Rejection)) return { ...verdict, pivots: attempts.pivots };
    const mip = await (solver ??= loadSolver());
    const solution = await new Attempts(mip, { ...limits, ...deadline.limits }).plain(program);
    return { ...solution, pivots: attempts.pivots + (solution.pivots ?? 0) };
  };
  return {
    name: simplex.name + BRANCHING,
    capabilities: { ...simplex.capabilities, integer: true },
    create: (program) => (hasIntegers(program) ? oneShotSolver(program, solve) : simplex.create(program)),
  };
}
