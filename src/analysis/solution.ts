import { DUALITY_GAP } from '../lp/tolerances.js';
import type { Optimum } from '../lp/verification/certificates.js';
import { Rejection, verifyBound } from '../lp/verification/certificates.js';
import type { VerifiedSolution } from '../lp/verification/verifier.js';
import type { OwnShape } from '../model/templates/shapes.js';
import { ownRowNames, ownShapes } from '../model/templates/shapes.js';
import { negateCosts, signOf } from '../model/derived/transform.js';
import { boundMessage, listNames } from '../base/messages.js';
import type { LinearProgram } from '../model/linear-program.js';
import { hasIntegers } from '../model/linear-program.js';
import { IN_FIRST_STAGE } from '../model/presolved.js';
import type { Problem } from '../model/problem.js';
import type { Deadline } from '../base/deadline.js';
import { countBelow } from '../model/templates/padding.js';
import type { Duals } from '../solve/duals.js';
import type { ScenarioData } from '../solve/evaluation/fixed-plan.js';
import { FixedPlan, placesIn } from '../solve/evaluation/fixed-plan.js';
import { requireConvex } from '../solve/prepare.js';
import type { Listed, StageSolution } from '../solve/restorer.js';
import { Restorer } from '../solve/restorer.js';
import type { Status } from '../solve/result/result.js';
import type { Solvers } from '../solve/solvers.js';
import { needOf } from '../solve/solvers.js';
import { absoluteDot, dot, maxNorm, multiply, pick } from '../sparse/matrix.js';

/** How a scenario's solve ended, with its part of the objective and its solution if it has an optimum. */
export interface Response {
  readonly status: Exclude<Status, 'iteration-limit'>;
  readonly reason?: string;
  readonly optimum?: StageSolution & { readonly recourse: number };
}

/** One scenario under a fixed first stage. */
export interface ScenarioSolution extends Response {
  readonly scenario: number;
  readonly name: string;
  /** The names of the solution's entries, and where `stage` holds them. */
  readonly shape: OwnShape;
  /** The scenario's data, which the next scenario overwrites. */
  readonly stage: Listed;
  /** What its costs count for in its reduced costs, where it has the whole problem's duals. It is 1 but under CVaR. */
  readonly costWeight?: number;
}

/** What `solveScenarios` works on. The problem is prepared, and has no recourse function. */
export interface PlanInContext {
  readonly solvers: Solvers;
  readonly deadline: Deadline;
  readonly problem: Problem;
  readonly x: Float64Array;
  /** Those of the whole problem, which the scenarios get in place of their own. */
  readonly duals?: Duals;
}

/** The warning for scenarios that go without the whole problem's duals. */
export function ownDuals(why: string): string {
  return `A scenario's own duals need not be the model's prices, but those cannot be given: ${why}.`;
}

/** Solves the given scenarios in turn, or all of them. At a limit, the last one that it yields has that status. */
export async function* solveScenarios(
  { solvers, deadline, problem, x, duals }: PlanInContext,
  chosen?: readonly number[],
): AsyncGenerator<ScenarioSolution, void, undefined> {
  const sign = signOf(problem.sense);
  await requireConvex(sign > 0 ? problem.second : negateCosts(problem.second), problem.sense);
  const plan = new FixedPlan(problem, x, await solvers.backendFor(needOf(problem.second)));
  try {
    const { space } = plan;
    const [shapeOf, restorer] = [ownShapes(problem), Restorer.of(problem, x, duals)];
    const largestCost = Math.max(maxNorm(problem.first.cost), maxNorm(problem.second.cost) / space.count);
    if (duals && !duals.ofScenario) solvers.warnings.add(ownDuals('they take too much memory to keep'));
    for (let k = 0; k < (chosen?.length ?? space.count); k++) {
      const scenario = chosen?.[k] ?? k;
      const [data, own] = [plan.load(scenario), shapeOf(scenario)];
      const heading = {
        scenario,
        name: space.name(scenario),
        shape: { ...own, ...placesIn(data, own) },
        stage: data.second,
      };
      await deadline.yieldToEventLoop();
      const solved = deadline.reached ? undefined : await plan.solve(scenario, deadline.limits);
      if (!solved || solved.solution.status === 'stopped') {
        yield { ...heading, status: deadline.reached ?? 'time-limit' };
        return;
      }
      const { program, solution } = solved;
      const joint =
        solution.status === 'optimal' && duals
          ? jointDuals(
              duals,
              { ...data, scenario, probability: space.probability(scenario), program, largestCost },
              solution,
            )
          : undefined;
      if (typeof joint === 'string') solvers.warnings.add(ownDuals(joint));
      const taken = typeof joint === 'string' ? undefined : joint;
      const response = responseOf(data, heading.shape, x, { ...solution, ...taken }, sign);
      yield asStated({ ...heading, ...response, costWeight: taken?.costWeight }, restorer);
    }
  } finally {
    plan.dispose();
  }
}

