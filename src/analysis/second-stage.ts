import { solveVerified } from '../lp/verification/once.js';
import type { VerifiedSolution } from '../lp/verification/verifier.js';
import { ownShapes } from '../model/templates/shapes.js';
import { minimization, negateCosts, signOf } from '../model/derived/transform.js';
import { InputError } from '../base/errors.js';
import { boundWarnings } from '../base/messages.js';
import { takePlan } from '../model/plans/plan.js';
import type { Problem, Shape, Values } from '../model/problem.js';
import { Deadline, unlessStopped } from '../base/deadline.js';
import { ScenarioCursor, ScenarioSpace } from '../model/scenarios.js';
import { quote, suggestion } from '../model/validation/nearest.js';
import { createFunctionOracle, isBinary } from '../recourse/local/function-oracle.js';
import { atPoint } from '../recourse/local/scenario-program.js';
import { evenGroups, ROW_TOLERANCE, sweepRequest } from '../recourse/oracle.js';
import { splitOfPlan } from '../solve/earlier-split.js';
import type { Settings, SolveOptions } from '../solve/options.js';
import { settle, SOLVE_RULES } from '../solve/options.js';
import type { Platform } from '../solve/platform.js';
import { requireConvex } from '../solve/prepare.js';
import { prepare } from '../solve/prepare.js';
import { knownByName, Restorer } from '../solve/restorer.js';
import type { Status } from '../solve/result/result.js';
import { Solvers, needOf } from '../solve/solvers.js';
import { emptyMatrix } from '../sparse/matrix.js';
import { independentFor } from './independent.js';
import type { Response } from './solution.js';
import { asStated, responseOf } from './solution.js';
import { checkAnalysisOptions } from './study.js';

/** The options of `solve` that `secondStage` takes too. */
export const OPTIONS = ['backend', 'relax', 'sample', 'seed', 'sampling', 'timeLimit'] as const;

/** The options mean what they do in `solve`. To look into a sample, give the same `sample`, `seed` and `sampling`. */
export type SecondStageOptions = Pick<SolveOptions, (typeof OPTIONS)[number] | 'signal'>;

/** The best response to a first stage in one scenario, in the problem's own sense. */
export interface SecondStageResult {
  readonly status: Exclude<Status, 'iteration-limit'>;
  /** Why it stalled, or the rows that make it infeasible. */
  readonly reason?: string;
  /** Counted from 0. */
  readonly scenario: number;
  readonly name: string;
  readonly probability: number;
  /** The second stage's part of the objective, not weighted by the probability. `null` unless the status is `optimal`. */
  readonly recourse: number | null;
  /** Column name to value. `null` without an optimum, or under a recourse function. */
  readonly values: Record<string, number> | null;
  /** Row name to the rate at which `recourse` changes with the row's limit. Also `null` with integer columns. */
  readonly duals: Record<string, number> | null;
  /** Column name to the rate at which `recourse` changes with the bound that holds it. `null` when `duals` is. */
  readonly reducedCosts: Record<string, number> | null;
  readonly warnings: string[];
}

type Finding = Pick<SecondStageResult, 'status'> & Partial<SecondStageResult>;

/** Solves one scenario, given by its number or its name, under a fixed first stage. */
export async function secondStage(
  platform: Platform,
  read: Problem,
  firstStage: Values,
  scenario: number | string,
  options: SecondStageOptions = {},
): Promise<SecondStageResult> {
  const problem = splitOfPlan(read, firstStage);
  const settings = settle(checkAnalysisOptions('secondStage', options, OPTIONS));
  const deadline = new Deadline(settings);
  const drawn = await unlessStopped(prepare(problem, settings, deadline));
  const prepared = drawn ?? withBlankSample(problem, settings.sample);
  const { x, doubts } = takeFirstStage(prepared, firstStage);
  const space = new ScenarioSpace(prepared);
  const number = findScenario(space, scenario);
  const query = { problem: prepared, x, scenario: number, deadline };
  const { warnings = [], ...finding }: Finding = !drawn
    ? { status: deadline.reached ?? 'time-limit' }
    : await (prepared.recourse
        ? ask(query)
        : solveScenario(query, { given: problem, firstStage, options }, platform, settings));
  return resultOf(prepared, space, number, finding, [...(prepared.warnings ?? []), ...warnings, ...doubts]);
}

/** A first stage as a vector, with a warning if it breaks its own constraints. */
export function takeFirstStage({ first }: Problem, firstStage: Values): { x: Float64Array; doubts: string[] } {
  if (!SOLVE_RULES.start.accepts(firstStage)) {
    throw new InputError('The first stage must be an object of names and values. A solve with no plan gives null.');
  }
  const { x, violation } = takePlan(first, firstStage, 'The first stage');
  return { x, doubts: violation ? [`The first stage breaks its own constraints: ${violation}.`] : [] };
}

/** The result of a scenario, with `null` for all that was not found. */
export function resultOf(
  { additive }: Problem,
  space: ScenarioSpace,
  scenario: number,
  finding: Finding,
  warnings: string[],
): SecondStageResult {
  return {
    scenario,
    name: space.name(scenario),
    probability: additive ? 1 : space.probability(scenario),
    recourse: null,
    values: null,
    duals: null,
    reducedCosts: null,
    ...finding,
    warnings: boundWarnings(warnings),
  };
}

