import { chooseAlgorithm, outlineOf } from '../../lp/algorithm.js';
import type { LpBackend } from '../../lp/backend.js';
import { solvePresolved } from '../../lp/presolve/solve.js';
import { negateCosts, signOf } from '../../model/derived/transform.js';
import { hasIntegers, withWholeBounds } from '../../model/linear-program.js';
import { absoluteDot, dot } from '../../sparse/matrix.js';
import type { GraphEquivalent } from '../model/equivalent.js';
import { graphEquivalent } from '../model/equivalent.js';
import { dataOf, layOut } from '../nodes/layout.js';
import type { Culprit } from '../passes/conflict.js';
import type { Decision } from '../passes/visits.js';
import type { Ending, Run } from './run.js';

/** Solves a graph as one program. A large linear one begins with the barrier method. */
export async function solveAsEquivalent(run: Run, backend: LpBackend): Promise<Ending> {
  const { graph, settings, solvers, progress } = run;
  const { bounds, deadline, profile } = progress;
  const stated = await graphEquivalent(graph, { risk: settings.risk, deadline });
  const program = withWholeBounds(graph.sense === 'minimize' ? stated.program : negateCosts(stated.program));
  const equivalent = { ...stated, program };
  const unit = 1 / equivalent.scale;

  const choice = chooseAlgorithm(backend, outlineOf(program));
  if (choice.algorithm === 'barrier') {
    const { bracketByBarrier } = await import('../../lp/barrier.js');
    const constant = run.objectiveOf(0, unit) / unit;
    const request = { gap: bounds.gap, constant, mostWork: choice.mostWork, threads: solvers.threads, deadline };
    const { values, duals, bound } = await bracketByBarrier(choice.backend, program, request);
    if (values) offerPoint(run, equivalent, values, duals);
    bounds.raise(run.objectiveOf(bound, unit));
    if (bounds.met) await progress.completeIteration();
    const ending = run.verdict();
    if (ending) return ending;
  }

  // A backend's gap leaves out the constant, so it is only safe to ask for one when there is none.
  const solution = await solvePresolved(backend, program, { ...deadline.limits, gap: graph.constant ? 0 : bounds.gap });
  const stalled = (fault: string): Ending => ({ status: 'stalled', reason: `The deterministic equivalent ${fault}.` });
  profile.sweeps.pivots += solution.pivots;
  if (solution.status === 'unbounded') return { status: 'unbounded', reason: 'The objective improves without limit.' };
  if (solution.status === 'infeasible') {
    if (run.plan) return stalled('was called infeasible, though a policy meets it');
    // A search gives no ray, but its relaxation may.
    const linear = hasIntegers(program)
      ? await solvePresolved(solvers.backend, { ...stated.program, integer: undefined }, deadline.limits)
      : solution;
    if (linear.status === 'infeasible') return { status: 'infeasible', culprits: culpritsOf(stated, linear.dualRay) };
    return {
      status: 'infeasible',
      culprits: [],
      integral: linear.status === 'optimal' || linear.status === 'unbounded',
    };
  }
  if (solution.values) offerPoint(run, equivalent, solution.values, 'duals' in solution ? solution.duals : undefined);
  if (solution.status === 'failed') return stalled(`could not be solved: ${solution.reason}`);
  bounds.raise(run.objectiveOf(solution.bound ?? -Infinity, unit));
  if (solution.status === 'stopped') return run.verdict() ?? { status: 'stopped' };
  await progress.completeIteration();
  return run.verdict() ?? stalled('has bounds that rounding leaves further apart than the gap');
}

function offerPoint(run: Run, equivalent: GraphEquivalent, values: Float64Array, duals?: Float64Array): void {
  const { program, scale, tree, firstColumn, firstRow } = equivalent;
  // Under risk a node's weight is not its probability, and the rows of an integer program have no rates.
  const rates = run.settings.risk || hasIntegers(program) ? undefined : duals;
  const valuesAt = (k: number): Float64Array => values.subarray(firstColumn[k], firstColumn[k + 1]);
  const decisions = (): Decision[] => {
    const { nodes, unit } = layOut(run.graph);
    return Array.from(tree.node, (node, k) => {
      const weight = scale * tree.probability[k];
      return {
        cost: Math.abs(unit) * dot(dataOf(nodes[node], tree.outcome[k]).program.cost, valuesAt(k)),
        values: valuesAt(k),
        duals: weight > 0 ? rates?.slice(firstRow[k], firstRow[k + 1]).map((dual) => dual / weight) : undefined,
      };
    });
  };
  const plan = { unit: signOf(run.graph.sense), first: valuesAt(0), decisions };
  run.offer(plan, dot(program.cost, values) / scale, absoluteDot(program.cost, values) / scale);
}

/** The rows that a ray weighs. It is zero where sides or bounds cross, since that needs no other proof. */
function culpritsOf({ program, tree, firstRow, firstColumn }: GraphEquivalent, ray: Float64Array): Culprit[] {
  const { rowLower, rowUpper, columnLower, columnUpper } = program;
  return Array.from(tree.node).flatMap((node, k) => {
    const [row, column] = [firstRow[k], firstColumn[k]];
    const rows = [...Array(firstRow[k + 1] - row).keys()].filter(
      (i) => ray[row + i] !== 0 || rowLower[row + i] > rowUpper[row + i],
    );
    const crossed = columnLower
      .subarray(column, firstColumn[k + 1])
      .some((bound, j) => bound > columnUpper[column + j]);
    return rows.length > 0 || crossed ? { node, outcome: tree.outcome[k], rows } : [];
  });
}
