import type { LpLimits } from '../../lp/backend.js';
import { InputError } from '../../base/errors.js';
import { ScenarioSpace } from '../../model/scenarios.js';
import type { Evaluation, OracleBases, OracleSpec, RecourseOracle, SweepRequest } from '../../recourse/oracle.js';
import { emptyEvaluation } from '../../recourse/oracle.js';
import type { Risk } from './problems.js';
import type { Tail } from './tail.js';
import { findTail } from './tail.js';

/** A group's slope in the threshold is a difference of probabilities. Below this share of them it is rounding. */
const CANCELLATION = 1e-12;

/** The most sweeps that are kept, and the most numbers in their scenarios' cuts, which take 128 MiB. */
const [KEPT_SWEEPS, KEPT_NUMBERS] = [12, 2 ** 24];

/** The objective, and who hears of its parts. */
export interface Blend {
  /** That of the solve in hand. */
  readonly risk: () => Risk;
  /** Whether to keep the latest sweeps, so that their cuts can be made again under another risk. */
  readonly remembers: boolean;
  /** The objective's units in one unit of the threshold column, or 0 if the master has no such column. */
  readonly scale: number;
  readonly onValue: (request: SweepRequest, recourse: Omit<Tail, 'share'>) => void;
}

/** The tail alone may be finite when the mean is not, and a result cannot say so. */
export function refuseEndlessMean(reason: string): never {
  throw new InputError(`${reason} The option cvar then needs a cvarWeight below 1, or bounds on the recourse.`);
}

/**
 * Turns the cuts of single scenarios into cuts on the blend, so that the scenarios' programs stay as they are, whatever
 * their kind. For any shares s in [0, 1], max(0, Q - t) >= s (Q - t), so a group's part of the blend is at least
 *
 *     the sum over its scenarios of  p (w Q(x) + (1 - w) t),  where  w = 1 - weight + weight s / (1 - alpha).
 *
 * The shares are those of the true tail at x, not of the master's t. Then the mean of w is 1, and t cancels from the sum
 * over all groups: that sum is the true blend at x, every upper bound is exact, and the master is never unbounded in t
 * alone. The threshold only lets each group have cuts of its own, and one group needs none.
 */
export class CvarOracle implements RecourseOracle {
  readonly #space: ScenarioSpace;
  readonly #probabilities: Float64Array;
  #kept: { request: SweepRequest; single: Evaluation }[] = [];

  /** `scenarios` serves the problem without the threshold, with a group for each scenario. */
  constructor(
    private readonly spec: OracleSpec,
    private readonly scenarios: RecourseOracle,
    private readonly blend: Blend,
  ) {
    this.#space = new ScenarioSpace(spec.problem);
    this.#probabilities = this.#space.listProbabilities();
  }

  async evaluate(request: SweepRequest, limits?: LpLimits): Promise<Evaluation> {
    if (request.to - request.from < this.#space.count) throw new Error('A tail needs a sweep of every scenario.');
    const x = this.blend.scale > 0 ? request.x.slice(0, -1) : request.x;
    const single = await this.scenarios.evaluate({ ...request, x }, limits);
    const { cvar, cvarWeight } = this.blend.risk();
    if (single.status === 'unbounded' && cvarWeight === 1 && cvar > 0) {
      refuseEndlessMean(`The recourse of scenario ${this.#space.label(single.scenario ?? 0)} improves without limit.`);
    }
    const room = Math.min(KEPT_SWEEPS, Math.floor(KEPT_NUMBERS / (single.slopes.length + 1)));
    if (this.blend.remembers && room > 0 && single.status === 'feasible' && request.kind === 'point')
      this.#kept = [...this.#kept, { request, single }].slice(-room);
    return this.#blended(request, single);
  }

  *replay(): Generator<{ x: Float64Array; evaluation: Evaluation }> {
    for (const { request, single } of this.#kept) yield { x: request.x, evaluation: this.#blended(request, single) };
  }

  saveBases(): OracleBases | undefined {
    return this.scenarios.saveBases?.();
  }

  #blended(request: SweepRequest, single: Evaluation): Evaluation {
    const x = this.blend.scale > 0 ? request.x.slice(0, -1) : request.x;
    const { intercepts, slopes } = emptyEvaluation(this.spec, request);
    const feasibilityCuts = single.feasibilityCuts.map((cut) => {
      const slope = new Float64Array(request.x.length);
      slope.set(cut.slope);
      return { ...cut, slope };
    });
    const blended = { ...single, intercepts, slopes, feasibilityCuts };
    if (single.status !== 'feasible') return blended;
    const costWeights = this.#weigh(single, { ...request, x });
    this.#combine(single, costWeights, blended);
    return { ...blended, costWeights };
  }

  dispose(): Promise<void> {
    return this.scenarios.dispose();
  }

  /** Each scenario's w. Far along a direction, the worst scenarios are those whose cost grows fastest. */
  #weigh({ intercepts, slopes }: Evaluation, request: SweepRequest): Float64Array {
    const { kind, x } = request;
    const { cvar, cvarWeight } = this.blend.risk();
    const costs = this.#probabilities.map((probability, s) => {
      let sum = kind === 'direction' ? 0 : intercepts[s];
      for (let j = 0; j < x.length; j++) sum += slopes[s * x.length + j] * x[j];
      return sum / probability;
    });
    const { mean, tail, threshold, share } = findTail(costs, this.#probabilities, cvar);
    this.blend.onValue(request, { mean, tail, threshold });
    const shareOf = (cost: number): number => (cost === threshold ? share : Number(cost > threshold));
    return costs.map((cost) => 1 - cvarWeight + (cvarWeight * shareOf(cost)) / (1 - cvar));
  }

  #combine(single: Evaluation, weights: Float64Array, { intercepts, slopes }: Evaluation): void {
    const { groupStarts } = this.spec;
    const [columns, width] = [single.slopes.length / weights.length, slopes.length / intercepts.length];
    for (let g = 0; g < intercepts.length; g++) {
      let [mass, weighted] = [0, 0];
      for (let s = groupStarts[g]; s < groupStarts[g + 1]; s++) {
        const weight = weights[s];
        mass += this.#probabilities[s];
        weighted += weight * this.#probabilities[s];
        intercepts[g] += weight * single.intercepts[s];
        for (let j = 0; j < columns; j++) slopes[g * width + j] += weight * single.slopes[s * columns + j];
      }
      if (width > columns && intercepts.length > 1 && Math.abs(mass - weighted) > CANCELLATION * mass) {
        slopes[g * width + columns] = this.blend.scale * (mass - weighted);
      }
    }
  }
}
