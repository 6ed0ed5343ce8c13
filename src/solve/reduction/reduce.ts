/* Scenario reduction. A first choice of scenarios goes by their data alone. Its plan is swept over all of them, and a second choice
 * goes by those costs too, which brings out the rare scenarios that are dear. Of the two plans, the better on all scenarios is kept. */
import type { Deadline } from '../../base/deadline.js';
import { InputError } from '../../base/errors.js';
import { boundWarnings } from '../../base/messages.js';
import { withScenarios } from '../../model/derived/selection.js';
import { signOf } from '../../model/derived/transform.js';
import type { Problem } from '../../model/problem.js';
import { RandomStream } from '../../model/sampling/random.js';
import { ScenarioSpace } from '../../model/scenarios.js';
import { requireDistribution } from '../../model/templates/shapes.js';
import { refuseLinking } from '../../model/validation/linking.js';
import type { Outcomes } from '../evaluation/outcomes.js';
import { sweepPlans } from '../evaluation/outcomes.js';
import { Halt, haltOf } from '../halt.js';
import type { Settings } from '../options.js';
import type { Platform } from '../platform.js';
import type { Reduction, SolveResult } from '../result/result.js';
import { findTail } from '../risk/tail.js';
import { Solvers } from '../solvers.js';
import { chooseRepresentatives } from './clusters.js';
import { pointsOf, withCosts } from './features.js';

/** The points of this many scenarios take half a gigabyte, and a step of k-means over this many pairs several seconds. */
const [MOST_SCENARIOS, MOST_PAIRS] = [1e6, 2e8];
/** The sample, if there is one, has the stream 0 of the same seed. */
const STREAM = 1;

/** One choice of scenarios, solved. `outcomes` are those of its plan in all scenarios, or why they are not known. */
interface Round {
  readonly chosen: Reduction['chosen'];
  readonly result: SolveResult;
  readonly outcomes: Outcomes | Halt | undefined;
}

export interface Reducing {
  readonly platform: Platform;
  readonly settings: Settings;
  readonly deadline: Deadline;
  /** Solves a reduced problem under the options of the whole. */
  readonly solve: (reduced: Problem) => Promise<SolveResult>;
}

/** Solves `size` of a prepared problem's scenarios, and values the plan on all. Throws `Stopped` if no choice was made in time. */
export async function solveReduced(problem: Problem, size: number, reducing: Reducing): Promise<SolveResult> {
  const { settings, deadline } = reducing;
  const space = new ScenarioSpace(problem);
  checkReducible(problem, space.count, size);
  const random = await RandomStream.open(settings.seed, STREAM);
  const probabilities = space.listProbabilities();
  const solvers = await Solvers.open(reducing.platform, settings);

  const play = async (points: number[][]): Promise<Round> => {
    const picks = await chooseRepresentatives(points, probabilities, size, random, deadline);
    const chosen = picks.map(({ scenario, probability }) => ({ scenario, name: space.name(scenario), probability }));
    const result = await reducing.solve(withScenarios(problem, chosen));
    const { firstStage } = result;
    if (!firstStage) return { chosen, result, outcomes: undefined };
    const x = Float64Array.from(problem.first.columnNames, (name) => firstStage[name]);
    const outcomes = await sweepPlans({ solvers, deadline }, problem, [x]).then(([own]) => own, haltOf);
    return { chosen, result, outcomes };
  };
  const points = await pointsOf(problem, space, random, deadline);
  const first = await play(points);
  const { outcomes } = first;
  if (!outcomes || outcomes instanceof Halt || first.result.status !== 'optimal')
    return conclude(problem, first, settings, outcomes);
  const second = await play(withCosts(points, outcomes.costs, probabilities)).catch(haltOf);
  if (second instanceof Halt) return conclude(problem, first, settings, second);
  // Scenarios that no plan can meet together are a proof for the whole.
  if (second.result.status === 'infeasible') return conclude(problem, second, settings);
  const isBetter = second.outcomes && !(second.outcomes instanceof Halt) && beats(second.outcomes, outcomes, settings);
  return conclude(problem, isBetter ? second : first, settings, second.outcomes ?? haltAt(deadline));
}

function checkReducible(problem: Problem, count: number, size: number): void {
  const subject = 'Scenario reduction (--reduce)';
  requireDistribution(problem, subject);
  refuseLinking(problem, subject, 'Solve a sample, and evaluate that plan on all scenarios.');
  const most = Math.min(MOST_SCENARIOS, Math.floor(MOST_PAIRS / size));
  if (count > most)
    throw new InputError(
      `${subject} chooses ${size} from at most ${most} scenarios, and the model has ${count}. Draw some first with --sample N (option sample).`,
    );
}

function haltAt({ reached }: Deadline): Halt | undefined {
  return reached && new Halt(reached);
}

/** As costs, for outcomes that are all finite. */
function figuresOf(
  outcomes: Outcomes,
  { cvar, cvarWeight }: Settings,
): { objective: number; mean?: number; tail?: number } {
  if (cvar === undefined) return { objective: outcomes.expectedCost };
  const { mean, tail } = findTail(outcomes.costs, outcomes.probabilities, cvar);
  return { objective: (1 - cvarWeight) * mean + cvarWeight * tail, mean, tail };
}

/** Feasibility comes first. */
function beats(one: Outcomes, other: Outcomes, settings: Settings): boolean {
  const [own, others] = [one.infeasible.scenarios, other.infeasible.scenarios];
  if (own + others > 0 || (one.unbounded ?? other.unbounded)) return own < others;
  return figuresOf(one, settings).objective < figuresOf(other, settings).objective;
}

/** The result of a round, with what it says of all scenarios. `last` is how the last sweep ended. */
function conclude(problem: Problem, round: Round, settings: Settings, last?: Round['outcomes']): SolveResult {
  const { chosen, result } = round;
  const outcomes = round.outcomes instanceof Halt ? undefined : round.outcomes;
  const { infeasible = null, unbounded } = outcomes ?? {};
  const costs = outcomes && infeasible?.scenarios === 0 && !unbounded ? figuresOf(outcomes, settings) : undefined;
  const inSense = (cost?: number): number | null => (cost === undefined ? null : signOf(problem.sense) * cost + 0);
  const full = {
    scenarios: new ScenarioSpace(problem).count,
    objective: inSense(costs?.objective),
    ...(settings.cvar !== undefined && { mean: inSense(costs?.mean), tail: inSense(costs?.tail) }),
    infeasible,
  };
  const doubts = [
    infeasible?.scenarios &&
      `The plan is infeasible in ${infeasible.scenarios} of all ${full.scenarios} scenarios. Raise --reduce, or solve them all.`,
    unbounded,
    result.firstStage && !outcomes && 'The plan was not valued on all scenarios.',
    result.status === 'unbounded' && 'Only the reduced problem is known to be unbounded.',
  ].filter((doubt) => typeof doubt === 'string');
  const ending = last instanceof Halt && result.status === 'optimal' && last;
  const infeasibility = result.infeasibility && {
    ...result.infeasibility,
    scenarios: result.infeasibility.scenarios.map((one) => ({ ...one, scenario: chosen[one.scenario].scenario })),
  };
  return {
    ...result,
    ...(ending && { status: ending.status, ...(ending.reason && { reason: ending.reason }) }),
    ...(infeasibility && { infeasibility }),
    reduction: { seed: settings.seed, chosen, full },
    warnings: boundWarnings([...result.warnings, ...doubts]),
  };
}
