// What a point, the duals or a ray of the deterministic equivalent say of the task, whichever method found them.
import type { Proof } from '../../base/progress/proof.js';
import type { ProvenBound } from '../../lp/verification/certificates.js';
import type { Origin } from '../../lshaped/master/cut-pool.js';
import type { Conflict } from '../../lshaped/master/solution.js';
import { placesInEquivalent } from '../../model/derived/extensive.js';
import type { LinearProgram } from '../../model/linear-program.js';
import { entriesAcross } from '../../model/linking/equivalent.js';
import { leastAmount } from '../../model/money.js';
import { countScenarios, ScenarioSpace } from '../../model/scenarios.js';
import { absoluteDot, dot, multiply } from '../../sparse/matrix.js';
import type { Task, WholeForm } from './task.js';
import { startIn } from './task.js';

/** A task whose problem is the one to be solved whole. */
export type WholeTask = Task & WholeForm;

export function inWholeForm(task: Task): WholeTask {
  const form = task.objective?.whole() ?? { problem: task.problem };
  return { ...task, ...form, start: startIn(form.problem, task) };
}

/** Takes a feasible point of the equivalent as a plan. */
export function offerPoint(
  { problem, progress, onPoint }: WholeTask,
  program: LinearProgram,
  values: Float64Array,
): void {
  const curvature = program.quadratic ? dot(values, multiply(program.quadratic, values)) / 2 : 0;
  const value = problem.constant + dot(program.cost, values) + curvature;
  const size = Math.abs(problem.constant) + absoluteDot(program.cost, values) + curvature;
  progress.bounds.offer(values.slice(0, problem.first.cost.length), value, Math.max(size, leastAmount(problem)));
  onPoint?.(values, value);
}

/** Takes duals of the equivalent as the proof of a bound. */
export function offerProof(
  { problem, progress, renumber, costWeight }: WholeTask,
  { duals, reducedCosts, ...proven }: ProvenBound,
): void {
  const bound = problem.constant + proven.bound;
  progress.prove(bound, (): Proof => {
    const [placeOf, space] = [placesInEquivalent(problem), new ScenarioSpace(problem)];
    const across = entriesAcross(problem, duals);
    const ofScenario: Proof['ofScenario'] = (given, visitor) => {
      const scenario = renumber?.(given) ?? given;
      const { rows, firstRow } = placeOf(scenario);
      const dualAt = (i: number): number => duals[firstRow + i] && duals[firstRow + i] / space.probability(scenario);
      const own = costWeight ? rows.length - 1 : rows.length;
      for (let i = 0; i < own; i++) visitor(rows[i], dualAt(i));
      for (const [row, dual] of across) visitor(row, dual);
      return costWeight?.(dualAt(own)) ?? 1;
    };
    return { bound, duals, reducedCosts, ofScenario };
  });
}

/** The rows that a ray of duals shows to contradict one another. */
export function conflictOf({ problem, renumber }: WholeTask, ray: Float64Array): Conflict {
  const origins: Origin[] = [];
  const placeOf = placesInEquivalent(problem);
  for (let scenario = 0, count = countScenarios(problem); scenario < count; scenario++) {
    const place = placeOf(renumber?.(scenario) ?? scenario);
    const rows = place.rows.filter((_, k) => ray[place.firstRow + k] !== 0);
    if (rows.length > 0) origins.push({ scenario, rows });
  }
  const across = Int32Array.from(entriesAcross(problem, ray).flatMap(([row, weight]) => (weight === 0 ? [] : row)));
  if (across.length > 0) origins.push({ scenario: 0, rows: across });
  return { rows: [...problem.first.rowLower.keys()].filter((row) => ray[row] !== 0), origins };
}
