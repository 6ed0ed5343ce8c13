import type { ScenarioSpace } from '../../model/scenarios.js';
import type { Evaluation } from '../../recourse/oracle.js';
import type { Conflict, MasterSolution } from '../master/solution.js';
import type { Bounds } from '../../base/progress/bounds.js';
import type { Stop } from '../../base/progress/progress.js';

/** Why a search ended. */
export type Ending =
  | { readonly status: 'optimal' }
  | Stop
  | { readonly status: 'infeasible'; readonly conflict: Conflict; readonly reason?: string }
  | { readonly status: 'unbounded'; readonly reason: string }
  | { readonly status: 'stalled'; readonly reason: string; readonly spoilt?: boolean };

interface WithScenarios {
  readonly space: ScenarioSpace;
}

/** The ending of a search that has ruled out every whole point, which no short proof explains. */
export const NO_WHOLE_PLAN: Ending = {
  status: 'infeasible',
  conflict: { rows: [], origins: [] },
  reason: 'No plan meets the rows, bounds and integer columns.',
};

/** The ending of a program that is unbounded as a whole, along no ray that is named. */
export const UNBOUNDED: Ending = { status: 'unbounded', reason: 'The objective improves without limit.' };

export function stalled(reason: string): Ending {
  return { status: 'stalled', reason };
}

/** The ending of a search that has found one of its cuts to be wrong. Its lower bound goes with them. */
export function spoilt(bounds: Bounds, reason: string): Ending {
  bounds.retract();
  return { status: 'stalled', reason, spoilt: true };
}

/** The ending that follows from a master with no point to offer. */
export function endingOfMaster(solution: Exclude<MasterSolution, { status: 'optimal' | 'unbounded' }>): Ending {
  return solution.status === 'failed' ? stalled(`The master could not be solved: ${solution.reason}.`) : solution;
}

/** The ending that follows from a sweep that gave no verdict, if it gave none. */
export function endingOfSweep({ space }: WithScenarios, { status, scenario, reason }: Evaluation): Ending | undefined {
  const subject = scenario === undefined ? 'The scenarios' : `Scenario ${space.label(scenario)}`;
  if (status === 'failed') return stalled(`${subject} could not be solved: ${reason ?? ''}.`);
  return status === 'stopped' ? { status } : undefined;
}

/** Why the objective has no floor, for a sweep with an unbounded scenario. */
export function unboundedScenario({ space }: WithScenarios, { scenario = 0 }: Evaluation): string {
  return `The recourse of scenario ${space.label(scenario)} improves without limit.`;
}
