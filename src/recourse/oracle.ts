import type { Exclusion } from '../base/progress/progress.js';
import { zeroCounters } from '../base/progress/profile.js';
import type { SweepCounters } from '../base/progress/profile.js';
import type { LpLimits } from '../lp/backend.js';
import type { SavedBases } from '../lp/backends/native/types.js';
import type { Problem } from '../model/problem.js';
import type { SweepDuals } from './duals.js';

/** What an oracle may do to save work. All but the presolve belong to the native sweep, which docs/architecture.md describes. */
export interface SweepTechniques {
  readonly scenarioPresolve: 'never' | 'when repaid' | 'at once';
  readonly sharedBases: boolean;
  readonly basesAcrossCosts: boolean;
  readonly keptFactors: boolean;
  readonly meanBasis: boolean;
  readonly tieBreaking: boolean;
}

/** Bases to start from, and whether they are those of the presolved second stage. */
export interface OracleBases extends SavedBases {
  readonly presolved: boolean;
}

/** What an oracle is made from. */
export interface OracleSpec {
  /** A minimisation with discrete factors. */
  readonly problem: Problem;
  /** Group `g` holds the scenarios from `groupStarts[g]` up to `groupStarts[g + 1]`. None is empty. */
  readonly groupStarts: Int32Array;
  /** Each is used unless it is switched off here. */
  readonly techniques?: SweepTechniques;
  /** Those of an earlier oracle over like scenarios, by their numbers here. */
  readonly bases?: OracleBases;
}

/** A question to an oracle. It is plain data, so that it can cross to a thread or a machine. */
export interface SweepRequest {
  /**
   * - `point`: the recourse at `x`, with integer columns relaxed.
   * - `direction`: the cuts that are steepest along the ray `x`, from the recession of each scenario.
   * - `integer`: the recourse at `x`, with integer columns kept. The intercepts are the groups' values, and all slopes
   *   are zero: they hold at `x` only. So do the feasibility cuts, which merely name scenarios.
   */
  readonly kind: 'point' | 'direction' | 'integer';
  readonly x: Float64Array;
  /** The scenarios from `from` up to `to`, of which there is at least one. */
  readonly from: number;
  readonly to: number;
  readonly feasibilityCuts: 'first' | 'all';
  /** Whether to report each scenario's cost. It goes with `feasibilityCuts: 'all'`. */
  readonly costs: boolean;
  /** Whether to report the scenarios' duals, if they have any. */
  readonly duals: boolean;
  /** A row may miss by this times the size of its terms before its scenario counts as infeasible. */
  readonly tolerance: number;
}

/** An exclusion, with the duals behind it. */
export interface FeasibilityCut extends Exclusion {
  /** The dual ray in its rows, if duals were asked for. */
  readonly weights?: Float64Array;
  /** In their place, where the cut says that linking rows cannot be met: the duals of every scenario that it is the mean of. */
  readonly across?: SweepDuals;
}

/**
 * An oracle's answer. Where the scenarios disagree, the status is the first of these that any of them has:
 *
 * - `stopped`: a limit ended the sweep, and nothing else is set.
 * - `infeasible`: there are feasibility cuts, in the order of their scenarios.
 * - `failed`: `scenario` could not be solved, for `reason`.
 * - `unknown`: only along a direction. The recourse is not linear far out, and no cut describes it.
 * - `unbounded`: `scenario`, of positive probability, has no least cost wherever it is feasible.
 * - `feasible`: the optimality cuts are complete.
 */
export interface Evaluation {
  status: (typeof STATUSES)[number];
  /** The first group that the requested scenarios touch. The cuts are those of this group and the following ones. */
  readonly firstGroup: number;
  /**
   * For each group, `intercept + slope'x` is at most the sum of probability times cost over its requested scenarios at
   * every x, and equals it at the requested point. The slopes stand end to end.
   */
  readonly intercepts: Float64Array;
  readonly slopes: Float64Array;
  readonly feasibilityCuts: FeasibilityCut[];
  scenario?: number;
  reason?: string;
  /** For each requested scenario, if asked for: `Infinity` if infeasible, `-Infinity` if unbounded, NaN if failed. */
  readonly costs?: Float64Array;
  /** The duals behind the optimality cuts, if asked for, in parts that each have other scenarios. */
  duals?: SweepDuals[];
  /** For each scenario, what its costs and its duals were multiplied by in those cuts, if not by 1. */
  readonly costWeights?: Float64Array;
  readonly counters: SweepCounters;
}

const STATUSES = ['stopped', 'infeasible', 'failed', 'unknown', 'unbounded', 'feasible'] as const;

/** Takes x and returns values and cuts for groups of scenarios. It serves one request at a time. */
export interface RecourseOracle {
  evaluate(request: SweepRequest, limits?: LpLimits): Promise<Evaluation>;
  /** Its scenarios' last bases, if it keeps any. */
  saveBases?(): OracleBases | undefined;
  /** Its latest sweeps as they would be now, if its objective can change and it keeps any. */
  replay?(): Iterable<{ x: Float64Array; evaluation: Evaluation }>;
  /** Frees its programs, threads and connections. */
  dispose(): Promise<void>;
}

/**
 * Makes an oracle for requests of the given kind; one for points also serves directions. `local` keeps it off the
 * cluster, for work too small to send there, and `limits` bound the wait for a cluster. One of several that work in turn
 * takes only a `share` of the memory for stored bases.
 */
