import { InputError } from '../base/errors.js';
import { boundMessage, boundWarnings } from '../base/messages.js';
import type { Sense } from '../model/linear-program.js';
import type { Problem } from '../model/problem.js';
import { Deadline } from '../base/deadline.js';
import type { Rule } from '../model/validation/rules.js';
import { checkOptions } from '../model/validation/rules.js';
import type { Outcomes } from '../solve/evaluation/outcomes.js';
import { sweepPlans } from '../solve/evaluation/outcomes.js';
import { Halt, haltOf } from '../solve/halt.js';
import type { Settings, SolveOptions } from '../solve/options.js';
import { SOLVE_RULES } from '../solve/options.js';
import type { Platform } from '../solve/platform.js';
import { solvePrepared } from '../solve/prepared.js';
import type { SolveResult, Status } from '../solve/result/result.js';
import { Solvers } from '../solve/solvers.js';

/** How an analysis ended: `done`, or with the status of the solve or the sweep that it could not go on from. */
export type AnalysisStatus = 'done' | Exclude<Status, 'optimal'>;

/** What the `onProgress` of an analysis receives. */
export interface AnalysisProgress {
  /** What is being counted, in words. */
  readonly step: string;
  readonly done: number;
  /** `null` for the iterations of a solve, whose number is not known beforehand. */
  readonly total: number | null;
  /** Since the analysis began. */
  readonly seconds: number;
}

/** The option that every analysis has beside those it shares with `solve`. */
export interface ProgressOption {
  /** Called as the work goes on. */
  readonly onProgress?: (progress: AnalysisProgress) => void;
}

/** What the result of every analysis holds. A figure that the analysis did not reach is `null`. */
export interface AnalysisResult {
  readonly version: 1;
  readonly status: AnalysisStatus;
  /** Why it stalled, or what is infeasible or unbounded. */
  readonly reason?: string;
  readonly sense: Sense;
  readonly backend: string;
  readonly warnings: string[];
  readonly seconds: number;
}

/** Checks the options of an analysis, which takes the `shared` ones of `solve`, its `own`, and a signal. */
export function checkAnalysisOptions<Options extends object>(
  analysis: string,
  options: Options,
  shared: readonly (keyof SolveOptions)[],
  own: Readonly<Record<string, Rule>> = {},
): Options {
  const given = checkOptions(options, { ...SOLVE_RULES, ...own });
  const taken = [...shared, ...Object.keys(own), 'signal'];
  const unused = Object.keys(given).find((name) => !taken.includes(name));
  if (unused) throw new InputError(`The option ${unused} does not go with ${analysis}.`);
  return given;
}

/** One analysis: the solvers, time limit, progress and warnings that its solves and sweeps share. */
export class Study {
  readonly deadline: Deadline;
  readonly #began = performance.now();

  private constructor(
    readonly solvers: Solvers,
    readonly settings: Settings,
    private readonly onProgress: ProgressOption['onProgress'],
  ) {
    this.deadline = new Deadline(settings);
  }

  static async open(platform: Platform, settings: Settings, onProgress?: ProgressOption['onProgress']): Promise<Study> {
    return new Study(await Solvers.open(platform, settings), settings, onProgress);
  }

  /** Does the work on a problem, and says how it ended. */
  async run(problem: Problem, work: () => Promise<void>): Promise<AnalysisResult> {
    let halt: Halt | undefined;
    try {
      await work();
    } catch (error) {
      halt = haltOf(error);
    }
    const { sense, warnings = [] } = problem;
    return {
      version: 1,
      status: halt?.status ?? 'done',
      ...(halt?.reason && { reason: boundMessage(halt.reason) }),
      sense,
      backend: this.solvers.backend.name,
      warnings: boundWarnings([...warnings, ...this.solvers.warnings]),
      seconds: this.#seconds,
    };
  }

  report(step: string, done: number, total: number | null): void {
    this.onProgress?.({ step, done, total, seconds: this.#seconds });
  }

  /** Sweeps the scenarios of a prepared problem at `x`. Progress is reported only if `step` names it. */
  async sweep(problem: Problem, x: Float64Array, step?: string): Promise<Outcomes> {
    const [outcomes] = await sweepPlans(this, problem, [x], (_, done, total) => {
      if (step) this.report(step, done, total);
    });
    return outcomes;
  }

  /** Solves a prepared problem to a conclusion, or halts. `subject` names the problem in a reason. */
  async solve(problem: Problem, subject: string, changes?: Partial<Settings>): Promise<SolveResult> {
    const settings = { ...this.settings, ...this.deadline.limits, ...changes };
    const result = await solvePrepared(problem, settings, this.solvers.platform);
    for (const warning of result.warnings) this.solvers.warnings.add(warning);
    const { status, reason } = result;
    if (status === 'optimal' || status === 'infeasible' || status === 'unbounded') return result;
    throw new Halt(status, reason && `In ${subject}: ${reason}`);
  }

  /** Solves a prepared problem to its optimum, or halts. */
  async optimize(problem: Problem, subject: string, changes?: Partial<Settings>): Promise<Optimum> {
    const { status, reason, objective, bound, firstStage } = await this.solve(problem, subject, changes);
    if (status !== 'optimal') throw new Halt(status, `In ${subject}: ${reason ?? status}`);
    if (objective === null || bound === null || !firstStage) throw new Error('An optimal result has no plan or bound.');
    return { objective, bound, firstStage };
  }

  get #seconds(): number {
    return (performance.now() - this.#began) / 1000;
  }
}

/** What an optimal result is sure to hold. */
export interface Optimum {
  readonly objective: number;
  readonly bound: number;
  readonly firstStage: Record<string, number>;
}
