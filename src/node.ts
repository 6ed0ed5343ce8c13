import { availableParallelism } from 'node:os';
import { loadNative } from './lp/native/backend.js';
import { isNative } from './lp/native/types.js';
import type { Platform } from './lshaped/platform.js';
import { createLocalOracle } from './recourse/local.js';

/** The library's surroundings in Node. What a solve does not use is never loaded. */
export const nodePlatform: Platform = {
  backends: {
    native: () => Promise.resolve(loadNative()),
    highs: async () => (await import('./lp/highs/backend.js')).loadHighs(),
    glpk: async () => (await import('./lp/glpk/backend.js')).loadGlpk(),
  },
  processors: availableParallelism(),

  async createOracle(spec, { backend, builtIn, threads, redis, limits }) {
    if (redis)
      return (await import('./recourse/cluster/oracle.js')).createClusterOracle(spec, redis, backend, builtIn, limits);
    if (!builtIn || isNative(backend) || spec.problem.recourse) return createLocalOracle(spec, backend, threads);
    return (await import('./recourse/threads/oracle.js')).createThreadedOracle(spec, backend, threads);
  },

  openCheckpoint: async (path, problem) => (await import('./io/checkpoint.js')).openCheckpoint(path, problem),
};
