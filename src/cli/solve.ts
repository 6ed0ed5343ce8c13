import type { Command } from 'commander';
import { solveWithRisk } from '../analysis/risk.js';
import type { SolveOptions } from '../lshaped/options.js';
import type { Platform } from '../lshaped/platform.js';
import type { Profile } from '../lshaped/profile.js';
import type { Result } from '../lshaped/result.js';
import type { ModelFlags } from './flags.js';
import { loadModel, optionsIn, SOLVE_FLAGS, withFlags, withModel } from './flags.js';
import {
  exitCodeOf,
  formatGap,
  formatNumber,
  formatTable,
  formatValues,
  interruptible,
  printJson,
  printWarnings,
} from './output.js';
import { describeIteration, ProgressLine } from './progress.js';

interface Flags extends SolveOptions, ModelFlags {
  readonly json?: boolean;
  readonly profile?: boolean;
}

/** Adds `lshaped solve`. */
export function addSolve(program: Command, platform: Platform): void {
  withFlags(withModel(program.command('solve').description('solve a two-stage stochastic program')), SOLVE_FLAGS)
    .option('--json', 'print the result as JSON')
    .option('--profile', 'also print where the time and the work went')
    .action(async (files: string[], flags: Flags) => {
      const began = performance.now();
      const problem = await loadModel(files, flags);
      const reading = (performance.now() - began) / 1000;
      const line = new ProgressLine();
      const result = await interruptible((signal) =>
        solveWithRisk(platform, problem, {
          ...optionsIn(flags, SOLVE_FLAGS),
          signal,
          onProgress: (progress) => {
            line.show(describeIteration(progress));
          },
        }),
      ).finally(() => {
        line.close();
      });
      result.profile.seconds.reading = reading;
      result.profile.seconds.total += reading;

      printWarnings(result.warnings);
      if (flags.json) printJson(result);
      else process.stdout.write(formatResult(result) + (flags.profile ? formatProfile(result.profile) : ''));
      process.exitCode = exitCodeOf(result.status);
    });
}

function formatResult(result: Result): string {
  const { reason, objective, bound, risk, sample, firstStage } = result;
  const rows: [string, string][] = [['status', result.status]];
  if (reason) rows.push(['reason', reason]);
  if (objective !== null) rows.push(['objective', `${formatNumber(objective)} (${result.sense})`]);
  if (risk) {
    rows.push(['mean', formatNumber(risk.mean)]);
    rows.push(['tail', `${formatNumber(risk.tail)} (mean of the worst ${formatNumber(100 * (1 - risk.cvar), 6)}%)`]);
  }
  if (bound !== null) rows.push(['bound', formatNumber(bound)]);
  if (result.gap !== null) rows.push(['gap', formatGap(result.gap)]);
  const drawn = sample ? ` (a ${sample.sampling} sample with seed ${sample.seed}: the figures are the sample's)` : '';
  rows.push(['scenarios', `${result.scenarios}${drawn}`], ['iterations', String(result.iterations)]);
  rows.push(['backend', result.backend], ['seconds', result.profile.seconds.total.toFixed(3)]);
  return formatTable(rows) + (firstStage ? formatValues('first stage', firstStage) : '');
}

function formatProfile({ seconds, master, sweeps, cuts, nodes }: Profile): string {
  const time = (value: number, work = ''): string =>
    `${value.toFixed(3)} s ${((100 * value) / seconds.total).toFixed(0).padStart(3)}%  ${work}`.trimEnd();
  const tree = nodes > 0 ? `, ${nodes} nodes` : '';
  const solves = `${sweeps.solves} solves, ${sweeps.pivots} pivots, ${sweeps.factorizations} factorizations`;
  const added = `${cuts.optimality} optimality and ${cuts.feasibility} feasibility cuts added`;
  const rows: [string, string][] = [
    ['reading', time(seconds.reading)],
    ['master', time(seconds.master, `${master.solves} solves, ${master.pivots} pivots${tree}`)],
    ['sweeps', time(seconds.sweeps, `${sweeps.count} sweeps, ${solves}, ${sweeps.reusedBases} reused bases`)],
    [
      'cuts',
      time(seconds.cuts, `${added}, ${cuts.filtered} filtered, ${cuts.retired} retired, ${cuts.restored} restored`),
    ],
    ['other', time(seconds.total - seconds.reading - seconds.master - seconds.sweeps - seconds.cuts)],
  ];
  return `\nprofile\n${formatTable(rows, '  ')}`;
}
