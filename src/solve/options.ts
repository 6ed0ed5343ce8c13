import type { BackendName, LpBackend } from '../lp/backend.js';
import { BACKEND_NAMES } from '../lp/backend.js';
import { InputError } from '../base/errors.js';
import type { Sampling, Values } from '../model/problem.js';
import type { Rule } from '../model/validation/rules.js';
import {
  BOOLEAN,
  CALLBACK,
  checkOptions,
  either,
  numberWhere,
  objectWith,
  oneOf,
  PATH,
  SIGNAL,
  text,
  wholeFrom,
} from '../model/validation/rules.js';
import type { Choices } from './strategy/choices.js';
import type { Activity, SolveProgress } from './result/result.js';

/** A row of the first stage, `lower <= sum of coefficient times column <= upper`. It needs one of its limits. */
export interface LazyRow {
  readonly coefficients: Values;
  readonly lower?: number;
  readonly upper?: number;
  /** For messages, and for the rows that an infeasible result names. */
  readonly name?: string;
}

/** Takes a plan by returning no rows, or refuses it with rows that it violates and that every acceptable plan meets. */
export type LazyRows = (firstStage: Values) => readonly LazyRow[] | undefined | Promise<readonly LazyRow[] | undefined>;

/** How to solve. Each option is also a flag of the command, but for `signal` and the callbacks. */
export interface SolveOptions {
  /** The LP solver, by name or as an object of your own. The default, `auto`, takes the first that loads. */
  readonly backend?: 'auto' | BackendName | LpBackend;
  /**
   * `lshaped` decomposes, and `extensive` hands the deterministic equivalent to the backend. `auto`, the default, chooses,
   * and may go on from the first to the second. An option of the loop, such as `cuts`, makes it `lshaped`.
   */
  readonly method?: 'auto' | 'lshaped' | 'extensive';
  /** One optimality cut an iteration, one a scenario, or one for each of N groups. `auto` is the default. */
  readonly cuts?: 'auto' | 'single' | 'multi' | number;
  /** A feasibility cut for the `first` infeasible scenario, or for `all`. `auto`, the default, takes all of large scenarios. */
  readonly feasibilityCuts?: 'auto' | 'first' | 'all';
  /** `none` is the textbook method. `trust-region` and `level` stay near the best point; `auto` takes `level` for large scenarios. */
  readonly stabilization?: 'auto' | 'none' | 'trust-region' | 'level';
  /** The most threads that solve scenarios or factorise in this process. The default is one for each processor. */
  readonly threads?: number;
  /** The relative gap at which the answer is optimal. The default is 1e-6. */
  readonly gap?: number;
  /** In seconds. There is none by default. */
  readonly timeLimit?: number;
  /** The most iterations. There is no limit by default. */
  readonly maxIterations?: number;
  /** Treats every integer column as continuous. */
  readonly relax?: boolean;
  /** Solves a sample of this many scenarios in place of the problem's own. */
  readonly sample?: number;
  /** Solves at most this many weighted scenarios, chosen to stand for all, and then values the plan on all. */
  readonly reduce?: number;
  /** The seed of the sample, and of that choice. The default is 1. */
  readonly seed?: number;
  /** How the sample is drawn. The default is `latin-hypercube`. */
  readonly sampling?: Sampling;
  /** Optimises the tail: the mean of the worst `1 - cvar` of outcomes. From 0 up to, but not including, 1. */
  readonly cvar?: number;
  /** The weight of that tail, from 0 to 1; the mean has the rest. The default is 1. */
  readonly cvarWeight?: number;
  /** A file in which the solve is saved as it goes, and from which it resumes. Node only. */
  readonly checkpoint?: string;
  /** The URL of a Redis server whose workers solve the scenarios. Node only. */
  readonly redis?: string;
  /** A first stage to try first, with a value for every column. */
  readonly start?: Values;
  /** Adds the first stage's `duals` and `reducedCosts` to the result, and keeps the scenarios' for `secondStages`. */
  readonly duals?: boolean;
  /** Sees each plan before it can become the best, and may refuse it with rows of your own. */
  readonly lazyRows?: LazyRows;
  /** Ends the solve with the status `aborted` and the best answer so far. */
  readonly signal?: AbortSignal;
  /** Called after each iteration. */
  readonly onProgress?: (progress: SolveProgress) => void;
}

/** The options that make another problem of the one given. */
export const SHAPING = ['relax', 'sample', 'seed', 'sampling'] as const;

