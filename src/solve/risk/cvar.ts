import { InputError } from '../../base/errors.js';
import { boundMessage } from '../../base/messages.js';
import { relativeGap } from '../../base/progress/bounds.js';
import { signOf } from '../../model/derived/transform.js';
import { hasIntegers } from '../../model/linear-program.js';
import { byColumn } from '../../model/plans/values.js';
import type { Problem } from '../../model/problem.js';
import { countScenarios, ScenarioSpace } from '../../model/scenarios.js';
import type { OpenOracle } from '../../recourse/oracle.js';
import { evenGroups } from '../../recourse/oracle.js';
import { firstStageCost, MAX_CUT_VALUES, MAX_OUTCOMES, sweepPlans } from '../evaluation/outcomes.js';
import { Halt } from '../halt.js';
import type { DecomposedForm, Objective, Task, WholeForm } from '../methods/task.js';
import type { Settings } from '../options.js';
import { withinOvertime } from '../overtime.js';
import type { SolveResult } from '../result/result.js';
import { CvarOracle, refuseEndlessMean } from './oracle.js';
import type { Risk } from './problems.js';
import { cvarEquivalent, costWeightOf, markedWith, thresholdScale, unusedName, withThreshold } from './problems.js';
import type { MeanAndTail, Tail } from './tail.js';
import { findTail } from './tail.js';

const UNMEASURED =
  "The limit left no time to find the plan's mean and tail. Its true value may be better than the objective.";

type Parts = Omit<Tail, 'share'>;

/** The objective `(1 - cvarWeight) * mean + cvarWeight * tail` of a minimisation, in the form that each method takes. */
export class Cvar implements Objective {
  /** That of the threshold column, and of what the equivalent adds to each scenario. */
  readonly #name: string;
  /** The two parts of the cost of each plan that was swept, and the least recourse in its tail. */
  readonly #seen = new Map<string, Parts>();

  /** The threshold's unit, which all cuts share. */
  #scale: number | undefined;

  /** One that `remembers` can be revised, and then make its latest cuts again. */
  constructor(
    private problem: Problem,
    private risk: Risk,
    private readonly remembers = false,
  ) {
    this.#name = unusedName(problem);
    this.revise(problem, risk);
  }

  revise(problem: Problem, risk: Risk): void {
    const most = Math.min(MAX_OUTCOMES, Math.floor(MAX_CUT_VALUES / (problem.first.cost.length + 1)));
    if (countScenarios(problem) > most) {
      throw new InputError(
        `The option cvar holds at most ${most} scenarios of this model. Draw some with --sample N (option sample).`,
      );
    }
    [this.problem, this.risk] = [problem, risk];
    this.#seen.clear();
  }

