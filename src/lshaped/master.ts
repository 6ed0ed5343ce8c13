import type { Basis, LpBackend, LpLimits } from '../lp/backend.js';
import { CheckedLp } from '../lp/checked.js';
import type { LinearProgram } from '../model/linear-program.js';
import type { SparseMatrix } from '../sparse/matrix.js';
import { concatenate } from '../sparse/matrix.js';
import type { Cut, CutCounts, Origin, PooledCut } from './cut-pool.js';
import { CutPool, FEASIBILITY, heightAt, magnitudeAt } from './cut-pool.js';
import { ROUNDING, VIOLATION } from './tolerances.js';

/** The least of the model within the master's box. */
export interface MasterOptimum {
  readonly status: 'optimal';
  readonly x: Float64Array;
  /** The model's value at `x`, and a proven bound on it over the box. Both are -Infinity until every theta has a cut. */
  readonly value: number;
  readonly boxBound: number;
  /** A proven bound over the first stage's own bounds, from the same duals. */
  readonly bound: number;
  readonly reducedCosts: Float64Array;
}

/** The first-stage rows and the feasibility cuts that no point meets together. */
export interface Conflict {
  readonly rows: readonly number[];
  readonly origins: readonly Origin[];
}

export type MasterSolution =
  | MasterOptimum
  | { readonly status: 'unbounded'; readonly x: Float64Array; readonly direction: Float64Array }
  | { readonly status: 'infeasible'; readonly conflict: Conflict }
  | { readonly status: 'stopped' }
  | { readonly status: 'failed'; readonly reason: string };

/** What a master is made from. */
export interface MasterSpec {
  readonly first: LinearProgram;
  readonly constant: number;
  /** The probability of each group of scenarios. */
  readonly weights: Float64Array;
  /** The solves for which a cut may be slack before it retires to the pool. */
  readonly patience: number;
}

/**
 * The first stage, with a theta for the expected recourse of each group and the cuts that bound them.
 *
 * In the LP a theta is measured per unit of its group's probability, so that its cuts have the size of one scenario's
 * however many groups there are. A group of next to no probability takes a floor as its unit.
 */
export class Master {
  readonly pool: CutPool;
  pivots = 0;
  readonly #spec: MasterSpec;
  readonly #lp: CheckedLp;
  readonly #units: Float64Array;
  readonly #allColumns: Int32Array;
  /** Whether each theta has a cut. Until then it is fixed at zero, and the model bounds nothing. */
  readonly #open: Uint8Array;
  #rows: PooledCut[] = [];
  #waiting: PooledCut[] = [];
  #last: { x: Float64Array; theta: Float64Array } | undefined;
  #hasObjective = true;

