import { InputError } from '../base/errors.js';
import type { Rule } from '../model/validation/rules.js';
import {
  BOOLEAN,
  checkOptions,
  either,
  numberWhere,
  objectWith,
  oneOf,
  PATH,
  wholeFrom,
} from '../model/validation/rules.js';
import type { SolveOptions } from '../solve/options.js';
import { SOLVE_RULES } from '../solve/options.js';
import type { Risk } from '../solve/risk/problems.js';
import type { PolicyData } from './policy/data.js';
import type { MultistageIteration } from './result.js';

const SHARED = ['backend', 'threads', 'timeLimit', 'maxIterations', 'relax', 'sampling', 'signal'] as const;

/** How to solve a policy graph. The options that two stages have too mean the same here. */
export interface MultistageOptions extends Pick<SolveOptions, (typeof SHARED)[number]> {
  /**
   * `lshaped` visits every node of the scenario tree, `sddp` samples paths, and `extensive` solves the deterministic
   * equivalent. `auto`, the default, goes by the size of the tree.
   */
  readonly method?: 'auto' | 'lshaped' | 'sddp' | 'extensive';
  /** The relative gap at which the answer is optimal: 1e-6 by default. Where `sddp` can only estimate it, 2% to 5%. */
  readonly gap?: number;
  /** Gives each node that has more outcomes, or continuous noise, a sample of this many. */
  readonly sample?: number;
  /** The seed of that sample and of the sampled paths. The default is 1. */
  readonly seed?: number;
  /** At every node, blends the mean of the cost to go with that of its worst `1 - cvar`. From 0 up to, but not including, 1. */
  readonly cvar?: number;
  /** The weight of that tail, from 0 to 1; the mean has the rest. The default is 1. */
  readonly cvarWeight?: number;
  /** The fresh paths on which `sddp` simulates its policy for the `estimate`. The default is 1,000, and 0 asks for none. */
  readonly paths?: number;
  /** Ends `sddp` as `converged` once the bound reaches this. */
  readonly stopAtBound?: number;
  /**
   * Asks for the result's `policy`, which `sddp` trains: `true`, or an earlier one to go on from. In Node it may also be the
   * path of a file, which is written as the solve goes and at its end, and resumed if it is there.
   */
  readonly policy?: boolean | string | PolicyData;
  /** The URL of a Redis server, whose workers then make the passes of `sddp`. It needs Node. */
  readonly redis?: string;
  /** Adds the `solution` at every node of the scenario tree to the result. */
  readonly solution?: boolean;
  /** Called after each iteration. */
  readonly onProgress?: (progress: MultistageIteration) => void;
}

/** Their mean has an interval of about a sixteenth of one path's standard deviation. */
export const DEFAULT_PATHS = 1000;

const DEFAULTS = {
  backend: 'auto',
  method: 'auto',
  timeLimit: Infinity,
  maxIterations: Infinity,
  relax: false,
  seed: 1,
  sampling: 'latin-hypercube',
  paths: DEFAULT_PATHS,
} as const satisfies MultistageOptions;

/** Options that have been checked, with their defaults filled in. That of `gap` depends on what it is used for. */
export type MultistageSettings = MultistageOptions &
  Required<Pick<MultistageOptions, keyof typeof DEFAULTS>> & { readonly risk?: Risk };

const LIKE_TWO_STAGES = [...SHARED, 'gap', 'sample', 'seed', 'cvar', 'cvarWeight', 'redis', 'onProgress'] as const;

/** The rule for each option. */
export const MULTISTAGE_RULES = {
  ...(Object.fromEntries(LIKE_TWO_STAGES.map((name) => [name, SOLVE_RULES[name]])) as Record<
    (typeof LIKE_TWO_STAGES)[number],
    Rule
  >),
  method: oneOf('auto', 'lshaped', 'sddp', 'extensive'),
  paths: wholeFrom(0),
  stopAtBound: numberWhere('a finite number', Number.isFinite),
  policy: either(either(BOOLEAN, PATH), objectWith('a policy', 'format')),
  solution: BOOLEAN,
} satisfies Record<keyof MultistageOptions, Rule>;

/** Checks options singly and together: one that would have no effect is refused, never ignored. */
export function settleMultistage(options: MultistageOptions = {}): MultistageSettings {
  const given = checkOptions(options, MULTISTAGE_RULES);
  for (const [name, needed] of Object.entries({ cvarWeight: 'cvar', sampling: 'sample' })) {
    if (name in given && !(needed in given)) throw new InputError(`The option ${name} needs the option ${needed}.`);
  }
  const { method = 'auto', cvar, cvarWeight = 1, policy = false, stopAtBound, paths = 0, maxIterations } = given;
  const [sampled] = Object.entries({
    policy: policy !== false,
    stopAtBound: stopAtBound !== undefined,
    paths: paths > 0,
    redis: given.redis !== undefined,
  })
    .filter(([, isSet]) => isSet)
    .map(([name]) => name);
  if (sampled && method !== 'auto' && method !== 'sddp')
    throw new InputError(`The option ${sampled} belongs to the method sddp, and does not go with ${method}.`);
  if (method === 'extensive' && maxIterations !== undefined)
    throw new InputError('The option maxIterations does not go with the method extensive.');
  const risk = cvar === undefined ? undefined : { cvar, cvarWeight };
  return { ...DEFAULTS, ...given, risk, ...(sampled && { method: 'sddp' }) };
}
