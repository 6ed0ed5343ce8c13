import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { DetailedEvaluation } from '../../analysis/evaluate.js';
import { evaluateInDetail } from '../../analysis/evaluate.js';
import { EVALUATE_OPTIONS } from '../../analysis/shared-options.js';
import { reserveFile } from '../../io/files/write-text.js';
import { InputError } from '../../model/errors.js';
import type { Problem } from '../../model/problem.js';
import type { SolveOptions } from '../../solve/options.js';
import type { Platform } from '../../solve/platform.js';
import type { SolveResult } from '../../solve/result.js';
import { watched } from '../commands/analysis.js';
import { optionsIn } from '../flags.js';
import { printWarnings } from '../output.js';
import { renderPage } from './page.js';

type WriteReport = (platform: Platform, problem: Problem, options: SolveOptions, result: SolveResult) => Promise<void>;

/** Makes sure, before a solve, that its report can be written, and returns the function that writes it. */
export async function reserveReport(file: string): Promise<WriteReport> {
  if (!/\.html?$/i.test(file)) throw new InputError('A report is a web page. End its name in .html.', { file });
  const write = await reserveFile(file);
  return async (platform, problem, options, result) => {
    const outcomes = await outcomesOf(platform, problem, options, result);
    if (typeof outcomes === 'string' && result.firstStage) printWarnings([`The report has no outcomes. ${outcomes}`]);
    await write([renderPage(problem.name, result, outcomes, await chartLibrary())]);
  };
}

/** The plan's outcomes on the scenarios that it was solved for, or why there are none. */
async function outcomesOf(
  platform: Platform,
  problem: Problem,
  options: SolveOptions,
  { status, firstStage }: SolveResult,
): Promise<DetailedEvaluation | string> {
  if (!firstStage) return 'There is no plan to evaluate.';
  if (problem.additive) return 'The blocks of this model are added up, and have no distribution.';
  if (status === 'aborted') return 'The solve was interrupted, so its plan was not evaluated.';
  try {
    const evaluation = await watched((watch) =>
      evaluateInDetail(platform, problem, firstStage, {
        ...optionsIn(options, EVALUATE_OPTIONS),
        ...watch,
        timeLimit: undefined,
      }),
    );
    const { status: ending, reason = '' } = evaluation.result;
    return ending === 'done' ? evaluation : `The plan's evaluation ended as ${ending}. ${reason}`.trim();
  } catch (error) {
    // The rest of the page is worth having when the scenarios are too many to hold.
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

/** Chart.js does not export its build for pages, which lies beside its main file. Its source map is not in the page. */
async function chartLibrary(): Promise<string> {
  const folder = dirname(createRequire(import.meta.url).resolve('chart.js'));
  return (await readFile(join(folder, 'chart.umd.min.js'), 'utf8')).replace(/^\/\/# sourceMappingURL=.*/m, '');
}