  decomposed({ cuts }: Settings): DecomposedForm {
    const { problem, risk } = this;
    const scale = needsNoThreshold(problem, cuts) ? 0 : (this.#scale ??= thresholdScale(problem));
    return {
      problem: scale > 0 ? withThreshold(problem, this.#name) : problem,
      cuts: scale > 0 ? cuts : 'single',
      wrap: (open) => this.#blending(open, scale),
      mark: (saved) => markedWith(saved, risk, scale),
    };
  }

  whole(): WholeForm {
    const { problem, risk } = this;
    // At alpha = 0 the tail is the mean, and any low threshold is as good as any other.
    if (risk.cvar === 0 || risk.cvarWeight === 0) return { problem };
    const whole = cvarEquivalent(problem, risk, this.#name);
    // A random cost becomes a random entry of W there, so its factor may turn more slowly.
    const positions = new ScenarioSpace(whole).factors.map((factor) => whole.factors.indexOf(factor));
    const space = new ScenarioSpace(problem);
    const renumber = (scenario: number): number => space.numberAmong(scenario, positions);
    return { problem: whole, renumber, costWeight: costWeightOf(problem, risk) };
  }

  /** What is known of a plan that was swept or completed. */
  tailAt(x: Float64Array): Parts | undefined {
    return this.#seen.get(x.join());
  }

  /** A result's reason without the added name, which comes last in any list. */
  reasonOf({ reason }: SolveResult): Pick<SolveResult, 'reason'> {
    return reason ? { reason: reason.replaceAll(`, ${this.#name}`, '') } : {};
  }

  async complete(task: Task, solved: SolveResult): Promise<SolveResult> {
    const result = { ...solved, ...this.reasonOf(solved) };
    if (!result.firstStage) return result;
    const x = byColumn(this.problem.first, result.firstStage, 'The plan');
    const began = performance.now();
    const parts = this.tailAt(x) ?? (await measure(task, x, this.risk));
    result.profile.seconds.total += (performance.now() - began) / 1000;
    if (!parts) {
      const status = task.settings.signal?.aborted ? 'aborted' : 'time-limit';
      return { ...result, status, warnings: [...result.warnings, UNMEASURED] };
    }
    if (typeof parts === 'string') return { ...result, status: 'stalled', reason: boundMessage(parts) };
    this.#seen.set(x.join(), parts);
    return withRisk(result, this.risk, parts);
  }

  /** Opens oracles that give cuts on the blend, over those that `open` gives for single scenarios. */
  #blending(open: OpenOracle, scale: number): OpenOracle {
    return async (spec, kind, where) => {
      const { first, second } = this.problem;
      const count = countScenarios(spec.problem);
      const problem = {
        ...spec.problem,
        first,
        technology: { ...spec.problem.technology, columns: first.cost.length },
      };
      const single = await open({ ...spec, problem, groupStarts: evenGroups(count, count) }, kind, where);
      // The search for a starting point sweeps smaller samples, and only those are kept local.
      const whole = !where?.local;
      return new CvarOracle(spec, single, {
        risk: () => this.risk,
        remembers: this.remembers && whole,
        scale,
        onValue: ({ kind, x }, { mean, tail, threshold }) => {
          if (!whole || kind !== (hasIntegers(second) ? 'integer' : 'point')) return;
          const fixed = firstStageCost(this.problem, x);
          this.#seen.set(x.join(), { mean: fixed + mean, tail: fixed + tail, threshold });
        },
      });
    };
  }
}

/** The cuts of integer recourse need a binary first stage, which has no room for a threshold. */
function needsNoThreshold(problem: Problem, cuts: Settings['cuts']): boolean {
  if (cuts === 'single' || cuts === 1 || countScenarios(problem) === 1) return true;
  if (!hasIntegers(problem.second)) return false;
  if (cuts === 'auto') return true;
  throw new InputError('With integer recourse, the option cvar needs the option cuts to be single or auto.');
}

/** The parts of a plan's cost where no sweep of this solve gave them, or why they cannot be had, or nothing at a limit. */
async function measure(
  { problem, solvers, progress }: Task,
  x: Float64Array,
  { cvar }: Risk,
): Promise<Parts | string | undefined> {
  try {
    const [{ costs, probabilities, infeasible, unbounded }] = await withinOvertime(progress.deadline, (deadline) =>
      sweepPlans({ solvers, deadline }, problem, [x]),
    );
    if (unbounded) refuseEndlessMean(unbounded);
    if (infeasible.scenarios > 0) return 'Rounding leaves the plan infeasible in a scenario, so its tail is not known.';
    const found = findTail(costs, probabilities, cvar);
    return { ...found, threshold: found.threshold - firstStageCost(problem, x) };
  } catch (error) {
    if (error instanceof Halt) return error.status === 'aborted' ? undefined : error.message;
    throw error;
  }
}

function withRisk(result: SolveResult, risk: Risk, { mean, tail }: MeanAndTail): SolveResult {
  const sign = signOf(result.sense);
  const cost = (1 - risk.cvarWeight) * mean + risk.cvarWeight * tail;
  const objective = sign * cost + 0;
  // The two values differ by rounding only, which must neither open a closed gap nor cross the bounds.
  const closed = result.gap === 0 || (result.bound !== null && sign * result.bound > cost);
  const bound = closed ? objective : result.bound;
  const gap = bound === null ? null : relativeGap(objective, bound);
  return { ...result, objective, bound, gap, risk: { ...risk, mean: sign * mean + 0, tail: sign * tail + 0 } };
}
