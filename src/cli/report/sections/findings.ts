import type { DetailedEvaluation } from '../../../analysis/evaluate.js';
import type { Problem, Units } from '../../../model/problem.js';
import { unitOf, unitOfRate } from '../../../model/units.js';
import type { SolveResult } from '../../../solve/result/result.js';
import type { ScenarioDigest, StageDigest } from '../digest.js';
import type { Family } from '../families.js';
import { familiesOf } from '../families.js';
import type { MeanValuePlan } from '../mean-value.js';

/** All that a report shows. */
export interface Findings {
  readonly problem: Problem;
  readonly result: SolveResult;
  /** Whether integer columns were taken as continuous. */
  readonly relaxed: boolean;
  /** Whether the model's own rows put a CVaR in the objective, which is then no mean. */
  readonly statesRisk: boolean;
  /** Present with a plan. */
  readonly first?: StageView;
  /** The plan in the scenarios, or why there is nothing to say of it. */
  readonly later: string | (ScenarioDigest & { readonly evaluation: DetailedEvaluation; readonly second: StageView });
  /** Absent where the scenarios have no average. A text says why it was not found. */
  readonly meanValue?: MeanValuePlan | string;
}

/** A stage's numbers, and its names in families. */
export interface StageView {
  readonly stage: 'first' | 'second';
  readonly digest: StageDigest;
  readonly columns: readonly Family[];
  readonly rows: readonly Family[];
  readonly unitOfColumn: (column: number) => string | undefined;
  readonly unitOfDual: (row: number) => string | undefined;
}

export function viewOf(stage: StageView['stage'], digest: StageDigest, units: Units = {}): StageView {
  const [columns, rows] = [digest.columns.names, digest.rows.names];
  return {
    stage,
    digest,
    columns: familiesOf(columns),
    rows: familiesOf(rows),
    unitOfColumn: (column) => unitOf(units.columns, columns[column]),
    unitOfDual: (row) => unitOfRate(units.objective, unitOf(units.rows, rows[row])),
  };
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
