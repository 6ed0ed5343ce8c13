import type { LpBackend } from '../lp/backend.js';
import type { ProvenBound } from '../lp/verification/certificates.js';
import type { Stage } from '../model/linear-program.js';
import { hasIntegers } from '../model/linear-program.js';
import { leastAmount, moneyUnit, typicalPrice } from '../model/money.js';
import type { Problem } from '../model/problem.js';
import { ScenarioSpace } from '../model/scenarios.js';
import type { CutSums, Evaluation, OracleSpec, RecourseOracle, SweepRequest } from '../recourse/oracle.js';
import { addCounters, emptyEvaluation, ROW_TOLERANCE, sumCuts, sweepRequest } from '../recourse/oracle.js';
import { absoluteDot, dot } from '../sparse/matrix.js';
import { CutDuals } from './cut-duals.js';
import type { Cut, CutSource } from './master/cut-pool.js';
import { FEASIBILITY } from './master/cut-pool.js';
import type { MasterSolution } from './master/solution.js';
import { Master } from './master/master.js';
import { Sparsifier } from './master/sparsifier.js';
import type { MethodOptions, Techniques } from './options.js';
import { timed } from '../base/progress/profile.js';
import type { Progress } from '../base/progress/progress.js';
import type { Subproblems } from './subproblems.js';
import { CUT_TERMS, LOST_VALUE, WIDEST_ROW_TOLERANCE } from './tolerances.js';
import { CANCELLED_OBJECTIVE } from '../base/tolerances.js';

/** The master solves for which a slack cut stays in the master. */
const IDLE_LIMIT = 3;

/** A problem split into its master and its oracle, and the traffic between them: x one way and cuts the other. */
export class Decomposition {
  /** Its first stage may be revised. Cuts hold within the bounds of the one that `spec` has. */
  problem: Problem;
  readonly space: ScenarioSpace;
  readonly master: Master;
  readonly spec: OracleSpec;
  readonly #groups: number;
  readonly oracle: RecourseOracle;
  readonly backend: LpBackend;
  readonly techniques: Techniques;
  /** That of the solve in hand. */
  progress: Progress;
  /** Set once the objective is known to have no floor, so that any feasible point proves the problem unbounded. */
  descent: string | undefined;
  readonly #sourceRows: Int32Array | undefined;
  readonly #sparsifier: Sparsifier;
  readonly #cutDuals: CutDuals | undefined;
  readonly #money: number;
  /** The size of an objective whose terms all vanish. Where the data have no cost, the first value stands in. */
  #leastSize: number;
  #tolerance = ROW_TOLERANCE;
  /** The last sums. A sweep's value, its size and its cuts all need them. */
  #summed: { evaluation: Evaluation; x: Float64Array; sums: CutSums } | undefined;

