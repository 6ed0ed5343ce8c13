/*
 * The L-shaped method under a chance constraint. The master chooses the scenarios to give up, and every point is swept twice:
 * with all scenarios kept, and with all given up. The master's relaxation gathers cuts first. Then its integer optimum gives a
 * bound and a choice, the best plan for that choice gathers more cuts, and so on in turn until the bounds meet.
 */
import { Stopped } from '../../base/deadline.js';
import type { LpBackend } from '../../lp/backend.js';
import type { VerifiedSolution } from '../../lp/verification/verifier.js';
import type { Chance } from '../../model/linking/chance.js';
import { chooseGivenUp } from '../../model/linking/chance.js';
import { withoutRecourseCosts } from '../../model/linking/priced.js';
import { leastAmount, moneyUnit, typicalPrice } from '../../model/money.js';
import type { Problem } from '../../model/problem.js';
import { ScenarioSpace } from '../../model/scenarios.js';
import type { Evaluation, OpenOracle, OracleSpec, RecourseOracle, SweepRequest } from '../../recourse/oracle.js';
import { addCounters, evenGroups, ROW_TOLERANCE, sweepRequest } from '../../recourse/oracle.js';
import { absoluteDot, concatenate, dot, maxNorm } from '../../sparse/matrix.js';
import { verdict } from '../loop.js';
import type { Ending } from '../progress/ending.js';
import { stalled, unboundedScenario } from '../progress/ending.js';
import { timed } from '../../base/progress/profile.js';
import { Progress } from '../../base/progress/progress.js';
import { describeDescent } from '../recession.js';
import { VIOLATION, WIDEST_ROW_TOLERANCE } from '../tolerances.js';
import { Cutter } from './cutter.js';
import type { Candidate } from './master.js';
import { ChanceMaster } from './master.js';
import { switchedSpec } from './scenarios.js';

/** The master's own gap, and what its cuts may leave out, are each this share of the solve's. */
const GAP_SHARE = 0.25;

/** How the method is to run. */
export interface ChanceOptions {
  /** They solve the master's relaxation, and the master. */
  readonly backend: LpBackend;
  readonly integerBackend: LpBackend;
  readonly openOracle: OpenOracle;
  readonly groups: number;
  readonly gap: number;
  /** A point that meets the first stage's rows and bounds. */
  readonly start?: Float64Array;
  /** Hears a plan, its value, and the scenarios that it gives up. */
  readonly onPlan: (x: Float64Array, value: number, givenUp: Float64Array) => void;
}

/** Solves a minimisation whose one linking row is a chance constraint, and whose T is not random. */
export async function solveChance(
  problem: Problem,
  chance: Chance,
  options: ChanceOptions,
  progress: Progress,
): Promise<Ending> {
  const ending = await runSearch(problem, chance, options, progress);
  if (ending.status !== 'unbounded' || progress.bounds.incumbent) return ending;
  // The objective has no floor, which proves the problem unbounded only if it has a plan.
  const first = { ...problem.first, cost: problem.first.cost.map(() => 0) };
  const own = new Progress(
    { gap: options.gap, maxIterations: Infinity, deadline: progress.deadline },
    progress.profile,
  );
  const costless = { ...withoutRecourseCosts(problem), first };
  const sought = await runSearch(costless, chance, { ...options, onPlan: () => undefined }, own);
  return own.bounds.incumbent ? ending : sought;
}

/** Ends as `unbounded` at the first descent without limit, with or without a plan. */
async function runSearch(
  problem: Problem,
  chance: Chance,
  options: ChanceOptions,
  progress: Progress,
): Promise<Ending> {
  const spec = switchedSpec(problem, chance);
  // Each value of the binary has an oracle, and so bases, of its own.
  const open = (): Promise<RecourseOracle> => options.openOracle(spec, 'point', { local: true, share: 0.5 });
  const oracles = [await open(), await open()];
  const search = new ChanceSearch(problem, chance, { ...options, spec, oracles }, progress);
  try {
    progress.enter('root');
    return await search.run();
  } catch (error) {
    if (error instanceof Stopped) return { status: 'stopped' };
    throw error;
  } finally {
    search.master.dispose();
    for (const oracle of oracles) await oracle.dispose();
  }
}

