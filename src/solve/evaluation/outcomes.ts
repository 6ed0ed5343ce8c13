import { WIDEST_ROW_TOLERANCE } from '../../lshaped/tolerances.js';
import { minimization, signOf } from '../../model/derived/transform.js';
import { InputError } from '../../base/errors.js';
import { hasIntegers } from '../../model/linear-program.js';
import type { Problem } from '../../model/problem.js';
import type { Deadline } from '../../base/deadline.js';
import { ScenarioSpace } from '../../model/scenarios.js';
import type { SweepRequest } from '../../recourse/oracle.js';
import { evenGroups, sweepRequest } from '../../recourse/oracle.js';
import { dot, multiply } from '../../sparse/matrix.js';
import { Halt } from '../halt.js';
import { requireConvex } from '../prepare.js';
import type { Solvers } from '../solvers.js';

/** The most scenarios whose outcomes are held at once. With their distribution, each takes about 50 bytes. */
export const MAX_OUTCOMES = 50_000_000;
/** Where a sweep gives a cut for every scenario, this many numbers in them take 1.6 GB. */
export const MAX_CUT_VALUES = 4 * MAX_OUTCOMES;
/** A sweep goes in about this many batches, to show progress, but in none shorter or longer than these. */
const [BATCHES, SHORTEST_BATCH, LONGEST_BATCH] = [8, 512, 2 ** 18];

/** The scenarios in which a plan has no feasible recourse. */
export interface InfeasibleScenarios {
  readonly probability: number;
  /** Their number, with those of probability 0. */
  readonly scenarios: number;
  /** The name of the first. */
  readonly example: string | null;
}

/** What a plan comes to in each scenario. */
export class Outcomes {
  /**
   * `costs` hold both stages and the constant, negated in a maximisation. They are `Infinity` where the plan is
   * infeasible and `-Infinity` where the recourse is unbounded.
   */
  constructor(
    readonly space: ScenarioSpace,
    readonly costs: Float64Array,
    readonly probabilities: Float64Array,
  ) {}

  get infeasible(): InfeasibleScenarios {
    let [probability, scenarios] = [0, 0];
    for (let s = 0; s < this.costs.length; s++) {
      if (this.costs[s] < Infinity) continue;
      probability += this.probabilities[s];
      scenarios++;
    }
    const example = scenarios > 0 ? this.space.name(this.costs.indexOf(Infinity)) : null;
    return { probability: scenarios === this.costs.length ? 1 : Math.min(1, probability), scenarios, example };
  }

  /** Says which scenario of positive probability has no least cost, if one has none. */
  get unbounded(): string | undefined {
    const scenario = this.costs.findIndex((cost, s) => cost === -Infinity && this.probabilities[s] > 0);
    return scenario < 0 ? undefined : `The recourse of scenario ${this.space.label(scenario)} improves without limit.`;
  }

  /** The expected cost, with nothing counted where there is no finite one. */
  get expectedCost(): number {
    return this.costs.reduce((sum, cost, s) => (Number.isFinite(cost) ? sum + this.probabilities[s] * cost : sum), 0);
  }
}

/** The cost of a first stage with the constant, negated in a maximisation. */
export function firstStageCost({ sense, constant, first }: Problem, x: Float64Array): number {
  const curvature = first.quadratic ? dot(x, multiply(first.quadratic, x)) / 2 : 0;
  return signOf(sense) * (constant + dot(first.cost, x) + curvature);
}

/** Sweeps the scenarios of a prepared problem at several plans with one oracle, so that each starts from the bases of the last. */
export async function sweepPlans(
  { solvers, deadline }: { readonly solvers: Solvers; readonly deadline: Deadline },
  problem: Problem,
  plans: readonly Float64Array[],
  onBatch?: (plan: number, done: number, total: number) => void,
): Promise<Outcomes[]> {
  const spec = { problem: minimization(problem), groupStarts: evenGroups(new ScenarioSpace(problem).count, 1) };
  const space = new ScenarioSpace(spec.problem);
  if (space.count > MAX_OUTCOMES) {
    const limit = `The model has ${space.count} scenarios, and an analysis holds at most ${MAX_OUTCOMES} outcomes.`;
    throw new InputError(`${limit} Draw some with --sample N (option sample).`);
  }
  await requireConvex(spec.problem.second, problem.sense);
  const kind = hasIntegers(problem.second) ? 'integer' : 'point';
  const oracle = await solvers.openOracle(spec, kind);

  const ask = async (request: SweepRequest): Promise<Float64Array> => {
    await deadline.yieldToEventLoop();
    const answer = deadline.reached ? undefined : await oracle.evaluate(request, deadline.limits);
    if (!answer || answer.status === 'stopped') throw new Halt(deadline.reached ?? 'time-limit');
    const { status, scenario, reason = '', costs } = answer;
    if (status === 'failed' || !costs) {
      const subject = scenario === undefined ? 'The scenarios' : `Scenario ${space.label(scenario)}`;
      throw new Halt('stalled', `${subject} could not be solved: ${reason}.`);
    }
    // The status of an infeasible scenario hides that of one which failed, and has no cost. Alone, that one has its say.
    for (let k = 0; status === 'infeasible' && costs.length > 1 && k < costs.length; k++) {
      if (Number.isNaN(costs[k]))
        [costs[k]] = await ask({ ...request, from: request.from + k, to: request.from + k + 1 });
    }
    return costs;
  };

  const sweep = async (x: Float64Array, plan: number): Promise<Outcomes> => {
    const [costs, probabilities] = [new Float64Array(space.count), new Float64Array(space.count)];
    const fixed = firstStageCost(problem, x);
    const batch = Math.min(LONGEST_BATCH, Math.max(SHORTEST_BATCH, Math.ceil(space.count / BATCHES)));
    for (let from = 0; from < space.count; from += batch) {
      const to = Math.min(space.count, from + batch);
      const request = sweepRequest(spec, x, { kind, from, to, costs: true, feasibilityCuts: 'all' });
      const strict = await ask(request);
      // An optimal plan often lies on the edge of feasibility, and may miss it by as much as a solve allows.
      const lenient = strict.includes(Infinity) ? await ask({ ...request, tolerance: WIDEST_ROW_TOLERANCE }) : strict;
      for (let k = 0; k < to - from; k++) costs[from + k] = fixed + (strict[k] < Infinity ? strict[k] : lenient[k]);
      for (let scenario = from; scenario < to; scenario++) probabilities[scenario] = space.probability(scenario);
      onBatch?.(plan, to, space.count);
    }
    return new Outcomes(space, costs, probabilities);
  };

  try {
    const swept: Outcomes[] = [];
    for (const [plan, x] of plans.entries()) swept.push(await sweep(x, plan));
    return swept;
  } finally {
    await oracle.dispose();
  }
}
