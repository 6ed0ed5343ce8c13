import { availableParallelism } from 'node:os';
import { loadNative } from './lp/native/backend.js';
import type { Platform } from './lshaped/platform.js';
import { InputError } from './model/errors.js';
import { createLocalOracle } from './recourse/local.js';

/** The library's surroundings in Node. What a solve does not use is never loaded. */
export const nodePlatform: Platform = {
  backends: {
    native: () => Promise.resolve(loadNative()),
    highs: async () => (await import('./lp/highs/backend.js')).loadHighs(),
    glpk: async () => (await import('./lp/glpk/backend.js')).loadGlpk(),
  },
  processors: availableParallelism(),
  createOracle(spec, { backend, threads, redis }) {
    if (redis) throw new InputError('The option redis is not supported.');
    return Promise.resolve(createLocalOracle(spec, backend, threads));
  },
  openCheckpoint() {
    throw new InputError('The option checkpoint is not supported.');
  },
};