  constructor(spec: MasterSpec, backend: LpBackend, counts: CutCounts) {
    const { first, weights } = spec;
    const zeros = new Float64Array(weights.length);
    this.#spec = spec;
    this.#units = weights.map((weight) => Math.max(weight, 1e-3 / weights.length));
    this.#allColumns = Int32Array.from(first.cost.keys());
    this.#open = new Uint8Array(weights.length);
    this.pool = new CutPool(first.cost.length, counts);
    this.#lp = new CheckedLp(backend, {
      cost: concatenate(first.cost, this.#units),
      columnLower: concatenate(first.columnLower, zeros),
      columnUpper: concatenate(first.columnUpper, zeros),
      rowLower: first.rowLower,
      rowUpper: first.rowUpper,
      matrix: { ...first.matrix, columns: first.cost.length + weights.length },
    });
  }

  /** The cuts that are in the LP or about to be. */
  get activeCuts(): PooledCut[] {
    return [...this.#rows, ...this.#waiting].filter((cut) => cut.state === 'active');
  }

  /** Confines x, within its own bounds. With no arguments it lifts the box. */
  setBox(lower = this.#spec.first.columnLower, upper = this.#spec.first.columnUpper): void {
    this.#lp.setColumnBounds(this.#allColumns, lower, upper);
  }

  /** From now on any feasible point will do. */
  dropObjective(): void {
    const { cost } = this.#lp.program;
    this.#lp.setCosts(Int32Array.from(cost.keys()), new Float64Array(cost.length));
    this.#hasObjective = false;
  }

  /** Adds a cut that was found at `x`, unless the master has it or already meets it there. Returns whether it did. */
  addCut(cut: Cut, x: Float64Array): boolean {
    if (cut.group !== FEASIBILITY && this.#open[cut.group] && x === this.#last?.x) {
      if (heightAt(cut, x) - this.#last.theta[cut.group] <= ROUNDING * magnitudeAt(cut, x)) {
        this.pool.counts.filtered++;
        return false;
      }
    }
    const admitted = this.pool.admit(cut, x, this.#spec.patience);
    if (admitted) this.#waiting.push(admitted);
    return admitted !== undefined;
  }

  /** Takes the cuts of an earlier search, whose best point was `x`. */
  adopt(active: readonly Cut[], retired: readonly Cut[], x: Float64Array): void {
    for (const cut of active) this.addCut(cut, x);
    for (const cut of retired) {
      const admitted = this.pool.admit(cut, x, this.#spec.patience);
      if (admitted) this.pool.retire(admitted);
    }
  }

  /** Solves the LP, bringing retired cuts back until its optimum meets them all. */
  async solve(limits: LpLimits): Promise<MasterSolution> {
    const columns = this.#allColumns.length;
    this.#retireIdle();
    for (;;) {
      this.#addWaiting();
      const solution = await this.#lp.solve(limits);
      this.pivots += solution.pivots;
      if (solution.status === 'infeasible') return { status: 'infeasible', conflict: this.#conflict(solution.dualRay) };
      if (solution.status === 'stopped' || solution.status === 'failed') return solution;
      const x = solution.values.slice(0, columns);
      if (solution.status === 'unbounded')
        return { status: 'unbounded', x, direction: solution.primalRay.slice(0, columns) };

      const theta = this.#units.map((unit, g) => unit * solution.values[columns + g]);
      this.#waiting = this.pool.restoreViolated(x, theta);
      if (this.#waiting.length > 0) continue;
      this.#last = { x, theta };
      this.#age(solution.duals, x, theta);
      const { reducedCosts } = solution;
      const offset = this.#hasObjective && !this.#open.includes(0) ? this.#spec.constant : -Infinity;
      const boxBound = solution.bound + offset;
      const bound = boxBound + this.#gainBeyondBox(reducedCosts);
      return { status: 'optimal', x, value: solution.objective + offset, boxBound, bound, reducedCosts };
    }
  }

  dispose(): void {
    this.#lp.dispose();
  }

  /** How much lower the dual objective is with the first stage's own bounds in place of the box. */
  #gainBeyondBox(reducedCosts: Float64Array): number {
    const { first } = this.#spec;
    const box = this.#lp.program;
    let gain = 0;
    for (const j of this.#allColumns) {
      if (reducedCosts[j] > 0) gain += reducedCosts[j] * (first.columnLower[j] - box.columnLower[j]);
      if (reducedCosts[j] < 0) gain += reducedCosts[j] * (first.columnUpper[j] - box.columnUpper[j]);
    }
    return gain;
  }

  #conflict(ray: Float64Array): Conflict {
    const { matrix, rowLower, rowUpper } = this.#spec.first;
    const rows = [...rowLower.keys()].filter((i) => ray[i] !== 0 || rowLower[i] > rowUpper[i]);
    return {
      rows,
      origins: this.#rows.flatMap(({ origin }, k) => (origin && ray[matrix.rows + k] !== 0 ? [origin] : [])),
    };
  }

  /** A cut is idle if its slack is basic, since the basis then survives its deletion. */
  #age(duals: Float64Array, x: Float64Array, theta: Float64Array): void {
    const firstCut = this.#spec.first.matrix.rows;
    const basis: Basis | undefined = this.#lp.getBasis()?.subarray(this.#lp.program.cost.length);
    this.#rows.forEach((cut, k) => {
      const slack = basis
        ? basis[firstCut + k] === 0
        : (cut.group === FEASIBILITY ? 0 : theta[cut.group]) - heightAt(cut, x) > VIOLATION * magnitudeAt(cut, x);
      cut.idle = slack && duals[firstCut + k] === 0 ? cut.idle + 1 : 0;
    });
  }

  #retireIdle(): void {
    const deleted: number[] = [];
    this.#rows = this.#rows.filter((cut, k) => {
      if (cut.state === 'active' && cut.idle >= cut.patience) this.pool.retire(cut);
      // A cut that a tighter twin replaced waits until it is slack too.
      const stays = cut.state === 'active' || (cut.state === 'gone' && cut.idle === 0);
      if (!stays) deleted.push(this.#spec.first.matrix.rows + k);
      return stays;
    });
    if (deleted.length > 0) this.#lp.deleteRows(new Int32Array(deleted));
  }

  #addWaiting(): void {
    const cuts = this.#waiting.filter((cut) => cut.state === 'active');
    this.#waiting = [];
    if (cuts.length === 0) return;
    const { matrix, lower } = this.#toRows(cuts);
    this.#lp.addRows(matrix, lower, new Float64Array(cuts.length).fill(Infinity));
    const opened: number[] = [];
    for (const cut of cuts) {
      this.#rows.push(cut);
      if (cut.group === FEASIBILITY || this.#open[cut.group]) continue;
      this.#open[cut.group] = 1;
      opened.push(this.#allColumns.length + cut.group);
    }
    if (opened.length === 0) return;
    const infinite = (value: number): Float64Array => new Float64Array(opened.length).fill(value);
    this.#lp.setColumnBounds(new Int32Array(opened), infinite(-Infinity), infinite(Infinity));
  }

  /** `theta - slope'x >= intercept`, in the theta's unit. */
  #toRows(cuts: readonly Cut[]): { matrix: SparseMatrix; lower: Float64Array } {
    const entries = cuts.reduce((sum, cut) => sum + cut.slope.length + Number(cut.group !== FEASIBILITY), 0);
    const [starts, indices, values] = [
      new Int32Array(cuts.length + 1),
      new Int32Array(entries),
      new Float64Array(entries),
    ];
    const lower = new Float64Array(cuts.length);
    let next = 0;
    cuts.forEach(({ group, intercept, columns, slope }, row) => {
      const unit = group === FEASIBILITY ? 1 : this.#units[group];
      for (let k = 0; k < slope.length; k++) {
        indices[next] = columns[k];
        values[next++] = -slope[k] / unit;
      }
      if (group !== FEASIBILITY) {
        indices[next] = this.#allColumns.length + group;
        values[next++] = 1;
      }
      starts[row + 1] = next;
      lower[row] = intercept / unit;
    });
    return { matrix: { rows: cuts.length, columns: this.#lp.program.cost.length, starts, indices, values }, lower };
  }
}
