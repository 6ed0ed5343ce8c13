import { InputError } from '../../base/errors.js';
import type { Problem } from '../../model/problem.js';
import { emptyMatrix } from '../../sparse/matrix.js';
import type { Future, PolicyGraph } from './graph.js';

/** The edge to one node that is certain to follow. */
export function certainly(node: number): Future {
  return { nodes: Int32Array.of(node), probabilities: Float64Array.of(1) };
}

/** A two-stage problem as a graph, whose state is the whole first stage. It shares the problem's arrays. */
export function graphOfProblem(problem: Problem): PolicyGraph {
  const { name, sense, constant, first, second, technology, factors, formulas, sample, warnings, units } = problem;
  if (problem.recourse) throw new InputError('A policy graph cannot hold a recourse function.');
  if (problem.linking?.length) throw new InputError('A policy graph cannot hold rows across the scenarios.');
  const outgoing = Int32Array.from(first.cost.keys());
  return {
    name,
    sense,
    constant,
    initial: new Float64Array(0),
    root: 0,
    subproblems: [
      { name: 'first', incoming: [], program: first, technology: emptyMatrix(first.matrix.rows, 0), outgoing, units },
      { name: 'second', incoming: first.columnNames, program: second, technology, outgoing: new Int32Array(0), units },
    ],
    nodes: [
      { name: 'first', stage: 0, subproblem: 0, factors: [], future: 1 },
      { name: 'second', stage: 1, subproblem: 1, factors, future: -1, formulas },
    ],
    futures: [certainly(0), certainly(1)],
    sample,
    warnings,
  };
}
