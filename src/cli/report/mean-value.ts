import { solveMeanValue } from '../../analysis/analyze.js';
import type { EvaluateResult } from '../../analysis/evaluate.js';
import { evaluateInDetail } from '../../analysis/evaluate.js';
import { Study } from '../../analysis/study.js';
import { InputError } from '../../base/errors.js';
import type { Problem } from '../../model/problem.js';
import { countScenarios } from '../../model/scenarios.js';
import { findFootprints } from '../../model/templates/padding.js';
import type { SolveOptions } from '../../solve/options.js';
import { settle } from '../../solve/options.js';
import type { Platform } from '../../solve/platform.js';
import type { SolveResult } from '../../solve/result/result.js';
import { watched } from '../commands/analysis.js';
import { optionsIn } from '../flags.js';

/** The plan that is best if every uncertain number takes its mean. */
export interface MeanValuePlan {
  /** Its objective in that one scenario. */
  readonly promised: number;
  /** How it fares in the real ones. */
  readonly evaluation: EvaluateResult;
}

/** Whether a prepared problem has several scenarios, and an average of them. */
export function hasMeanValue(problem: Problem): boolean {
  return !problem.additive && countScenarios(problem) > 1 && !findFootprints(problem);
}

/** Finds the mean-value plan of a prepared problem and tries it in every scenario, or says why that could not be done. */
export function tryMeanValuePlan(
  platform: Platform,
  problem: Problem,
  options: SolveOptions,
): Promise<MeanValuePlan | string> {
  return watched(async ({ signal, onProgress }) => {
    const study = await Study.open(
      platform,
      settle({ ...optionsIn(options, ['backend', 'threads', 'gap', 'timeLimit']), signal }),
    );
    const found: { solved?: SolveResult } = {};
    const ending = await study.run(problem, async () => {
      found.solved = await solveMeanValue(study, problem);
    });
    const { status = ending.status, objective = null, firstStage } = found.solved ?? {};
    if (objective === null || !firstStage)
      return `There is no such plan to compare with: its solve ended as ${status}.`;
    const own = { ...optionsIn(options, ['backend', 'threads', 'redis', 'cvar', 'timeLimit']), signal, onProgress };
    const { result: evaluation } = await evaluateInDetail(platform, problem, firstStage, own);
    return evaluation.status === 'done'
      ? { promised: objective, evaluation }
      : `That plan could not be compared: its evaluation ended as ${evaluation.status}.`;
  }).catch((error: unknown) => {
    if (error instanceof InputError) return error.message;
    throw error;
  });
}
