import { solveVerified } from '../../lp/verification/once.js';
import { unlessStopped } from '../../model/deadline.js';
import { deterministicEquivalent } from '../../model/extensive.js';
import type { Problem } from '../../model/problem.js';
import { sampleProblem } from '../../model/sampling/sample.js';
import { countScenarios } from '../../model/scenarios.js';
import { meanValueProblem, relaxation } from '../../model/transform.js';
import { evenGroups } from '../../recourse/oracle.js';
import { Decomposition } from '../decomposition.js';
import { runLoop } from '../loop.js';
import { countGroups } from '../master/grouping.js';
import type { MethodOptions } from '../options.js';
import { timed } from '../progress/profile.js';
import { Progress } from '../progress/progress.js';
import { distance, TrustRegion } from './trust-region.js';

/** Each sample is this many times the one before, and the problem this many times the last, within the sizes given. */
const GROWTH = 10;
const [SMALLEST_SAMPLE, LARGEST_SAMPLE] = [20, 10_000];
/** A sample's optimum lies on the same kinks as the problem's, and only a tight gap finds them. */
const SAMPLE_GAP = 1e-5;
const SAMPLE_ITERATIONS = 100;
/** The next search has no cuts yet and steps to a corner of its box, so it takes only this share of the radius. */
const INHERITED_RADIUS = 0.1;

/** Where a search begins. */
export interface Start {
  /** A point that meets the first stage's rows and bounds. */
  readonly x?: Float64Array;
  readonly radius?: number;
  /** A proven bound on the optimum. */
  readonly bound: number;
}

/** A point near the optimum, found cheaply: the mean-value solution, refined on growing samples of the scenarios. */
export async function findStart(problem: Problem, options: MethodOptions, progress: Progress): Promise<Start> {
  let start = await solveMeanValue(problem, options, progress);
  const sizes: number[] = [];
  const largest = Math.min(LARGEST_SAMPLE, countScenarios(problem) / GROWTH);
  for (let size = largest; size >= SMALLEST_SAMPLE; size /= GROWTH) sizes.unshift(Math.round(size));
  for (const size of sizes) {
    const drawing = sampleProblem(
      relaxation(problem),
      { size, seed: 1, sampling: 'latin-hypercube' },
      progress.deadline,
    );
    const sample = await unlessStopped(drawing);
    if (!sample) break;
    const before = start.x;
    start = await refine(start, sample, options, progress);
    // A point that more scenarios did not move is likely a vertex that all agree on.
    if (before && start.x && distance(before, start.x) === 0) break;
  }
  return start;
}

/**
 * By Jensen's inequality its value is a bound, as long as the recourse is convex in all that is random. A quadratic cost
 * is never negative, so it may be left out.
 */
export async function solveMeanValue(
  problem: Problem,
  { backend }: Pick<MethodOptions, 'backend'>,
  { deadline, profile }: Pick<Progress, 'deadline' | 'profile'>,
): Promise<Start> {
  const mean = problem.recourse ? undefined : await unlessStopped(meanValueProblem(problem, deadline));
  if (!mean) return { bound: -Infinity };
  const program = { ...deterministicEquivalent(relaxation(mean)), quadratic: undefined };
  const solution = await timed(profile, 'master', () => solveVerified(backend, program, deadline.limits));
  if (solution.status !== 'optimal') return { bound: -Infinity };
  const convex = problem.factors.every(({ targets }) =>
    targets.every(({ kind }) => kind !== 'cost' && kind !== 'recourse'),
  );
  return {
    x: solution.values.slice(0, problem.first.cost.length),
    bound: convex ? solution.bound + problem.constant : -Infinity,
  };
}

/** Solves a sample from a start. Nothing that it concludes holds for the problem, so only its best point is kept. */
async function refine(start: Start, sample: Problem, options: MethodOptions, progress: Progress): Promise<Start> {
  const spec = {
    problem: sample,
    groupStarts: evenGroups(countScenarios(sample), countGroups(sample, 'auto', options.backend)),
  };
  const own = new Progress(
    { gap: SAMPLE_GAP, maxIterations: SAMPLE_ITERATIONS, deadline: progress.deadline },
    progress.profile,
  );
  const decomposition = new Decomposition(spec, await options.openOracle(spec, 'point', { local: true }), options, own);
  try {
    const { bounds } = own;
    const region = new TrustRegion(decomposition, bounds, start.x, start.radius);
    await runLoop(decomposition, region);
    return bounds.incumbent
      ? { x: bounds.incumbent, radius: INHERITED_RADIUS * region.radius, bound: start.bound }
      : start;
  } finally {
    await decomposition.dispose();
  }
}
