/*
 * At a fixed first stage, only the linking rows tie the scenarios together. With a price on each row they fall apart, and
 * by Lagrangian duality the recourse is the greatest, over the prices, of
 *
 *     the expected priced cost - the prices times the rows' sides.
 *
 * So any prices give a lower bound. A mixture of responses that meets the rows is a true second stage, and gives an upper
 * one. The prices of the best mixture are tried next, until the two meet.
 */
import type { LpBackend, LpLimits } from '../../lp/backend.js';
import { largestCoefficients, withoutRecourseCosts, withPrices } from '../../model/linking/priced.js';
import { expectationRows } from '../../model/linking/rows.js';
import type { Sides } from '../../model/linking/sides.js';
import { meanSides } from '../../model/linking/sides.js';
import { leastAmount, typicalPrice } from '../../model/money.js';
import type { Problem } from '../../model/problem.js';
import { absoluteDot, dot } from '../../sparse/matrix.js';
import type { Evaluation, OracleSpec, RecourseOracle, SweepRequest } from '../oracle.js';
import type { SweepCounters } from '../../base/progress/profile.js';
import { CANCELLED_RECOURSE } from '../tolerances.js';
import { GROWTH, Inquiry } from './inquiry.js';
import type { Mixture } from './mixture.js';
import type { Trial } from './priced-recourse.js';
import { PricedRecourse } from './priced-recourse.js';

/** A price first moves by at most this share of itself or, from zero, of a typical cost for each unit of its row. */
const FIRST_STEP = 0.1;
/** A later search first moves it as far as the last one did, but by no less than this share of it. */
const LEAST_STEP = 0.02;
/** A price below this share of a typical one is the rounding of a zero. A step that small would take many sweeps to grow. */
const PRICE_NOISE = 1e-9;
/** After so many responses that no mixture can bring within the rows, it is asked whether anything can. */
const DOUBTS = 3;
/** No sound search takes more sweeps than this for each row. */
const MOST_TRIALS = 200;
const UNSETTLED = { status: 'failed', reason: 'the prices of the linking rows did not settle' } as const;

/** Where the next search begins. The searches of one solve share it. */
export interface PriceMemory {
  prices?: Float64Array;
  steps?: Float64Array;
  /** Whether the last first stage could not meet the rows. */
  missed?: boolean;
}

/** What a search is asked. */
export interface Question {
  readonly request: SweepRequest;
  readonly limits?: LpLimits;
  /** The first stage's own cost. */
  readonly fixedCost: number;
  /** The bounds may differ by this share of the objective. */
  readonly accuracy: number;
  /** A lower bound on the objective that is above this is answer enough. */
  readonly cutoff: number;
}

/** A sweep at some prices. */
export interface Priced {
  readonly prices: Float64Array;
  readonly evaluation: Evaluation;
}

/**
 * - `priced`: the sweep gives the recourse. Unless the cutoff came first, the `mixture` of `trials` meets the rows at that cost.
 * - `missed`: no second stage meets the rows. The sweep has no costs but its prices, and proves it.
 * - `ended`: there is no answer but the `ending`.
 */
export type Finding =
  | (Priced & { readonly status: 'priced'; readonly trials: readonly Trial[]; readonly mixture?: Mixture })
  | (Priced & { readonly status: 'missed' })
  | { readonly status: 'ended'; readonly ending: Partial<Evaluation> & Pick<Evaluation, 'status'> };

/** Finds the prices of a problem's linking rows at one first stage after another. */
export class PriceSearch {
  readonly rows: readonly number[];
  readonly sides: Sides;
  readonly #coefficients: Float64Array;
  readonly #typicalPrices: Float64Array;
  readonly #leastAmount: number;
  #withCosts: PricedRecourse | undefined;
  #withoutCosts: PricedRecourse | undefined;

  constructor(
    readonly spec: OracleSpec,
    private readonly open: (spec: OracleSpec) => Promise<RecourseOracle>,
    private readonly backend: LpBackend,
    private readonly memory: PriceMemory,
  ) {
    const { problem } = spec;
    this.rows = expectationRows(problem);
    this.sides = meanSides(problem, this.rows);
    this.#coefficients = largestCoefficients(problem, this.rows);
    const price = typicalPrice(problem) || 1;
    this.#typicalPrices = this.#coefficients.map((coefficient) => price / coefficient);
    this.#leastAmount = leastAmount(problem) || 1;
  }

