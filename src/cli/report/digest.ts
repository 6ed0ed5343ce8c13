import type { ScenarioOutcome } from '../../analysis/evaluate.js';
import type { PlanInContext } from '../../analysis/solution.js';
import { firstStageSolution, solveScenarios } from '../../analysis/solution.js';
import type { OwnShape } from '../../model/templates/shapes.js';
import { signOf } from '../../model/derived/transform.js';
import { sizeOf } from '../../model/linear-program.js';
import type { Problem } from '../../model/problem.js';
import { countScenarios } from '../../model/scenarios.js';
import type { Listed, StageSolution } from '../../solve/restorer.js';
import { dot, multiply } from '../../sparse/matrix.js';

/** The scenarios that are solved in full have at most so many rows, columns and entries in all, within these counts. */
const [MOST_WORK, FEWEST_SOLVED, MOST_SOLVED] = [2e7, 50, 5000];
const WORST = 8;
/** A row this near to a limit, as a share of the limit or of 1, is at it. */
const AT_LIMIT = 1e-7;
/** Scenarios are drawn at multiples of this, so that no regular order of theirs is in step with the sample. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** Numbers by name, which add up over scenarios. */
class Tally<Field extends string> {
  readonly names: string[] = [];
  readonly #positions = new Map<string, number>();
  #last: { names: readonly string[]; positions: number[] } | undefined;

  constructor(readonly sums: Record<Field, number[]>) {}

  /** The place of each of some names. Scenarios that share a list of names share the look-up too. */
  place(names: readonly string[]): number[] {
    if (this.#last?.names === names) return this.#last.positions;
    const positions = names.map((name) => {
      const known = this.#positions.get(name);
      if (known !== undefined) return known;
      for (const sum of Object.values<number[]>(this.sums)) sum.push(0);
      this.#positions.set(name, this.names.length);
      return this.names.push(name) - 1;
    });
    this.#last = { names, positions };
    return positions;
  }
}

/** A stage's solution, as its mean over the scenarios. Blocks are added up. */
export class StageDigest {
  readonly columns = new Tally({ value: [], money: [], present: [] });
  /**
   * After the dual and its two extremes: the weight of the scenarios that have the row, of those where it is at a limit, of those
   * where it is an equation, and of those where it asks for something, so that doing nothing would break it.
   */
  readonly rows = new Tally({ dual: [], least: [], greatest: [], present: [], binding: [], equation: [], asking: [] });
  /** The part of the objective that no single column has. */
  quadratic = 0;
  hasDuals = false;

  /** Each row's dual, as its mean over the scenarios or blocks that have a row of its name. */
  get duals(): number[] {
    const { dual, present } = this.rows.sums;
    return dual.map((sum, row) => sum && sum / present[row]);
  }

  /** Each column's value, as its mean over the scenarios that have a column of its name. Blocks weigh 1 each, and add up. */
  get values(): number[] {
    const { value, present } = this.columns.sums;
    return value.map((sum, column) => sum && sum / Math.min(1, present[column]));
  }

