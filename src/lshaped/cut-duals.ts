/*
 * At an optimal plan the recourse has kinks, and a scenario's own duals lie on one side of each. They do not pay for the
 * first stage, so they are not the model's prices. But the master's multipliers weigh the cuts that hold its optimum, and the
 * same weights on the duals behind those cuts solve the equivalent's dual, with the master's bound as their value.
 */
import type { ProvenBound } from '../lp/verification/certificates.js';
import type { ScenarioSpace } from '../model/scenarios.js';
import type { SweepDuals } from '../recourse/duals.js';
import { joinDuals } from '../recourse/duals.js';
import type { Evaluation } from '../recourse/oracle.js';
import type { Cut, CutSource, Origin } from './master/cut-pool.js';
import { FEASIBILITY } from './master/cut-pool.js';
import type { Master } from './master/master.js';
import type { Proof } from '../base/progress/proof.js';

/** The most memory for the duals of all sweeps. Beyond it, cuts outside the master are forgotten, and their duals with them. */
const MOST_BYTES = 2 ** 30;

/** A cut's duals, and its multiplier. */
interface Term extends Pick<CutSource, 'costWeights'> {
  readonly duals: SweepDuals;
  readonly multiplier: number;
}

/** Keeps the duals behind a master's cuts, and weighs them into proofs. */
export class CutDuals {
  #sources: CutSource[] = [];
  #bytes = 0;
  #last: { duals: SweepDuals[]; source: CutSource } | undefined;

  /** `groupsOf` gives the groups whose cuts a scenario has a part in. */
  constructor(
    private readonly master: Master,
    private readonly space: ScenarioSpace,
    private readonly groupsOf: (scenario: number) => number[],
  ) {}

  /** Whether another sweep's duals may be kept. */
  get hasRoom(): boolean {
    return this.#bytes <= MOST_BYTES;
  }

  /** The source of a sweep's optimality cuts. */
  keep({ duals, costWeights }: Evaluation): CutSource | undefined {
    if (!duals) return undefined;
    if (duals === this.#last?.duals) return this.#last.source;
    const source = { duals: joinDuals(duals), costWeights };
    this.#last = { duals, source };
    this.#bytes += bytesOf(source);
    if (!this.hasRoom) this.#makeRoom();
    this.#sources.push(source);
    return source;
  }

  /** The proof of a bound, from the first stage's duals and the cuts' multipliers. */
  prove(
    { bound, duals, reducedCosts }: ProvenBound,
    weighed: readonly { cut: Pick<Cut, 'group' | 'source' | 'origin'>; multiplier: number }[],
  ): Proof {
    const terms: Term[][] = [];
    const rays = new Map<number, { origin: Origin & { weights: Float64Array }; multiplier: number }[]>();
    const means: Term[] = [];
    for (const { cut, multiplier } of weighed) {
      const { group, source, origin } = cut;
      if (group !== FEASIBILITY && source) {
        (terms[group] ??= []).push({ duals: source.duals, costWeights: source.costWeights, multiplier });
      } else if (origin?.across) {
        means.push({ duals: origin.across, multiplier });
      } else if (origin?.weights) {
        const ray = { origin: { ...origin, weights: origin.weights }, multiplier };
        rays.set(origin.scenario, [...(rays.get(origin.scenario) ?? []), ray]);
      } else return { bound, duals, reducedCosts };
    }
    const { space, groupsOf } = this;
    const ofScenario: Proof['ofScenario'] = (scenario, visitor) => {
      // Summed term by term as the duals are, the weight keeps their proportion even where both are only rounding.
      let costWeight: number | undefined;
      for (const group of groupsOf(scenario)) {
        for (const { duals, costWeights, multiplier } of terms[group]) {
          const weight = costWeights?.[scenario] ?? 1;
          if (costWeights) costWeight = (costWeight ?? 0) + multiplier * weight;
          duals.visit(scenario, group, (row, dual) => {
            visitor(row, multiplier * weight * dual);
          });
        }
      }
      for (const { duals, multiplier } of means) {
        duals.visit(scenario, 0, (row, dual) => {
          visitor(row, multiplier * dual);
        });
      }
      // A feasibility cut is not weighted by the probability, so its ray is divided by it.
      for (const { origin, multiplier } of rays.get(scenario) ?? []) {
        origin.rows.forEach((row, k) => {
          visitor(row, (multiplier * origin.weights[k]) / space.probability(scenario));
        });
      }
      return costWeight ?? 1;
    };
    return { bound, duals, reducedCosts, ofScenario };
  }

  #makeRoom(): void {
    const needed = new Set(this.master.activeCuts.map(({ source }) => source));
    const idle = new Set(this.#sources.filter((source) => !needed.has(source)));
    this.master.pool.forgetRetired(({ source }) => source !== undefined && idle.has(source));
    for (const source of idle) this.#bytes -= bytesOf(source);
    this.#sources = this.#sources.filter((source) => needed.has(source));
  }
}

function bytesOf({ duals, costWeights }: CutSource): number {
  return duals.bytes + (costWeights?.byteLength ?? 0);
}
