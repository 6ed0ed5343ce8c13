// What `lshaped solve` adds to a result on request: the solution file and the report.
import { existsSync, realpathSync } from 'node:fs';
import { independentUnder } from '../../analysis/independent.js';
import type { PlanInContext, ScenarioSolution } from '../../analysis/solution.js';
import { firstStageSolution, ownDuals, solveScenarios } from '../../analysis/solution.js';
import { solutionPieces } from '../../io/csv/solution.js';
import { reserveFile } from '../../io/files/write-text.js';
import { InputError } from '../../base/errors.js';
import { shorten } from '../../base/messages.js';
import { withScenarios } from '../../model/derived/selection.js';
import { hasIntegers } from '../../model/linear-program.js';
import { byColumn } from '../../model/plans/values.js';
import type { Problem } from '../../model/problem.js';
import { Deadline, Stopped } from '../../base/deadline.js';
import { countScenarios } from '../../model/scenarios.js';
import { dualsBehind, hasDuals, whyNoDuals } from '../../solve/duals.js';
import { Halt } from '../../solve/halt.js';
import type { SolveOptions } from '../../solve/options.js';
import { settle } from '../../solve/options.js';
import type { Platform } from '../../solve/platform.js';
import { prepare } from '../../solve/prepare.js';
import type { SolveResult } from '../../solve/result/result.js';
import { Solvers } from '../../solve/solvers.js';
import { EXIT, printWarnings } from '../output.js';
import { stderr } from '../streams.js';
import { watched } from './analysis.js';

/** A result with its duals, and what is needed to go through the scenarios under its plan, if it has one. */
export interface Answer {
  readonly result: SolveResult;
  readonly plan?: Omit<PlanInContext, 'deadline'>;
  /** With a plan: the problem that was solved, which still has any constraints across its scenarios. */
  readonly solved?: Problem;
}

/** Gets ready to go through the scenarios under the plan of a solve, which had the option `duals`. */
export async function completeAnswer(
  platform: Platform,
  given: Problem,
  options: SolveOptions,
  result: SolveResult,
): Promise<Answer> {
  const { firstStage, status } = result;
  if (!firstStage) return { result };
  const settings = settle(options);
  const whole = await prepare(given, settings);
  const problem = result.reduction ? withScenarios(whole, result.reduction.chosen) : whole;
  const solvers = await Solvers.open(platform, settings);
  const duals = dualsBehind(firstStage);
  if (!duals && problem.second.matrix.rows > 0 && !hasIntegers(problem.second)) {
    const unproven = status === 'optimal' ? 'they were not found' : 'the plan is not proved optimal';
    result.warnings.push(ownDuals(hasDuals(problem) ? unproven : whyNoDuals(problem)));
  }
  const x = byColumn(problem.first, firstStage, 'The plan');
  try {
    const own = await watched(({ signal }) =>
      independentUnder({ solvers, settings, deadline: new Deadline({ signal }) }, problem, x, firstStage),
    );
    // Where a limit does not bind, second stages of one cost may give it different values. These are the solution's.
    const linking = own.linking?.map((outcome, k) => ({ ...result.linking?.[k], ...outcome }));
    return {
      result: { ...result, ...(linking && { linking }) },
      plan: { solvers, problem: own.problem, x, duals },
      solved: problem,
    };
  } catch (error) {
    if (!(error instanceof Halt)) throw error;
    result.warnings.push(`The plan's second stage could not be shared out among the scenarios: ${error.message}`);
    return { result };
  }
}

/** Makes sure, before a solve, that its solution can be written, and returns the function that writes it. */
export async function reserveSolution(
  file: string,
  inputs: readonly string[],
): Promise<(answer: Answer) => Promise<void>> {
  if (existsSync(file) && inputs.some((input) => existsSync(input) && realpathSync(input) === realpathSync(file)))
    throw new InputError('The model is read from this file. Give the solution another name.', { file });
  const write = await reserveFile(file);
  return async ({ result, plan }) => {
    if (!plan) {
      printWarnings([`${file} was not written: there is no plan.`]);
      return;
    }
    const warnings: string[] = [];
    try {
      await watched(({ signal, onProgress }) => {
        const context = { ...plan, deadline: new Deadline({ signal }) };
        const [total, began] = [countScenarios(plan.problem), performance.now()];
        const scenarios = attended(solveScenarios(context), warnings, (done) => {
          onProgress?.({ step: 'solution', done, total, seconds: (performance.now() - began) / 1000 });
        });
        return write(solutionPieces(plan.problem, firstStageSolution(context), scenarios, result.linking));
      });
    } catch (error) {
      if (error instanceof Stopped) {
        warnings.push(`${file} was not written: the command was interrupted.`);
        process.exitCode = EXIT.stoppedEarly;
      } else if (error instanceof InputError) {
        // The report may still find room.
        stderr.write(`error: ${error.message}\n`);
        process.exitCode = EXIT.badInput;
      } else throw error;
    }
    printWarnings(warnings);
  };
}

/** Passes the scenarios on, counts them, and warns of those with no optimum. Throws `Stopped` if they are cut short. */
async function* attended(
  scenarios: AsyncIterable<ScenarioSolution>,
  warnings: string[],
  onDone: (count: number) => void,
): AsyncGenerator<ScenarioSolution> {
  let [first, blank] = ['', 0];
  for await (const solved of scenarios) {
    const { scenario, name, status } = solved;
    if (status === 'aborted') throw new Stopped(status);
    if (status !== 'optimal' && blank++ === 0) first = `${shorten(name)}, is ${status}`;
    onDone(scenario + 1);
    yield solved;
  }
  if (blank > 0)
    warnings.push(`The solution has empty cells for scenarios with no optimum: ${blank}. The first, ${first}.`);
}
