import type { Deadline } from '../../base/deadline.js';
import { boundWarnings, listNames } from '../../base/messages.js';
import { nearestPowerOfTwo } from '../../lp/scaling/equilibration.js';
import { asList, Extension, FREE } from '../../model/derived/extension.js';
import { hasIntegers } from '../../model/linear-program.js';
import type { Allotment } from '../../model/linking/allotment.js';
import { allotted } from '../../model/linking/allotment.js';
import { findChance } from '../../model/linking/chance.js';
import type { Lowered } from '../../model/linking/lower.js';
import { lower } from '../../model/linking/lower.js';
import { largestCoefficients } from '../../model/linking/priced.js';
import { expectationRows } from '../../model/linking/rows.js';
import { byColumn } from '../../model/plans/values.js';
import type { Problem, Values } from '../../model/problem.js';
import { refuseLinking } from '../../model/validation/linking.js';
import { LinkingOracle } from '../../recourse/linking/oracle.js';
import type { PriceMemory } from '../../recourse/linking/search.js';
import { PriceSearch } from '../../recourse/linking/search.js';
import type { FeasibilityCut } from '../../recourse/oracle.js';
import { evenGroups } from '../../recourse/oracle.js';
import { Halt } from '../halt.js';
import type { DecomposedForm, Objective, Task, WholeForm } from '../methods/task.js';
import type { Settings } from '../options.js';
import { withinOvertime } from '../overtime.js';
import type { SolveResult } from '../result/result.js';
import { Cvar } from '../risk/cvar.js';
import type { Risk } from '../risk/problems.js';
import { cvarEquivalent, unusedName } from '../risk/problems.js';
import { groupsAcross } from '../strategy/groups.js';
import { DirectOracle, DirectRow, isDirect } from './direct.js';
import { withLinkingDuals } from './duals.js';
import { findInnerPoint } from './inner-point.js';
import { allotmentAt, outcomesOf, outcomesWith } from './outcomes.js';
import { findShares } from './shares.js';

/** The recourse at a point is found to within this share of the gap, and never less closely than the rows are met. */
const [GAP_SHARE, COARSEST, FINEST] = [0.01, 1e-8, 1e-12];
const SAMPLE_ONLY =
  'The constraints across the scenarios hold for the sample only. Evaluate the plan on other scenarios to see how it fares.';

/** The best plan so far, and what is known of the second stage that has its value. */
interface Best {
  readonly x: Float64Array;
  readonly value: number;
  readonly allot?: () => Allotment;
  /** With no allotment: the means of the linking rows, and their prices. */
  readonly means?: Float64Array;
  readonly prices?: Float64Array;
}

/** Finds the allotment behind a plan. Throws `Halt`. */
export type Allot = (deadline: Deadline) => Promise<Allotment>;

/** A result is plain data, with no room for every scenario's part. That can be had for as long as its plan lives. */
const behindPlan = new WeakMap<Values, { readonly x: Float64Array; readonly allot: Allot }>();

/** Gives nothing unless a solve returned this very object, and it still has the values `x`. */
export function allotBehind(firstStage: Values, x: Float64Array): Allot | undefined {
  const behind = behindPlan.get(firstStage);
  return behind?.x.every((value, j) => value === x[j]) ? behind.allot : undefined;
}

/** A minimisation with constraints across its scenarios, in the form that each method takes. */
export class Linked implements Objective {
  /** What the methods solve. It has only linking rows, and under a `risk` its plain expectation is the blend. */
  readonly problem: Problem;
  readonly #lowered: Lowered;
  #best: Best | undefined;
  readonly #direct: boolean;
  /** Under a direct form, the rows in the problem's own scenarios. */
  #rows: readonly DirectRow[] | undefined;

  /** `relax` changes the lowered problem, whose chance constraints then need not hold. */
  constructor(
    readonly given: Problem,
    readonly risk?: Risk,
    relax?: (lowered: Problem) => Problem,
  ) {
    const blends = risk !== undefined && risk.cvar > 0 && risk.cvarWeight > 0;
    // Random costs become random entries under a blend, which would put several factors in another order.
    const { problem, ...places } = lower(blends ? asList(given) : given, { mustHold: !relax });
    const relaxed = relax?.(problem) ?? problem;
    this.problem = blends ? cvarEquivalent(relaxed, risk, unusedName(relaxed)) : relaxed;
    this.#lowered = { ...places, problem: this.problem };
    this.#direct = !relax && isDirect(given);
  }

