// `lshaped solve` for a model with any number of stages.
import { InputError } from '../../base/errors.js';
import { unreduced } from '../../io/origin.js';
import type { Problem } from '../../model/problem.js';
import type { PolicyGraph } from '../../multistage/model/graph.js';
import { graphOfProblem } from '../../multistage/model/two-stage.js';
import type { MultistageOptions } from '../../multistage/options.js';
import { MULTISTAGE_RULES } from '../../multistage/options.js';
import type { MultistageIteration, MultistageResult, PathEstimate } from '../../multistage/result.js';
import { solveGraph } from '../../multistage/solve.js';
import { nodeSurroundings } from '../../platform/multistage-node.js';
import type { Platform } from '../../solve/platform.js';
import {
  EXIT,
  exitCodeOf,
  formatGap,
  formatNumber,
  formatTable,
  formatValues,
  interruptible,
  printJson,
  printWarnings,
} from '../output.js';
import { ProgressLine } from '../progress.js';
import { stdout } from '../streams.js';
import { describeTail, formatStrategy, withSenseHint } from '../wording.js';
import { reserveTable } from './reserve.js';

/** The flags that only two stages can honour. */
const TWO_STAGE_FLAGS = ['cuts', 'feasibilityCuts', 'stabilization', 'duals', 'reduce', 'checkpoint', 'start'];

interface Flags extends Pick<MultistageOptions, 'method' | 'backend' | 'threads' | 'relax' | 'paths' | 'seed'> {
  readonly policy?: string;
  readonly report?: string;
  readonly solution?: string;
  readonly json?: boolean;
  readonly profile?: boolean;
}

/** The model was read from `files`, from the time `began` on. */
export async function runSolveGraph(
  platform: Platform,
  model: PolicyGraph | Problem,
  flags: Flags,
  { files, began }: { readonly files: readonly string[]; readonly began: number },
): Promise<void> {
  const graph = 'second' in model ? graphOfProblem(unreduced(model)) : model;
  const reading = (performance.now() - began) / 1000;
  const refused = TWO_STAGE_FLAGS.find((name) => name in flags)?.replace(
    /[A-Z]/,
    (letter) => `-${letter.toLowerCase()}`,
  );
  if (refused) {
    const instead = { checkpoint: ' Use --policy FILE.', duals: ' Use --solution FILE.csv.' }[refused] ?? '';
    throw new InputError(`The flag --${refused} is for two stages, and does not go with a policy graph.${instead}`);
  }
  const write = flags.solution === undefined ? undefined : await reserveTable(flags.solution, [...files, flags.policy]);
  const options = Object.fromEntries(
    Object.entries(flags).filter(([name]) => name in MULTISTAGE_RULES),
  ) as MultistageOptions;
  const report =
    flags.report === undefined
      ? undefined
      : await (await import('../report/multistage/write.js')).GraphReport.reserve(flags.report, graph);
  const surroundings = { ...nodeSurroundings, explains: report !== undefined };
  const line = new ProgressLine();
  const onProgress = (iteration: MultistageIteration): void => {
    line.show(describeIteration(iteration));
  };
  const { solution, policy, ...solved } = await interruptible((signal) =>
    solveGraph(platform, graph, { ...options, solution: write !== undefined, signal, onProgress }, surroundings),
  ).finally(() => {
    line.close();
  });
  const result = withSenseHint(solved, model);
  result.profile.seconds.reading = reading;
  result.profile.seconds.total += reading;

  printWarnings(result.warnings);
  if (flags.json) printJson(result);
  else stdout.write(formatResult(result) + (flags.profile ? formatProfile(result.profile) : ''));
  process.exitCode = result.status === 'converged' ? EXIT.done : exitCodeOf(result.status);
  if (write && solution) await write((await import('../../io/csv/node-solution.js')).treeSolutionPieces(solution));
  else if (write)
    printWarnings([`${flags.solution} was not written: no policy has been followed through the whole tree.`]);
  await report?.writeSolved(platform, { ...result, solution, policy }, flags);
}

function describeIteration({ iteration, objective, sampled, bound, gap, seconds }: MultistageIteration): string {
  const value = sampled === undefined ? `objective ${formatNumber(objective)}` : `sampled ${formatNumber(sampled)}`;
  const distance = gap === null ? '' : `gap ${formatGap(gap)}  `;
  return `iteration ${iteration}  ${value}  bound ${formatNumber(bound)}  ${distance}${seconds.toFixed(2)} s`;
}

export function describeEstimate({ mean, halfWidth, paths }: PathEstimate): string {
  return `${formatNumber(mean)} +/- ${formatNumber(halfWidth, 3)} (95%, from ${paths} paths)`;
}

function formatResult(result: MultistageResult): string {
  const { reason, objective, bound, gap, estimate, risk, scenarios, sample, firstStage } = result;
  const rows: [string, string][] = [['status', result.status]];
  if (reason) rows.push(['reason', reason]);
  if (objective !== null) rows.push(['objective', `${formatNumber(objective)} (${result.sense})`]);
  if (bound !== null) rows.push(['bound', formatNumber(bound) + (objective === null ? ` (${result.sense})` : '')]);
  if (gap !== null) rows.push(['gap', formatGap(gap)]);
  if (estimate) rows.push(['estimate', describeEstimate(estimate)]);
  if (risk) rows.push(['risk', `a weight of ${risk.cvarWeight} at every node on ${describeTail(risk.cvar)}`]);
  rows.push(['stages', String(result.stages)]);
  if (scenarios !== null) rows.push(['scenarios', scenarios < 1e10 ? String(scenarios) : scenarios.toPrecision(3)]);
  if (sample) rows.push(['sample', `${sample.size} outcomes at each node (${sample.sampling}, seed ${sample.seed})`]);
  rows.push(
    ['iterations', String(result.iterations)],
    ['method', result.method],
    ['backend', result.backend],
    ['seconds', result.profile.seconds.total.toFixed(3)],
  );
  return formatTable(rows) + (firstStage ? formatValues('first stage', firstStage) : '');
}

function formatProfile({ seconds, solves, pivots, cuts, strategy }: MultistageResult['profile']): string {
  const rows = [
    ['reading', `${seconds.reading.toFixed(3)} s`],
    ['solving', `${(seconds.total - seconds.reading).toFixed(3)} s  ${solves} solves of nodes, ${pivots} pivots`],
    [
      'cuts',
      `${cuts.optimality} optimality, ${cuts.feasibility} feasibility, ${cuts.filtered} filtered, ${cuts.retired} forgotten`,
    ],
  ] as const;
  return `\nprofile\n${formatTable(rows, '  ')}${formatStrategy(strategy)}`;
}
