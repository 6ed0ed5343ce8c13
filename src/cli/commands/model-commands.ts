import type { Command } from 'commander';
import { noteOrigin, originOf, unreduced } from '../../io/origin.js';
import { InputError } from '../../base/errors.js';
import type { Problem } from '../../model/problem.js';
import type { PolicyGraph } from '../../multistage/model/graph.js';
import type { SolveOptions } from '../../solve/options.js';
import { settle, SHAPING } from '../../solve/options.js';
import type { Platform } from '../../solve/platform.js';
import { reshape } from '../../solve/prepare.js';
import type { ModelFlags } from '../flags.js';
import { loadAnyModel, optionsIn, withFlags, withModel, withModelFlags } from '../flags.js';

type Flags = ModelFlags & Pick<SolveOptions, (typeof SHAPING)[number]> & { readonly json?: boolean };

async function loadShaped(
  files: readonly string[],
  flags: Flags,
  take = (read: Problem) => read,
): Promise<Problem | PolicyGraph> {
  const settings = settle(optionsIn(flags, SHAPING));
  const model = await loadAnyModel(files, flags);
  if (!('second' in model)) return (await import('../../multistage/model/sample.js')).reshapeGraph(model, settings);
  const problem = take(model);
  return noteOrigin(await reshape(problem, settings), originOf(problem));
}

/** Adds `lshaped inspect` and `lshaped convert`. */
export function addModelCommands(program: Command, platform: Platform): void {
  const inspect = program.command('inspect').description("print a model's sizes, randomness and coefficient ranges");
  withFlags(withModel(inspect), SHAPING)
    .option('--json', 'print them as JSON')
    .action(async (files: string[], flags: Flags) => {
      const model = await loadShaped(files, flags);
      if ('second' in model) await (await import('./inspect.js')).inspect(model, platform, flags);
      else (await import('./inspect-graph.js')).inspectGraph(model, flags);
    });

  const convert = program
    .command('convert')
    .description('write a model as JSON, SMPS or StochOptFormat, or as its deterministic equivalent')
    .usage('[options] <model...> <output>')
    .argument(
      '<files...>',
      'the model, then the output: a .json or .sof.json file, a .smps list or a stem, or a .mps file',
    );
  withFlags(withModelFlags(convert), SHAPING).action(async (files: string[], flags: Flags) => {
    if (files.length < 2) throw new InputError('Name the model and then the output: lshaped convert MODEL OUTPUT.');
    await (
      await import('./convert.js')
    ).convert(await loadShaped(files.slice(0, -1), flags, unreduced), files[files.length - 1]);
  });
}
