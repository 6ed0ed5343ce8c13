import type { SparseMatrix } from '../sparse/matrix.js';
import { transpose } from '../sparse/matrix.js';
import type { LinearProgram, Sense } from './linear-program.js';
import type { DiscreteFactor, Factor, Problem, RecourseFunction } from './problem.js';
import { baseValue } from './problem.js';
import { ScenarioSpace } from './scenarios.js';

/** The factor that turns an objective into one to minimise, and back. */
export function signOf(sense: Sense): 1 | -1 {
  return sense === 'minimize' ? 1 : -1;
}

/** The program with its objective negated. */
export function negateCosts<Program extends LinearProgram>(program: Program): Program {
  const { cost, quadratic } = program;
  return {
    ...program,
    cost: cost.map((value) => 0 - value),
    quadratic: quadratic && { ...quadratic, values: quadratic.values.map((value) => 0 - value) },
  };
}

/** The problem as a minimisation. Its factors must be discrete. */
export function minimization(problem: Problem): Problem {
  if (problem.sense === 'minimize') return problem;
  return {
    ...problem,
    sense: 'minimize',
    constant: 0 - problem.constant,
    first: negateCosts(problem.first),
    second: negateCosts(problem.second),
    factors: new ScenarioSpace(problem).factors.map(negateRandomCosts),
    recourse: problem.recourse && negateRecourse(problem.recourse),
  };
}

function negateRandomCosts(factor: DiscreteFactor): DiscreteFactor {
  const { targets, outcomes } = factor;
  if (!targets.some(({ kind }) => kind === 'cost')) return factor;
  const values = outcomes.values.map((value, k) => (targets[outcomes.indices[k]].kind === 'cost' ? 0 - value : value));
  return { ...factor, outcomes: { ...outcomes, values } };
}

/** Whatever is malformed passes through unchanged, for the oracle to report. */
function negateRecourse(recourse: RecourseFunction): RecourseFunction {
  const negate = (value: number): number => (typeof value === 'number' ? 0 - value : value);
  return async (firstStage, scenario) => {
    const answer = await recourse(firstStage, scenario);
    if (!isObject(answer) || !('value' in answer) || !isObject(answer.subgradient)) return answer;
    const slopes = Object.entries(answer.subgradient).map(([name, slope]) => [name, negate(slope)] as const);
    return { value: negate(answer.value), subgradient: Object.fromEntries(slopes) };
  };
}

function isObject(value: unknown): boolean {
  return typeof value === 'object' && value !== null;
}

/** The problem with every column continuous. */
export function relaxation(problem: Problem): Problem {
  return {
    ...problem,
    first: { ...problem.first, integer: undefined },
    second: { ...problem.second, integer: undefined },
  };
}

/** The one-scenario problem in which every random number takes its mean. Its factors must be discrete. */
export function meanValueProblem(problem: Problem): Problem {
  const factors = new ScenarioSpace(problem).factors.map((factor): Factor => {
    const means = meansOf(problem, factor);
    const outcomes: SparseMatrix = {
      rows: 1,
      columns: means.length,
      starts: Int32Array.of(0, means.length),
      indices: Int32Array.from(means, (_, target) => target),
      values: means,
    };
    return {
      kind: 'discrete',
      name: factor.name,
      targets: factor.targets,
      probabilities: Float64Array.of(1),
      outcomes,
    };
  });
  return { ...problem, factors };
}

function meansOf(problem: Problem, { targets, probabilities, outcomes }: DiscreteFactor): Float64Array {
  const { starts, indices, values } = transpose(outcomes);
  const possible = probabilities.reduce((count, probability) => count + Number(probability > 0), 0);
  return Float64Array.from(targets, (target, t) => {
    let [sum, weight, listed, least, greatest] = [0, 0, 0, Infinity, -Infinity];
    for (let k = starts[t]; k < starts[t + 1]; k++) {
      const probability = probabilities[indices[k]];
      if (probability === 0) continue;
      sum += probability * values[k];
      weight += probability;
      listed++;
      least = Math.min(least, values[k]);
      greatest = Math.max(greatest, values[k]);
    }
    // Rounding must not move a number that never varies: a bound could then cross its partner.
    if (listed === possible) return Math.min(greatest, Math.max(least, sum));
    const base = baseValue(problem, target);
    const mean = sum + Math.max(Number.MIN_VALUE, 1 - weight) * base;
    return Math.min(Math.max(greatest, base), Math.max(Math.min(least, base), mean));
  });
}