class ChanceSearch {
  readonly master: ChanceMaster;
  readonly #cutter: Cutter;
  readonly #space: ScenarioSpace;
  readonly #leastAmount: number;
  #tolerance = ROW_TOLERANCE;

  constructor(
    private readonly problem: Problem,
    private readonly chance: Chance,
    private readonly options: ChanceOptions & { spec: OracleSpec; oracles: RecourseOracle[] },
    private readonly progress: Progress,
  ) {
    this.#space = new ScenarioSpace(problem);
    this.#leastAmount = leastAmount(problem);
    const units = new Float64Array(options.groups).fill(moneyUnit(typicalPrice(problem)) / options.groups);
    this.master = new ChanceMaster(problem, chance, units, options.backend);
    const groupStarts = evenGroups(this.#space.count, options.groups);
    this.#cutter = new Cutter(problem, chance, this.master, groupStarts, GAP_SHARE * options.gap);
  }

  async run(): Promise<Ending> {
    const { master, progress } = this;
    const { start, integerBackend, gap } = this.options;
    const thetas = new Float64Array(this.options.groups).fill(-Infinity);
    const tried = start && (await this.#examine({ x: start, givenUp: new Float64Array(this.#space.count), thetas }));
    const root = typeof tried === 'object' ? tried : await this.#gatherCuts();
    if (root) return root;
    progress.enter('tree');
    for (;;) {
      const limits = { ...progress.deadline.limits, gap: GAP_SHARE * gap };
      const solution = await progress.solveAsMaster(() => master.solveInteger(integerBackend, limits));
      if (master.isBound && 'bound' in solution) progress.raise(solution.bound ?? -Infinity);
      if (solution.status !== 'optimal') return verdict(progress.bounds) ?? this.#endingOf(solution);
      const candidate = master.candidateAt(solution.values);
      const added = await this.#examine(candidate);
      const ending = typeof added === 'object' ? added : await this.#gatherCuts(candidate);
      if (ending) return ending;
      if (added) continue;
      if (this.#tolerance === WIDEST_ROW_TOLERANCE)
        return stalled('New cuts no longer move the master: rounding hides the gap.');
      this.#tolerance = WIDEST_ROW_TOLERANCE;
    }
  }

  /** Cuts the relaxation, or the master with a candidate's integer columns, until no cut is left or the search ends. */
  async #gatherCuts(fixed?: Candidate): Promise<Ending | undefined> {
    const { master, progress } = this;
    for (let last: Candidate | undefined; ;) {
      const solution = await progress.solveAsMaster(() => master.solveLinear(progress.deadline.limits, fixed));
      if (solution.status === 'unbounded' && !fixed) {
        const ending = await this.#closeRay(solution.primalRay.slice(0, this.problem.first.cost.length));
        if (ending) return ending;
        continue;
      }
      if (solution.status !== 'optimal')
        return fixed && solution.status !== 'stopped' ? undefined : this.#endingOf(solution);
      if (!fixed && master.isBound) progress.raise(solution.bound);
      if (fixed && master.isBound && solution.bound >= progress.bounds.cutoff) return verdict(progress.bounds);
      const candidate = master.candidateAt(solution.values);
      // Cuts that the master meets to within its own tolerance leave it where it was.
      if (
        last &&
        [candidate.x, candidate.givenUp, candidate.thetas].join() === [last.x, last.givenUp, last.thetas].join()
      )
        return undefined;
      const added = await this.#examine((last = candidate));
      if (added !== true) return added || undefined;
    }
  }

  /** Sweeps a candidate, offers its plan and adds its cuts. Returns whether there were any, unless the search ends. */
  async #examine(candidate: Candidate): Promise<Ending | boolean> {
    const { chance, progress } = this;
    const stop = verdict(progress.bounds) ?? progress.limit();
    if (stop) return stop;
    const kept = await this.#sweep(0, concatenate(candidate.x, [chance.kept]), { duals: true });
    if (!('counters' in kept)) return kept;
    const givenUp = await this.#sweep(1, concatenate(candidate.x, [1 - chance.kept]));
    if (!('counters' in givenUp)) return givenUp;
    const [forFeasibility, forOptimality] = await timed(progress.profile, 'cuts', async () => {
      this.#offer(candidate, kept, givenUp);
      return [
        await this.#cutter.cutInfeasible(candidate, [kept, givenUp], progress.deadline),
        this.#cutter.cutCosts(candidate, [givenUp, kept]),
      ];
    });
    progress.profile.cuts.feasibility += forFeasibility;
    progress.profile.cuts.optimality += forOptimality;
    await progress.completeIteration();
    return verdict(progress.bounds) ?? forFeasibility + forOptimality > 0;
  }

  async #sweep(oracle: number, x: Float64Array, changes?: Partial<SweepRequest>): Promise<Evaluation | Ending> {
    const { profile, deadline } = this.progress;
    const asked = { feasibilityCuts: 'all', costs: true, tolerance: this.#tolerance, ...changes } as const;
    const request = sweepRequest(this.options.spec, x, asked);
    const evaluation = await timed(profile, 'sweeps', () =>
      this.options.oracles[oracle].evaluate(request, deadline.limits),
    );
    profile.sweeps.count++;
    addCounters(profile.sweeps, evaluation.counters);
    if (evaluation.status === 'stopped') return { status: 'stopped' };
    const lost =
      evaluation.costs?.findIndex(
        (cost, s) => Number.isNaN(cost) || (cost === -Infinity && this.#space.probability(s) > 0),
      ) ?? -1;
    if (lost < 0) return evaluation;
    // A binary moves only the sides of rows, so the scenario has the same ray whether it is kept or given up.
    return evaluation.costs?.[lost] === -Infinity
      ? { status: 'unbounded', reason: unboundedScenario({ space: this.#space }, { ...evaluation, scenario: lost }) }
      : stalled(`Scenario ${this.#space.label(lost)} has no least cost that could be found.`);
  }

  /** Offers a candidate's x with the best scenarios to give up that are found greedily, and with its own. */
  #offer({ x, givenUp: own }: Candidate, kept: Evaluation, givenUp: Evaluation): void {
    const { first, constant } = this.problem;
    if (x.some((value, j) => first.integer?.[j] && value !== Math.round(value))) return;
    const [ifKept, ifNot] = [kept, givenUp].map(({ costs = own }) =>
      costs.map((cost, s) =>
        cost === Infinity ? cost : this.#space.probability(s) && this.#space.probability(s) * cost,
      ),
    );
    const savings = ifKept.map((cost, s) => (cost - ifNot[s] > VIOLATION * Math.abs(ifNot[s]) ? cost - ifNot[s] : 0));
    for (const wanted of [savings, savings.map((saving, s) => (own[s] > 0.5 || saving === Infinity ? saving : 0))]) {
      const choice = chooseGivenUp(wanted, this.chance);
      const costs = choice.givenUp.map((dropped, s) => (dropped ? ifNot : ifKept)[s]);
      const value = costs.reduce((sum, cost) => sum + cost, constant + dot(first.cost, x));
      if (!choice.fits || !(value < this.progress.bounds.upper)) continue;
      const size = costs.reduce((sum, cost) => sum + Math.abs(cost), Math.abs(constant) + absoluteDot(first.cost, x));
      this.progress.bounds.offer(x, value, Math.max(size, this.#leastAmount));
      this.options.onPlan(x, value, choice.givenUp);
    }
  }

  async #closeRay(ray: Float64Array): Promise<Ending | undefined> {
    const length = maxNorm(ray) || 1;
    const direction = ray.map((entry) => entry / length);
    const far = await this.#sweep(1, concatenate(direction, [0]), { kind: 'direction', feasibilityCuts: 'first' });
    if (!('counters' in far)) return far;
    const cuts = this.#cutter.cutRay(direction, far);
    if (cuts === 'descent') return { status: 'unbounded', reason: describeDescent(this.problem.first, direction) };
    if (cuts > 0) return this.progress.interruption();
    return stalled(
      'The master has a ray that no cut closes. The method extensive tells whether the problem is unbounded.',
    );
  }

  #endingOf(solution: VerifiedSolution): Ending {
    if (solution.status === 'stopped') return { status: 'stopped' };
    if (solution.status !== 'infeasible' || this.progress.bounds.incumbent)
      return stalled(
        `The master could not be solved: ${'reason' in solution ? solution.reason : `it was called ${solution.status}`}.`,
      );
    const rows = [...this.problem.first.rowLower.keys()].filter((row) => solution.dualRay[row] !== 0);
    return {
      status: 'infeasible',
      conflict: { rows, origins: [{ scenario: 0, rows: Int32Array.of(this.chance.row) }] },
    };
  }
}
