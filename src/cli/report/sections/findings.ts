import type { DetailedEvaluation } from '../../../analysis/evaluate.js';
import type { Problem } from '../../../model/problem.js';
import type { SolveResult } from '../../../solve/result/result.js';
import type { ScenarioDigest, StageDigest } from '../digest.js';
import type { Family } from '../families.js';
import { familiesOf } from '../families.js';

/** All that a report shows. */
export interface Findings {
  readonly problem: Problem;
  readonly result: SolveResult;
  /** Present with a plan. */
  readonly first?: StageView;
  /** The plan in the scenarios, or why there is nothing to say of it. */
  readonly later: string | (ScenarioDigest & { readonly evaluation: DetailedEvaluation; readonly second: StageView });
}

/** A stage's numbers, and its names in families. */
export interface StageView {
  readonly stage: 'first' | 'second';
  readonly digest: StageDigest;
  readonly columns: readonly Family[];
  readonly rows: readonly Family[];
}

export function viewOf(stage: StageView['stage'], digest: StageDigest): StageView {
  return { stage, digest, columns: familiesOf(digest.columns.names), rows: familiesOf(digest.rows.names) };
}

/** The stages that there are numbers for. */
export function stagesOf({ first, later }: Findings): StageView[] {
  return [...(first ? [first] : []), ...(typeof later === 'string' ? [] : [later.second])];
}

/** A sentence on what the second stage's numbers are. */
export function describeMean({ problem, later }: Findings): string {
  if (typeof later === 'string') return 'The second stage is left out.';
  if (problem.additive) return 'The second stage is all blocks together.';
  const { draws } = later;
  return `The second stage's numbers are ${draws ? `estimated from ${draws} draws of` : 'means over'} the scenarios.`;
}
