import { loadHighs } from '../lp/backends/highs/backend.js';
import { InputError } from '../model/errors.js';
import { createLocalOracle } from '../recourse/local/oracle.js';
import type { Platform } from '../solve/platform.js';

const needsNode = (what: string): Promise<never> =>
  Promise.reject(new InputError(`The option ${what} needs Node, and does not run in a browser.`));

/** The library's surroundings in a page or a Web Worker: one thread, and no files. */
export const browserPlatform: Platform = {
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