const DEFAULTS = {
  backend: 'auto',
  method: 'auto',
  cuts: 'auto',
  feasibilityCuts: 'auto',
  stabilization: 'auto',
  gap: 1e-6,
  timeLimit: Infinity,
  maxIterations: Infinity,
  relax: false,
  seed: 1,
  sampling: 'latin-hypercube',
  cvarWeight: 1,
} as const satisfies SolveOptions;

/** Options that have been checked, with their defaults filled in, and a warning for each that has no effect. */
export type Settings = SolveOptions &
  Required<Pick<SolveOptions, keyof typeof DEFAULTS>> & {
    readonly warnings: readonly string[];
    /** Choices that take the place of the strategy's own. Only tests and benchmarks can give them. */
    readonly forced?: Partial<Choices>;
    /** The command's view of a solve: it hears of each phase, each iteration and each rise of the bound. */
    readonly onActivity?: (activity: Activity) => void;
  };

/** The rule for each option of `solve`. */
export const SOLVE_RULES: Readonly<Record<keyof SolveOptions, Rule>> = {
  backend: either(oneOf('auto', ...BACKEND_NAMES), objectWith('an LpBackend', 'name', 'capabilities', 'create')),
  method: oneOf('auto', 'lshaped', 'extensive'),
  cuts: either(oneOf('auto', 'single', 'multi'), wholeFrom(1)),
  feasibilityCuts: oneOf('auto', 'first', 'all'),
  stabilization: oneOf('auto', 'none', 'trust-region', 'level'),
  threads: numberWhere(
    'a whole number from 1 to 1024',
    (value) => Number.isInteger(value) && value >= 1 && value <= 1024,
  ),
  gap: numberWhere('a finite number from 0 up', (value) => value >= 0 && value < Infinity),
  timeLimit: numberWhere('a number of seconds from 0 up', (value) => value >= 0),
  maxIterations: numberWhere('a whole number from 0 up', (value) => value >= 0 && Math.floor(value) === value),
  relax: BOOLEAN,
  sample: wholeFrom(1),
  reduce: wholeFrom(1),
  seed: numberWhere('a whole number', Number.isSafeInteger),
  sampling: oneOf('monte-carlo', 'latin-hypercube'),
  cvar: numberWhere('a number from 0 up to, but not including, 1', (value) => value >= 0 && value < 1),
  cvarWeight: numberWhere('a number from 0 to 1', (value) => value >= 0 && value <= 1),
  checkpoint: PATH,
  redis: text('a redis:// URL'),
  start: objectWith('an object of names and values'),
  duals: BOOLEAN,
  lazyRows: CALLBACK,
  signal: SIGNAL,
  onProgress: CALLBACK,
};

/** Options that only a decomposition has. The method `extensive` cannot do what these ask for, and refuses them. */
const NEED_DECOMPOSITION = ['checkpoint', 'redis', 'maxIterations', 'lazyRows'] as const;
/** These never change the optimum, so a script may pass them to either method, and `extensive` only warns of them. */
const TUNE_DECOMPOSITION = ['cuts', 'feasibilityCuts', 'stabilization'] as const;

/**
 * Checks options singly and together: one that would have no effect is refused or warned of, never ignored.
 */
export function settle(options: SolveOptions = {}): Settings {
  const given = checkOptions(options, SOLVE_RULES);
  const needs = { cvarWeight: 'cvar', seed: 'sample', sampling: 'sample' } as const;
  for (const [name, needed] of Object.entries(needs)) {
    if (name === 'seed' && 'reduce' in given) continue;
    if (name in given && !(needed in given)) throw new InputError(`The option ${name} needs the option ${needed}.`);
  }
  if (given.lazyRows && given.checkpoint)
    throw new InputError(
      'The option checkpoint does not go with lazyRows: a file cannot tell whether a callback has changed.',
    );
  if (given.lazyRows && given.duals)
    throw new InputError("The option duals does not go with lazyRows: the model's own rows do not prove the optimum.");
  if ('reduce' in given && 'checkpoint' in given)
    throw new InputError('The option checkpoint does not go with the option reduce, which solves two problems.');
  const tunesLoop = [...NEED_DECOMPOSITION, ...TUNE_DECOMPOSITION].some((name) => name in given);
  if (given.method !== 'extensive')
    return { ...DEFAULTS, ...given, ...(tunesLoop && { method: 'lshaped' }), warnings: [] };
  const refused = NEED_DECOMPOSITION.find((name) => name in given);
  if (refused) throw new InputError(`The option ${refused} does not go with the method extensive.`);
  const idle = TUNE_DECOMPOSITION.filter((name) => name in given);
  const warnings = idle.map((name) => `The option ${name} has no effect under the method extensive.`);
  return { ...DEFAULTS, ...given, warnings };
}
