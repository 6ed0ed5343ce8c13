import { countScenarios } from '../../model/scenarios.js';
import { createLocalOracle } from '../local/oracle.js';
import { packAnswer, readModel, readRequest } from './messages.js';
import { Warmth } from './ranges.js';
import type { OpenService } from './service.js';
import { sweepKey } from './store.js';

/** Solves ranges of a two-stage model's scenarios with a local oracle, which keeps their bases. */
export const openScenarios: OpenService = async (model, means) => {
  const spec = readModel(model);
  const backend = await means.loadBackend(spec.backend);
  const scenarios = countScenarios(spec.problem);
  const [oracle, warmth] = [createLocalOracle(spec, backend, means.threads), new Warmth(scenarios)];
  return {
    description: `${scenarios} scenarios on the ${backend.name} backend`,
    rank: ({ starts, position }) => warmth.rank(starts, position),
    async answer({ task, range, request: packed, signal }) {
      const request = readRequest(packed, spec, task.starts[range], task.starts[range + 1]);
      const evaluation = await oracle.evaluate(request, { signal });
      if (evaluation.status === 'stopped') return undefined;
      warmth.note(sweepKey(task), request.from, request.to);
      return packAnswer(evaluation, request);
    },
    dispose: () => oracle.dispose(),
  };
};
