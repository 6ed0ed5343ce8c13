import type { Command } from 'commander';
import { InvalidArgumentError, Option } from 'commander';
import type { ReadOptions } from '../io/read.js';
import { readAnyModel, readModel } from '../io/read.js';
import type { Problem } from '../model/problem.js';
import type { Rule } from '../model/validation/rules.js';
import type { PolicyGraph } from '../multistage/model/graph.js';
import type { SolveOptions } from '../solve/options.js';
import { SOLVE_RULES } from '../solve/options.js';

/** The flags that say how a model is read. */
export interface ModelFlags {
  readonly maximize?: boolean;
  readonly scenarios?: string;
  readonly ignoreColumns?: readonly string[];
  readonly split?: string;
  readonly probabilities?: string;
}

/** How `--redis` takes certificates. */
export const TLS_HELP = 'for TLS, rediss://host?cacert=FILE&cert=FILE&key=FILE';

/** The flag of each option that has one, with its help. */
const FLAGS = {
  backend: ['--backend <name>', 'native, wasm, highs, glpk, or auto (default) for the first that loads'],
  method: [
    '--method <name>',
    'lshaped, extensive for the deterministic equivalent, or auto (default) for whichever suits',
  ],
  cuts: ['--cuts <mode>', 'optimality cuts an iteration: auto (default), single, multi, or a number of groups'],
  feasibilityCuts: [
    '--feasibility-cuts <mode>',
    'cut for the first or for all infeasible scenarios, or auto (default)',
  ],
  stabilization: [
    '--stabilization <name>',
    'trust-region, level, auto (default) for the one that suits, or none for the textbook method',
  ],
  threads: ['--threads <n>', 'the most threads that solve scenarios (default: one for each processor)'],
  gap: ['--gap <g>', 'relative gap at which the answer is optimal (default: 1e-6)'],
  timeLimit: ['--time-limit <seconds>', 'stop after this long'],
  maxIterations: ['--max-iterations <n>', "stop after this many iterations, a checkpoint's included"],
  relax: ['--relax', 'treat integer columns as continuous'],
  sample: ['--sample <n>', "use a sample of n scenarios in place of the model's own"],
  reduce: ['--reduce <n>', 'solve n weighted scenarios that stand for all, and value the plan on all'],
  seed: ['--seed <s>', 'seed of the sampling (default: 1)'],
  sampling: ['--sampling <name>', 'latin-hypercube (default) or monte-carlo'],
  cvar: ['--cvar <alpha>', 'optimise the tail: the mean of the worst 1 - alpha of outcomes'],
  cvarWeight: ['--cvar-weight <w>', 'weight of that tail, from 0 to 1 (default: 1); the mean has the rest'],
  duals: ['--duals', "also find the first stage's duals and reduced costs"],
  checkpoint: ['--checkpoint <file>', 'save the solve in this file, and resume from it if it exists'],
  redis: ['--redis <url>', `solve scenarios, or train a policy, on the workers of this Redis server; ${TLS_HELP}`],
} as const satisfies Partial<Record<keyof SolveOptions, readonly [string, string]>>;

/** An option of `solve` that is also a flag. */
type FlagName = keyof typeof FLAGS;

/** Every such option. */
export const SOLVE_FLAGS = Object.keys(FLAGS) as FlagName[];

/** A flag whose text is read as a word or as a number, whichever the rule accepts. */
export function flag(usage: string, help: string, rule: Rule): Option {
  const option = new Option(usage, help);
  if (!option.required) return option;
  return option.argParser((text): string | number => {
    if (rule.accepts(text)) return text;
    if (text.trim() !== '' && rule.accepts(Number(text))) return Number(text);
    throw new InvalidArgumentError(`It must be ${rule.expects.replace(', or an LpBackend', '')}.`);
  });
}

/** Adds the flags of the given options to a command. */
export function withFlags(command: Command, names: readonly FlagName[]): Command {
  for (const name of names) command.addOption(flag(FLAGS[name][0], FLAGS[name][1], SOLVE_RULES[name]));
  return command;
}

/** Adds the names in a flag to those of its earlier uses. A comma within brackets belongs to its name. */
export function splitNames(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(/,(?![^[]*\])/).map((name) => name.trim())];
}

/** Adds the flags that say how a model is read. */
export function withModelFlags(command: Command): Command {
  return command
    .option('--maximize', 'maximise, whatever the file says')
    .option('--scenarios <file.csv>', "use a table with a row for each scenario in place of the model's own")
    .option(
      '--ignore-columns <names>',
      "that table's columns to pass over, with commas between and * for any text",
      splitNames,
    )
    .option(
      '--split <names|file>',
      'the first stage of a lone file: column names with *, a file of names, or a .dec file',
    )
    .option(
      '--probabilities <file|auto>',
      "make a lone file's blocks scenarios: a table of names and probabilities, or auto for the ratios of their costs",
    );
}

/** Adds the argument that names a model, and the flags that say how it is read. */
export function withModel(command: Command): Command {
  const help =
    'a stem or any one of its three SMPS files, all three, a .smps list, a .json or .sof.json model, ' +
    "a lone .mps or .lp file, or a folder in mpi-sppy's or Antares-Xpansion's layout";
  return withModelFlags(command.argument('<model...>', help));
}

function readingOf({ maximize, scenarios, ignoreColumns, split, probabilities }: ModelFlags): ReadOptions {
  return { maximize, scenarios, ignoreColumns, split, probabilities };
}

/** Reads the two-stage model that a command was given. */
export function loadModel(files: readonly string[], flags: ModelFlags): Promise<Problem> {
  return readModel(files, readingOf(flags));
}

/** The same for a command that takes any number of stages. */
export function loadAnyModel(files: readonly string[], flags: ModelFlags): Promise<Problem | PolicyGraph> {
  return readAnyModel(files, readingOf(flags));
}

/** The named options, of those that a command was given. */
export function optionsIn<Name extends FlagName>(
  flags: Pick<SolveOptions, Name>,
  names: readonly Name[],
): Pick<SolveOptions, Name> {
  return Object.fromEntries(names.map((name) => [name, flags[name]])) as Pick<SolveOptions, Name>;
}
