import type { LinearProgram } from '../../model/linear-program.js';
import { withWholeBounds } from '../../model/linear-program.js';
import { yieldToEventLoop } from '../../base/deadline.js';
import { spread } from '../../sparse/matrix.js';
import type { LpLimits, LpSolver } from '../backend.js';
import type { Attempts } from '../recovery/attempts.js';
import type { Box } from '../reduced-costs.js';
import { copyBox, narrowByReducedCosts } from '../reduced-costs.js';
import { INTEGRALITY } from '../tolerances.js';
import type { Optimum } from '../verification/certificates.js';
import { Rejection, verifyIntegerOptimum } from '../verification/certificates.js';
import type { VerifiedSolution, Verdict } from '../verification/verifier.js';
import { infeasibleWithoutRay } from '../verification/verifier.js';
import type { Core } from './core.js';
import { shrink } from './core.js';
import { Incumbent } from './incumbent.js';
import { findLeak } from './leaks.js';
import { Propagator } from './propagation.js';
import { withImpliedIntegers } from './whole-numbers.js';

/** With no cuts, a tree that has grown to this many nodes will not end. */
const MOST_NODES = 50_000;

/** What the search needs of a checked program. */
interface Relaxation extends Pick<LpSolver, 'setColumnBounds' | 'dispose'> {
  solve(limits: LpLimits): Promise<VerifiedSolution>;
}

/** Opens a checked solver for a program with no integer columns. */
export type Relax = (program: LinearProgram) => Relaxation;

/** Whether a search gives up, after so many nodes, with so many columns left, and at a node of that `generalDepth`. */
export type SearchLimit = (nodes: number, columns: number, generalDepth: number) => boolean;

/** A node of the tree, with its parent's bound. It shares its arrays with no other, so they may be narrowed in place. */
interface Node extends Box {
  readonly bound: number;
  /** How many of the branches that led to it were on general integers: columns with more than two values. */
  readonly generalDepth: number;
}

/**
 * Depth-first branch and bound over checked relaxations of an integer program. It suits only small programs:
 * it takes no fraction for a whole number, however large its coefficient, and every bound in it is proven.
 */
export async function branchAndBound(
  given: LinearProgram,
  relax: Relax,
  attempts: Attempts,
  isTooLong: SearchLimit = (nodes) => nodes > MOST_NODES,
): Promise<Verdict | Rejection> {
  const program = withImpliedIntegers(withWholeBounds(given));
  const search = new Search(program, attempts, isTooLong);
  for (let core: Core = { program, columns: Int32Array.from(program.cost.keys()) }; ;) {
    const relaxation = relax({ ...core.program, integer: undefined });
    const outcome = await search.run(core, relaxation).finally(() => {
      relaxation.dispose();
    });
    if (!('program' in outcome)) return outcome;
    core = outcome;
  }
}

class Search {
  readonly #incumbent: Incumbent;
  #nodes = 0;
  /** The bound of the first relaxation, which is all that a search proves until it ends. */
  #rootBound: number | undefined;

  constructor(
    private readonly given: LinearProgram,
    private readonly attempts: Attempts,
    private readonly isTooLong: SearchLimit,
  ) {
    this.#incumbent = new Incumbent(given, attempts.gap);
  }

