import type { LpBackend, LpLimits } from '../../lp/backend.js';
import type { Interval } from '../../lp/presolve/postsolve.js';
import type { Box } from '../../lp/reduced-costs.js';
import type { Estimate } from '../../lp/verification/verified-lp.js';
import { VerifiedLp } from '../../lp/verification/verified-lp.js';
import type { VerifiedSolution } from '../../lp/verification/verifier.js';
import type { LinearProgram } from '../../model/linear-program.js';
import { concatenate } from '../../sparse/matrix.js';
import type { MasterBasis } from './basis.js';
import { BASIC, fromMasterBasis, toMasterBasis } from './basis.js';
import { Centre } from './centre.js';
import type { PooledCut } from './cut-pool.js';
import { FEASIBILITY } from './cut-pool.js';
import { Differences } from './differences.js';
import type { References } from './references.js';
import type { MasterLp } from './restricted-lp.js';
import { RestrictedLp } from './restricted-lp.js';

/** What a program is written from. */
export interface ProgramSpec {
  /** It holds the bounds in force. */
  readonly first: LinearProgram;
  readonly units: Float64Array;
  readonly references: References;
  /** Without one, every cost is zero. */
  readonly hasObjective: boolean;
  /** The point that the columns count from, if it is not zero. */
  readonly centre?: Float64Array;
  /** A box that the bounds will stay within. It cannot go with a centre. */
  readonly restriction?: Box;
}

/**
 * The master as a linear program. Each theta is written as one of its cuts, its reference, plus an excess:
 *
 *     theta[g] = reference[g](x) + unit[g] * excess[g],     excess[g] >= 0.
 *
 * The references go into the costs, and every other cut becomes a row of its difference from its reference. The cuts of
 * a group share most of their slopes, so the differences are sparser than the cuts and far better conditioned. An
 * excess is just the slack of its reference, so a basis carries over to a program with other references.
 *
 * A group with no reference has no theta yet: its excess is fixed at zero.
 */
export class MasterProgram {
  /** The number of columns in x. */
  readonly columns: number;
  readonly references: References;
  /** What the references add to the objective. */
  readonly offset: number;
  /** The cuts that are rows, in order, after the first stage's own rows. */
  rows: PooledCut[] = [];
  readonly #first: LinearProgram;
  readonly #units: Float64Array;
  readonly #lp: MasterLp;
  readonly #everyColumn: Int32Array;
  readonly #centre: Centre | undefined;
  readonly #differences: Differences;

  constructor({ first, units, references, hasObjective, centre, restriction }: ProgramSpec, backend: LpBackend) {
    this.#centre = centre && new Centre(first, centre);
    this.#first = first;
    this.#units = units;
    this.columns = first.cost.length;
    this.#everyColumn = Int32Array.from(first.cost.keys());
    this.references = references;
    this.#differences = new Differences(first.cost, units, references, centre);
    this.offset = this.#differences.offset;
    const { columnLower, columnUpper, rowLower, rowUpper } = this.#centre?.first ?? first;
    const cost = concatenate(this.#differences.cost, units);
    const program = {
      cost: hasObjective ? cost : cost.fill(0),
      columnLower: concatenate(columnLower, new Float64Array(units.length)),
      columnUpper: concatenate(
        columnUpper,
        references.map((cut) => (cut ? Infinity : 0)),
      ),
      rowLower,
      rowUpper,
      matrix: { ...first.matrix, columns: cost.length },
    };
    const structure = { thetas: hasObjective ? units.length : 0 };
    this.#lp = restriction
      ? new RestrictedLp(backend, program, structure, restriction)
      : new VerifiedLp(backend, program, structure);
  }

  setBounds(lower: Float64Array, upper: Float64Array): void {
    this.#lp.setColumnBounds(this.#everyColumn, ...(this.#centre?.confine(lower, upper) ?? [lower, upper]));
  }

  addRows(cuts: readonly PooledCut[]): void {
    if (cuts.length === 0) return;
    const { matrix, lower } = this.#differences.toRows(cuts);
    this.#lp.addRows(matrix, lower, new Float64Array(cuts.length).fill(Infinity));
    this.rows = this.rows.concat(cuts);
  }

  keepRows(stays: (cut: PooledCut) => boolean): void {
    const deleted: number[] = [];
    this.rows = this.rows.filter((cut, k) => stays(cut) || deleted.push(this.#first.matrix.rows + k) < 0);
    if (deleted.length > 0) this.#lp.deleteRows(new Int32Array(deleted));
  }

  async solve(limits: LpLimits): Promise<VerifiedSolution> {
    const solution = await this.#lp.solve(limits);
    return this.#centre && solution.status === 'optimal'
      ? { ...solution, values: this.#centre.restore(solution.values) }
      : solution;
  }

  /** Tells `visit` of each cut whether its slack is basic, if the backend has a basis, and its multiplier. */
  visitCuts(
    duals: Float64Array,
    reducedCosts: Float64Array,
    visit: (cut: PooledCut, basic: boolean | undefined, multiplier: number) => void,
  ): void {
    const basis = this.#lp.getBasis();
    const [columns, firstRows] = [this.columns, this.#first.matrix.rows];
    const firstCut = columns + this.#units.length + firstRows;
    this.references.forEach((cut, g) => {
      if (cut) visit(cut, basis && basis[columns + g] === BASIC, reducedCosts[columns + g]);
    });
    this.rows.forEach((cut, k) => {
      visit(cut, basis && basis[firstCut + k] === BASIC, duals[firstRows + k]);
    });
  }

  /** The cuts that have a multiplier in a solution. Those of one theta's cuts sum to 1. */
  weighCuts(duals: Float64Array, reducedCosts: Float64Array): { cut: PooledCut; multiplier: number }[] {
    const weighed: { cut: PooledCut; multiplier: number }[] = [];
    this.visitCuts(duals, reducedCosts, (cut, _, multiplier) => {
      if (multiplier > 0)
        weighed.push({ cut, multiplier: cut.group === FEASIBILITY ? multiplier : multiplier / this.#units[cut.group] });
    });
    return weighed;
  }

  /** The last basis, if the backend has one. */
  getBasis(): MasterBasis | undefined {
    const basis = this.#lp.getBasis();
    return basis && toMasterBasis(basis, this);
  }

  /** Starts from a basis of this program or an earlier one. */
  setBasis(basis: MasterBasis): void {
    this.#lp.setBasis(fromMasterBasis(basis, this));
  }

  /** Estimates the objective with one column confined to each interval in turn, and then gives it its `whole` range again. */
  async probe(column: number, intervals: readonly Interval[], whole: Interval, limits: LpLimits): Promise<Estimate[]> {
    const lp = this.#lp;
    const basis = lp.getBasis();
    const shift = this.#centre?.x[column] ?? 0;
    const confine = ([lower, upper]: Interval): void => {
      lp.setColumnBounds(Int32Array.of(column), Float64Array.of(lower - shift), Float64Array.of(upper - shift));
    };
    const estimates = [];
    for (const interval of intervals) {
      confine(interval);
      estimates.push(await lp.estimate(limits));
      if (basis) lp.setBasis(basis);
    }
    confine(whole);
    return estimates;
  }

  dispose(): void {
    this.#lp.dispose();
  }
}
