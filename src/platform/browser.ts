import { InputError } from '../base/errors.js';
import { createLocalOracle } from '../recourse/local/oracle.js';
import type { Platform } from '../solve/platform.js';
import { loadHighs } from './browser-highs.js';

const needsNode = (what: string): Promise<never> =>
  Promise.reject(new InputError(`The option ${what} needs Node, and does not run in a browser.`));

/** The library's surroundings in a page or a Web Worker: no files, and more threads only for `wasm`. */
export const browserPlatform: Platform = {
  backends: {
    wasm: async () => (await import('./browser-wasm.js')).loadWasm(),
    highs: () => loadHighs(),
    // An import of glpk.js here would put GPL code into the bundle of every application.
    glpk: () => Promise.reject(new Error('a page imports it itself, and passes backend: glpkBackend(await GLPK())')),
  },
  processors: (globalThis as { navigator?: { hardwareConcurrency?: number } }).navigator?.hardwareConcurrency ?? 1,
  createOracle: (spec, { backend, threads, redis }) =>
    redis ? needsNode('redis') : Promise.resolve(createLocalOracle(spec, backend, threads)),
  openCheckpoint: () => needsNode('checkpoint'),

  solveAsTree: async (task) => (await import('../structure/nested/solve.js')).solveAsTree(task),
};
