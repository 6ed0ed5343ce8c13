import { findFootprints } from '../model/templates/padding.js';
import { requireDistribution } from '../model/templates/shapes.js';
import { meanValueProblem, signOf } from '../model/derived/transform.js';
import { byColumn } from '../model/plans/values.js';
import type { Problem, Sample } from '../model/problem.js';
import { refuseLinking } from '../model/validation/linking.js';
import type { InfeasibleScenarios } from '../solve/evaluation/outcomes.js';
import { Halt } from '../solve/halt.js';
import type { SolveOptions } from '../solve/options.js';
import { settle } from '../solve/options.js';
import type { Platform } from '../solve/platform.js';
import { prepare, scenariosOf } from '../solve/prepare.js';
import type { SolveResult } from '../solve/result/result.js';
import { SOLVING_OPTIONS } from './shared-options.js';
import type { AnalysisResult, Optimum, ProgressOption } from './study.js';
import { checkAnalysisOptions, Study } from './study.js';
import { stagesJoin, waitAndSee } from './wait-and-see.js';

const NO_MEAN = 'The scenarios differ in shape, so they have no mean-value problem and no VSS.';

/** How to analyze. The options mean what they do in `solve`; `timeLimit` is for the whole analysis. */
export interface AnalyzeOptions
  extends Pick<SolveOptions, (typeof SOLVING_OPTIONS)[number] | 'signal'>, ProgressOption {}

/** The problem in which every random number takes its mean, and how its plan fares in the real scenarios. */
export interface MeanValue {
  readonly status: 'optimal' | 'infeasible' | 'unbounded';
  /** What the plan promises. */
  readonly objective: number | null;
  readonly firstStage: Record<string, number> | null;
  /** What it delivers: its mean over the scenarios, or `null` if it is infeasible in any. */
  readonly mean: number | null;
  readonly infeasible: InfeasibleScenarios | null;
}

/** What foresight and what modelling the randomness are worth. `lshaped analyze --json` prints it. */
export interface AnalyzeResult extends AnalysisResult {
  readonly format: 'lshaped-analysis';
  /** The optimum of the problem itself, and its plan. */
  readonly objective: number | null;
  readonly firstStage: Record<string, number> | null;
  /** The mean of the optima that each scenario has alone. */
  readonly waitAndSee: { readonly status: 'optimal' | 'unbounded'; readonly objective: number | null } | null;
  readonly meanValue: MeanValue | null;
  /** The expected value of perfect information: by how much `waitAndSee` beats `objective`. */
  readonly evpi: number | null;
  /** The value of the stochastic solution: by how much `objective` beats `meanValue.mean`. */
  readonly vss: number | null;
  readonly scenarios: number;
  /** Present when the scenarios are a sample. */
  readonly sample?: Sample;
}

/** Solves a problem, its wait-and-see problems and its mean-value problem, and compares them. */
export async function analyze(
  platform: Platform,
  problem: Problem,
  options: AnalyzeOptions = {},
): Promise<AnalyzeResult> {
  const { onProgress, ...shared } = checkAnalysisOptions('analyze', options, [...SOLVING_OPTIONS, 'onProgress']);
  const study = await Study.open(platform, settle(shared), onProgress);
  const found: {
    prepared?: Problem;
    optimum?: Optimum;
    waitAndSee?: AnalyzeResult['waitAndSee'];
    meanValue?: MeanValue;
  } = {};
  const ending = await study.run(problem, async () => {
    const prepared = (found.prepared = await prepare(problem, study.settings, study.deadline));
    requireDistribution(prepared, 'analyze, for the EVPI and the VSS,');
    refuseLinking(prepared, 'analyze', 'It solves each scenario alone.');
    found.optimum = await study.optimize(prepared, 'the problem itself', {
      onProgress: ({ iteration }) => {
        study.report('iterations', iteration, null);
      },
    });
    if (findFootprints(prepared)) study.solvers.warnings.add(NO_MEAN);
    else found.meanValue = await tryMeanValue(study, prepared);
    const objective = await waitAndSee(study, prepared);
    found.waitAndSee = { status: objective === null ? 'unbounded' : 'optimal', objective };
  });

  // Neither difference is negative at the true optimum, which the solve may have missed by its gap.
  const excess = (worse?: number | null, better?: number | null): number | null =>
    typeof worse === 'number' && typeof better === 'number'
      ? Math.max(0, signOf(problem.sense) * (worse - better))
      : null;
  return {
    format: 'lshaped-analysis',
    ...ending,
    objective: found.optimum?.objective ?? null,
    firstStage: found.optimum?.firstStage ?? null,
    waitAndSee: found.waitAndSee ?? null,
    meanValue: found.meanValue ?? null,
    evpi: excess(found.optimum?.objective, found.waitAndSee?.objective),
    vss: excess(found.meanValue?.mean, found.optimum?.objective),
    ...scenariosOf(found.prepared, study.settings),
  };
}

/** Solves the one-scenario problem in which every random number of a prepared problem takes its mean. */
export async function solveMeanValue(study: Study, problem: Problem): Promise<SolveResult> {
  const method = stagesJoin(problem) ? 'extensive' : 'lshaped';
  const average = await meanValueProblem(problem, study.deadline);
  return study.solve(average, 'the mean-value problem', { method, redis: undefined });
}

async function tryMeanValue(study: Study, problem: Problem): Promise<MeanValue> {
  const solved = await solveMeanValue(study, problem);
  const { objective, firstStage } = solved;
  if (!firstStage) {
    const status = solved.status === 'unbounded' ? 'unbounded' : 'infeasible';
    return { status, objective, firstStage, mean: null, infeasible: null };
  }
  const x = byColumn(problem.first, firstStage, 'The mean-value plan');
  const { infeasible, unbounded, expectedCost } = await study.sweep(problem, x, 'mean-value scenarios');
  if (unbounded) throw new Halt('stalled', `Under the mean-value plan only: ${unbounded}`);
  const mean = infeasible.scenarios > 0 ? null : signOf(problem.sense) * expectedCost + 0;
  return { status: 'optimal', objective, firstStage, mean, infeasible };
}
