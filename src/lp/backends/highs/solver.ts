import type { Highs, HighsCallbackMap, Model, ModelStatusCode } from 'highs';
import type { LinearProgram } from '../../../model/linear-program.js';
import { hasIntegers, withWholeBounds } from '../../../model/linear-program.js';
import type { SparseMatrix } from '../../../sparse/matrix.js';
import { emptyMatrix, pickMarks } from '../../../sparse/matrix.js';
import type { Basis, LpLimits, LpSolution, LpSolver } from '../../backend.js';
import { solveWithoutColumns } from '../trivial.js';
import { ascending, COARSE_TOLERANCES, createModel, toHighsMatrix, TOLERANCES } from './model.js';

/**
 * WebAssembly holds the thread, so the simplex pauses after this many pivots to let the event loop deliver an abort.
 * Counting pivots rather than time keeps the answer the same from run to run.
 */
const FIRST_SLICE = 1000;
/** Each pause costs a factorisation and restarts the perturbation, so slices grow until any stall fits in one. */
const SLICE_GROWTH = 1.2;
/** Iterations for each row and column beyond which a method is taken to cycle. An honest solve needs a few. */
const CYCLING_ITERATIONS = 200;

/** The same for its active-set method, which does cycle on small singular programs, and then should fail soon. */
const QUADRATIC_ITERATIONS = 25;

/** HiGHS numbers "at lower" 0 and "basic" 1, the other way round from `Basis`. Its 4 is "nonbasic, side unknown". */
const SWAPPED_STATUS = [1, 0, 2, 3, 1];

/** One persistent HiGHS model. A search tree or a quadratic program cannot pause, so it holds its thread to the end. */
export class HighsSolver implements LpSolver {
  readonly #highs: Highs;
  readonly #model: Model;
  readonly #kind: 'linear' | 'integer' | 'quadratic';
  readonly #columns: number;
  readonly #integer: Uint8Array | undefined;
  #timeLimit = Infinity;

