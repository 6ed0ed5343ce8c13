import { Deadline, unlessStopped } from '../../base/deadline.js';
import { messageOf } from '../../base/errors.js';
import { signOf } from '../../model/derived/transform.js';
import { addCycleFloors } from '../cuts/floors.js';
import { topologicalOrder } from '../model/topology.js';
import { OPTIMAL } from '../nodes/answers.js';
import type { Approximation } from '../passes/approximation.js';
import type { PolicyData, PolicyFile } from '../policy/data.js';
import { checkPolicy, loadPolicy, toPolicyData } from '../policy/data.js';
import type { Conclusion } from '../reporter.js';
import type { Ending, Run } from './run.js';
import type { OpenCluster } from './sddp.js';
import { solveBySddp } from './sddp.js';
import { soleFirstNode } from './strategy.js';

/** A policy is saved after this many milliseconds at the soonest, and after this many times as long as its last save took. */
const [SAVE_INTERVAL, SAVE_SPACING] = [5000, 20];
/** The seconds that a solve which has met its time limit may still spend on its first stage and its estimate. */
const LAST_SECONDS = 1;

/** All that goes with `sddp`: it resumes a policy, trains it, saves it, and simulates it. */
export async function train(
  run: Run,
  approximation: Approximation,
  { file, openCluster }: { readonly file?: PolicyFile; readonly openCluster?: OpenCluster },
  attempt: (method: () => Promise<Ending>) => Promise<Ending>,
): Promise<Omit<Conclusion, 'method' | 'backend'>> {
  const { graph, settings, progress, solvers } = run;
  const sign = signOf(graph.sense);
  const saved = typeof settings.policy === 'object' ? checkPolicy(settings.policy) : file?.saved;
  if (saved) {
    loadPolicy(approximation, saved);
    progress.iterations = saved.iterations;
  }
  if (!topologicalOrder(graph)) await addCycleFloors(approximation.layout, approximation.futures, solvers.backend);
  if (typeof saved?.bound === 'number') progress.bounds.raise(sign * saved.bound);

  const current = (): PolicyData => {
    const { lower } = progress.bounds;
    return toPolicyData(approximation, progress.iterations, lower > -Infinity ? sign * lower + 0 : null);
  };
  let due = performance.now() + SAVE_INTERVAL;
  const save = async (): Promise<void> => {
    const began = performance.now();
    await file
      ?.save(current())
      .catch((error: unknown) => solvers.warnings.add(`The policy was not saved: ${messageOf(error)}`));
    due = performance.now() + Math.max(SAVE_INTERVAL, SAVE_SPACING * (performance.now() - began));
  };
  if (file) progress.onIteration(() => (performance.now() >= due ? save() : undefined));

  const ending = await attempt(() => solveBySddp(run, approximation, openCluster));
  if (ending.status === 'infeasible' || ending.status === 'unbounded') return { ending };
  await save();
  const policy = settings.policy && !file ? current() : undefined;
  if (ending.status === 'stalled') return { ending, policy };

  const { reached } = progress.deadline;
  if (reached) approximation.limit(new Deadline({ timeLimit: LAST_SECONDS }));
  let [first, estimate] = [] as [Conclusion['first']?, Conclusion['estimate']?];
  const assessed = await attempt(async () => {
    first = await firstDecision(approximation);
    if (settings.paths > 0 && reached !== 'aborted') estimate = await simulate(run, approximation);
    return ending;
  });
  return { ending: assessed.status === 'stalled' ? assessed : ending, policy, first, estimate };
}

async function firstDecision(approximation: Approximation): Promise<Float64Array | undefined> {
  const node = soleFirstNode(approximation.layout.graph);
  if (node === undefined || !approximation.isBounded(node)) return undefined;
  const [answers] = await approximation.solve([{ node, outcome: 0, state: approximation.root.state }], true);
  return answers.status(0) === OPTIMAL ? answers.get(0).values : undefined;
}

/** At a limit, the estimate is that of the paths so far. */
async function simulate({ settings, solvers }: Run, approximation: Approximation): Promise<Conclusion['estimate']> {
  const { caveatsOf, estimateOf, walk } = await import('../policy/simulation.js');
  const objectives: number[] = [];
  const gather = async (): Promise<void> => {
    for await (const { objective } of walk(approximation, settings.paths, settings.seed, false))
      objectives.push(objective);
  };
  await unlessStopped(gather());
  if (objectives.length < settings.paths)
    solvers.warnings.add(
      `Only ${objectives.length} of ${settings.paths} paths were simulated before the solve had to end.`,
    );
  for (const caveat of caveatsOf(approximation, objectives)) solvers.warnings.add(caveat);
  return estimateOf(objectives) ?? undefined;
}
