import type { Conflict } from '../../lshaped/master/solution.js';
import { relativeGap } from '../../base/progress/bounds.js';
import type { Progress } from '../../base/progress/progress.js';
import { ownRowNames, ownShapes } from '../../model/templates/shapes.js';
import { signOf } from '../../model/derived/transform.js';
import { boundMessage, boundWarnings, listNames, listSome } from '../../base/messages.js';
import { nameOf, rowsOf } from '../../model/linking/rows.js';
import { byName } from '../../model/plans/values.js';
import type { Problem } from '../../model/problem.js';
import { countScenarios, ScenarioSpace } from '../../model/scenarios.js';
import type { Conclusion } from '../methods/task.js';
import type { Settings } from '../options.js';
import { advise } from './advice.js';
import type { Infeasibility, Iteration, SolveResult } from './result.js';

/** Tells the caller of a solve how it goes and how it ended, in the problem's own sense and names. */
export class Reporter {
  readonly #problem: Problem;
  readonly #progress: Progress;
  readonly #began: number;
  readonly #settings: Settings;
  readonly #history: Iteration[] = [];
  /** The seconds before the first phase began. */
  #preparing: number | undefined;

  /** `began` is the reading of `performance.now()` from which time counts. */
  constructor(problem: Problem, progress: Progress, began: number, settings: Settings) {
    const { onProgress, onActivity } = settings;
    this.#settings = settings;
    this.#problem = problem;
    this.#progress = progress;
    this.#began = began;
    progress.onNews = () => {
      if (progress.phase !== 'preparing') this.#preparing ??= this.#seconds;
      onActivity?.({ ...this.#iteration(), phase: progress.phase, nodes: progress.profile.nodes });
    };
    progress.onIteration(() => {
      const iteration = this.#iteration();
      this.#history.push(iteration);
      const { cuts, nodes } = progress.profile;
      onProgress?.({ ...iteration, firstStage: this.#firstStage(), cuts: { ...cuts }, nodes });
      progress.onNews?.();
    });
  }

  result({ ending, method, backend }: Conclusion, warnings: Iterable<string>): SolveResult {
    const problem = this.#problem;
    const valued = ending.status !== 'infeasible' && ending.status !== 'unbounded';
    const last = this.#iteration();
    // The last master solve raised the bound after the last sweep was reported.
    if (valued && this.#history.length > 0) this.#history[this.#history.length - 1] = last;
    this.#progress.profile.seconds.total = this.#seconds;
    const infeasibility = ending.status === 'infeasible' ? explain(problem, ending.conflict) : undefined;
    const reason =
      ('reason' in ending ? ending.reason : undefined) ?? (infeasibility && summarise(problem, infeasibility));
    const status = ending.status === 'stopped' ? (this.#progress.deadline.reached ?? 'time-limit') : ending.status;
    const limited = status === 'time-limit' || status === 'iteration-limit';
    return {
      format: 'lshaped-result',
      version: 1,
      status,
      ...(limited && { advice: advise(problem, this.#settings, this.#progress, this.#preparing ?? last.seconds) }),
      ...(reason && { reason: boundMessage(reason) }),
      sense: problem.sense,
      objective: valued ? last.objective : null,
      bound: valued ? last.bound : null,
      gap: valued ? last.gap : null,
      firstStage: valued ? this.#firstStage() : null,
      ...(infeasibility && { infeasibility }),
      iterations: this.#progress.iterations,
      scenarios: countScenarios(problem),
      ...(problem.sample && { sample: problem.sample }),
      method,
      backend,
      warnings: boundWarnings([...(problem.warnings ?? []), ...warnings]),
      history: this.#history,
      profile: this.#progress.profile,
    };
  }

  get #seconds(): number {
    return (performance.now() - this.#began) / 1000;
  }

  #iteration(): Iteration {
    const { lower, upper } = this.#progress.bounds;
    const shown = (value: number): number | null =>
      Number.isFinite(value) ? signOf(this.#problem.sense) * value + 0 : null;
    const gap = Number.isFinite(upper - lower) ? relativeGap(upper, lower) : null;
    return {
      iteration: this.#progress.iterations,
      objective: shown(upper),
      bound: shown(lower),
      gap,
      seconds: this.#seconds,
    };
  }

  #firstStage(): Record<string, number> | null {
    const { incumbent } = this.#progress.bounds;
    return incumbent ? byName(this.#problem.first.columnNames, incumbent) : null;
  }
}

function explain(problem: Problem, { rows, origins: all }: Conflict): Infeasibility {
  const origins = all.filter(({ lazyRow }) => lazyRow === undefined);
  const lazyRows = new Set(all.flatMap(({ lazyRow }) => lazyRow ?? []));
  const space = new ScenarioSpace(problem);
  const shapeOf = ownShapes(problem);
  const byScenario = new Map<number, Set<number>>();
  const { linking = [], second } = problem;
  // The rows that a solve adds for the constraints across the scenarios follow the user's, and stand for any of them.
  const across = new Set(linking.flatMap(rowsOf));
  const isAcross = (row: number): boolean => across.has(row) || (across.size > 0 && row >= second.matrix.rows);
  const involved = new Set(origins.flatMap((origin) => [...origin.rows].filter(isAcross)));
  const named = linking.filter((link) => rowsOf(link).some((row) => involved.has(row)));
  for (const origin of origins) {
    const own = origin.rows.filter((row) => !isAcross(row));
    if (own.length > 0 || origin.rows.length === 0)
      byScenario.set(origin.scenario, new Set([...(byScenario.get(origin.scenario) ?? []), ...own]));
  }
  return {
    firstStageRows: [...rows.map((row) => problem.first.rowNames[row]), ...lazyRows],
    ...(involved.size > 0 && { linking: (named.length > 0 ? named : linking).map((link) => nameOf(problem, link)) }),
    scenarios: [...byScenario]
      .sort(([a], [b]) => a - b)
      .map(([scenario, named]) => ({
        scenario,
        name: space.name(scenario),
        rows: ownRowNames(shapeOf(scenario), (row) => named.has(row)),
      })),
  };
}

function summarise(problem: Problem, { firstStageRows, linking, scenarios }: Infeasibility): string {
  const space = new ScenarioSpace(problem);
  const parts = scenarios.map(
    ({ scenario, rows }) => `scenario ${space.label(scenario)}${rows.length > 0 ? ` (${listNames(rows)})` : ''}`,
  );
  if (firstStageRows.length > 0) parts.unshift(`the first stage (${listNames(firstStageRows)})`);
  if (linking) parts.unshift(`across the scenarios (${listNames(linking)})`);
  if (parts.length === 0) return "A column's lower bound is above its upper bound.";
  return `Within the columns' bounds, no plan meets all of: ${listSome(parts, '; ')}.`;
}
