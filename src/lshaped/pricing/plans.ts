import { solvePresolved } from '../../lp/presolve/solve.js';
import type { Box } from '../../lp/reduced-costs.js';
import { verifyPoint } from '../../lp/verification/certificates.js';
import { countIntegers } from '../../model/linear-program.js';
import { searchOnce } from '../../recourse/pieces/solver.js';
import { clamp, concatenate, dot, multiply, pick } from '../../sparse/matrix.js';
import type { Context } from './context.js';
import { boxOf, nodeLimitOf, solveLinear, toleranceOf } from './context.js';
import type { RestrictedMaster } from './master.js';

/** A plan's scenarios are solved to this share of the gap that is asked for. */
const VALUATION_SHARE = 1e-3;
/** Fitting and valuing go on while a turn of both gains this share of that gap. */
const LEAST_GAIN = 0.1;
/** The search for whole first-stage columns in a master has this many nodes beyond a dive's. */
const ROUNDING_NODES = 50;
/** A piece in which our own search finds no point at a plan gets this many nodes of a MIP solver's. */
const HARD_NODES = 500;

/** Finds plans, and values each by solving every piece at it. */
export class Plans {
  readonly #seen = new Set<string>();

  constructor(private readonly context: Context) {}

  /** Whether the known points alone show a plan to be better than the best. */
  isSurelyBetter(x: Float64Array): boolean {
    const { split, points, constant, progress } = this.context;
    const box = this.#boxAt(x);
    let value = constant + dot(split.first.cost, box.lower);
    for (const own of points) value += own.cheapest(box)?.cost ?? Infinity;
    return value < progress.bounds.upper - LEAST_GAIN * toleranceOf(this.context);
  }

  /** Whole first-stage columns that are good in a master, if a short search finds any. */
  async round({ program, units }: RestrictedMaster): Promise<Float64Array | undefined> {
    const { split, tools, progress } = this.context;
    const integer = new Uint8Array(program.cost.length);
    integer.set(split.first.integer);
    const limits = { tolerance: toleranceOf(this.context), nodeLimit: ROUNDING_NODES + countIntegers(split.first) };
    const { status, points } = await searchOnce({ ...program, integer }, limits, tools, progress);
    const best = status === 'unbounded' ? undefined : points.at(-1);
    return best && units.restoreValues(best);
  }

  /**
   * Values a plan. If it comes within `margin` of the best, the first stage is fitted to the integer columns that its
   * scenarios chose, and the result is valued in turn, for as long as that gains.
   */
  async try(x: Float64Array, margin: number): Promise<void> {
    const { bounds } = this.context.progress;
    let previous = Infinity;
    for (let whole = await this.#complete(x); whole; whole = await this.#complete(whole)) {
      const best = bounds.upper;
      const value = this.#offer(whole);
      if (value > best + margin || value > previous - LEAST_GAIN * toleranceOf(this.context)) return;
      whole = await this.#fit(whole);
      if (!whole) return;
      previous = this.#offer(whole);
      if (previous > bounds.upper + margin / 4) return;
    }
  }

  /** The plan with its sums, as a box of one point. */
  #boxAt(x: Float64Array): Box {
    const { first, decisions, sums } = this.context.split;
    const rounded = x.slice(0, decisions).map((value, j) => (first.integer[j] ? Math.round(value) : value));
    const plan = clamp(rounded, first.columnLower.subarray(0, decisions), first.columnUpper.subarray(0, decisions));
    const point = concatenate(plan, multiply(sums, plan));
    return { lower: point, upper: point };
  }

  /** A point of the equivalent with the best recourse for a plan, unless it was tried before or a piece has none. */
  async #complete(x: Float64Array): Promise<Float64Array | undefined> {
    const { split, solver, points, progress } = this.context;
    const box = this.#boxAt(x);
    if (this.#seen.size === this.#seen.add(box.lower.join()).size) return undefined;
    const known = points.map((own) => own.cheapest(box));
    const tolerance = (VALUATION_SHARE * toleranceOf(this.context)) / split.pieces.length;
    const jobs = split.pieces.map((piece, k) => {
      const { lower, upper } = boxOf(piece, box);
      const prices = new Float64Array(lower.length);
      const cutoff = known[k]?.cost ?? Infinity;
      return { piece: k, lower, upper, costWeight: 1, prices, cutoff, tolerance, nodeLimit: nodeLimitOf(piece) };
    });
    const answers = await solver.solve(jobs);
    progress.profile.sweeps.count++;
    const best = answers.map(({ status, points: found }, k) => {
      const values = status === 'unbounded' ? undefined : found.at(-1);
      return values ? points[k].add(values) : known[k];
    });
    if (answers.some(({ status }, k) => !best[k] && status !== 'partial')) return undefined;
    const whole = new Float64Array(split.equivalent.cost.length);
    whole.set(box.lower.subarray(0, split.decisions));
    for (const [k, { columns, tenders }] of split.pieces.entries()) {
      const values =
        best[k]?.values ?? (await solver.solve([{ ...jobs[k], hard: true, nodeLimit: HARD_NODES }]))[0].points.at(-1);
      if (!values) return undefined;
      for (let j = 0; j < columns.length; j++) whole[columns[j]] = values[tenders.length + j];
    }
    return whole;
  }

  /** The best point of the equivalent that has the same integer columns. The pieces keep their parts of it. */
  async #fit(whole: Float64Array): Promise<Float64Array | undefined> {
    const { split, tools, progress, points } = this.context;
    const { equivalent } = split;
    const fix = (bound: number, j: number): number => (equivalent.integer?.[j] ? whole[j] : bound);
    const [columnLower, columnUpper] = [equivalent.columnLower.map(fix), equivalent.columnUpper.map(fix)];
    const program = { ...equivalent, columnLower, columnUpper, integer: undefined };
    const solution = await solveLinear(progress, (limits) => solvePresolved(tools.backend, program, limits));
    if (solution.status !== 'optimal') return undefined;
    const plan = this.#boxAt(solution.values).lower;
    for (const own of points)
      own.add(concatenate(pick(plan, own.piece.tenders), pick(solution.values, own.piece.columns)));
    return solution.values;
  }

  /** Takes a point as a plan if it passes the check on the equivalent, and returns its value either way. */
  #offer(whole: Float64Array): number {
    const { split, progress, constant, offer } = this.context;
    const value = constant + dot(split.equivalent.cost, whole);
    const checked = value < progress.bounds.upper && verifyPoint(split.equivalent, whole);
    if (checked instanceof Float64Array) offer(checked);
    return value;
  }
}
