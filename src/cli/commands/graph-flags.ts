import type { Command } from 'commander';
import { MULTISTAGE_RULES } from '../../multistage/options.js';
import { wholeFrom } from '../../model/validation/rules.js';
import type { Platform } from '../../solve/platform.js';
import { flag, withFlags, withModel } from '../flags.js';
import type { DecideFlags } from './decide.js';
import type { SimulateFlags } from './simulate.js';

/** The flags of `lshaped solve` that only a policy graph has. */
export interface GraphFlags {
  readonly paths?: number;
  readonly stopAtBound?: number;
  readonly policy?: string;
}

/** Whether the flags make a policy graph even of a model with two stages. */
export function asksForPolicy({ method, paths = 0, stopAtBound, policy }: GraphFlags & { method?: string }): boolean {
  return method === 'sddp' || paths > 0 || (stopAtBound ?? policy) !== undefined;
}

/** Adds them, and `--method` with the one more choice that a graph has. */
export function withGraphFlags(command: Command): Command {
  const methods = 'lshaped, sddp to sample paths, extensive for the deterministic equivalent, or auto (default)';
  const { method, paths, stopAtBound } = MULTISTAGE_RULES;
  return command
    .addOption(flag('--method <name>', methods, method))
    .addOption(
      flag('--paths <n>', 'under sddp, simulate this many paths for the estimate (default: 1000), or 0', paths),
    )
    .addOption(flag('--stop-at-bound <b>', 'end sddp as converged once the bound reaches this', stopAtBound))
    .option('--policy <file>', 'train a policy by sddp, save it in this file, and resume from it if it exists');
}

/** Adds `lshaped simulate`. Its work is loaded only when it runs. */
export function addSimulate(program: Command, platform: Platform): void {
  const command = withModel(
    program.command('simulate').description('run a trained policy along sampled paths, or those of --scenarios'),
  )
    .requiredOption('--policy <file>', 'the policy that lshaped solve --policy trained on this model (required)')
    .addOption(flag('--paths <n>', 'the number of paths (default: 1000)', MULTISTAGE_RULES.paths));
  const table = command.options.find(({ long }) => long === '--scenarios');
  if (table) table.description = 'follow the paths of a table, with a row for each stage, in place of drawn ones';
  withFlags(command, ['seed', 'backend', 'threads', 'timeLimit', 'relax'])
    .option('--solution <file.csv>', 'also write the states, values and duals of every stage of every path')
    .option('--report <file.html>', 'also write a page with the states, the costs and the marginal values')
    .option('--json', 'print the result as JSON')
    .action(async (files: string[], flags: SimulateFlags) => {
      await (await import('./simulate.js')).simulate(platform, files, flags);
    });
}

/** Adds `lshaped decide`, likewise. */
export function addDecide(program: Command, platform: Platform): void {
  const command = withModel(program.command('decide').description("print a trained policy's decision at one stage"))
    .requiredOption('--policy <file>', 'the policy that lshaped solve --policy trained on this model (required)')
    .addOption(flag('--stage <n>', 'the stage, counted from 0', wholeFrom(0)))
    .option('--node <name>', 'the node, in place of --stage where a stage has several')
    .option('--state <values>', 'the states that enter, as in water=300,snow=20, or as JSON')
    .option('--observation <values>', "the stage's random numbers, likewise");
  withFlags(command, ['backend', 'relax'])
    .option('--json', 'print the decision as JSON')
    .action(async (files: string[], flags: DecideFlags) => {
      await (await import('./decide.js')).decide(platform, files, flags);
    });
}
