import type { Surroundings } from '../multistage/solve.js';
import type { OpenService } from '../recourse/cluster/service.js';

/** The files and the cluster of a solve of a policy graph in Node. What a solve does not use is never loaded. */
export const nodeSurroundings: Surroundings = {
  openPolicyFile: async (path) => (await import('../io/policy/file.js')).openPolicyFile(path),
  saveFailure: async (program) => (await import('../io/policy/failure.js')).saveFailure(program),
  openCluster: async (...given) => (await import('../multistage/cluster/passes.js')).openClusterPasses(...given),
};

/** What a worker of a cluster does with a policy graph. */
export const openTrainer: OpenService = async (...given) =>
  (await import('../multistage/cluster/trainer.js')).openTrainer(...given);
