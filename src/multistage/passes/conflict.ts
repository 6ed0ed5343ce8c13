import { listNames, listSome } from '../../base/messages.js';
import type { Cut } from '../../lshaped/master/cut-pool.js';
import { INFEASIBLE } from '../nodes/answers.js';
import { describeNode, outcomeName } from '../nodes/layout.js';
import type { Job } from '../nodes/solver.js';
import type { Approximation } from './approximation.js';

/** A proof may rest on every node of a large tree. This many solves find the first of them. */
const MOST_SOLVES = 200;

/** Rows of one node, in one outcome, that take part in a proof of infeasibility. */
export interface ConflictingRows {
  /** Counted from 0. */
  readonly stage: number;
  readonly node: string;
  readonly outcome: string;
  /** It is empty where the bounds of one of the node's columns cross. */
  readonly rows: string[];
}

/** A place in a graph, and the indices of rows there. */
export interface Culprit extends Omit<Job, 'state'> {
  readonly rows: readonly number[];
}

/**
 * Traces why the root is infeasible. Its proof rests on its own rows and on feasibility cuts. Each cut came from a later
 * node, which is still infeasible at the same state, by its own rows and its own cuts. It may also begin from other feasibility
 * cuts, of a future `first`.
 */
export async function traceConflict(
  approximation: Approximation,
  first = approximation.root.future,
  given?: readonly Cut[],
): Promise<Culprit[]> {
  const { futures, layout, general, root } = approximation;
  const [culprits, seen, queue] = [[] as Culprit[], new Set<Cut>(), [] as Job[]];
  const follow = (future: number, cuts: readonly Cut[]): void => {
    for (const cut of cuts) {
      const origin = futures[future].origins?.get(cut);
      if (origin && !seen.has(cut) && queue.length < MOST_SOLVES) queue.push(origin);
      seen.add(cut);
    }
  };
  const highest = futures[root.future].highest(-1, root.state);
  follow(first, given ?? (highest ? [highest] : []));
  for (const job of queue) {
    let answer = await general.answer(job, { costless: true });
    // A cut may also have come from a direction.
    if (answer.status !== INFEASIBLE) answer = await general.answer(job, { costless: true, receding: true });
    if (answer.status !== INFEASIBLE) continue;
    if (answer.rows.length > 0 || answer.cuts.length === 0) culprits.push({ ...job, rows: answer.rows });
    follow(layout.nodes[job.node].future, answer.cuts);
  }
  return culprits;
}

/** The culprits by name, with those of one node and outcome merged, and a sentence that names the latest first. With `integral`, they conflict only where the integer columns are whole. */
export function describeConflict(
  { graph }: Pick<Approximation['layout'], 'graph'>,
  { culprits, integral }: { readonly culprits: readonly Culprit[]; readonly integral?: boolean },
): { reason: string; infeasibility: ConflictingRows[] } {
  const merged = new Map<string, Culprit>();
  for (const { node, outcome, rows } of culprits) {
    const key = `${node} ${outcome}`;
    merged.set(key, { node, outcome, rows: [...new Set([...(merged.get(key)?.rows ?? []), ...rows])] });
  }
  const sorted = [...merged.values()].sort((a, b) => graph.nodes[b.node].stage - graph.nodes[a.node].stage);
  const infeasibility = sorted.map(({ node, outcome, rows }) => {
    const { name, stage, subproblem } = graph.nodes[node];
    const names = rows.toSorted((a, b) => a - b).map((row) => graph.subproblems[subproblem].program.rowNames[row]);
    return { stage, node: name, outcome: outcomeName(graph, node, outcome), rows: names };
  });
  const parts = sorted.map(({ node, outcome }, k) => {
    const { rows } = infeasibility[k];
    return `${rows.length > 0 ? listNames(rows) : 'the bounds'} in ${describeNode({ graph }, node, outcome)}`;
  });
  const whole = integral ? ' with whole numbers in its integer columns' : '';
  const conflict =
    parts.length > 0 ? `these together${whole}: ${listSome(parts, '; ')}` : `the rows and bounds${whole}`;
  const reason = `No policy meets ${conflict}.${integral ? ' One with fractions does, which --relax finds.' : ''}`;
  return { reason, infeasibility };
}
