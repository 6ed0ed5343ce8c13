import { countNonzeros } from '../sparse/matrix.js';
import { findFootprints } from './templates/padding.js';
import { boundWarnings } from '../base/messages.js';
import type { Sense, Stage } from './linear-program.js';
import type { Factor, Problem, Sample, Target } from './problem.js';
import { countScenarios } from './scenarios.js';

/** The size of one stage. */
export interface StageSummary {
  readonly rows: number;
  readonly columns: number;
  readonly nonzeros: number;
  readonly integers: number;
  readonly quadraticNonzeros: number;
}

/** The smallest and largest sizes among some numbers, zeros and infinities aside; null if there are no others. */
export type SizeRange = readonly [number, number] | null;

/** The parts of a model whose sizes tell how well it is scaled. */
export type Part = 'costs' | 'coefficients' | 'bounds' | 'sides';

/** A model in a few numbers. It holds no infinity, and `lshaped inspect --json` prints it. */
export interface ProblemSummary {
  readonly format: 'lshaped-inspection';
  readonly version: 1;
  readonly name: string;
  readonly sense: Sense;
  readonly first: StageSummary;
  readonly second: StageSummary;
  readonly technologyNonzeros: number;
  /** Null when there is no finite list of scenarios, or their number is beyond 1e308. */
  readonly scenarios: number | null;
  /** The logarithm of their number to base 10; null when there is no finite list. */
  readonly log10Scenarios: number | null;
  /** Present when the scenarios are a sample. */
  readonly sample?: Sample;
  /** Present when the scenarios are blocks that are merely added up. */
  readonly additive?: true;
  /** Present when the scenarios differ in shape. `second` then holds one of each shape. */
  readonly shapes?: readonly { readonly scenarios: number; readonly rows: number; readonly columns: number }[];
  /** How many numbers of each kind are random. */
  readonly random: Partial<Record<Target['kind'], number>>;
  readonly factors: readonly FactorSummary[];
  /** Over the base data and every listed outcome. */
  readonly ranges: Record<Part, SizeRange>;
  readonly warnings: readonly string[];
}

/** A factor, with its outcomes if it lists them, or its kinds of distribution if it has them. */
export interface FactorSummary {
  readonly name: string;
  readonly kind: Factor['kind'];
  readonly targets: number;
  readonly outcomes?: number;
  readonly distributions?: readonly string[];
}

const PARTS: Record<Target['kind'], Part> = {
  rhs: 'sides',
  rowLower: 'sides',
  rowUpper: 'sides',
  cost: 'costs',
  columnLower: 'bounds',
  columnUpper: 'bounds',
  technology: 'coefficients',
  recourse: 'coefficients',
};

/** The sizes of a problem, what is random in it, and the ranges of its coefficients. */
export function summarizeProblem(problem: Problem): ProblemSummary {
  const factors = problem.factors.map(summarizeFactor);
  const random: ProblemSummary['random'] = {};
  for (const { kind } of problem.factors.flatMap(({ targets }) => targets)) random[kind] = (random[kind] ?? 0) + 1;
  const shapes = findFootprints(problem)?.distinct.map(({ scenarios, rows, columns }) => ({
    scenarios: scenarios.length,
    rows: rows.length,
    columns: columns.length,
  }));
  const finite = (value: number): number | null => (Number.isFinite(value) ? value : null);
  return {
    format: 'lshaped-inspection',
    version: 1,
    name: problem.name,
    sense: problem.sense,
    first: summarizeStage(problem.first),
    second: summarizeStage(problem.second),
    technologyNonzeros: countNonzeros(problem.technology.values),
    scenarios: finite(countScenarios(problem)),
    log10Scenarios: finite(factors.reduce((sum, { outcomes = Infinity }) => sum + Math.log10(outcomes), 0)),
    ...(problem.sample && { sample: problem.sample }),
    ...(problem.additive && { additive: true }),
    ...(shapes && { shapes }),
    random,
    factors,
    ranges: sizeRanges(problem),
    warnings: boundWarnings(problem.warnings ?? []),
  };
}

function summarizeStage({ rowNames, columnNames, matrix, integer, quadratic }: Stage): StageSummary {
  return {
    rows: rowNames.length,
    columns: columnNames.length,
    nonzeros: countNonzeros(matrix.values),
    integers: countNonzeros(integer),
    quadraticNonzeros: countNonzeros(quadratic?.values),
  };
}

function summarizeFactor(factor: Factor): FactorSummary {
  const summary = { name: factor.name, kind: factor.kind, targets: factor.targets.length };
  if (factor.kind === 'discrete') return { ...summary, outcomes: factor.probabilities.length };
  if (factor.kind === 'simulated') return summary;
  return { ...summary, distributions: [...new Set(factor.distributions.map(({ kind }) => kind))] };
}

function sizeRanges({ first, second, technology, factors }: Problem): Record<Part, SizeRange> {
  const ranges = new SizeRanges();
  for (const stage of [first, second]) ranges.addStage(stage);
  ranges.addCoefficients(technology);
  ranges.addFactors(factors);
  return ranges.found;
}

/** Collects the range of each part of a model. */
export class SizeRanges {
  readonly found: Record<Part, [number, number] | null> = {
    costs: null,
    coefficients: null,
    bounds: null,
    sides: null,
  };

  addStage(stage: Stage): void {
    for (const key of ['cost', 'columnLower', 'columnUpper', 'rowLower', 'rowUpper'] as const) {
      for (const value of stage[key]) this.#include(PARTS[key], value);
    }
    this.addCoefficients(stage.matrix);
  }

  addCoefficients({ values }: Stage['matrix']): void {
    for (const value of values) this.#include('coefficients', value);
  }

  addFactors(factors: readonly Factor[]): void {
    for (const factor of factors) {
      if (factor.kind !== 'discrete') continue;
      const { indices, values } = factor.outcomes;
      for (let k = 0; k < values.length; k++) this.#include(PARTS[factor.targets[indices[k]].kind], values[k]);
    }
  }

  #include(part: Part, value: number): void {
    const size = Math.abs(value);
    if (size === 0 || size === Infinity) return;
    const range = (this.found[part] ??= [size, size]);
    range[0] = Math.min(range[0], size);
    range[1] = Math.max(range[1], size);
  }
}
