import { InputError } from '../../base/errors.js';
import { signOf } from '../../model/derived/transform.js';
import { RandomStream } from '../../model/sampling/random.js';
import type { Approximation } from '../passes/approximation.js';
import { LendingPass } from '../passes/lending-pass.js';
import type { RemotePasses } from '../passes/path-pass.js';
import { PathPass } from '../passes/path-pass.js';
import { Sampler } from '../passes/sampler.js';
import { NestedMethod } from './nested.js';
import type { Ending, Run } from './run.js';
import { StoppingRule } from './stopping.js';

/** The streams of random numbers from 0 up draw the nodes' samples, and -1 the simulated paths. Training counts down from here. */
const FIRST_TRAINING_STREAM = -2;

/** Has the workers of the server at `url` make the passes. `local` is for those that the solve must make itself. */
export type OpenCluster = (
  url: string,
  run: Run,
  approximation: Approximation,
  local: PathPass,
) => Promise<RemotePasses>;

/** Stochastic dual dynamic programming: passes along sampled paths, until a rule says that the bound has stopped rising. */
export async function solveBySddp(run: Run, approximation: Approximation, openCluster?: OpenCluster): Promise<Ending> {
  const { progress, settings, strategy } = run;
  // A resumed policy goes on with other paths than it began with.
  const random = await RandomStream.open(settings.seed, FIRST_TRAINING_STREAM - progress.iterations);
  const sampler = new Sampler(approximation, random, true);
  const local = new PathPass(approximation, sampler, strategy.selectsFrom);
  if (settings.redis === undefined) {
    const lending = strategy.lends ? approximation.openLending() : undefined;
    const pass = lending && new LendingPass(approximation, lending, sampler, local, progress.profile.sweeps);
    return iterate(run, approximation, pass ?? local);
  }
  if (!openCluster) throw new InputError('The option redis needs Node, and does not run in a browser.');
  const remote = await openCluster(settings.redis, run, approximation, local);
  return iterate(run, approximation, remote).finally(() => remote.close());
}

async function iterate(run: Run, approximation: Approximation, pass: Pick<PathPass, 'run'>): Promise<Ending> {
  const { progress, settings, strategy } = run;
  const money = Math.abs(approximation.layout.unit);
  const { stopAtBound, gap = stopAtBound === undefined ? undefined : progress.bounds.gap } = settings;
  const target = stopAtBound === undefined ? Infinity : signOf(run.graph.sense) * stopAtBound;
  const rule = new StoppingRule(gap, strategy.pathsAtOnce);
  const whole = strategy.proves ? new NestedMethod(run, approximation) : undefined;
  const { sweeps } = progress.profile;

  for (let solvesAtProof = 0; ;) {
    // 1. Stop at a proof, at the bound that was asked for, or at a limit.
    const verdict = run.verdict();
    if (verdict?.status === 'optimal' || verdict?.status === 'stalled') return verdict;
    if (progress.bounds.lower >= target)
      return { status: 'converged', reason: `The bound has reached ${stopAtBound}.` };
    if (verdict) return verdict;

    // 2. Go forward along sampled paths, come back making cuts, and raise the bound.
    const known = approximation.changes;
    const { bound, feasible, cost, shortfall, size } = await pass.run(strategy.pathsAtOnce);
    const infeasible = await run.raise(approximation, bound);
    run.sampled = run.objectiveOf(cost, money);
    await progress.completeIteration();
    run.sampled = NaN;
    if (infeasible) return infeasible;
    if (!feasible && approximation.changes === known && !approximation.general.widenRows())
      return {
        status: 'stalled',
        reason: 'A state meets the feasibility cuts, but rounding leaves its next stage infeasible.',
      };

    // 3. Ask the stopping rule.
    const reason =
      bound === -Infinity
        ? `${approximation.recession.reason ?? ''} The tree is too large to show that any policy is feasible.`
        : rule.observe({
            bound: progress.bounds.lower,
            feasible,
            shortfall: money * shortfall,
            cost: money * cost,
            size: money * size,
          });
    if (reason && !whole) return { status: bound === -Infinity ? 'stalled' : 'converged', reason };

    // 4. A small tree is gone through as well, for as much work as the paths take, and each time once they give no more.
    const isDue = reason !== undefined || sweeps.solves - solvesAtProof >= strategy.tree.nodes;
    if (whole && isDue && progress.bounds.lower < target && !progress.limit()) {
      const ending = await whole.iterate();
      if (ending) return ending;
      solvesAtProof = sweeps.solves;
    }
  }
}