  constructor(highs: Highs, program: LinearProgram) {
    const { rows, columns } = program.matrix;
    this.#highs = highs;
    this.#model = createModel(highs, program);
    this.#kind = hasIntegers(program) ? 'integer' : program.quadratic ? 'quadratic' : 'linear';
    this.#columns = columns;
    this.#integer = program.integer?.slice();
    if (this.#kind === 'linear') this.#model.options.set('simplex_iteration_limit', FIRST_SLICE);
    if (this.#kind === 'quadratic')
      this.#model.options.set('qp_iteration_limit', QUADRATIC_ITERATIONS * (rows + columns + 1));
  }

  setColumnBounds(columns: Int32Array, lower: Float64Array, upper: Float64Array): void {
    const integer = pickMarks(this.#integer, columns);
    const { columnLower, columnUpper } = withWholeBounds({ integer, columnLower: lower, columnUpper: upper });
    const [selection, ...bounds] = ascending(columns, columnLower, columnUpper);
    this.#model.changeColsBounds(selection, bounds[0], bounds[1]);
  }

  setRowBounds(rows: Int32Array, lower: Float64Array, upper: Float64Array): void {
    const [selection, ...sides] = ascending(rows, lower, upper);
    this.#model.changeRowsBounds(selection, sides[0], sides[1]);
  }

  setCosts(columns: Int32Array, costs: Float64Array): void {
    const [selection, sorted] = ascending(columns, costs);
    this.#model.changeColsCost(selection, sorted);
  }

  setCoefficients(rows: Int32Array, columns: Int32Array, values: Float64Array): void {
    for (let k = 0; k < rows.length; k++) this.#model.changeCoefficient(rows[k], columns[k], values[k]);
  }

  addRows(matrix: SparseMatrix, lower: Float64Array, upper: Float64Array): void {
    this.#model.addRows({ lower, upper, matrix: toHighsMatrix(matrix) });
  }

  deleteRows(rows: Int32Array): void {
    this.#model.deleteRows({ kind: 'set', indices: rows });
  }

  solve(limits: LpLimits = {}): LpSolution | Promise<LpSolution> {
    const model = this.#model;
    // The time limit is measured on a clock that runs on over all the solves of a model.
    model.zeroAllClocks();
    const timeLimit = limits.timeLimit ?? Infinity;
    if (limits.signal?.aborted || timeLimit <= 0) return { status: 'stopped' };
    if (this.#columns === 0) return this.#solveWithoutColumns();
    this.#limitTime(timeLimit);
    if (this.#kind === 'integer') this.#prepareSearch(limits);
    if (this.#kind === 'linear' && limits.interior) return this.#solveByInteriorPoints();
    const deadline = performance.now() + 1000 * timeLimit;
    const status = this.#kind === 'integer' && limits.onNews ? this.#search(limits.onNews, limits.signal) : this.#run();
    const pivots = this.#pivots();
    return this.#kind === 'linear' && status === this.#highs.constants.modelStatus.iterationLimit
      ? this.#resume(pivots, deadline, limits.signal)
      : this.#read(status, pivots);
  }

  getBasis(): Basis {
    const { colStatus, rowStatus } = this.#model.getBasis();
    const basis = new Uint8Array(colStatus.length + rowStatus.length);
    for (let j = 0; j < colStatus.length; j++) basis[j] = SWAPPED_STATUS[colStatus[j]];
    for (let i = 0; i < rowStatus.length; i++) basis[colStatus.length + i] = SWAPPED_STATUS[rowStatus[i]];
    return basis;
  }

  setBasis(basis: Basis): void {
    const statuses = new Int32Array(basis).map((status) => SWAPPED_STATUS[status]);
    this.#model.setBasis({
      colStatus: statuses.subarray(0, this.#columns),
      rowStatus: statuses.subarray(this.#columns),
    });
  }

  dispose(): void {
    this.#model.dispose();
  }

  #prepareSearch({ gap = 0, start, coarse, presolve = true, nodeLimit = 2 ** 31 - 1 }: LpLimits): void {
    this.#model.options.set({ mip_rel_gap: gap, mip_max_nodes: nodeLimit, presolve: presolve ? 'on' : 'off' });
    this.#model.options.set(coarse ? COARSE_TOLERANCES : TOLERANCES);
    if (start) this.#model.setSolution({ indices: Int32Array.from(start.keys()), values: start });
  }

  /** It ends with a crossover to a basis, which takes as many pivots as it needs. */
  #solveByInteriorPoints(): LpSolution {
    const { options } = this.#model;
    options.set({ solver: 'ipm', presolve: 'on', simplex_iteration_limit: 2 ** 31 - 1 });
    const solution = this.#read(this.#run(), this.#pivots());
    options.set({ solver: 'choose', presolve: 'off', simplex_iteration_limit: FIRST_SLICE });
    return solution;
  }

  #limitTime(seconds: number): void {
    if (seconds === this.#timeLimit) return;
    // The package refuses an infinite value for any option.
    this.#model.options.set('time_limit', Math.min(seconds, Number.MAX_VALUE));
    this.#timeLimit = seconds;
  }

  #run(): ModelStatusCode {
    const { raw } = this.#model;
    return raw.run().status === -1 ? this.#highs.constants.modelStatus.solveError : raw.getModelStatus();
  }

  /** Tells of each better point and bound. Sub-searches and long relaxations make no calls, so the signal may wait. */
  #search(onNews: NonNullable<LpLimits['onNews']>, signal?: AbortSignal): ModelStatusCode {
    const { mipImprovingSolution, mipInterrupt } = this.#highs.constants.callbackType;
    let told = -Infinity;
    const callbacks: HighsCallbackMap = {
      [mipImprovingSolution]({ data: { mip_solution: values } }) {
        if (values?.length) onNews({ values });
      },
      [mipInterrupt](event) {
        const bound = event.data.mip_dual_bound ?? NaN;
        if (Number.isFinite(bound) && bound !== told) onNews({ bound: (told = bound) });
        if (signal?.aborted) event.interrupt();
      },
    };
    return this.#model.run(callbacks).modelStatus;
  }

  #pivots(): number {
    const count = this.#model.raw.getInfoValue('simplex_iteration_count').value;
    return Math.max(0, Number(count ?? 0));
  }

  async #resume(pivotsSoFar: number, deadline: number, signal?: AbortSignal): Promise<LpSolution> {
    const model = this.#model;
    const most = iterationLimit(this.#columns + model.getDimensions().numRows);
    try {
      for (let pivots = pivotsSoFar, slice = FIRST_SLICE; pivots < most; slice *= SLICE_GROWTH) {
        await new Promise((resolve) => setTimeout(resolve, 0));
        const timeLimit = (deadline - performance.now()) / 1000;
        if (signal?.aborted || timeLimit <= 0) return { status: 'stopped', pivots };
        model.zeroAllClocks();
        model.options.set('simplex_iteration_limit', Math.round(slice));
        this.#limitTime(timeLimit);
        const status = this.#run();
        pivots += this.#pivots();
        if (status !== this.#highs.constants.modelStatus.iterationLimit) return this.#read(status, pivots);
      }
      return { status: 'failed', reason: 'the simplex method does not finish', pivots: most };
    } finally {
      model.options.set('simplex_iteration_limit', FIRST_SLICE);
    }
  }

  #read(status: ModelStatusCode, pivots: number): LpSolution {
    const model = this.#model;
    const codes = this.#highs.constants.modelStatus;
    const linear = this.#kind === 'linear';
    switch (status) {
      case codes.optimal: {
        const { colValue: values, rowDual: duals, colDual: reducedCosts } = model.getSolution();
        const objective = model.getObjectiveValue();
        return this.#kind === 'integer'
          ? { status: 'optimal', objective, values, duals: duals.fill(0), bound: this.#bound(), pivots }
          : { status: 'optimal', objective, values, duals, reducedCosts, pivots };
      }
      // There is no dual ray for an all-zero matrix or crossed bounds, and no primal ray without rows.
      case codes.infeasible:
        return { status: 'infeasible', dualRay: linear ? model.raw.getDualRay().value?.values : undefined, pivots };
      case codes.unbounded: {
        if (!linear) return { status: 'unbounded', pivots };
        const values = model.getSolution().colValue;
        return { status: 'unbounded', values, primalRay: model.raw.getPrimalRay().value?.values, pivots };
      }
      case codes.interrupted:
      case codes.solutionLimit:
      case codes.timeLimit:
        return { status: 'stopped', ...(this.#kind === 'integer' && this.#incumbent()), pivots };
      default: {
        const name = Object.entries(codes).find(([, code]) => code === status)?.[0];
        return { status: 'failed', reason: `HiGHS ended with the status ${name ?? status}`, pivots };
      }
    }
  }

  #bound(): number {
    return Number(this.#model.info.get('mip_dual_bound'));
  }

  #incumbent(): { values?: Float64Array; bound: number } {
    const found = this.#model.info.get('primal_solution_status') === this.#highs.constants.solutionStatus.feasible;
    return { values: found ? this.#model.getSolution().colValue : undefined, bound: this.#bound() };
  }

  /** HiGHS calls such a program "empty" even when a row excludes zero. */
  #solveWithoutColumns(): LpSolution {
    const { rowLower, rowUpper, colCost: none } = this.#model.getLp();
    const matrix = emptyMatrix(rowLower.length, 0);
    return solveWithoutColumns({ cost: none, columnLower: none, columnUpper: none, rowLower, rowUpper, matrix });
  }
}

function iterationLimit(rowsAndColumns: number): number {
  return Math.min(2 ** 31 - 1, 10 * FIRST_SLICE + CYCLING_ITERATIONS * rowsAndColumns);
}
