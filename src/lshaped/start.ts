import { CheckedLp } from '../lp/checked.js';
import { deterministicEquivalent } from '../model/extensive.js';
import type { Problem } from '../model/problem.js';
import { sampleProblem } from '../model/sample.js';
import { countScenarios } from '../model/scenarios.js';
import { meanValueProblem, relaxation } from '../model/transform.js';
import { evenGroups } from '../recourse/oracle.js';
import { Bounds } from './bounds.js';
import type { Workshop } from './decomposition.js';
import { Decomposition } from './decomposition.js';
import type { Engine } from './engine.js';
import { countGroups } from './grouping.js';
import { runLoop } from './loop.js';
import { timed } from './profile.js';
import { TrustRegion } from './trust-region.js';

const P = (name: string, value: number): number => Number(process.env[name] ?? value);

/** Where a search begins. */
export interface Start {
  /** A point that meets the first stage's rows and bounds. */
  readonly x?: Float64Array;
  readonly radius?: number;
  /** A proven bound on the optimum. */
  readonly bound: number;
}

/** A point near the optimum, found cheaply: the mean-value solution, refined on growing samples of the scenarios. */
export async function findStart(problem: Problem, engine: Engine, workshop: Workshop): Promise<Start> {
  let start = await solveMeanValue(problem, workshop);
  const sizes: number[] = [];
  for (let size = countScenarios(problem) / P('SR', 10); size >= P('SMIN', 20); size /= P('SR', 10))
    sizes.unshift(Math.round(size));
  for (const size of sizes)
    start = await refine(
      start,
      await sampleProblem(relaxation(problem), { size, seed: 1, sampling: 'latin-hypercube' }),
      engine,
      workshop,
    );
  return start;
}

/** By Jensen's inequality its value is a bound, as long as the recourse is convex in all that is random. */
async function solveMeanValue(problem: Problem, { backend, deadline, profile }: Workshop): Promise<Start> {
  if (problem.recourse) return { bound: -Infinity };
  const program = deterministicEquivalent(relaxation(meanValueProblem(problem)));
  const lp = new CheckedLp(backend, { ...program, quadratic: undefined });
  const solution = await timed(profile, 'master', () => lp.solve(deadline.limits));
  lp.dispose();
  if (solution.status !== 'optimal') return { bound: -Infinity };
  const convex = problem.factors.every(({ targets }) =>
    targets.every(({ kind }) => kind !== 'cost' && kind !== 'recourse'),
  );
  return {
    x: solution.values.slice(0, problem.first.cost.length),
    bound: convex ? solution.bound + problem.constant : -Infinity,
  };
}

async function refine(start: Start, sample: Problem, engine: Engine, workshop: Workshop): Promise<Start> {
  const spec = {
    problem: sample,
    groupStarts: evenGroups(countScenarios(sample), countGroups(sample, process.env.SG ? P('SG', 0) : 'auto', workshop.backend)),
  };
  const decomposition = new Decomposition(spec, await engine.openOracle(spec, 'point', true), workshop);
  try {
    const bounds = new Bounds(P('SGAP', 1e-4));
    const region = new TrustRegion(decomposition, bounds, start.x, start.radius);
    let iterations = 0;
    await runLoop(decomposition, region, bounds, {
      limit: () => (workshop.deadline.reached || iterations >= P('SIT', 100) ? { status: 'stopped' } : undefined),
      completed: () => void iterations++,
    });
    if (process.env.TRACE)
      console.error(
        'sample',
        countScenarios(sample),
        iterations,
        region.radius,
        JSON.stringify(workshop.profile.seconds),
      );
    return bounds.incumbent ? { x: bounds.incumbent, radius: region.radius * P('RK', 0.25), bound: start.bound } : start;
  } finally {
    await decomposition.dispose();
  }
}
