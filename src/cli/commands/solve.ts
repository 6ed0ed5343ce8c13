import type { Command } from 'commander';
import type { Profile } from '../../base/progress/profile.js';
import { boundWarnings } from '../../base/messages.js';
import type { Problem } from '../../model/problem.js';
import { scenarioList } from '../../model/templates/shapes.js';
import { solveEitherSplit, splitOfPlan } from '../../solve/earlier-split.js';
import type { SolveOptions } from '../../solve/options.js';
import type { Platform } from '../../solve/platform.js';
import type { SolveResult } from '../../solve/result/result.js';
import { deferOptimization } from '../engine.js';
import type { ModelFlags } from '../flags.js';
import { loadAnyModel, optionsIn, SOLVE_FLAGS, withFlags, withModel } from '../flags.js';
import {
  exitCodeOf,
  formatGap,
  formatNumber,
  formatTable,
  formatValues,
  interruptible,
  printJson,
  printWarnings,
} from '../output.js';
import { SolveDisplay } from '../progress.js';
import { stdout } from '../streams.js';
import {
  describeFull,
  describeProfile,
  describeScenarios,
  describeTail,
  formatLinking,
  formatStrategy,
  withSenseHint,
} from '../wording.js';
import type { GraphFlags } from './graph-flags.js';
import { asksForPolicy, withGraphFlags } from './graph-flags.js';

interface Flags extends Omit<SolveOptions, 'start'>, ModelFlags, GraphFlags {
  readonly start?: string;
  readonly solution?: string;
  readonly json?: boolean;
  readonly profile?: boolean;
  readonly report?: string;
}

/** Adds `lshaped solve`. */
export function addSolve(program: Command, platform: Platform): void {
  const command = withModel(program.command('solve').description('solve a stochastic program'));
  withGraphFlags(
    withFlags(
      command,
      SOLVE_FLAGS.filter((name) => name !== 'method'),
    ),
  )
    .option('--start <file>', 'try this plan first: a saved result or solution, or names and values as JSON or CSV')
    .option('--solution <file.csv>', 'also write the value and the dual of every column and row, in every scenario')
    .option('--json', 'print the result as JSON')
    .option('--profile', 'also print where the time and the work went, which JSON always holds')
    .option('--report <file.html>', 'also write a page for people: what to do, what it comes to, and how sure that is')
    .action(async (files: string[], flags: Flags) => {
      const writeReport =
        flags.report === undefined ? undefined : await (await import('../report/write.js')).reserveReport(flags.report);
      const inputs = [...files, flags.scenarios ?? '', flags.probabilities ?? ''];
      const writeSolution =
        flags.solution === undefined
          ? undefined
          : await (await import('./answer.js')).reserveSolution(flags.solution, inputs);
      const began = performance.now();
      const display = new SolveDisplay();
      const problem = await loadAnyModel(files, flags).catch((error: unknown) => {
        display.close();
        throw error;
      });
      if (!('second' in problem) || asksForPolicy(flags)) {
        display.close();
        await (await import('./solve-graph.js')).runSolveGraph(platform, problem, flags, { files, began });
        return;
      }
      const doubts: string[] = [];
      const start =
        flags.start === undefined
          ? undefined
          : await (await import('../../io/plan.js')).readPlanFor(flags.start, problem, doubts);
      const inDetail = writeSolution !== undefined || writeReport !== undefined;
      const options = { ...optionsIn(flags, SOLVE_FLAGS), ...(inDetail && { duals: true }) };
      const reading = (performance.now() - began) / 1000;
      // The wait for a cluster has a short limit and messages of its own.
      display.phase = options.redis === undefined ? 'preparing' : undefined;
      const solved = await interruptible(async (signal) => {
        await deferOptimization(problem, options);
        return solveEitherSplit(platform, problem, { ...options, start, signal }, { onActivity: display.hear });
      }).finally(() => {
        display.close();
      });
      const split = splitOfPlan(problem, solved.firstStage);
      const answer = inDetail
        ? await (await import('./answer.js')).completeAnswer(platform, split, options, solved)
        : { result: solved };
      const result = withSenseHint(answer.result, problem);
      result.warnings.push(...boundWarnings(doubts));
      result.profile.seconds.reading = reading;
      result.profile.seconds.total += reading;

      printWarnings(result.warnings);
      if (flags.json) printJson({ ...result, ...(flags.probabilities && probabilitiesOf(problem)) });
      else stdout.write(formatResult(result) + (flags.profile ? formatProfile(result.profile) : ''));
      process.exitCode = exitCodeOf(result.status);
      await writeSolution?.(answer);
      await writeReport?.(split, options, { ...answer, result });
      printWarnings([...(answer.plan?.solvers.warnings ?? [])].filter((warning) => !result.warnings.includes(warning)));
    });
}

/** Under `--probabilities`, what a script needs to weigh the duals of the solution file back into those of its own rows. */
function probabilitiesOf(problem: Problem): { probabilities: Record<string, number> } {
  const { probabilities = [], outcomeNames } = scenarioList(problem) ?? {};
  const pairs = Array.from(probabilities, (probability, k) => [outcomeNames?.[k] ?? k + 1, probability] as const);
  return { probabilities: Object.fromEntries(pairs) };
}

function formatResult(result: SolveResult): string {
  const { reason, objective, bound, risk, objectiveByStage, reduction } = result;
  const rows: [string, string][] = [['status', result.status]];
  if (reason) rows.push(['reason', reason]);
  if (result.advice) rows.push(['advice', result.advice]);
  if (objective !== null) rows.push(['objective', `${formatNumber(objective)} (${result.sense})`]);
  if (objectiveByStage) {
    rows.push([
      'by stage',
      `${formatNumber(objectiveByStage.first)} in the first, ${formatNumber(objectiveByStage.second)} in the second`,
    ]);
  }
  if (risk) {
    rows.push(['mean', formatNumber(risk.mean)]);
    rows.push(['tail', `${formatNumber(risk.tail)} (${describeTail(risk.cvar)})`]);
  }
  if (bound !== null) rows.push(['bound', formatNumber(bound)]);
  if (result.gap !== null) rows.push(['gap', formatGap(result.gap)]);
  rows.push(['scenarios', describeScenarios(result)], ['iterations', String(result.iterations)]);
  if (result.profile.nodes > 0) rows.push(['nodes', String(result.profile.nodes)]);
  rows.push(
    ['method', result.method],
    ['backend', result.backend],
    ['seconds', result.profile.seconds.total.toFixed(3)],
  );
  const lists = { 'first stage': result.firstStage, duals: result.duals, 'reduced costs': result.reducedCosts };
  const listed = Object.entries(lists).map(([heading, values]) => (values ? formatValues(heading, values) : ''));
  const full = reduction ? describeFull(reduction, formatNumber) : [];
  const onAll =
    full.length > 0 ? `\nthe plan on all ${reduction?.full.scenarios} scenarios\n${formatTable(full, '  ')}` : '';
  return formatTable(rows) + onAll + formatLinking(result.linking) + listed.join('');
}

function formatProfile(profile: Profile): string {
  const rows = describeProfile(profile).map(({ part, seconds, work }) => {
    const share = ((100 * seconds) / profile.seconds.total).toFixed(0).padStart(3);
    return [part, `${seconds.toFixed(3)} s ${share}%  ${work}`.trimEnd()] as const;
  });
  return `\nprofile\n${formatTable(rows, '  ')}${formatStrategy(profile.strategy)}`;
}