  decomposed(settings: Settings): DecomposedForm {
    const { problem } = this;
    if (hasIntegers(problem.second)) return this.#byChoice(settings);
    return this.#direct ? this.#directly(settings) : this.#byPrices(settings);
  }

  whole(): WholeForm {
    return {
      problem: this.problem,
      onPoint: (point, value) => {
        this.#offer({ x: point, value, allot: () => allotmentAt(this.given, this.#lowered, point) });
      },
    };
  }

  async complete(task: Task, solved: SolveResult): Promise<SolveResult> {
    const { given, risk } = this;
    const warnings = boundWarnings([...solved.warnings, ...(given.sample ? [SAMPLE_ONLY] : [])]);
    const result = { ...solved, warnings, linking: outcomesWith(given, () => undefined) };
    if (!result.firstStage) return withLinkingNamed(result);
    const allot = this.allotter(task);
    behindPlan.set(result.firstStage, { x: byColumn(given.first, result.firstStage, 'The plan'), allot });
    const means =
      risk || given.linking?.some(({ kind }) => kind !== 'expectation') ? undefined : this.#behind(task)?.means;
    if (means) return { ...result, linking: outcomesWith(given, (_, k) => means[k]) };
    const began = performance.now();
    const allotment = await withinOvertime(task.progress.deadline, allot).catch((error: unknown) => {
      if (error instanceof Halt) return undefined;
      throw error;
    });
    result.profile.seconds.total += (performance.now() - began) / 1000;
    if (!allotment) {
      const unknown =
        'The values of the constraints across the scenarios could not be found in time, though the plan meets them.';
      return { ...result, warnings: boundWarnings([...warnings, unknown]) };
    }
    const known = { ...result, linking: outcomesOf(given, allotment) };
    if (!risk) return known;
    const problem = allotted(given, allotment);
    return new Cvar(problem, risk).complete({ ...task, problem }, known);
  }

  addDuals(result: SolveResult): SolveResult {
    return withLinkingDuals(this, result);
  }

