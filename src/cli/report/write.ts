import { evaluateInDetail } from '../../analysis/evaluate.js';
import { InputError } from '../../base/errors.js';
import { minimization } from '../../model/derived/transform.js';
import { hasIntegers } from '../../model/linear-program.js';
import type { Problem } from '../../model/problem.js';
import { Deadline } from '../../base/deadline.js';
import type { SolveOptions } from '../../solve/options.js';
import { findStatedTail } from '../../solve/risk/recognition.js';
import { watched } from '../commands/analysis.js';
import type { Answer } from '../commands/answer.js';
import { optionsIn } from '../flags.js';
import { printWarnings } from '../output.js';
import { digestFirstStage, digestScenarios } from './digest.js';
import { chartLibrary, reservePage } from './frame.js';
import { hasMeanValue, tryMeanValuePlan } from './mean-value.js';
import { renderPage } from './page.js';
import type { Findings } from './sections/findings.js';
import { viewOf } from './sections/findings.js';

type WriteReport = (problem: Problem, options: SolveOptions, answer: Answer) => Promise<void>;

/** Makes sure, before a solve, that its report can be written, and returns the function that writes it. */
export async function reserveReport(file: string): Promise<WriteReport> {
  const write = await reservePage(file);
  return async (problem, options, answer) => {
    const { result, plan, solved } = answer;
    const later = await lookIntoScenarios(problem, options, answer);
    if (typeof later === 'string' && plan) printWarnings([`The report has no outcomes. ${later}`]);
    const first = plan && viewOf('first', digestFirstStage(plan), problem.units);
    const statesRisk = solved !== undefined && findStatedTail(minimization(solved)) !== undefined;
    const meanValue =
      plan && solved && typeof later !== 'string' && !statesRisk && hasMeanValue(solved)
        ? await tryMeanValuePlan(plan.solvers.platform, solved, options)
        : undefined;
    const relaxed = options.relax === true && [problem.first, problem.second].some(hasIntegers);
    await write([renderPage({ problem, result, relaxed, statesRisk, first, later, meanValue }, await chartLibrary())]);
  };
}

/** The plan in the scenarios that it was solved for, or why there is nothing to say of that. */
async function lookIntoScenarios(
  { units }: Problem,
  options: SolveOptions,
  { result, plan }: Answer,
): Promise<Findings['later']> {
  const { status, firstStage } = result;
  if (!firstStage || !plan) return 'There is no plan to evaluate.';
  if (status === 'aborted') return 'The solve was interrupted, so its plan was not evaluated.';
  try {
    return await watched(async (watch) => {
      // The problem has had its sample drawn.
      const own = { ...optionsIn(options, ['backend', 'threads', 'redis']), ...watch };
      const evaluation = await evaluateInDetail(plan.solvers.platform, plan.problem, firstStage, own);
      const { status: ending, reason = '' } = evaluation.result;
      if (ending !== 'done' || !evaluation.scenarios)
        return `The plan's evaluation ended as ${ending}. ${reason}`.trim();
      const began = performance.now();
      const digest = await digestScenarios(
        { ...plan, deadline: new Deadline(watch) },
        evaluation.scenarios,
        (done, total) => {
          watch.onProgress?.({ step: 'report', done, total, seconds: (performance.now() - began) / 1000 });
        },
      );
      return typeof digest === 'string'
        ? digest
        : { ...digest, evaluation, second: viewOf('second', digest.mean, units) };
    });
  } catch (error) {
    // The rest of the page is worth having when the scenarios are too many to hold.
    if (error instanceof InputError) return error.message;
    throw error;
  }
}
