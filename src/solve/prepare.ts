import { requireDistribution } from '../model/templates/shapes.js';
import { relaxation } from '../model/derived/transform.js';
import { InputError } from '../base/errors.js';
import { findChance } from '../model/linking/chance.js';
import { INFINITE } from '../model/limits.js';
import type { Sense, Stage } from '../model/linear-program.js';
import { hasIntegers } from '../model/linear-program.js';
import type { Factor, Problem, Sample, Target } from '../model/problem.js';
import { Deadline } from '../base/deadline.js';
import { sampleProblem } from '../model/sampling/sample.js';
import { countScenarios, ScenarioSpace } from '../model/scenarios.js';
import { findNonBinary } from '../model/validation/recourse.js';
import { validateProblem } from '../model/validation/validate.js';
import type { Settings } from './options.js';

/** Under a chance constraint, two sweeps each give a cut for every scenario. This many numbers in each take 1.6 GB in all. */
const MOST_CUT_VALUES = 1e8;

/** The options that change the problem itself. */
type Shaping = Pick<Settings, 'relax' | 'sample' | 'seed' | 'sampling'>;

/** Checks a problem, and applies the options that change it. Throws `Stopped` if the deadline comes during a sample. */
export async function reshape(problem: Problem, shaping: Shaping, deadline = new Deadline()): Promise<Problem> {
  const { relax, sample: size, seed, sampling } = shaping;
  validateProblem(problem);
  if (relax && problem.recourseBound !== undefined)
    throw new InputError('The option relax does not go with binaryRecourse, which has no value at a fractional plan.');
  await deadline.yieldToEventLoop();
  if (size !== undefined) requireDistribution(problem, 'A sample (--sample)');
  const sampled = size === undefined ? problem : await sampleProblem(problem, { size, seed, sampling }, deadline);
  return withOpenEnds(relax ? relaxation(sampled) : sampled, size === undefined ? new Deadline() : deadline);
}

/** What a result says of the scenarios of a prepared problem or, without one, of the sample that was cut short. */
export function scenariosOf(prepared: Problem | undefined, shaping: Shaping): { scenarios: number; sample?: Sample } {
  if (prepared) return { scenarios: countScenarios(prepared), ...(prepared.sample && { sample: prepared.sample }) };
  const { sample: size = 0, seed, sampling } = shaping;
  return { scenarios: size, sample: { size, seed, sampling } };
}

/** `reshape`, for work that goes through the scenarios: it throws unless they can be listed. */
export async function prepare(problem: Problem, shaping: Shaping, deadline?: Deadline): Promise<Problem> {
  const reshaped = await reshape(problem, shaping, deadline);
  new ScenarioSpace(reshaped);
  return reshaped;
}

/** The direction in which each kind of side or bound opens. */
const OUTWARDS: Partial<Record<Target['kind'], number>> = {
  rowLower: -1,
  columnLower: -1,
  rowUpper: 1,
  columnUpper: 1,
};

/** The problem with no side or bound where it has one of 1e20 or more, as in an MPS file. */
async function withOpenEnds(problem: Problem, deadline: Deadline): Promise<Problem> {
  const open = (value: number, outwards = 0): number => (outwards * value >= INFINITE ? outwards * Infinity : value);
  // A random right-hand side replaces the finite sides of its row, whatever stands there.
  const openStage = (stage: Stage, random = new Set<number>()): Stage => ({
    ...stage,
    columnLower: stage.columnLower.map((bound) => open(bound, -1)),
    columnUpper: stage.columnUpper.map((bound) => open(bound, 1)),
    rowLower: stage.rowLower.map((side, i) => (random.has(i) ? side : open(side, -1))),
    rowUpper: stage.rowUpper.map((side, i) => (random.has(i) ? side : open(side, 1))),
  });
  const openFactor = async (factor: Factor): Promise<Factor> => {
    if (factor.kind !== 'discrete' || !factor.targets.some(({ kind }) => kind in OUTWARDS)) return factor;
    const { targets, outcomes } = factor;
    const values = new Float64Array(outcomes.values.length);
    await deadline.inSlices(values.length, (from, to) => {
      for (let k = from; k < to; k++) values[k] = open(outcomes.values[k], OUTWARDS[targets[outcomes.indices[k]].kind]);
    });
    return { ...factor, outcomes: { ...outcomes, values } };
  };
  const { first, second, factors } = problem;
  const rows = factors.flatMap(({ targets }) => targets.filter(({ kind }) => kind === 'rhs').map(({ row }) => row));
  const opened: Factor[] = [];
  for (const factor of factors) opened.push(await openFactor(factor));
  return { ...problem, first: openStage(first), second: openStage(second, new Set(rows)), factors: opened };
}

/** Throws unless the quadratic cost of a minimisation, if it has one, is convex. `sense` is that of the user's model. */
export async function requireConvex({ quadratic, columnNames }: Stage, sense: Sense): Promise<void> {
  if (!quadratic) return;
  const { findConcaveColumn } = await import('../model/validation/convexity.js');
  const column = findConcaveColumn(quadratic);
  if (column === undefined) return;
  const [wanted, verb] = sense === 'minimize' ? ['convex', 'minimised'] : ['concave', 'maximised'];
  throw new InputError(
    `The quadratic cost is not ${wanted}, so it cannot be ${verb}: it curves the wrong way along ${columnNames[column]}.`,
  );
}

/** Whether the problem has integer recourse under a first stage that is not binary, and is plain enough for branch-and-price. */
export function needsPrices({ first, second, linking }: Problem): boolean {
  const plain = !first.quadratic && !second.quadratic && !linking?.length;
  return plain && hasIntegers(second) && findNonBinary(first) !== undefined;
}

/** Why the L-shaped method's cuts are not exact for the problem, if they are not. Nothing is ever relaxed silently. */
export function obstacleToDecomposition(problem: Problem): string | undefined {
  const { first, second } = problem;
  if (first.quadratic) return 'A quadratic cost in the first stage needs --method extensive.';
  if (problem.linking?.length) return obstacleAcross(problem);
  if (!hasIntegers(second)) return undefined;
  const other = findNonBinary(first);
  if (other === undefined) return undefined;
  if (second.quadratic) return 'No backend solves integer columns together with a quadratic cost. Try --relax.';
  return (
    `Integer recourse is solved by branch-and-price here, since ${other} is not binary. That has no checkpoint, ` +
    'cluster (--redis) or lazy rows. Leave those out, or solve the relaxation with --relax.'
  );
}

/** The same for a solve with these options, which may turn to branch-and-price. */
export function obstacleToMethod(problem: Problem, { checkpoint, redis, lazyRows }: Settings): string | undefined {
  return needsPrices(problem) && !(checkpoint ?? redis ?? lazyRows) ? undefined : obstacleToDecomposition(problem);
}

/** The same under linking rows, of which a chance constraint's is one. */
function obstacleAcross(problem: Problem): string | undefined {
  const { second, technology, factors } = problem;
  const needs = (what: string): string => `With ${what}, they need --method extensive.`;
  if (second.quadratic) return needs('a quadratic recourse');
  if (!hasIntegers(second)) return undefined;
  if (!findChance(problem)) return needs('integer recourse, or a chance constraint beside any other');
  if (factors.some(({ targets }) => targets.some(({ kind }) => kind === 'technology')))
    return needs('random coefficients of the first stage under a chance constraint');
  return countScenarios(problem) * technology.columns > MOST_CUT_VALUES
    ? needs('so many scenarios and columns')
    : undefined;
}
