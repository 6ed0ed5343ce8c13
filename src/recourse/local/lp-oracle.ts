import type { LpBackend, LpLimits } from '../../lp/backend.js';
import { findLeak } from '../../lp/branching/leaks.js';
import type { Optimum } from '../../lp/verification/certificates.js';
import { dualObjective, verifyPoint } from '../../lp/verification/certificates.js';
import type { VerifiedSolution } from '../../lp/verification/verifier.js';
import type { LinearProgram } from '../../model/linear-program.js';
import { moneyUnit, typicalPrice } from '../../model/money.js';
import { Deadline } from '../../base/deadline.js';
import { ScenarioCursor } from '../../model/scenarios.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { absoluteSparseDot, dot, indicesWhere, maxNorm, multiply } from '../../sparse/matrix.js';
import type { OracleSpec, RecourseOracle, SweepRequest } from '../oracle.js';
import { CANCELLATION, INTEGRALITY, LEAST_WIDENING, MILD_CANCELLATION, PENALTY } from '../tolerances.js';
import { ReducedSolver } from './presolve/reduced-solver.js';
import { alongDirection, atPoint, ScenarioProgram } from './scenario-program.js';
import type { ScenarioAnswer, ScenarioSolver } from './serial-oracle.js';
import { SerialOracle } from './serial-oracle.js';

/** The oracle that works on any backend, through one checked program at a time. */
export function createLpOracle(spec: OracleSpec, backend: LpBackend): RecourseOracle {
  return new SerialOracle(spec, new LpScenarioSolver(spec, backend));
}

class LpScenarioSolver implements ScenarioSolver {
  readonly #cursor: ScenarioCursor;
  readonly #programs: Record<SweepRequest['kind'], ScenarioProgram>;
  readonly #money: number;
  #reduced: ReducedSolver | undefined;
  #triedPresolve = false;

  constructor(
    private readonly spec: OracleSpec,
    private readonly backend: LpBackend,
  ) {
    const { problem } = spec;
    this.#cursor = new ScenarioCursor(problem);
    this.#money = moneyUnit(typicalPrice(problem));
    const [point, direction, integer] = [0, 1, 2].map(() => new ScenarioProgram(backend));
    this.#programs = { point, direction, integer };
  }

