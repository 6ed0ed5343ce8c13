import { availableParallelism } from 'node:os';
import { isNative } from '../lp/backends/native/types.js';
import { createLocalOracle } from '../recourse/local/oracle.js';
import type { Platform } from '../solve/platform.js';
import { stoppableBackends } from './node-backends.js';

/** The library's surroundings in Node. What a solve does not use is never loaded. */
export const nodePlatform: Platform = {
  backends: stoppableBackends,
  processors: availableParallelism(),

  async createOracle(spec, { backend, builtIn, threads, redis, limits, share }) {
    if (redis)
      return (await import('../recourse/cluster/oracle.js')).createClusterOracle(spec, redis, backend, builtIn, limits);
    if (!builtIn || isNative(backend) || spec.problem.recourse) return createLocalOracle(spec, backend, threads, share);
    return (await import('../recourse/threads/oracle.js')).createThreadedOracle(spec, backend, threads);
  },

  openCheckpoint: async (path, problem) => (await import('../io/checkpoint/file.js')).openCheckpoint(path, problem),

  solveAsTree: async (task) => (await import('../structure/nested/solve.js')).solveAsTree(task),
};
