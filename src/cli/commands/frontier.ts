import type { FrontierOptions } from '../../analysis/frontier/frontier.js';
import { frontier } from '../../analysis/frontier/frontier.js';
import type { FrontierResult } from '../../analysis/frontier/result.js';
import { FRONTIER_OPTIONS } from '../../analysis/shared-options.js';
import type { Platform } from '../../solve/platform.js';
import type { ModelFlags } from '../flags.js';
import { loadModel, optionsIn } from '../flags.js';
import { withSenseHint } from '../wording.js';
import { print, watched } from './analysis.js';
import { formatFrontier } from './analysis-text.js';

/** The flags of `lshaped frontier`. */
export type FrontierFlags = ModelFlags & FrontierOptions & { readonly json?: boolean; readonly report?: string };

/** Runs `lshaped frontier`. */
export async function runFrontier(platform: Platform, files: readonly string[], flags: FrontierFlags): Promise<void> {
  const { points, vary, from, to, report } = flags;
  const writeReport =
    report === undefined ? undefined : await (await import('../report/frontier/page.js')).reserveFrontierReport(report);
  const problem = await loadModel(files, flags);
  const options = { ...optionsIn(flags, FRONTIER_OPTIONS), points, vary, from, to };
  const traced = await watched((watch) => frontier(platform, problem, { ...options, ...watch }));
  const result: FrontierResult = withSenseHint(traced, problem);
  print(result, flags, formatFrontier);
  await writeReport?.(problem, result);
}
