import type { LpLimits } from '../../lp/backend.js';
import { hasIntegers } from '../../model/linear-program.js';
import { ScenarioSpace } from '../../model/scenarios.js';
import { dot } from '../../sparse/matrix.js';
import { joinDuals } from '../duals.js';
import type { Evaluation, FeasibilityCut, OracleSpec, RecourseOracle, SweepRequest } from '../oracle.js';
import { emptyEvaluation, expectedCost } from '../oracle.js';
import { pricedSides } from './inquiry.js';
import { meanCut } from './mean-cut.js';
import type { Priced, PriceSearch } from './search.js';

/** How the oracle works, and who hears of its values. */
export interface Pricing {
  /** The first stage's last columns are transfers, so many for each row. The `g`-th moves some of it from group `g + 1` to `g`. */
  readonly transfers: number;
  /** The amount of each row that one unit of its transfers moves. */
  readonly units: Float64Array;
  /** The share of the objective by which the recourse may be too low. */
  readonly accuracy: number;
  /** Hears the objective at a point, and the means of the linking rows in a second stage that has that value. */
  readonly onValue: (x: Float64Array, value: number, means: Float64Array) => void;
}

/**
 * The recourse of a problem with linking rows, from the cuts of its scenarios at the rows' best prices. If a group takes up
 * `u` of a row, its cost is at least its priced cut less the price times `u`. Here `u` is the group's probability times the
 * row's side, plus what the master transfers to it. The transfers cancel from the sum over all groups, so that sum is the
 * true recourse at any x. They only let each group keep cuts that were made at different prices.
 */
export class LinkingOracle implements RecourseOracle {
  readonly #weights: Float64Array;
  /** The least objective so far. A point that is proved worse needs no exact value, unless a tree may yet accept it. */
  #best = Infinity;

  /** `search` has the groups of `spec` or, where there are too few transfers for those, a single one that they share out. */
  constructor(
    private readonly spec: OracleSpec,
    private readonly search: PriceSearch,
    private readonly pricing: Pricing,
  ) {
    this.#weights = new ScenarioSpace(spec.problem).groupProbabilities(spec.groupStarts);
  }

  async evaluate(request: SweepRequest, limits?: LpLimits): Promise<Evaluation> {
    const { first, constant } = this.spec.problem;
    const { accuracy, onValue } = this.pricing;
    const { kind, x } = request;
    const fixedCost = (kind === 'point' ? constant : 0) + dot(first.cost, x);
    const cutoff = kind === 'point' && !hasIntegers(first) ? this.#best : Infinity;
    const finding = await this.search.find({ request, limits, fixedCost, accuracy, cutoff });
    const evaluation = { ...emptyEvaluation(this.spec, request), counters: finding.counters };
    if (finding.status === 'ended') {
      const { status, scenario, reason, feasibilityCuts = [] } = finding.ending;
      const cuts = feasibilityCuts.map((cut) => ({ ...cut, slope: cut.slope.slice(0, x.length) }));
      return { ...evaluation, status, scenario, reason, feasibilityCuts: cuts };
    }
    if (finding.status === 'missed')
      return { ...evaluation, status: 'infeasible', feasibilityCuts: [this.#feasibilityCut(finding)] };
    this.#writeCuts(finding, evaluation);
    if (kind === 'point' && finding.mixture) {
      const value = fixedCost + expectedCost(evaluation, x);
      this.#best = Math.min(this.#best, value);
      onValue(x, value, finding.mixture.means);
    }
    return { ...evaluation, duals: finding.evaluation.duals };
  }

  dispose(): Promise<void> {
    return this.search.dispose();
  }

  #writeCuts({ prices, evaluation: priced }: Priced, { intercepts, slopes }: Evaluation): void {
    const { transfers, units } = this.pricing;
    const [groups, width] = [intercepts.length, slopes.length / intercepts.length];
    const sides = pricedSides(prices, this.search.sides);
    const shared = priced.intercepts.length < groups;
    for (let g = 0; g < groups; g++) {
      const [source, share] = shared ? [0, this.#weights[g]] : [g, 1];
      intercepts[g] = share * priced.intercepts[source] - this.#weights[g] * sides;
      for (let j = 0, from = source * (width + prices.length); j < width; j++)
        slopes[g * width + j] = share * priced.slopes[from + j];
      for (let link = 0; link < prices.length && !shared; link++) {
        const own = (g + 1) * width - (prices.length - link) * transfers + g;
        if (g < groups - 1) slopes[own] = -prices[link] * units[link];
        if (g > 0) slopes[own - 1] = prices[link] * units[link];
      }
    }
  }

  /** With no costs, the priced cuts bound the priced means from below, and those must be within the priced sides. */
  #feasibilityCut({ prices, evaluation: { intercepts, slopes, duals } }: Priced): FeasibilityCut {
    const width = slopes.length / intercepts.length;
    const [slope, size] = [0, 0].map(() => new Float64Array(width));
    slopes.forEach((entry, k) => {
      slope[k % width] += entry;
      size[k % width] += Math.abs(entry);
    });
    return meanCut({
      intercept: intercepts.reduce((sum, intercept) => sum + intercept, -pricedSides(prices, this.search.sides)),
      slope: slope.slice(0, -prices.length),
      sizes: size,
      rows: Int32Array.from(this.search.rows.filter((_, link) => prices[link] !== 0)),
      duals: duals && joinDuals(duals),
    });
  }
}
