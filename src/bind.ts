import { analyze } from './analysis/analyze.js';
import { evaluate } from './analysis/evaluate.js';
import { solveWithRisk } from './analysis/risk.js';
import { saa } from './analysis/saa.js';
import { secondStage } from './analysis/second-stage.js';
import type { Platform } from './lshaped/platform.js';
import { ModelBuilder } from './model/builder/builder.js';
import { InputError } from './model/errors.js';
import type { Problem } from './model/problem.js';

/** The functions of the library that depend on where it runs. */
export function bindLibrary(platform: Platform) {
  return {
    solve: bind(platform, solveWithRisk),
    secondStage: bind(platform, secondStage),
    evaluate: bind(platform, evaluate),
    analyze: bind(platform, analyze),
    saa: bind(platform, saa),
  };
}

/** A function of the library as an entry exports it: with its platform given, and a word for the commonest slip. */
function bind<Rest extends unknown[], Outcome>(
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