export type OpenOracle = (
  spec: OracleSpec,
  kind: 'point' | 'integer',
  where?: { readonly local?: boolean; readonly limits?: LpLimits; readonly share?: number },
) => Promise<RecourseOracle>;

/** The usual `tolerance` of a request. It matches that of the master, whose points may miss a cut by as much. */
export const ROW_TOLERANCE = 2e-9;

/** A request for every scenario at a point, with the given changes. */
export function sweepRequest(
  { groupStarts }: OracleSpec,
  x: Float64Array,
  changes?: Partial<SweepRequest>,
): SweepRequest {
  const to = groupStarts[groupStarts.length - 1];
  return {
    kind: 'point',
    x,
    from: 0,
    to,
    feasibilityCuts: 'first',
    costs: false,
    duals: false,
    tolerance: ROW_TOLERANCE,
    ...changes,
  };
}

/** The starts of `groups` runs of scenarios, as equal in length as they can be. */
export function evenGroups(scenarios: number, groups: number): Int32Array {
  const [length, spare] = [Math.floor(scenarios / groups), scenarios % groups];
  return new Int32Array(groups + 1).map((_, g) => g * length + Math.floor((g * spare) / groups));
}

/** The group that holds a scenario. */
export function groupOf(groupStarts: Int32Array, scenario: number): number {
  let [low, high] = [0, groupStarts.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (groupStarts[middle] <= scenario) low = middle;
    else high = middle;
  }
  return low;
}

export function addCounters(total: SweepCounters, part: SweepCounters): void {
  total.solves += part.solves;
  total.pivots += part.pivots;
  total.factorizations += part.factorizations;
  total.reusedBases += part.reusedBases;
}

/** The answer to a request before any scenario is counted. */
export function emptyEvaluation({ groupStarts }: Pick<OracleSpec, 'groupStarts'>, request: SweepRequest): Evaluation {
  const firstGroup = groupOf(groupStarts, request.from);
  const groups = groupOf(groupStarts, request.to - 1) + 1 - firstGroup;
  return {
    status: 'feasible',
    firstGroup,
    intercepts: new Float64Array(groups),
    slopes: new Float64Array(groups * request.x.length),
    feasibilityCuts: [],
    costs: request.costs ? new Float64Array(request.to - request.from) : undefined,
    counters: zeroCounters(),
  };
}

/** Gives an evaluation the status of one of its scenarios, unless it has a graver one or met this one before. */
export function worsen(evaluation: Evaluation, status: Evaluation['status'], scenario?: number, reason?: string): void {
  if (STATUSES.indexOf(status) < STATUSES.indexOf(evaluation.status))
    Object.assign(evaluation, { status, scenario, reason });
}

/**
 * Adds to the answer to `request` that for a part of its scenarios, which starts at `from`. Adding the same parts in
 * the same order gives the same bits, wherever they were solved.
 */
export function addPart(whole: Evaluation, request: SweepRequest, part: Evaluation, from: number): void {
  worsen(whole, part.status, part.scenario, part.reason);
  addCounters(whole.counters, part.counters);
  if (part.status === 'stopped') return;
  const group = part.firstGroup - whole.firstGroup;
  for (let g = 0; g < part.intercepts.length; g++) whole.intercepts[group + g] += part.intercepts[g];
  for (let k = 0, offset = group * request.x.length; k < part.slopes.length; k++)
    whole.slopes[offset + k] += part.slopes[k];
  for (const cut of part.feasibilityCuts) {
    if (request.feasibilityCuts === 'all' || whole.feasibilityCuts.length === 0) whole.feasibilityCuts.push(cut);
  }
  if (part.duals) (whole.duals ??= []).push(...part.duals);
  if (part.costs) whole.costs?.set(part.costs, from - request.from);
}

/** The expected recourse at the point of a feasible evaluation. */
export function expectedCost(evaluation: Evaluation, x: Float64Array): number {
  return sumCuts(evaluation, x).height;
}

/** The sum of the heights of some cuts at a point, and that of the magnitudes of their terms. */
export interface CutSums {
  readonly height: number;
  readonly magnitude: number;
  /** The same by group. */
  readonly heights: Float64Array;
  readonly magnitudes: Float64Array;
}

/** Sums an evaluation's optimality cuts at `x`. */
export function sumCuts({ intercepts, slopes }: Evaluation, x: Float64Array): CutSums {
  const heights = new Float64Array(intercepts);
  const magnitudes = new Float64Array(heights.length);
  let height = 0;
  let magnitude = 0;
  for (let g = 0, groups = heights.length; g < groups; g++) {
    addSlopeAt(x, slopes, g, heights, magnitudes);
    height += heights[g];
    magnitude += magnitudes[g];
  }
  return { height, magnitude, heights, magnitudes };
}

/** Takes a group's height from its intercept to its value at `x`. */
function addSlopeAt(
  x: Float64Array,
  slopes: Float64Array,
  group: number,
  heights: Float64Array,
  magnitudes: Float64Array,
): void {
  let height = heights[group];
  let magnitude = Math.abs(height);
  for (let j = 0, end = x.length, k = group * end; j < end; j++) {
    const entry = slopes[k++];
    if (entry === 0) continue;
    const term = entry * x[j];
    height += term;
    magnitude += Math.abs(term);
  }
  heights[group] = height;
  magnitudes[group] = magnitude;
}
