import { InputError } from '../model/errors.js';
import { INFINITE } from '../model/limits.js';
import type { Sense, Stage } from '../model/linear-program.js';
import { hasIntegers } from '../model/linear-program.js';
import type { Factor, Problem, Target } from '../model/problem.js';
import { sampleProblem } from '../model/sampling/sample.js';
import { ScenarioSpace } from '../model/scenarios.js';
import { relaxation } from '../model/transform.js';
import { validateProblem } from '../model/validation/validate.js';
import type { Settings } from './options.js';

/** The options that change the problem itself. */
type Shaping = Pick<Settings, 'relax' | 'sample' | 'seed' | 'sampling'>;

/** Checks a problem, and applies the options that change it. */
export async function reshape(problem: Problem, { relax, sample, seed, sampling }: Shaping): Promise<Problem> {
  validateProblem(problem);
  const sampled = sample === undefined ? problem : await sampleProblem(problem, { size: sample, seed, sampling });
  return withOpenEnds(relax ? relaxation(sampled) : sampled);
}

/** `reshape`, for work that goes through the scenarios: it throws unless they can be listed. */
export async function prepare(problem: Problem, shaping: Shaping): Promise<Problem> {
  const reshaped = await reshape(problem, shaping);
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
function withOpenEnds(problem: Problem): Problem {
  const open = (value: number, outwards = 0): number => (outwards * value >= INFINITE ? outwards * Infinity : value);
  // A random right-hand side replaces the finite sides of its row, whatever stands there.
  const openStage = (stage: Stage, random = new Set<number>()): Stage => ({
    ...stage,
    columnLower: stage.columnLower.map((bound) => open(bound, -1)),
    columnUpper: stage.columnUpper.map((bound) => open(bound, 1)),
    rowLower: stage.rowLower.map((side, i) => (random.has(i) ? side : open(side, -1))),
    rowUpper: stage.rowUpper.map((side, i) => (random.has(i) ? side : open(side, 1))),
  });
  const openFactor = (factor: Factor): Factor => {
    if (factor.kind !== 'discrete' || !factor.targets.some(({ kind }) => kind in OUTWARDS)) return factor;
    const { targets, outcomes } = factor;
    const values = outcomes.values.map((value, k) => open(value, OUTWARDS[targets[outcomes.indices[k]].kind]));
    return { ...factor, outcomes: { ...outcomes, values } };
  };
  const { first, second, factors } = problem;
  const rows = factors.flatMap(({ targets }) => targets.filter(({ kind }) => kind === 'rhs').map(({ row }) => row));
  return {
    ...problem,
    first: openStage(first),
    second: openStage(second, new Set(rows)),
    factors: factors.map(openFactor),
  };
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

/** Throws unless the L-shaped method is exact for the problem. Nothing is ever relaxed silently. */
export function requireDecomposable({ first, second }: Problem): void {
  if (first.quadratic) throw new InputError('A quadratic cost in the first stage needs --method extensive.');
  if (!hasIntegers(second)) return;
  const other = first.columnNames.find(
    (_, j) => !first.integer?.[j] || first.columnLower[j] <= -1 || first.columnUpper[j] >= 2,
  );
  if (other === undefined) return;
  throw new InputError(
    `Integer recourse decomposes only under a binary first stage, and ${other} is not binary. ` +
      'Solve it exactly with --method extensive, or solve its relaxation with --relax.',
  );
}