/** A block of a lone file with the columns and rows that the presolve took from it. */
export function asStated<Solved extends Omit<ScenarioSolution, 'name'>>(solved: Solved, restorer?: Restorer): Solved {
  if (!restorer) return solved;
  const { scenario, shape, stage, optimum } = solved;
  const { listed, solution } = restorer.restore(scenario, pick(stage.cost, shape.columns), optimum);
  const { columnNames, rowNames } = listed;
  const [columns, rows] = [columnNames, rowNames].map((names) => Int32Array.from(names.keys()));
  const own = { ...shape, columns, columnNames, rows, rowNames };
  return { ...solved, shape: own, stage: listed, optimum: optimum && { ...optimum, ...solution } };
}

/** A scenario, and its program as a minimisation at the plan. */
interface AtPlan extends ScenarioData {
  readonly scenario: number;
  readonly probability: number;
  readonly program: LinearProgram;
  /** About the largest cost in the whole problem's equivalent. */
  readonly largestCost: number;
}

/**
 * A scenario's part of the whole problem's duals, or why it cannot have it. The part is checked against the scenario's own
 * data: it must be dual feasible, and miss the scenario's cost by no more than the whole gap allows. These duals also
 * pay for the other stage, so even a scenario with no costs has some, and their rounding is weighed against the whole's costs.
 */
function jointDuals(
  { ofScenario, tolerance }: Duals,
  { scenario, probability, program, footprint, largestCost }: AtPlan,
  { values }: Optimum,
): (Pick<Optimum, 'duals' | 'reducedCosts'> & { costWeight: number }) | string | undefined {
  if (!ofScenario) return undefined;
  const sum = new Float64Array(program.matrix.rows);
  const costWeight = ofScenario(scenario, (row, dual) => {
    if (dual !== 0) sum[footprint ? countBelow(footprint.rows, row) : row] += dual;
  });
  if (probability === 0)
    return sum.every(Number.isFinite) ? undefined : 'a scenario of probability 0 holds the plan back';
  const curvature = program.quadratic && multiply(program.quadratic, values);
  const cost = program.cost.map((linear, j) => costWeight * (linear + (curvature?.[j] ?? 0)));
  const proven = verifyBound({ ...program, cost, quadratic: undefined }, values, sum, largestCost / probability);
  if (proven instanceof Rejection) return 'in some scenario they are not dual feasible to within rounding';
  const miss = dot(cost, values) - proven.bound - DUALITY_GAP * absoluteDot(cost, values);
  if (probability * miss > 2 * tolerance) return "in some scenario they do not prove the plan's cost";
  return { duals: proven.duals, reducedCosts: proven.reducedCosts, costWeight };
}

/** The solution of a scenario that was minimised at `x`, in the problem's own sense and the scenario's own shape. */
export function responseOf(
  { second, technology }: ScenarioData,
  shape: OwnShape,
  x: Float64Array,
  solution: Exclude<VerifiedSolution, { status: 'stopped' }>,
  sign: number,
): Response {
  if (solution.status === 'failed') return { status: 'stalled', reason: boundMessage(solution.reason) };
  if (solution.status === 'unbounded') return { status: 'unbounded' };
  if (solution.status === 'infeasible') return { status: 'infeasible', reason: explain(shape, solution.dualRay) };
  const [activities, shifts] = [multiply(second.matrix, solution.values), multiply(technology, x)];
  for (let i = 0; i < activities.length; i++) activities[i] += shifts[i];
  const scale = sign * shape.scale;
  const optimum = {
    recourse: scale * solution.objective + 0,
    values: pick(solution.values, shape.columns),
    activities: pick(activities, shape.rows),
    ...(!hasIntegers(second) && {
      duals: pick(solution.duals, shape.rows, scale),
      reducedCosts: pick(solution.reducedCosts, shape.columns, scale),
    }),
  };
  return { status: 'optimal', optimum };
}

function explain(shape: OwnShape, dualRay: Float64Array): string {
  const rows = ownRowNames(shape, (row) => dualRay[row] !== 0);
  if (rows.length === 0) return 'Two bounds or limits cross, or no second stage has the whole numbers asked for.';
  return `Within the columns' bounds, no second stage meets all of: ${listNames(rows)}.`;
}

/** The first stage's own solution, and what it lists. */
export function firstStageSolution({
  problem,
  x,
  duals,
}: Omit<PlanInContext, 'deadline'>): StageSolution & { listed: Listed } {
  const inSense = (rates: Float64Array): Float64Array => rates.map((rate) => signOf(problem.sense) * rate + 0);
  const own = {
    values: x,
    activities: multiply(problem.first.matrix, x),
    ...(duals && { duals: inSense(duals.duals), reducedCosts: inSense(duals.reducedCosts) }),
  };
  const restored = Restorer.of(problem, x, duals)?.restore(IN_FIRST_STAGE, problem.first.cost, own);
  return { ...own, ...restored?.solution, listed: restored?.listed ?? problem.first };
}