  async answer(scenario: number, { kind, x, tolerance }: SweepRequest, limits: LpLimits): Promise<ScenarioAnswer> {
    this.#cursor.moveTo(scenario);
    const { second, technology } = this.#cursor;
    this.#cursor.setPrices(x);
    if (kind === 'direction') {
      return this.#toCut(await this.#programs.direction.solve(alongDirection(second, technology, x), limits), x, true);
    }
    let solution = await this.#solveRelaxed(scenario, x, 0, limits);
    // The master's point may miss a feasibility cut narrowly. The duals of the widened rows still give a valid cut.
    if (solution.status === 'infeasible' || solution.status === 'failed') {
      const cut = this.#toCut(solution, x);
      if (cut.status === 'infeasible' && !isNearMiss(cut.intercept, cut.slope, x, tolerance)) return cut;
      solution = await this.#solveRelaxed(scenario, x, tolerance, limits);
    } else if (solution.status === 'optimal') {
      const shift = multiply(technology, x);
      if (restsOnPenalty(second, shift, solution, this.#money)) {
        const slack = tolerance * uncancelledShare(second, technology, x, shift, solution.duals);
        const widened = await this.#solveRelaxed(scenario, x, slack, limits);
        if (widened.status === 'optimal' && !restsOnPenalty(second, shift, widened, this.#money)) solution = widened;
      }
    }
    if (kind === 'point') return this.#toCut(solution, x);

    const whole = atPoint(second, technology, x);
    if (
      solution.status === 'unbounded' ||
      (solution.status === 'optimal' && !isIntegral(whole, solution, this.#money))
    ) {
      solution = await this.#programs.integer.solve(whole, limits);
    }
    const slope = new Float64Array(x.length);
    if (solution.status === 'infeasible') return { ...solution, intercept: 1, slope, rows: new Int32Array(0) };
    if (solution.status !== 'optimal') return solution;
    return {
      status: 'feasible',
      cost: solution.objective,
      intercept: solution.objective,
      slope,
      pivots: solution.pivots,
    };
  }

  dispose(): void {
    for (const program of Object.values(this.#programs)) program.dispose();
    this.#reduced?.dispose();
  }

  /** The scenario in hand with no integer columns, through the presolve where that passes. */
  async #solveRelaxed(scenario: number, x: Float64Array, slack: number, limits: LpLimits): Promise<VerifiedSolution> {
    if (!this.#triedPresolve) this.#reduced = await ReducedSolver.open(this.spec, this.backend, new Deadline(limits));
    this.#triedPresolve = true;
    const program = atPoint({ ...this.#cursor.second, integer: undefined }, this.#cursor.technology, x, slack);
    const restored = this.#reduced && (await this.#reduced.solve(program, { scenario, x, slack }, limits));
    return restored ?? this.#programs.point.solve(program, limits);
  }

  /**
   * By weak duality, any multipliers of the right signs bound the cost at every x: each times the side or bound that it
   * points at, less `multipliers' T x`. With a quadratic cost they belong to some y, and `y'Hy / 2` comes off as well.
   */
  #toCut(solution: VerifiedSolution, x: Float64Array, receding = false): ScenarioAnswer {
    if (solution.status !== 'optimal' && solution.status !== 'infeasible') return solution;
    const { second } = this.#cursor;
    const { pivots } = solution;
    const all = solution.status === 'optimal' ? solution.duals : solution.dualRay;
    const [multipliers, ofQuadraticRows] = [all.subarray(0, second.matrix.rows), all.subarray(second.matrix.rows)];
    const slope = this.#slopeOf(multipliers);
    let intercept = dualObjective(second, multipliers, solution.reducedCosts);

    if (solution.status === 'infeasible') {
      if (ofQuadraticRows.some((weight) => weight !== 0)) return { status: 'unknown', pivots };
      const crossed = multipliers.every((weight) => weight === 0);
      const named = (i: number): boolean => (crossed ? second.rowLower[i] > second.rowUpper[i] : multipliers[i] !== 0);
      const rows = indicesWhere(multipliers.length, named);
      return { status: 'infeasible', intercept: crossed ? 1 : intercept, slope, rows, pivots, multipliers };
    }
    if (second.quadratic) {
      const y = receding ? ofQuadraticRows : solution.values;
      intercept -= dot(y, multiply(second.quadratic, y)) / 2;
    }
    const cost = intercept + dot(slope, x);
    const { prices = 0 } = this.spec.problem;
    slope.set(solution.values.subarray(solution.values.length - prices), slope.length - prices);
    return { status: 'feasible', cost, intercept, slope, pivots, multipliers };
  }

  #slopeOf(multipliers: Float64Array): Float64Array {
    const { columns, starts, indices, values } = this.#cursor.technology;
    const slope = new Float64Array(columns);
    const size = new Float64Array(columns);
    for (let i = 0; i < multipliers.length; i++) {
      if (multipliers[i] === 0) continue;
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        slope[indices[k]] -= multipliers[i] * values[k];
        size[indices[k]] += Math.abs(multipliers[i] * values[k]);
      }
    }
    for (let j = 0; j < columns; j++) if (Math.abs(slope[j]) < CANCELLATION * size[j]) slope[j] = 0;
    return slope;
  }
}

/** Whether x misses a cut by so little that widening the rows may close the gap. The cut's terms may have cancelled. */
function isNearMiss(intercept: number, slope: Float64Array, x: Float64Array, tolerance: number): boolean {
  const size = slope.reduce((sum, entry, j) => sum + Math.abs(entry) * (1 + Math.abs(x[j])), Math.abs(intercept));
  return intercept + dot(slope, x) <= Math.sqrt(tolerance) * size;
}

/**
 * Whether the duals are those of a huge penalty that the optimum does not pay, or pays only for an error of x. Their cut is
 * all cancellation at x, and that error times the penalty may pass the gap. With its rows widened, the scenario has others.
 */
function restsOnPenalty(
  { rowLower, rowUpper }: LinearProgram,
  shifts: Float64Array,
  { objective, duals }: Optimum,
  money: number,
): boolean {
  let terms = 0;
  for (let i = 0; i < duals.length; i++) {
    if (duals[i] === 0) continue;
    terms += Math.abs(duals[i]) * (Math.abs(duals[i] > 0 ? rowLower[i] : rowUpper[i]) + Math.abs(shifts[i]));
  }
  return terms > PENALTY * Math.max(money, Math.abs(objective));
}

/**
 * The share of the usual widening that may spare a penalty. Where far values of x cancel in a priced row, all of it would
 * forgive a real shortfall, and so only as much is allowed as the row's own size and their rounding account for.
 * `shift` is T x.
 */
function uncancelledShare(
  { rowLower, rowUpper }: LinearProgram,
  { starts, indices, values }: SparseMatrix,
  x: Float64Array,
  shift: Float64Array,
  duals: Float64Array,
): number {
  let share = 1;
  duals.forEach((dual, i) => {
    if (dual === 0) return;
    const [columns, entries] = [indices.subarray(starts[i], starts[i + 1]), values.subarray(starts[i], starts[i + 1])];
    const own = 1 + Math.abs(dual > 0 ? rowLower[i] : rowUpper[i]) + Math.abs(shift[i]);
    share = Math.min(share, (MILD_CANCELLATION * own) / absoluteSparseDot(columns, entries, x, 0));
  });
  return Math.max(share, LEAST_WIDENING);
}

/** Whether a relaxation has solved its integer program. Behind a huge coefficient or cost, no fraction is too small. */
function isIntegral(program: LinearProgram, { values, objective }: Optimum, money: number): boolean {
  const { integer, cost, columnLower, columnUpper } = program;
  const fractions = values.map((value, j) => (integer?.[j] ? Math.abs(value - Math.round(value)) : 0));
  if (maxNorm(fractions) === 0 && !findLeak(program, values, { lower: columnLower, upper: columnUpper })) return true;
  const whole = maxNorm(fractions) <= INTEGRALITY && verifyPoint(program, values);
  if (!(whole instanceof Float64Array)) return false;
  // The check may have passed a point that it first moved, and the relaxation's objective is not that point's.
  const moves = values.map((value, j) => Math.abs(value - whole[j]));
  return dot(moves, cost.map(Math.abs)) <= INTEGRALITY * Math.max(money, Math.abs(objective));
}
