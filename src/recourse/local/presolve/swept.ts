import type { Swept } from '../../../lp/backends/native/types.js';
import { restore } from '../../../lp/presolve/solve.js';
import { Rejection, verifyDualRay, verifyOptimum } from '../../../lp/verification/certificates.js';
import type { LinearProgram } from '../../../model/linear-program.js';
import { ScenarioCursor } from '../../../model/scenarios.js';
import { indicesWhere, multiplyTransposed, pick, spread } from '../../../sparse/matrix.js';
import type { SweepDuals } from '../../duals.js';
import type { OracleSpec, SweepRequest } from '../../oracle.js';
import { groupOf } from '../../oracle.js';
import { atPoint } from '../scenario-program.js';
import type { PresolvedRecourse } from './second-stage.js';

/** To check a witness costs what several warm solves do. So after the first few sweeps, one is checked in this many solves. */
const [FIRST_WITNESSES, SOLVES_PER_WITNESS] = [4, 100];

/**
 * Brings what a sweep found on a presolved second stage back to the original. Every dual ray is verified there, and so is
 * the optimum of one scenario in a sweep, the witness: all scenarios go through the same reductions.
 */
export class SweepPostsolve {
  readonly #original: ScenarioCursor;
  readonly #reduced: ScenarioCursor;
  /** The solves that have gone by, less those that the witnesses so far stand for. */
  #unwitnessed = FIRST_WITNESSES * SOLVES_PER_WITNESS;

  constructor(
    private readonly spec: OracleSpec,
    private readonly presolved: PresolvedRecourse,
  ) {
    this.#original = new ScenarioCursor(spec.problem);
    this.#reduced = new ScenarioCursor(presolved.problem);
  }

  /** Changes the findings in place. Returns false if any does not hold for the original. */
  restore(swept: Swept, request: SweepRequest): boolean {
    if (swept.stopped) return true;
    this.#addOffset(swept, request);
    this.#unwitnessed += request.to - request.from;
    return this.#confirms(swept, request.x) && swept.feasibilityCuts.every((cut) => this.#nameRows(cut, request.x));
  }

  /** Few of the duals are ever read, so they are brought back only then. */
  restoreDuals(reduced: SweepDuals, x: Float64Array): SweepDuals {
    const visit: SweepDuals['visit'] = (scenario, group, visitor) => {
      const duals = new Float64Array(this.presolved.problem.second.matrix.rows);
      if (!reduced.visit(scenario, group, (row, dual) => (duals[row] = dual))) return false;
      this.#reduced.moveTo(scenario);
      this.#reduced.setPrices(x);
      const { cost, matrix } = this.#reduced.second;
      const reducedCosts = multiplyTransposed(matrix, duals).map((priced, j) => cost[j] - priced);
      this.presolved.postsolve.duals(duals, reducedCosts, false).duals.forEach((dual, row) => {
        if (dual !== 0) visitor(row, dual);
      });
      return true;
    };
    return { bytes: reduced.bytes, visit };
  }

  #addOffset({ intercepts, costs, failed }: Swept, { from, to }: SweepRequest): void {
    const { offset } = this.presolved;
    const { space } = this.#original;
    const { groupStarts } = this.spec;
    if (offset === 0) return;
    // The scenarios of one shape have probabilities that sum to less than 1.
    const below = (scenario: number): number => {
      const last = Math.min(to, Math.max(from, scenario)) - 1;
      return last < 0 ? 0 : space.probabilityBelow(last) + space.probability(last);
    };
    for (let g = 0; g < intercepts.length; g++)
      intercepts[g] += offset * (below(groupStarts[g + 1]) - below(groupStarts[g]));
    // Those that failed are solved again, whole.
    for (const scenario of failed) intercepts[groupOf(groupStarts, scenario)] -= offset * space.probability(scenario);
    for (let k = 0; k < costs.length; k++) costs[k] += offset;
  }

  /** A witness that met its rows only within the sweep's allowance for the point says nothing about the presolve. */
  #confirms({ witness }: Swept, x: Float64Array): boolean {
    if (!witness || this.#unwitnessed < SOLVES_PER_WITNESS) return true;
    this.#unwitnessed -= SOLVES_PER_WITNESS;
    const optimum = verifyOptimum(programOf(this.#reduced, witness.scenario, x), witness.values, witness.duals);
    if (optimum instanceof Rejection) return true;
    const original = programOf(this.#original, witness.scenario, x);
    return restore(original, [this.presolved.postsolve], { status: 'optimal', ...optimum, pivots: 0 }) !== undefined;
  }

  #nameRows(cut: Swept['feasibilityCuts'][number], x: Float64Array): boolean {
    const reduced = programOf(this.#reduced, cut.scenario, x);
    const proof = verifyDualRay(reduced, spread(cut.weights, cut.rows, reduced.matrix.rows));
    if (proof instanceof Rejection) return false;
    const original = programOf(this.#original, cut.scenario, x);
    const restored = restore(original, [this.presolved.postsolve], { status: 'infeasible', ...proof, pivots: 0 });
    if (restored?.status !== 'infeasible') return false;
    cut.rows = indicesWhere(restored.dualRay.length, (row) => restored.dualRay[row] !== 0);
    cut.weights = pick(restored.dualRay, cut.rows);
    return true;
  }
}

function programOf(cursor: ScenarioCursor, scenario: number, x: Float64Array): LinearProgram {
  cursor.moveTo(scenario);
  cursor.setPrices(x);
  return atPoint({ ...cursor.second, integer: undefined }, cursor.technology, x);
}