  /** Finds the allotment behind a task's plan, once. */
  allotter(task: Task): Allot {
    const { solvers, settings, progress } = task;
    const best = this.#behind(task);
    const x = (best?.x ?? progress.bounds.incumbent ?? new Float64Array()).slice(0, this.problem.first.cost.length);
    const sharing = {
      solvers,
      accuracy: accuracyOf(settings),
      ownColumns: this.given.first.cost.length,
      prices: best?.prices,
    };
    let found: Allotment | undefined;
    return async (deadline) =>
      (found ??=
        best?.allot?.() ??
        this.#rows?.map((row) => row.valuesAt(x)) ??
        (await findShares(this.#lowered, x, { ...sharing, deadline })));
  }

  /** What is known of the task's plan. Nothing is, if that came from a checkpoint. */
  #behind({ progress }: Task): Best | undefined {
    const own = (x?: Float64Array): string | undefined => x?.subarray(0, this.given.first.cost.length).join();
    return own(this.#best?.x) === own(progress.bounds.incumbent) ? this.#best : undefined;
  }

  #offer(best: Best): void {
    if (best.value < (this.#best?.value ?? Infinity)) this.#best = best;
  }

  #byPrices(settings: Settings): DecomposedForm {
    const { problem } = this;
    const rows = expectationRows(problem);
    const [groups] = groupsAcross(problem, settings.cuts);
    const extension = new Extension(problem);
    for (const row of rows)
      for (let g = 1; g < groups; g++)
        extension.first.addColumn({ name: `(${problem.second.rowNames[row]})`, ...FREE });
    const units = largestCoefficients(problem, rows).map((coefficient) => nearestPowerOfTwo(coefficient / groups));
    const extended = extension.build();
    const memory: PriceMemory = {};
    return {
      problem: extended,
      cuts: settings.cuts,
      wrap: (open, backend) => (spec, kind, where) => {
        const count = spec.groupStarts[spec.groupStarts.length - 1];
        const own = spec.groupStarts.length - 1 > groups ? { ...spec, groupStarts: evenGroups(count, 1) } : spec;
        const search = new PriceSearch(own, (priced) => open(priced, kind, where), backend, memory);
        const onValue = (x: Float64Array, value: number, means: Float64Array): void => {
          // The search for a starting point sweeps samples, and a tree sweeps points that are no plans.
          const isPlan = x.every((entry, j) => !problem.first.integer?.[j] || entry === Math.round(entry));
          if (isPlan && spec.problem.factors === extended.factors)
            this.#offer({ x, value, means, prices: memory.prices });
        };
        const pricing = { transfers: groups - 1, units, accuracy: accuracyOf(settings), onValue };
        return Promise.resolve(new LinkingOracle(spec, search, pricing));
      },
    };
  }

  #directly({ cuts }: Settings): DecomposedForm {
    const { problem, given } = this;
    const { linking = [], second } = given;
    const hasRest = second.cost.length > 0 || second.matrix.rows > linking.length || this.risk !== undefined;
    const wrap: DecomposedForm['wrap'] = (open) => async (spec, kind, where) => {
      const rows = await DirectRow.read(spec.problem, linking, this.#lowered);
      if (spec.problem.factors === problem.factors) this.#rows = rows;
      return new DirectOracle(
        spec,
        rows,
        hasRest ? await open({ ...spec, problem: allotted(spec.problem) }, kind, where) : undefined,
      );
    };
    const start: DecomposedForm['start'] = async ({ solvers, progress }) => {
      const rows = (this.#rows ??= await DirectRow.read(problem, linking, this.#lowered));
      const separate = (x: Float64Array): FeasibilityCut[] =>
        rows.flatMap((row) => row.cutAt({ kind: 'point', x, tolerance: 0 }) ?? []);
      return hasIntegers(problem.first)
        ? undefined
        : findInnerPoint(problem.first, separate, solvers.backend, progress.deadline);
    };
    return { problem, cuts, wrap, start, direct: true };
  }

  /** With integer recourse only a chance constraint decomposes, and it has a method of its own. */
  #byChoice({ cuts, checkpoint, redis }: Settings): DecomposedForm {
    const { problem, given } = this;
    if (checkpoint) refuseLinking(given, 'With integer recourse or a chance constraint, a checkpoint');
    if (redis) refuseLinking(given, 'With integer recourse or a chance constraint, a cluster');
    const chance = findChance(problem);
    const solve: DecomposedForm['solve'] = async ({ solvers, settings, progress, start }, groups) => {
      if (!chance) throw new Error('Integer recourse under linking rows does not decompose.');
      const { backend, openOracle } = solvers;
      const onPlan = (x: Float64Array, value: number, givenUp: Float64Array): void => {
        const asRow = (dropped: number, s: number): number => chance.coefficients[s] * Math.abs(chance.kept - dropped);
        this.#offer({ x, value, allot: () => [given.linking?.[0].kind === 'chance' ? givenUp : givenUp.map(asRow)] });
      };
      const integerBackend = await solvers.backendFor('integer');
      const options = { backend, integerBackend, openOracle, groups, gap: settings.gap, start, onPlan };
      return (await import('../../lshaped/chance/method.js')).solveChance(problem, chance, options, progress);
    };
    return { problem, cuts, solve };
  }
}

function accuracyOf({ gap }: Settings): number {
  return Math.max(FINEST, Math.min(COARSEST, GAP_SHARE * gap));
}

/** An integer program has no ray to say which rows rule it out, so all the constraints across the scenarios may be among them. */
function withLinkingNamed(result: SolveResult): SolveResult {
  const { infeasibility, linking: outcomes = [] } = result;
  if (
    !infeasibility ||
    infeasibility.linking ||
    infeasibility.firstStageRows.length + infeasibility.scenarios.length > 0
  )
    return result;
  const linking = outcomes.map(({ name }) => name);
  const reason = `No plan meets the rows, bounds and integer columns together with: ${listNames(linking)}.`;
  return { ...result, reason, infeasibility: { ...infeasibility, linking } };
}