  add(stage: Listed, shape: OwnShape, { values, activities, duals }: StageSolution, weight: number): void {
    const { value, money, present: having } = this.columns.sums;
    const full = new Float64Array(stage.quadratic ? stage.cost.length : 0);
    this.columns.place(shape.columnNames).forEach((position, k) => {
      value[position] += weight * values[k];
      having[position] += weight;
      money[position] += weight * shape.scale * stage.cost[shape.columns[k]] * values[k];
      if (stage.quadratic) full[shape.columns[k]] = values[k];
    });
    if (stage.quadratic) this.quadratic += (weight * shape.scale * dot(full, multiply(stage.quadratic, full))) / 2;
    const { dual, least, greatest, present, binding, equation, asking } = this.rows.sums;
    this.rows.place(shape.rowNames).forEach((position, k) => {
      const [lower, upper] = [stage.rowLower[shape.rows[k]], stage.rowUpper[shape.rows[k]]];
      const own = duals && !Number.isNaN(duals[k]) ? duals[k] : 0;
      dual[position] += weight * own;
      least[position] = present[position] > 0 ? Math.min(least[position], own) : own;
      greatest[position] = present[position] > 0 ? Math.max(greatest[position], own) : own;
      if (lower > 0 || upper < 0) asking[position] += weight;
      present[position] += weight;
      if (lower === upper) equation[position] += weight;
      if (isAt(activities[k], lower) || isAt(activities[k], upper)) binding[position] += weight;
    });
    this.hasDuals ||= duals !== undefined;
  }
}

function isAt(activity: number, limit: number): boolean {
  return Number.isFinite(limit) && Math.abs(activity - limit) <= AT_LIMIT * Math.max(1, Math.abs(limit));
}

/** What the report says of the scenarios. */
export interface ScenarioDigest {
  readonly mean: StageDigest;
  /** The number of draws, if the mean is that of a sample. */
  readonly draws?: number;
  /** The worst first, each with its own solution unless it is a block. */
  readonly worst: { readonly outcome: ScenarioOutcome; readonly own?: StageDigest }[];
}

export function digestFirstStage(plan: Omit<PlanInContext, 'deadline'>): StageDigest {
  const { listed: first, ...solution } = firstStageSolution(plan);
  const [columns, rows] = [first.columnNames, first.rowNames].map((names) => Int32Array.from(names.keys()));
  const digest = new StageDigest();
  digest.add(first, { ...first, columns, rows, scale: 1 }, solution, 1);
  return digest;
}

/** Solves the worst scenarios in full, and all others or a sample of them. If one has no optimum, says so. */
export async function digestScenarios(
  plan: PlanInContext,
  outcomes: Iterable<ScenarioOutcome>,
  onDone: (done: number, total: number) => void,
): Promise<ScenarioDigest | string> {
  const { weights, worst, draws } = choose(plan.problem, outcomes);
  const detailed = new Map(plan.problem.additive ? [] : worst.map(({ scenario }) => [scenario, new StageDigest()]));
  const chosen = [...new Set([...weights.keys(), ...detailed.keys()])].sort((a, b) => a - b);
  const mean = new StageDigest();
  let done = 0;
  for await (const { scenario, name, status, stage, shape: own, optimum } of solveScenarios(plan, chosen)) {
    if (!optimum) return `The solve of scenario ${name} ended as ${status}.`;
    const shape = plan.problem.additive ? own : withoutScenario(own, name);
    mean.add(stage, shape, optimum, weights.get(scenario) ?? 0);
    detailed.get(scenario)?.add(stage, shape, optimum, 1);
    onDone(++done, chosen.length);
  }
  return { mean, draws, worst: worst.map((outcome) => ({ outcome, own: detailed.get(outcome.scenario) })) };
}

/** Where a scenario's columns all end in its name, as `run_cold` and `run[3]@cold` do, they are the others' without it. */
function withoutScenario(shape: OwnShape, scenario: string): OwnShape {
  const endings = ['_', '@'].map((mark) => mark + scenario.replace(/\s/g, '_'));
  const ending = endings.find((own) => shape.columnNames.every((name) => name.endsWith(own)));
  if (ending === undefined) return shape;
  const strip = (name: string): string => (name.endsWith(ending) ? name.slice(0, -ending.length) : name);
  return { ...shape, columnNames: shape.columnNames.map(strip), rowNames: shape.rowNames.map(strip) };
}

/** The scenarios that make the mean, each with its weight, and the worst. */
function choose(problem: Problem, outcomes: Iterable<ScenarioOutcome>) {
  const most = Math.min(MOST_SOLVED, Math.max(FEWEST_SOLVED, Math.floor(MOST_WORK / sizeOf(problem.second))));
  const draws = problem.additive || countScenarios(problem) <= most ? undefined : most;
  // One draw from each of so many equal slices of the probability.
  const drawAt = (draw: number): number => (draw + ((draw * GOLDEN_RATIO + 0.5) % 1)) / most;
  const costOf = ({ objective }: ScenarioOutcome): number => signOf(problem.sense) * (objective ?? NaN);
  const [weights, worst] = [new Map<number, number>(), [] as ScenarioOutcome[]];
  let [drawn, below] = [0, 0];
  for (const outcome of outcomes) {
    const { scenario, probability } = outcome;
    if (probability === 0) continue;
    below += probability;
    if (!draws) weights.set(scenario, probability);
    else
      for (; drawn < draws && drawAt(drawn) < below; drawn++)
        weights.set(scenario, (weights.get(scenario) ?? 0) + 1 / draws);
    if (worst.length === WORST && costOf(outcome) <= costOf(worst[WORST - 1])) continue;
    worst.push(outcome);
    worst.sort((a, b) => costOf(b) - costOf(a)).splice(WORST);
  }
  return { weights, worst, draws };
}
