import { InputError } from '../model/errors.js';
import type { NamedProgram, Stage } from '../model/linear-program.js';
import { boundWarnings } from '../model/messages.js';
import type { Problem } from '../model/problem.js';
import { BOOLEAN, checkOptions, PATH } from '../model/validation/rules.js';
import { readSource, readText } from './files/files.js';
import type { SmpsFiles } from './files/locate.js';
import { locateModel } from './files/locate.js';
import type { Core } from './mps/core.js';
import { parseCore } from './mps/core.js';
import { hasAssumedSense, noteAssumedSense } from './sense.js';
import { assembleProblem } from './smps/assemble.js';
import type { Randomness } from './smps/randomness.js';
import { parseStoch } from './smps/stoch.js';
import { parseTime } from './smps/time.js';

/** How to read a linear program. */
interface MpsOptions {
  /** Maximise, whatever the file says. Many maximisation models do not say so. */
  readonly maximize?: boolean;
  /** Read integer columns as continuous ones with the same bounds. */
  readonly relax?: boolean;
}

/** How to read a stochastic program. */
export interface ReadOptions extends MpsOptions {
  /** The path of a CSV file with a row for each scenario. It replaces the model's own randomness. */
  readonly scenarios?: string;
}

const MPS_OPTIONS = { maximize: BOOLEAN, relax: BOOLEAN };
const MODEL_OPTIONS = { ...MPS_OPTIONS, scenarios: PATH };

/**
 * Reads a two-stage problem from a stem, any one of its three SMPS files, a `.smps` list, a `.json` model, or the paths
 * of its core, time and stoch files. Any file may be packed with gzip. Bad input is an `InputError`.
 */
export async function readModel(source: string | readonly string[], options: ReadOptions = {}): Promise<Problem> {
  checkOptions(options, MODEL_OPTIONS);
  const paths = [source].flat();
  paths.forEach(checkPath);
  const { scenarios } = options;
  const found = await locateModel(paths, scenarios === undefined);
  const warnings = typeof found === 'string' ? [] : [...found.warnings];
  const problem = await (typeof found === 'string'
    ? readJson(found, scenarios, warnings)
    : readSmps(found, scenarios, warnings));
  const [first, second] = [problem.first, problem.second].map((stage) => (options.relax ? relaxed(stage) : stage));
  return finish(problem, { first, second }, options, warnings);
}

/** Reads a linear, integer or quadratic program from an MPS file. Bad input is an `InputError`. */
export async function readMps(path: string, options: MpsOptions = {}): Promise<NamedProgram> {
  checkOptions(options, MPS_OPTIONS);
  checkPath(path);
  const warnings: string[] = [];
  const { program } = parseCore(await readSource(path, warnings));
  return finish(program, options.relax ? relaxed(program) : {}, options, warnings);
}

async function readSmps(files: SmpsFiles, scenarios: string | undefined, warnings: string[]): Promise<Problem> {
  const core = parseCore(await readSource(files.core, warnings));
  const stages = parseTime(await readSource(files.time, warnings), core);
  const randomness =
    files.stoch === undefined
      ? await readCsv(scenarios ?? '', core, warnings)
      : parseStoch(await readSource(files.stoch, warnings), core, stages.periods);
  return assembleProblem(core, stages, randomness);
}

async function readJson(file: string, scenarios: string | undefined, warnings: string[]): Promise<Problem> {
  const { problemFromJson } = await import('./json/read.js');
  const problem = problemFromJson(await readText(file, warnings), file);
  if (scenarios === undefined) return problem;
  const { mergeStages } = await import('./smps/merge.js');
  const { core, stages } = mergeStages(problem, file);
  const replaced = assembleProblem(core, stages, await readCsv(scenarios, core, warnings));
  return noteAssumedSense(replaced, hasAssumedSense(problem));
}

async function readCsv(file: string, core: Core, warnings: string[]): Promise<Randomness> {
  const { parseScenarios } = await import('./csv/scenarios.js');
  return parseScenarios(await readText(file, warnings), file, core);
}

function relaxed<Program extends Stage>(program: Program): Program {
  return { ...program, integer: undefined };
}

/** A model as it was parsed, with some changes, the sense that the options ask for, and all warnings. */
function finish<Model extends Problem | NamedProgram>(
  parsed: Model,
  changes: Partial<Model>,
  { maximize }: MpsOptions,
  warnings: readonly string[],
): Model {
  const sense = maximize ? 'maximize' : parsed.sense;
  const model = { ...parsed, ...changes, sense, warnings: boundWarnings(warnings.concat(parsed.warnings ?? [])) };
  return noteAssumedSense(model, !maximize && hasAssumedSense(parsed));
}

function checkPath(path: unknown): void {
  if (!PATH.accepts(path)) throw new InputError('A model is named by one or three file paths.');
}
