import { Deadline } from '../../base/deadline.js';
import type { LpBackend, LpLimits } from '../../lp/backend.js';
import { VerifiedLp } from '../../lp/verification/verified-lp.js';
import type { VerifiedSolution } from '../../lp/verification/verifier.js';
import type { Cut } from '../../lshaped/master/cut-pool.js';
import { FEASIBILITY, heightAt, magnitudeAt } from '../../lshaped/master/cut-pool.js';
import type { LinearProgram } from '../../model/linear-program.js';
import { update } from '../../recourse/local/scenario-program.js';
import { concatenate, pick, sparseDot } from '../../sparse/matrix.js';
import { Triplets } from '../../sparse/triplets.js';
import { LIFT } from '../tolerances.js';
import type { Template } from './layout.js';

/** A cut leaves the program once it has not bound in this many solves. */
const IDLE_SOLVES = 100;
/** A list of up to so many cuts is loaded whole, which costs less than to find the violated ones by solving again. */
const FEW_CUTS = 32;

/** How a node's own rows and columns are posed. */
export interface Posing {
  /** They are given with the thetas and the cuts, and with their sides not yet moved by the state. */
  pose(stated: LinearProgram): LinearProgram;
  /** Whether the intercepts of the cuts count for nothing, as they do far along a ray. */
  readonly receding: boolean;
  readonly costless: boolean;
  /** More cuts of the first theta. They must count as dropped, so that they leave at the next solve. */
  readonly drafts: readonly Cut[];
  /** What each theta is raised by. That changes no decision and no dual, but the checks are relative to the objective. */
  readonly raised: number;
}

/** A solution, with the program as it was given to `pose`, and the cuts that are its last rows. */
export interface Solved {
  readonly solution: VerifiedSolution;
  readonly stated: LinearProgram;
  readonly cuts: readonly Cut[];
}

/**
 * One node's persistent program on any backend. Its columns are the node's and then the thetas, and its rows the node's and
 * then some of the cuts. The rest are loaded when they are violated.
 */
export class NodeLp {
  readonly lp: VerifiedLp;
  /** The cuts that are rows, in order, each with the solves since it last bound. */
  readonly #loaded = new Map<Cut, number>();
  readonly #few: number;

  /** `lists` holds the feasibility cuts, and then those of each theta. `dropped` has the cuts that have left them. */
  constructor(
    backend: LpBackend,
    private readonly template: Template,
    private readonly lists: readonly (readonly Cut[])[],
    private readonly dropped: WeakSet<Cut>,
  ) {
    const { cost, columnLower, columnUpper, matrix } = template.program;
    const zeros = new Float64Array(lists.length - 1);
    this.lp = new VerifiedLp(backend, {
      ...template.program,
      cost: concatenate(cost, zeros),
      columnLower: concatenate(columnLower, zeros),
      columnUpper: concatenate(columnUpper, zeros),
      matrix: { ...matrix, columns: matrix.columns + zeros.length },
    });
    this.#few = backend.capabilities.basis ? FEW_CUTS : Infinity;
  }

  async solve(own: LinearProgram, posing: Posing, limits: LpLimits): Promise<Solved> {
    const deadline = new Deadline(limits);
    this.#unloadIdle();
    this.#load(this.lists.flatMap((list) => (list.length <= this.#few ? list : list.slice(-1))));
    for (;;) {
      const stated = this.#withCuts(own, posing.costless);
      update(this.lp, this.#raise(posing.pose(stated), posing.raised));
      const solution = await this.lp.solve({ ...limits, ...deadline.limits });
      const cuts = [...this.#loaded.keys()];
      if (solution.status === 'unbounded' && this.#load(this.lists.flat())) continue;
      if (solution.status !== 'optimal') return { solution, stated, cuts };
      if (this.#load(this.#findViolated(solution.values, posing))) continue;
      const duals = solution.duals.subarray(own.matrix.rows);
      cuts.forEach((cut, k) => this.#loaded.set(cut, duals[k] === 0 ? (this.#loaded.get(cut) ?? 0) + 1 : 0));
      return { solution, stated, cuts };
    }
  }

  #withCuts(own: LinearProgram, costless: boolean): LinearProgram {
    const { matrix, rowUpper } = this.lp.program;
    const reach = this.lists.slice(1).map((list) => (list.length > 0 ? Infinity : 0));
    const cost = concatenate(own.cost, new Float64Array(reach.length).fill(1));
    return {
      cost: costless ? cost.fill(0) : cost,
      columnLower: concatenate(
        own.columnLower,
        reach.map((bound) => 0 - bound),
      ),
      columnUpper: concatenate(own.columnUpper, reach),
      rowLower: concatenate(
        own.rowLower,
        Array.from(this.#loaded.keys(), ({ intercept }) => intercept),
      ),
      rowUpper: concatenate(own.rowUpper, rowUpper.subarray(own.matrix.rows)),
      matrix: { ...matrix, values: concatenate(own.matrix.values, matrix.values.subarray(own.matrix.values.length)) },
    };
  }

  #raise(posed: LinearProgram, by: number): LinearProgram {
    if (by === 0) return posed;
    const [cuts, { rows }] = [[...this.#loaded.keys()], this.template.program.matrix];
    const isRaised = (row: number): boolean => row >= rows && cuts[row - rows].group !== FEASIBILITY;
    return { ...posed, rowLower: posed.rowLower.map((side, row) => (isRaised(row) ? side + by : side)) };
  }

  /** The most violated cut of each list. */
  #findViolated(values: Float64Array, { receding, costless, drafts, raised }: Posing): Cut[] {
    const state = pick(values, this.template.outgoing);
    return this.lists.slice(0, costless ? 1 : undefined).flatMap((list, table) => {
      let level = table > 0 ? values[this.template.program.cost.length + table - 1] - raised : 0;
      let highest: Cut[] = [];
      for (const cut of table === 1 && drafts.length > 0 ? [...list, ...drafts] : list) {
        const height = receding ? sparseDot(cut.columns, cut.slope, state, 0) : heightAt(cut, state);
        if (height <= level || height - level <= (receding ? 0 : LIFT * magnitudeAt(cut, state))) continue;
        [level, highest] = [height, [cut]];
      }
      return highest;
    });
  }

  /** Makes rows of the cuts that are none yet. Returns whether there were any. */
  #load(cuts: readonly Cut[]): boolean {
    const added = cuts.filter((cut) => !this.#loaded.has(cut));
    if (added.length === 0) return false;
    const { program, outgoing } = this.template;
    const entries = new Triplets();
    added.forEach((cut, row) => {
      cut.columns.forEach((state, k) => {
        entries.add(row, outgoing[state], -cut.slope[k]);
      });
      if (cut.group !== FEASIBILITY) entries.add(row, program.cost.length + cut.group, 1);
      this.#loaded.set(cut, 0);
    });
    const lower = Float64Array.from(added, ({ intercept }) => intercept);
    this.lp.addRows(entries.toMatrix(added.length, this.lp.program.cost.length), lower, lower.slice().fill(Infinity));
    return true;
  }

  #unloadIdle(): void {
    const rows: number[] = [];
    let row = this.template.program.matrix.rows;
    for (const [cut, idle] of this.#loaded) {
      if (this.dropped.has(cut) || (idle >= IDLE_SOLVES && this.lists[cut.group + 1].length > this.#few)) {
        rows.push(row);
        this.#loaded.delete(cut);
      }
      row++;
    }
    if (rows.length > 0) this.lp.deleteRows(Int32Array.from(rows));
  }
}
