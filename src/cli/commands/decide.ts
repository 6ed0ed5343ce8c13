import { InputError } from '../../base/errors.js';
import { readPolicy } from '../../io/policy/file.js';
import type { Values } from '../../model/problem.js';
import { quote } from '../../model/validation/nearest.js';
import type { PolicyOptions } from '../../multistage/policy/policy.js';
import { Policy } from '../../multistage/policy/policy.js';
import type { PolicyDecision } from '../../multistage/policy/types.js';
import type { Platform } from '../../solve/platform.js';
import type { ModelFlags } from '../flags.js';
import { splitNames } from '../flags.js';
import { EXIT, formatNumber, formatTable, formatValues, printJson, printWarnings } from '../output.js';
import { stdout } from '../streams.js';
import { loadGraph } from './load-graph.js';

export interface DecideFlags extends ModelFlags, Pick<PolicyOptions, 'backend' | 'relax'> {
  readonly policy: string;
  readonly stage?: number;
  readonly node?: string;
  readonly state?: string;
  readonly observation?: string;
  readonly json?: boolean;
}

/** Runs `lshaped decide`. */
export async function decide(platform: Platform, files: readonly string[], flags: DecideFlags): Promise<void> {
  const { backend, relax, stage, node } = flags;
  const place = stage === undefined || node === undefined ? (stage ?? node) : undefined;
  if (place === undefined) throw new InputError('Say where to decide, with either --stage or --node.');
  const [state, observation] = (['state', 'observation'] as const).map((name) => parseValues(flags[name], name));
  const data = await readPolicy(flags.policy);
  const graph = await loadGraph(files, flags);
  const policy = await Policy.open(platform, graph, data, { backend, relax, threads: 1 });
  const decision = await policy.decide(place, state, observation).finally(() => {
    policy.dispose();
  });
  const { sense, warnings = [] } = graph;
  printWarnings(warnings);
  if (flags.json) printJson({ format: 'lshaped-decision', version: 1, sense, ...decision, warnings });
  else stdout.write(formatDecision(decision));
  if (decision.status !== 'optimal') process.exitCode = EXIT.noOptimum;
}

/** Numbers by name, as `water=300,snow=20` or as a JSON object. The policy checks the names, and that each has a number. */
function parseValues(text: string | undefined, flag: string): Values {
  if (text === undefined) return {};
  const refuse = (piece: string): never => {
    throw new InputError(
      `--${flag} takes names and numbers, as in water=300,snow=20 or in JSON, and not ${quote(piece)}.`,
    );
  };
  if (text.trimStart().startsWith('{')) {
    try {
      return JSON.parse(text) as Values;
    } catch {
      return refuse(text);
    }
  }
  const pairs = splitNames(text).map((piece) => {
    const [, name, number] = /^(.+?)\s*=\s*([^=\s]+)$/.exec(piece) ?? refuse(piece);
    return Number.isFinite(Number(number)) ? ([name, Number(number)] as const) : refuse(piece);
  });
  return Object.fromEntries(pairs);
}

function formatDecision(decision: PolicyDecision): string {
  const heading = [
    ['status', decision.status],
    ['node', decision.node],
  ] as const;
  if (decision.status !== 'optimal') return formatTable(heading);
  const { objective, costToGo, values, marginalValues } = decision;
  const amounts = [
    ['this stage', formatNumber(objective)],
    ['later stages', formatNumber(costToGo)],
  ] as const;
  return (
    formatTable([...heading, ...amounts]) +
    formatValues('decision', values) +
    formatValues('marginal values', marginalValues)
  );
}