  constructor(
    { spec, oracle, weights, groupsOf, sourceRows }: Subproblems,
    options: MethodOptions,
    progress: Progress,
  ) {
    const { first, constant } = spec.problem;
    this.spec = spec;
    this.#groups = weights.length;
    this.problem = spec.problem;
    this.space = new ScenarioSpace(spec.problem);
    this.oracle = oracle;
    this.backend = options.backend;
    this.techniques = options.techniques;
    this.#sourceRows = sourceRows;
    this.progress = progress;
    this.#sparsifier = new Sparsifier(
      options.lasting && !hasIntegers(first) ? unbounded(first) : first,
      progress.keepsDuals,
    );
    const idleLimit = options.techniques.cutRetirement ? IDLE_LIMIT : Infinity;
    const price = typicalPrice(spec.problem);
    this.#money = moneyUnit(price);
    this.#leastSize = leastAmount(spec.problem);
    this.master = new Master({ first, constant, weights, idleLimit, price }, options.backend, progress.profile.cuts);
    if (progress.keepsDuals) this.#cutDuals = new CutDuals(this.master, this.space, groupsOf);
  }

  /** Begins a solve. The cuts and the bases of any earlier one stay. */
  begin(progress: Progress): void {
    this.progress = progress;
    this.master.pool.counts = progress.profile.cuts;
    this.master.setBox();
  }

  /** Takes another first stage over the same columns. */
  revise(first: Stage): void {
    this.problem = { ...this.problem, first };
    this.descent = undefined;
    this.master.revise(first);
  }

  async solveMaster(limits = this.progress.deadline.limits, quick = false): Promise<MasterSolution> {
    this.progress.profile.master.solves++;
    const solution = await this.useMaster((master) => master.solve(limits, quick));
    const cutDuals = this.#cutDuals;
    if (cutDuals && solution.status === 'optimal')
      this.progress.prove(solution.bound, () => cutDuals.prove(solution, this.master.weighCuts(solution)));
    return solution;
  }

  /** Does some work on the master, and books its time and its pivots. */
  async useMaster<Result>(work: (master: Master) => Result | Promise<Result>): Promise<Result> {
    const { profile, deadline } = this.progress;
    await deadline.yieldToEventLoop();
    const before = this.master.pivots;
    const result = await timed(profile, 'master', () => work(this.master));
    profile.master.pivots += this.master.pivots - before;
    return result;
  }

  /** Solves every scenario at x, unless the changes say otherwise. Requests of the kind `integer` go to an oracle of their own. */
  async sweep(x: Float64Array, changes?: Partial<SweepRequest>, oracle = this.oracle): Promise<Evaluation> {
    const { profile, deadline } = this.progress;
    const { feasibilityCuts } = this.techniques;
    this.#summed = undefined;
    const duals = this.#cutDuals?.hasRoom ?? false;
    const request = sweepRequest(this.spec, x, { feasibilityCuts, duals, tolerance: this.#tolerance, ...changes });
    const evaluation = await timed(profile, 'sweeps', () => oracle.evaluate(request, deadline.limits));
    profile.sweeps.count++;
    addCounters(profile.sweeps, evaluation.counters);
    return evaluation;
  }

  /** The user's own cuts against a plan, if there are any, in the form of a sweep that found it infeasible. */
  async refusal(x: Float64Array): Promise<Evaluation | undefined> {
    const { screen, bounds, profile } = this.progress;
    const feasibilityCuts = screen && (await timed(profile, 'cuts', () => screen.cutsAgainst(x, bounds.incumbent)));
    if (!feasibilityCuts?.length) return undefined;
    return { ...emptyEvaluation(this.spec, sweepRequest(this.spec, x)), status: 'infeasible', feasibilityCuts };
  }

  /** Solves every scenario at x. If it `isPlan`, and so may become the incumbent, the user's own cuts come first. */
  async examine(x: Float64Array, isPlan: boolean): Promise<Evaluation> {
    return (isPlan ? await this.refusal(x) : undefined) ?? this.sweep(x);
  }

  /**
   * The objective at a point where every scenario is feasible. Far out on a level ray it is lost in the rounding of its
   * terms, and is then the most that it could be.
   */
  valueAt(x: Float64Array, evaluation: Evaluation): number {
    const { constant, first } = this.problem;
    const value = constant + dot(first.cost, x) + this.#sumsAt(x, evaluation).height;
    const error = Number.EPSILON * absoluteDot(first.cost, x);
    return error > LOST_VALUE * Math.max(this.#money, Math.abs(value)) ? value + 4 * error : value;
  }

  /** The sum of the magnitudes of the terms of the objective's `value` at x, with those of the cuts that gave it. */
  sizeAt(x: Float64Array, value: number, evaluation?: Evaluation): number {
    const { constant, first } = this.problem;
    let size = Math.abs(constant) + absoluteDot(first.cost, x) + Math.abs(value - constant - dot(first.cost, x));
    if (evaluation) size += CUT_TERMS * this.#sumsAt(x, evaluation).magnitude;
    this.#leastSize ||= CANCELLED_OBJECTIVE * size;
    return Math.max(size, this.#leastSize);
  }

  #sumsAt(x: Float64Array, evaluation: Evaluation): CutSums {
    if (this.#summed?.evaluation !== evaluation || this.#summed.x !== x)
      this.#summed = { evaluation, x, sums: sumCuts(evaluation, x) };
    return this.#summed.sums;
  }

  /** Gives the master the cuts of a sweep at `x`, and returns how many were new to it. */
  addCuts(evaluation: Evaluation, x: Float64Array): Promise<number> {
    const { status, feasibilityCuts, intercepts, slopes } = evaluation;
    return timed(this.progress.profile, 'cuts', () => {
      let added = 0;
      const sources = this.#sourceRows;
      for (const { intercept, slope, scenario, rows: own, weights, across, lazyRow } of feasibilityCuts) {
        const rows = sources ? Int32Array.from(new Set(own.map((row) => sources[row]))).sort() : own;
        added += Number(
          this.master.addCut(
            { ...this.toCut(FEASIBILITY, intercept, slope), origin: { scenario, rows, weights, across, lazyRow } },
            x,
          ),
        );
      }
      if (status !== 'feasible') return added;
      const { heights, magnitudes } = this.#sumsAt(x, evaluation);
      const source = this.sourceOf(evaluation);
      for (let g = 0, groups = intercepts.length; g < groups; g++) {
        const magnitude = magnitudes[g];
        if (this.master.meets(g, x, heights[g], magnitude)) continue;
        const cut = this.#sparsifier.toCut(g, intercepts[g], slopes, g * x.length);
        if (this.master.addUnmetCut(source ? { ...cut, source } : cut, x, magnitude)) added++;
      }
      return added;
    });
  }

  /** Keeps the duals behind a sweep's optimality cuts, if duals are kept. */
  sourceOf(evaluation: Evaluation): CutSource | undefined {
    return this.#cutDuals?.keep(evaluation);
  }

  /** Takes the proof of a bound that a mean of whole sweeps' cuts gives, where `optimum` is its least over the first stage. */
  proveByMean(optimum: ProvenBound, shares: ReadonlyMap<CutSource | undefined, number>): void {
    const cutDuals = this.#cutDuals;
    const cuts = () =>
      [...shares].flatMap(([source, multiplier]) =>
        Array.from({ length: this.#groups }, (_, group) => ({ cut: { group, source }, multiplier })),
      );
    if (cutDuals) this.progress.prove(optimum.bound, () => cutDuals.prove(optimum, cuts()));
  }

  /** A cut with a sparse slope, valid until the next call. */
  toCut(group: number, intercept: number, dense: Float64Array): Cut {
    return this.#sparsifier.toCut(group, intercept, dense, 0);
  }

  /** Records why the objective has no floor. From then on the master seeks only a feasible point. */
  noteDescent(reason: string): void {
    this.descent ??= reason;
    this.master.dropObjective();
  }

  /** Lets scenarios miss their rows by ten times more. Returns false if they already miss by the most that is allowed. */
  widenRows(): boolean {
    if (10 * this.#tolerance > 1.001 * WIDEST_ROW_TOLERANCE) return false;
    this.#tolerance *= 10;
    return true;
  }

  async dispose(): Promise<void> {
    this.master.dispose();
    await this.oracle.dispose();
  }
}

function unbounded(first: Stage): Stage {
  return { ...first, columnUpper: first.columnUpper.map(() => Infinity) };
}