  async find(question: Question): Promise<Finding & { readonly counters: SweepCounters }> {
    const { request, limits } = question;
    const inquiry = new Inquiry(request, limits, { ...this.sides, coefficients: this.#coefficients }, this.backend);
    const crossed = this.rows.filter((_, i) => this.sides.lower[i] > this.sides.upper[i]);
    if (crossed.length > 0) {
      const cut = { scenario: 0, intercept: 1, slope: request.x.map(() => 0), rows: Int32Array.from(crossed) };
      return { status: 'ended', ending: { status: 'infeasible', feasibilityCuts: [cut] }, counters: inquiry.counters };
    }
    const doubted = this.memory.missed ?? false;
    const missed = doubted ? await this.#seekMiss(inquiry, this.memory.prices) : undefined;
    return { ...(missed ?? (await this.#seekPrices(inquiry, question, doubted))), counters: inquiry.counters };
  }

  async dispose(): Promise<void> {
    await this.#withCosts?.oracle.dispose();
    await this.#withoutCosts?.oracle.dispose();
  }

  /** `reachable` says that the rows are known to be within reach. */
  async #seekPrices(inquiry: Inquiry, question: Question, reachable: boolean): Promise<Finding> {
    const { request, fixedCost, cutoff } = question;
    const recourse = (this.#withCosts ??= await this.#price(this.spec.problem, this.#typicalPrices));
    const start = this.memory.prices ?? new Float64Array(this.rows.length);
    const steps = this.memory.steps?.slice() ?? this.#typicalPrices.map((price) => FIRST_STEP * price);
    const trials: Trial[] = [];
    let best: (Priced & { trial: Trial; bound: number }) | undefined;
    for (let prices = start; trials.length < MOST_TRIALS * prices.length;) {
      const { evaluation, trial } = await inquiry.sweep(recourse, prices);
      if (!trial) return { status: 'ended', ending: evaluation };
      trials.push(trial);
      const bound = inquiry.boundOf(trial);
      if (bound > (best?.bound ?? -Infinity)) best = { prices, evaluation, trial, bound };

      const [centre, tolerance] = [best?.prices ?? start, this.#toleranceAt(question, best)];
      const mixture = await inquiry.mix(trials, centre, steps, tolerance);
      if (mixture === 'unbounded' && trial.isRay)
        return (await this.#seekMiss(inquiry)) ?? { status: 'ended', ending: evaluation };
      if (typeof mixture === 'string')
        return { status: 'ended', ending: mixture === 'stopped' ? { status: mixture } : UNSETTLED };
      const meets = inquiry.violation(mixture) <= request.tolerance;
      if (best && meets && mixture.cost - best.bound <= tolerance) {
        if (request.kind === 'point') this.#remember(start, best.prices);
        return { ...best, status: 'priced', trials, mixture };
      }
      if (best && fixedCost + best.bound > cutoff + tolerance) return { ...best, status: 'priced', trials };

      if (!meets && !reachable && trials.length >= DOUBTS) {
        const missed = await this.#seekMiss(inquiry, mixture.prices);
        if (missed) return missed;
        reachable = true;
      }
      prices = mixture.prices;
      prices.forEach((price, i) => (steps[i] *= Math.abs(price - centre[i]) > 0.99 * steps[i] ? GROWTH : 1));
    }
    return { status: 'ended', ending: UNSETTLED };
  }

  #toleranceAt({ fixedCost, accuracy }: Question, best?: { trial: Trial; bound: number }): number {
    if (!best) return accuracy * Math.max(Math.abs(fixedCost), this.#leastAmount);
    const { cost, prices, means } = best.trial;
    const terms = Math.abs(fixedCost) + Math.abs(cost) + absoluteDot(prices, means);
    return (
      accuracy * Math.max(Math.abs(fixedCost + best.bound), CANCELLED_RECOURSE * Math.max(terms, this.#leastAmount))
    );
  }

  /** A price that has fallen to zero is likely to come back to where it was. */
  #remember(start: Float64Array, prices: Float64Array): void {
    const { memory } = this;
    memory.steps = prices.map((price, i) => {
      const noise = PRICE_NOISE * this.#typicalPrices[i];
      const [size, moved] = [price, price - start[i]].map((amount) =>
        Math.abs(amount) > noise ? Math.abs(amount) : 0,
      );
      if (size > 0) return Math.max(moved, LEAST_STEP * size);
      return moved || (memory.steps?.[i] ?? FIRST_STEP * this.#typicalPrices[i]);
    });
    memory.prices = prices;
  }

  /** Seeks the least violation of the rows, whatever it costs, and returns nothing if they can be met. */
  async #seekMiss(inquiry: Inquiry, hint?: Float64Array): Promise<Finding | undefined> {
    const units = this.#coefficients.map((coefficient) => 1 / coefficient);
    const recourse = (this.#withoutCosts ??= await this.#price(withoutRecourseCosts(this.spec.problem), units));
    const { request, sizes } = inquiry;
    const signs = units.map((_, i) => Math.sign(hint?.[i] ?? 0) || (this.sides.upper[i] < Infinity ? 1 : -1));
    const trials: Trial[] = [];
    let prices = inquiry.allowed(units.map((unit, i) => signs[i] * unit));
    while (trials.length < MOST_TRIALS * prices.length) {
      const { evaluation, trial } = await inquiry.sweep(recourse, prices);
      if (!trial) return { status: 'ended', ending: evaluation };
      trials.push(trial);
      // The two verdicts overlap, and both lie inside the tolerance, so that one is always reached and the next search agrees.
      this.memory.missed = inquiry.boundOf(trial) > (request.tolerance / 4) * absoluteDot(prices, sizes);
      if (this.memory.missed) return { status: 'missed', prices, evaluation };
      const total = dot(units, sizes);
      const steps = sizes.map((size) => total / size);
      const mixture = await inquiry.mix(trials, new Float64Array(prices.length), steps, request.tolerance * total);
      if (typeof mixture === 'string')
        return { status: 'ended', ending: mixture === 'stopped' ? { status: mixture } : UNSETTLED };
      if (inquiry.violation(mixture) <= request.tolerance / 2) return undefined;
      prices = mixture.prices;
    }
    return { status: 'ended', ending: UNSETTLED };
  }

  async #price(problem: Problem, typical: Float64Array): Promise<PricedRecourse> {
    const spec = { ...this.spec, problem: withPrices(problem, this.rows, typical) };
    return new PricedRecourse(spec, await this.open(spec), this.backend);
  }
}
