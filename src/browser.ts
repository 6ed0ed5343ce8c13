import { bindLibrary } from './bind.js';
import { loadHighs } from './lp/highs/backend.js';
import type { Platform } from './lshaped/platform.js';
import { InputError } from './model/errors.js';
import { createLocalOracle } from './recourse/local.js';

export * from './library.js';

const needsNode = (what: string): Promise<never> =>
  Promise.reject(new InputError(`The option ${what} needs Node, and does not run in a browser.`));

/** The library's surroundings in a page or a Web Worker: one thread, and no files. */
const browserPlatform: Platform = {
  backends: {
    highs: () => loadHighs(),
    // An import of glpk.js here would put GPL code into the bundle of every application.
    glpk: () => Promise.reject(new Error('a page imports it itself, and passes backend: glpkBackend(await GLPK())')),
  },
  processors: 1,
  createOracle: (spec, { backend, threads, redis }) => {
    if (redis) return needsNode('redis');
    return threads > 1 ? needsNode('threads, above 1,') : Promise.resolve(createLocalOracle(spec, backend, 1));
  },
  openCheckpoint: () => needsNode('checkpoint'),
};

const library = bindLibrary(browserPlatform);

/** Solves a two-stage stochastic program. A status says how it ended; only bad input throws, as an `InputError`. */
export const solve = library.solve;

/** The second-stage values and duals of one scenario, given by its number or its name, under a fixed first stage. */
export const secondStage = library.secondStage;

/** Solves every scenario under a fixed first stage, and describes the outcomes. */
export const evaluate = library.evaluate;

/** What perfect information, and what planning for more than the mean, are worth: the EVPI and the VSS. */
export const analyze = library.analyze;

/** Sample average approximation: a plan, with statistical bounds on the optimum, from repeated samples. */
export const saa = library.saa;
