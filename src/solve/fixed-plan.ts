import type { Basis, LpBackend, LpLimits } from '../lp/backend.js';
import type { VerifiedSolution } from '../lp/verification/verifier.js';
import { WIDEST_ROW_TOLERANCE } from '../lshaped/tolerances.js';
import type { LinearProgram } from '../model/linear-program.js';
import type { Problem } from '../model/problem.js';
import { ScenarioCursor } from '../model/scenarios.js';
import { negateCosts } from '../model/transform.js';
import { atPoint, ScenarioProgram } from '../recourse/local/scenario-program.js';
import { ROW_TOLERANCE } from '../recourse/oracle.js';

/** An optimal plan often lies on the edge of feasibility. It gets the allowances that the solve gave it, in turn. */
const SLACKS = [ROW_TOLERANCE, WIDEST_ROW_TOLERANCE];

/** Solves one scenario after another under a fixed first stage, each from the basis of the last. */
export class FixedPlan {
  /** Holds the data of the scenario that was solved last, in the problem's own sense. */
  readonly cursor: ScenarioCursor;
  readonly #negated: boolean;
  readonly #x: Float64Array;
  readonly #program: ScenarioProgram;

  constructor(problem: Problem, x: Float64Array, backend: LpBackend) {
    this.cursor = new ScenarioCursor(problem);
    this.#negated = problem.sense === 'maximize';
    this.#x = x;
    this.#program = new ScenarioProgram(backend);
  }

  /** The scenario as a minimisation with `T x` moved to its sides, and the solution of that. */
  async solve(scenario: number, limits: LpLimits): Promise<{ program: LinearProgram; solution: VerifiedSolution }> {
    this.cursor.moveTo(scenario);
    const { second, technology } = this.cursor;
    const stage = this.#negated ? negateCosts(second) : second;
    let program = atPoint(stage, technology, this.#x);
    let solution = await this.#program.solve(program, limits);
    for (const slack of SLACKS) {
      if (solution.status !== 'infeasible' && solution.status !== 'failed') break;
      program = atPoint(stage, technology, this.#x, slack);
      solution = await this.#program.solve(program, limits);
    }
    return { program, solution };
  }

  /** That of the last solve, on a backend that has bases. */
  get basis(): Basis | undefined {
    return this.#program.basis;
  }

  dispose(): void {
    this.#program.dispose();
  }
}
