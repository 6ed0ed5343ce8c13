import type { Platform } from './lshaped/platform.js';
import { ModelBuilder } from './model/builder/builder.js';
import { InputError } from './model/errors.js';
import type { Problem } from './model/problem.js';

/** A function of the library as an entry exports it: with its platform given, and a word for the commonest slip. */
export function bind<Rest extends unknown[], Outcome>(
  platform: Platform,
  work: (platform: Platform, problem: Problem, ...rest: Rest) => Promise<Outcome>,
): (problem: Problem, ...rest: Rest) => Promise<Outcome> {
  return async (problem, ...rest) => {
    if (problem instanceof ModelBuilder || problem instanceof Promise) {
      throw new InputError('This is not yet a problem. Pass "await model.build()" or "await readModel(path)".');
    }
    return work(platform, problem, ...rest);
  };
}