/** The scenarios of a sample that was cut short, with their names and probabilities and none of their data. */
export function withBlankSample(problem: Problem, size = 1): Problem {
  const probabilities = new Float64Array(size).fill(1 / size);
  const outcomes = emptyMatrix(size, 0);
  return { ...problem, factors: [{ kind: 'discrete', name: 'sample', targets: [], probabilities, outcomes }] };
}

interface Query {
  readonly problem: Problem;
  readonly x: Float64Array;
  readonly scenario: number;
  readonly deadline: Deadline;
}

async function solveScenario(
  query: Query,
  { given, firstStage, options }: { given: Problem; firstStage: Values; options: SecondStageOptions },
  platform: Platform,
  settings: Settings,
): Promise<Finding> {
  const { x, deadline } = query;
  const solvers = await Solvers.open(platform, settings);
  const problem = await independentFor(
    { solvers, deadline, settings },
    { given, prepared: query.problem },
    { firstStage, x },
    options,
  );
  if ('status' in problem) return problem;
  const cursor = new ScenarioCursor(problem);
  cursor.moveTo(query.scenario);
  const sign = signOf(problem.sense);
  const stage = sign > 0 ? cursor.second : negateCosts(cursor.second);
  await requireConvex(stage, problem.sense);
  const backend = await solvers.backendFor(needOf(stage));
  const warnings = [...solvers.warnings];
  const attempt = (slack: number): Promise<VerifiedSolution> =>
    solveVerified(backend, atPoint(stage, cursor.technology, x, slack), deadline.limits);
  let solution = await attempt(0);
  // An optimal plan often lies on the edge of feasibility. It gets the allowance that the solve gave it.
  if (solution.status === 'infeasible' || solution.status === 'failed') solution = await attempt(ROW_TOLERANCE);

  if (solution.status === 'stopped') return { status: deadline.reached ?? 'time-limit', warnings };
  const shape = ownShapes(problem)(query.scenario);
  const response = responseOf(cursor, shape, x, solution, sign);
  const solved = asStated(
    { ...response, scenario: query.scenario, shape, stage: cursor.second },
    Restorer.of(problem, x),
  );
  return { ...byNames(solved.shape, solved), warnings };
}

/** A response with its numbers under the names of its stage. */
export function byNames({ columnNames, rowNames }: Shape, { status, reason, optimum }: Response): Finding {
  if (!optimum) return { status, ...(reason && { reason }) };
  const { recourse, values, duals, reducedCosts } = optimum;
  return {
    status,
    recourse,
    values: knownByName(columnNames, values),
    ...(duals &&
      reducedCosts && { duals: knownByName(rowNames, duals), reducedCosts: knownByName(columnNames, reducedCosts) }),
  };
}

/** A recourse function is asked through its oracle, which checks the answer. */
export async function ask({ problem, x, scenario, deadline }: Query): Promise<Finding> {
  const other = problem.recourseBound === undefined ? -1 : x.findIndex((value) => !isBinary(value));
  if (other >= 0)
    throw new InputError(
      `binaryRecourse has no value where ${problem.first.columnNames[other]} is ${x[other]}, neither 0 nor 1.`,
    );
  const spec = { problem: minimization(problem), groupStarts: evenGroups(new ScenarioSpace(problem).count, 1) };
  const oracle = createFunctionOracle(spec, spec.problem.recourse as NonNullable<Problem['recourse']>);
  const request = sweepRequest(spec, x, { from: scenario, to: scenario + 1, costs: true, feasibilityCuts: 'all' });
  const { status, costs } = await oracle.evaluate(request, deadline.limits).finally(() => oracle.dispose());
  if (status === 'infeasible') return { status, reason: 'The recourse function reports a violation.' };
  if (status !== 'feasible' || !costs) return { status: deadline.reached ?? 'time-limit' };
  return { status: 'optimal', recourse: signOf(problem.sense) * costs[0] + 0 };
}

function findScenario(space: ScenarioSpace, scenario: unknown): number {
  if (typeof scenario === 'number' && Number.isInteger(scenario) && scenario >= 0 && scenario < space.count) {
    return scenario;
  }
  if (typeof scenario !== 'string') {
    throw new InputError(`A scenario is a name, or a number from 0 to ${space.count - 1}, not ${String(scenario)}.`);
  }
  const matches = numbersNamed(space, scenario);
  if (matches.length === 1) return matches[0];
  if (matches.length > 1) {
    throw new InputError(`Scenarios ${matches[0]} and ${matches[1]} are both named ${quote(scenario)}. Give a number.`);
  }
  const some = Array.from({ length: Math.min(space.count, 1000) }, (_, number) => space.name(number));
  throw new InputError(`No scenario is named ${quote(scenario)}.${suggestion(scenario, some)}`);
}

/** A name lists each factor's outcome, so it is matched a factor at a time: a product is never gone through. */
function numbersNamed({ factors }: ScenarioSpace, wanted: string): number[] {
  if (factors.length === 0) return wanted === '1' ? [0] : [];
  let partial = [{ number: 0, rest: wanted }];
  for (const [f, { name, outcomeNames, probabilities }] of factors.entries()) {
    const lead = factors.length === 1 ? '' : `${f === 0 ? '' : ', '}${name}=`;
    partial = partial.flatMap(({ number, rest }) =>
      [...probabilities.keys()].flatMap((outcome) => {
        const part = `${lead}${outcomeNames?.[outcome] ?? outcome + 1}`;
        return rest.startsWith(part)
          ? { number: number * probabilities.length + outcome, rest: rest.slice(part.length) }
          : [];
      }),
    );
  }
  return partial.filter(({ rest }) => rest === '').map(({ number }) => number);
}
