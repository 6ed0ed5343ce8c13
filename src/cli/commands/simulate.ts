import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import { InputError } from '../../base/errors.js';
import { boundWarnings } from '../../base/messages.js';
import type { Histories } from '../../io/csv/history.js';
import { pathLines } from '../../io/csv/node-solution.js';
import { readText } from '../../io/files/files.js';
import { readPolicy } from '../../io/policy/file.js';
import type { PolicyGraph } from '../../multistage/model/graph.js';
import type { PolicyOptions } from '../../multistage/policy/policy.js';
import { Policy } from '../../multistage/policy/policy.js';
import type { SimulatedPath, SimulateOptions, SimulationResult } from '../../multistage/policy/types.js';
import type { Platform } from '../../solve/platform.js';
import type { ModelFlags } from '../flags.js';
import { EXIT, formatNumber, formatTable, interruptible, printJson, printWarnings } from '../output.js';
import { stdout } from '../streams.js';
import { loadGraph } from './load-graph.js';
import { reserveTable } from './reserve.js';
import { describeEstimate } from './solve-graph.js';

export interface SimulateFlags
  extends ModelFlags, PolicyOptions, Pick<SimulateOptions, 'paths' | 'seed' | 'timeLimit'> {
  readonly policy: string;
  readonly solution?: string;
  readonly report?: string;
  readonly json?: boolean;
}

/** Runs `lshaped simulate`. */
export async function simulate(platform: Platform, files: readonly string[], flags: SimulateFlags): Promise<void> {
  const { backend, threads, relax, paths, seed, timeLimit, solution } = flags;
  const data = await readPolicy(flags.policy);
  const write =
    solution === undefined ? undefined : await reserveTable(solution, [...files, flags.policy, flags.scenarios]);
  // Here the table is of paths to follow, and leaves the model as it is.
  const graph = await loadGraph(files, { ...flags, scenarios: undefined, ignoreColumns: undefined });
  const histories = await readHistories(graph, flags);
  const report =
    flags.report === undefined
      ? undefined
      : await (await import('../report/multistage/write.js')).GraphReport.reserve(flags.report, graph);
  const policy = await Policy.open(platform, graph, data, { backend, threads, relax });
  const run = (onPath?: SimulateOptions['onPath']): Promise<SimulationResult> =>
    interruptible((signal) =>
      policy.simulate({ paths, seed, histories: histories?.paths, timeLimit, signal, onPath }),
    ).finally(() => {
      policy.dispose();
    });
  const toLines = (path: SimulatedPath, index: number): string => {
    report?.addPath(path);
    return pathLines(path, index, histories?.names[index]);
  };
  const result = await (write ? whileWriting(write, run, toLines) : run(report?.addPath));
  result.warnings.push(...boundWarnings(histories?.warnings ?? []));

  printWarnings(result.warnings);
  if (flags.json) printJson(result);
  else stdout.write(formatResult(result));
  if (result.status !== 'done') process.exitCode = EXIT.stoppedEarly;
  else if (result.objectives.includes(null)) process.exitCode = EXIT.noOptimum;
  await report?.write(result, `${result.objectives.length} ${histories ? 'given' : 'sampled'} paths`);
}

async function readHistories(
  graph: PolicyGraph,
  { scenarios: file, ignoreColumns, paths, seed }: SimulateFlags,
): Promise<Histories | undefined> {
  if (file === undefined) {
    if (ignoreColumns) throw new InputError('--ignore-columns needs --scenarios.');
    return undefined;
  }
  if ((paths ?? seed) !== undefined)
    throw new InputError('--paths and --seed are for drawn paths, and do not go with --scenarios.');
  const warnings: string[] = [];
  const { parseHistories } = await import('../../io/csv/history.js');
  const histories = parseHistories({ text: await readText(file, warnings), file, ignoreColumns }, graph);
  return { ...histories, warnings: [...warnings, ...histories.warnings] };
}

/** The paths go to the file as they come, so that they are never all in memory. */
async function whileWriting(
  write: (pieces: AsyncIterable<string>) => Promise<void>,
  run: (onPath: (path: SimulatedPath) => Promise<void>) => Promise<SimulationResult>,
  toLines: (path: SimulatedPath, index: number) => string,
): Promise<SimulationResult> {
  const pieces = new PassThrough({ objectMode: true });
  let count = 0;
  const simulated = run(async (path) => {
    if (!pieces.write(toLines(path, count++))) await once(pieces, 'drain');
  });
  simulated.then(
    () => pieces.end(),
    (error: unknown) => pieces.destroy(error as Error),
  );
  await write(pieces);
  return simulated;
}

function formatResult({ status, estimate, bound, sense, objectives, backend }: SimulationResult): string {
  const finite = objectives.filter((objective) => objective !== null).sort((a, b) => a - b);
  const rows: [string, string][] = [
    ['status', status],
    ['paths', String(objectives.length)],
  ];
  if (estimate) rows.push(['estimate', describeEstimate(estimate)]);
  if (finite.length > 0)
    rows.push(['range', `${formatNumber(finite[0])} to ${formatNumber(finite[finite.length - 1])}`]);
  if (bound !== null) rows.push(['bound', `${formatNumber(bound)} (${sense})`]);
  return formatTable([...rows, ['backend', backend]]);
}