  /** Searches a core to its end, or until a better point has ruled out so many columns that a smaller one is quicker. */
  async run(core: Core, relaxation: Relaxation): Promise<Verdict | Rejection | Core> {
    const { program } = core;
    const incumbent = this.#incumbent;
    const every = Int32Array.from(program.cost.keys());
    const weights = largestEntries(program);
    const propagator = new Propagator(program, 'integer');
    let worthwhile: Box = { lower: program.columnLower, upper: program.columnUpper };
    const open: Node[] = [{ ...copyBox(worthwhile), bound: -Infinity, generalDepth: 0 }];
    let root: { box: Box; solution: Optimum } | undefined;
    for (let box = open.pop(); box; box = open.pop()) {
      if (incumbent.closes(box.bound) || !confine(box, worthwhile) || !propagator.narrow(box)) continue;
      await yieldToEventLoop();
      if (this.isTooLong(++this.#nodes, every.length, box.generalDepth))
        return new Rejection('the search tree is too large', this.#found);
      relaxation.setColumnBounds(every, box.lower, box.upper);
      const solution = await relaxation.solve(this.attempts.limits);
      this.attempts.pivots += solution.pivots;
      if (solution.status === 'infeasible') continue;
      if (solution.status === 'stopped') return { status: 'stopped', ...this.#found };
      if (solution.status !== 'optimal') return new Rejection('a relaxation could not be solved', this.#found);
      root ??= { box: copyBox(box), solution };
      this.#rootBound ??= solution.bound;

      const { values, bound } = solution;
      const { column, largestFraction } = chooseColumn(program, values, weights);
      if (largestFraction <= INTEGRALITY && incumbent.offer(spread(values, core.columns, this.given.cost.length))) {
        if (incumbent.closes(root.solution.bound)) break;
        worthwhile = this.#narrow(program, copyBox(root.box), root.solution);
        if (!propagator.narrow(worthwhile)) break;
        const smaller = shrink(core, worthwhile);
        if (smaller) return smaller;
      }
      if (incumbent.closes(bound)) continue;
      const branch = column < 0 ? findLeak(program, values, box) : { column, value: values[column] };
      if (!branch) incumbent.giveUp(bound);
      else open.push(...split({ ...box, ...this.#narrow(program, box, solution), bound }, branch.column, branch.value));
    }
    return this.#verdict();
  }

  get #found(): Rejection['found'] {
    return { values: this.#incumbent.values, bound: this.#rootBound };
  }

  /** Reduced-cost fixing: leaves out the values at which a column's reduced cost lifts the bound past the cutoff. */
  #narrow(program: LinearProgram, box: Box, { bound, reducedCosts }: Optimum): Box {
    const { lower, upper, excluded } = narrowByReducedCosts(program, box, reducedCosts, this.#incumbent.cutoff - bound);
    this.#incumbent.giveUp(Math.max(this.#incumbent.cutoff, bound + excluded));
    return { lower, upper };
  }

  #verdict(): Verdict | Rejection {
    const { given } = this;
    const { values, objective, proven } = this.#incumbent;
    if (!values) return proven === Infinity ? infeasibleWithoutRay(given) : new Rejection('no whole point passes');
    // A node whose whole point failed its check was given up unsearched, and may leave the gap open.
    const optimum = verifyIntegerOptimum(given, { values, bound: Math.min(proven, objective) }, this.attempts.gap);
    return optimum instanceof Rejection
      ? new Rejection(optimum.reason, this.#found)
      : { status: 'optimal', ...optimum };
  }
}

/** Narrows a box, in place, to its part within another. Returns false if it has none. */
function confine({ lower, upper }: Box, within: Box): boolean {
  for (let j = 0; j < lower.length; j++) {
    if (lower[j] < within.lower[j]) lower[j] = within.lower[j];
    if (upper[j] > within.upper[j]) upper[j] = within.upper[j];
    if (lower[j] > upper[j]) return false;
  }
  return true;
}

function largestEntries({ matrix: { rows, columns, starts, indices, values } }: LinearProgram): Float64Array {
  const largest = new Float64Array(columns);
  for (let k = 0; k < starts[rows]; k++) largest[indices[k]] = Math.max(largest[indices[k]], Math.abs(values[k]));
  return largest.map((entry) => entry || 1);
}

/** The column whose rounding would move a row most, or -1 if all are whole. */
function chooseColumn({ integer }: LinearProgram, values: Float64Array, weights: Float64Array) {
  let [column, largestMove, largestFraction] = [-1, 0, 0];
  for (let j = 0; integer && j < values.length; j++) {
    const fraction = integer[j] * Math.abs(values[j] - Math.round(values[j]));
    largestFraction = Math.max(largestFraction, fraction);
    if (fraction * weights[j] > largestMove) [column, largestMove] = [j, fraction * weights[j]];
  }
  return { column, largestFraction };
}

/** The two children of a node, with the one to take first last. Switching a binary on settles more than switching it off. */
function split({ lower, upper, bound, generalDepth }: Node, column: number, value: number): Node[] {
  const floor = Math.floor(value);
  const wide = upper[column] - lower[column] > 1;
  if (wide) generalDepth++;
  const down = { lower, upper: upper.slice().fill(floor, column, column + 1), bound, generalDepth };
  const up = { lower: lower.slice().fill(floor + 1, column, column + 1), upper, bound, generalDepth };
  return wide && value - floor < 0.5 ? [up, down] : [down, up];
}
