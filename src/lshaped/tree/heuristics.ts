import type { Box } from '../../lp/reduced-costs.js';
import { unlessStopped } from '../../model/deadline.js';
import { buildEquivalent, sizeOfEquivalent } from '../../model/extensive.js';
import type { LinearProgram } from '../../model/linear-program.js';
import { hasIntegers } from '../../model/linear-program.js';
import { findViolation } from '../../model/values.js';
import { concatenate } from '../../sparse/matrix.js';
import type { Decomposition } from '../decomposition.js';
import type { MethodOptions } from '../options.js';
import type { Ending } from '../progress/ending.js';
import { INTEGRALITY, VIOLATION } from '../tolerances.js';
import type { Candidates } from './candidates.js';

/** The rounding heuristic runs at the root and then once in this many branchings. */
const ROUNDING_INTERVAL = 25;
/** A neighbourhood is searched at the root, after this many branchings, and then each time that they have doubled. */
const FIRST_INTERVAL = 10;
/** The nodes that the search of a neighbourhood may take, and the gap at which a MIP solver ends one. */
const [NEIGHBOURHOOD_NODES, NEIGHBOURHOOD_GAP] = [100, 5e-4];
/** With this many integer columns a dive is slow, and a MIP solver does better on an equivalent of up to this size. */
const [MANY_INTEGERS, LARGEST_EQUIVALENT] = [400, 3e6];

/** Looks for good plans near the fractional points of a tree. Nothing that it finds moves a bound. */
export class Heuristics {
  #branchings = 0;
  #due = 0;
  #equivalent: LinearProgram | undefined;

  constructor(
    private readonly decomposition: Decomposition,
    private readonly candidates: Candidates,
    private readonly options: Pick<MethodOptions, 'solveMip' | 'gap'>,
    private readonly searchBox: (box: Box, nodes: number) => Promise<Ending | undefined>,
  ) {}

  /** Hears of each node that is about to be split at x, and tries whatever is due. */
  async run(node: Box, x: Float64Array): Promise<Ending | undefined> {
    const count = this.#branchings++;
    const ending = count % ROUNDING_INTERVAL === 0 ? await this.#round(node, x) : undefined;
    if (ending || count < this.#due || hasIntegers(this.decomposition.problem.second)) return ending;
    this.#due = Math.max(FIRST_INTERVAL, 2 * count);
    const { bounds } = this.decomposition.progress;
    const first = count === 0 ? await this.#search(this.#neighbourhood(x)) : undefined;
    return first ?? (bounds.incumbent && this.#search(this.#neighbourhood(x, bounds.incumbent)));
  }

  /** Fixes the integer columns at their nearest whole numbers, or failing that the next up. */
  async #round(node: Box, x: Float64Array): Promise<Ending | undefined> {
    const { decomposition, candidates } = this;
    const { integer } = decomposition.problem.first;
    for (const round of [Math.round, (value: number) => Math.ceil(value - INTEGRALITY)]) {
      const fixed = (bound: number, j: number): number => (integer?.[j] ? round(x[j]) + 0 : bound);
      decomposition.master.setBox(node.lower.map(fixed), node.upper.map(fixed));
      const solution = await decomposition.solveMaster();
      if (solution.status !== 'optimal' || solution.value >= candidates.cutoff) continue;
      const outcome = await candidates.separate(solution.x, true);
      if ('status' in outcome) return outcome;
      if (outcome.evaluation.status !== 'infeasible') break;
    }
    return undefined;
  }

  /** The whole numbers next to x (RENS), or those from there to the best plan (RINS). */
  #neighbourhood(x: Float64Array, plan = x): Box {
    const { integer, columnLower, columnUpper } = this.decomposition.problem.first;
    return {
      lower: columnLower.map((bound, j) => (integer?.[j] ? Math.floor(Math.min(x[j], plan[j]) + INTEGRALITY) : bound)),
      upper: columnUpper.map((bound, j) =>
        integer?.[j] ? Math.ceil(Math.max(x[j], plan[j]) - INTEGRALITY) + 0 : bound,
      ),
    };
  }

  async #search(box: Box): Promise<Ending | undefined> {
    const { problem, progress } = this.decomposition;
    const { solveMip, gap } = this.options;
    const integers = problem.first.integer?.reduce((sum, flag) => sum + flag, 0) ?? 0;
    if (!solveMip || integers < MANY_INTEGERS || sizeOfEquivalent(problem) > LARGEST_EQUIVALENT)
      return this.searchBox(box, NEIGHBOURHOOD_NODES);
    const whole = (this.#equivalent ??= await unlessStopped(buildEquivalent(problem, progress.deadline)));
    if (!whole) return { status: 'stopped' };
    const columns = box.lower.length;
    const columnLower = concatenate(box.lower, whole.columnLower.subarray(columns));
    const columnUpper = concatenate(box.upper, whole.columnUpper.subarray(columns));
    const limits = {
      ...progress.deadline.limits,
      gap: Math.max(gap, NEIGHBOURHOOD_GAP),
      nodeLimit: NEIGHBOURHOOD_NODES,
      coarse: true,
      start: progress.bounds.incumbent,
    };
    const x = (
      await this.decomposition.useMaster(() => solveMip({ ...whole, columnLower, columnUpper }, limits))
    )?.slice(0, columns);
    if (!x || findViolation(problem.first, x, VIOLATION)) return undefined;
    const outcome = await this.candidates.separate(x, true);
    return 'status' in outcome ? outcome : undefined;
  }
}
