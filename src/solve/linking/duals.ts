import type { Proof } from '../../base/progress/proof.js';
import { signOf } from '../../model/derived/transform.js';
import { expectationRows } from '../../model/linking/rows.js';
import type { Problem, Target } from '../../model/problem.js';
import { ScenarioSpace } from '../../model/scenarios.js';
import { dualsBehind, keepDuals } from '../duals.js';
import type { SolveResult } from '../result/result.js';
import type { Risk } from '../risk/problems.js';
import { costWeightOf } from '../risk/problems.js';

/** The dual of each of some rows in the mean over the scenarios, which is the rate at which moving it in all changes the optimum. */
export function meanDuals(
  problem: Problem,
  ofScenario: NonNullable<Proof['ofScenario']>,
  rows: readonly number[],
): number[] {
  const [space, sums] = [new ScenarioSpace(problem), new Map(rows.map((row) => [row, 0]))];
  for (let scenario = 0; scenario < space.count; scenario++) {
    const probability = space.probability(scenario);
    if (probability === 0) continue;
    ofScenario(scenario, (row, dual) => {
      const sum = sums.get(row);
      if (sum !== undefined) sums.set(row, sum + probability * dual);
    });
  }
  // Rounding may leave a trace of a dual on a side that the row lacks, where it would make the proven bound infinite.
  return rows.map((row) => {
    const mean = sums.get(row) ?? 0;
    return hasSide(problem, row, mean > 0 ? 'rowLower' : 'rowUpper') ? mean : 0;
  });
}

function hasSide({ second, factors }: Problem, row: number, kind: 'rowLower' | 'rowUpper'): boolean {
  const isSet = (target: Target): boolean => target.kind === kind && target.row === row;
  return Number.isFinite(second[kind][row]) || factors.some(({ targets }) => targets.some(isSet));
}

/** The user's problem, and the one with only linking rows that was solved for it. */
interface Lowered {
  readonly given: Problem;
  readonly problem: Problem;
  readonly risk?: Risk;
}

/** Gives each constraint across the scenarios its dual, and leaves only the user's rows in those that are kept for the plan. */
export function withLinkingDuals({ given, problem, risk }: Lowered, result: SolveResult): SolveResult {
  const duals = result.firstStage ? dualsBehind(result.firstStage) : undefined;
  const all = duals?.ofScenario;
  // A shortfall's limit is the side of the row that lowering added. Every other is that of the user's own row.
  const rows = expectationRows(problem).map((row, k) =>
    given.linking?.[k].kind === 'cvar' ? given.linking[k].row : row,
  );
  const rates = all && meanDuals(problem, all, rows);
  if (result.firstStage && duals && all) {
    const blends = risk && risk.cvar > 0 && risk.cvarWeight > 0;
    const [weightOf, blendRow] = [blends ? costWeightOf(given, risk) : () => 1, problem.second.matrix.rows - 1];
    const ofScenario: Proof['ofScenario'] = (scenario, visitor) => {
      let ofBlend = 0;
      all(scenario, (row, dual) => {
        if (row < given.second.matrix.rows) visitor(row, dual);
        else if (row === blendRow) ofBlend += dual;
      });
      return weightOf(ofBlend);
    };
    keepDuals(result.firstStage, { ...duals, ofScenario });
  }
  const linking = result.linking?.map((outcome, k) => ({
    ...outcome,
    dual: rates ? signOf(result.sense) * rates[k] + 0 : null,
  }));
  return { ...result, linking };
}
