import type { LpBackend, LpLimits } from '../../lp/backend.js';
import { solveVerified } from '../../lp/verification/once.js';
import { VerifiedLp } from '../../lp/verification/verified-lp.js';
import type { VerifiedSolution } from '../../lp/verification/verifier.js';
import type { LinearProgram } from '../../model/linear-program.js';
import type { Budget } from '../../model/linking/chance.js';
import type { Problem } from '../../model/problem.js';
import { concatenate, indicesWhere, pick } from '../../sparse/matrix.js';
import { Triplets } from '../../sparse/triplets.js';
import type { MixingSet } from './mixing.js';

/** `intercept + slope'x + the sum of switches[s] * givenUp[s]`, which is at most its group's cost or, with no group, 0. */
export interface SwitchedCut {
  readonly group?: number;
  readonly intercept: number;
  readonly slope: Float64Array;
  readonly switches: readonly (readonly [scenario: number, entry: number])[];
}

/** A solution of the master. */
export interface Candidate {
  readonly x: Float64Array;
  readonly givenUp: Float64Array;
  /** Each group's estimated cost, or -Infinity before its first cut. */
  readonly thetas: Float64Array;
}

/** A row that is at least `lower`. */
interface Row {
  readonly entries: readonly (readonly [column: number, value: number])[];
  readonly lower: number;
}

/**
 * The first stage with a binary column for each scenario, which is 1 if that is given up. A cut has entries only for its own
 * group's scenarios, and only for those whose cost depends on the choice. The columns are x, those binaries, the thetas, one
 * for the constant, and those of the mixing sets.
 */
export class ChanceMaster {
  readonly #rows: Row[] = [];
  readonly #sets = new Set<MixingSet>();
  readonly #hasCut: Uint8Array;
  readonly #firstSwitch: number;
  readonly #firstTheta: number;
  #columns: number;
  /** The relaxation, and how many of the rows it has. It lasts until the columns change. */
  #relaxation: { lp: VerifiedLp; rows: number } | undefined;

  /** `units` are the amounts of money in which the groups' thetas are measured. */
  constructor(
    private readonly problem: Problem,
    { weights, total }: Budget,
    private readonly units: Float64Array,
    private readonly backend: LpBackend,
  ) {
    this.#firstSwitch = problem.first.cost.length;
    this.#firstTheta = this.#firstSwitch + weights.length;
    this.#columns = this.#firstTheta + units.length + 1;
    this.#hasCut = new Uint8Array(units.length);
    const unit = weights.reduce((most, weight) => Math.max(most, weight), 0) || 1;
    const entries = Array.from(weights, (weight, scenario) => [this.#firstSwitch + scenario, -weight / unit] as const);
    this.#rows.push({ entries, lower: -total / unit });
  }

  /** Whether its optimum bounds the problem's, as it does once every theta has a cut. */
  get isBound(): boolean {
    return !this.#hasCut.includes(0);
  }

  addCut({ group, intercept, slope, switches }: SwitchedCut): void {
    const unit = group === undefined ? 1 : this.units[group];
    const entries: [number, number][] = switches.map(([scenario, entry]) => [
      this.#firstSwitch + scenario,
      -entry / unit,
    ]);
    slope.forEach((entry, j) => entry !== 0 && entries.push([j, -entry / unit]));
    if (group !== undefined) {
      entries.push([this.#firstTheta + group, 1]);
      if (!this.#hasCut[group]) this.dispose();
      this.#hasCut[group] = 1;
    }
    this.#rows.push({ entries, lower: intercept / unit });
  }

  /**
   * Adds the convex hull of a mixing set, unless it has it. A column for each height is 1 only if that scenario and all the
   * higher ones are given up, and then lowers what the form must reach to the next height.
   */
  addSet(set: MixingSet): boolean {
    if (this.#sets.has(set)) return false;
    this.#sets.add(set);
    this.dispose();
    const { form, floor, scenarios, heights } = set;
    const entries = [...form];
    scenarios.forEach((scenario, k) => {
      const column = this.#columns++;
      entries.push([column, heights[k] - (heights.at(k + 1) ?? floor)]);
      for (const above of k > 0 ? [this.#firstSwitch + scenario, column - 1] : [this.#firstSwitch + scenario])
        this.#rows.push({
          entries: [
            [above, 1],
            [column, -1],
          ],
          lower: 0,
        });
    });
    this.#rows.push({ entries, lower: heights.at(0) ?? floor });
    return true;
  }

  /** Solves it with no column integer or, given a candidate, with each of those at its value there. */
  solveLinear(limits: LpLimits, fixed?: Candidate): Promise<VerifiedSolution> {
    const relaxation = (this.#relaxation ??= {
      lp: new VerifiedLp(this.backend, this.#program()),
      rows: this.#rows.length,
    });
    const added = this.#rows.slice(relaxation.rows);
    if (added.length > 0) {
      const { matrix, rowLower, rowUpper } = this.#toRows(added);
      relaxation.lp.addRows(matrix, rowLower, rowUpper);
    }
    relaxation.rows = this.#rows.length;
    if (fixed) {
      const integer = this.#integer();
      const columns = indicesWhere(integer.length, (j) => integer[j] !== 0);
      const values = pick(concatenate(fixed.x, fixed.givenUp), columns);
      relaxation.lp.setColumnBounds(columns, values, values);
    }
    return relaxation.lp.solve(limits);
  }

  solveInteger(backend: LpBackend, limits: LpLimits): Promise<VerifiedSolution> {
    return solveVerified(backend, { ...this.#program(), integer: this.#integer() }, limits);
  }

  candidateAt(values: Float64Array): Candidate {
    return {
      x: values.slice(0, this.#firstSwitch),
      givenUp: values.slice(this.#firstSwitch, this.#firstTheta),
      thetas: this.units.map((unit, g) => (this.#hasCut[g] ? unit * values[this.#firstTheta + g] : -Infinity)),
    };
  }

  dispose(): void {
    this.#relaxation?.lp.dispose();
    this.#relaxation = undefined;
  }

  #integer(): Uint8Array {
    const integer = new Uint8Array(this.#columns).fill(1, this.#firstSwitch, this.#firstTheta);
    integer.set(this.problem.first.integer ?? []);
    return integer;
  }

  #program(): LinearProgram {
    const { first, constant } = this.problem;
    const [cost, columnLower, columnUpper] = [0, 0, 1].map((value) => new Float64Array(this.#columns).fill(value));
    cost.set(first.cost);
    columnLower.set(first.columnLower);
    columnUpper.set(first.columnUpper);
    cost.set([...this.units, constant], this.#firstTheta);
    columnLower.set([...Array.from(this.#hasCut, (has) => (has ? -Infinity : 0)), 1], this.#firstTheta);
    columnUpper.set(
      Array.from(this.#hasCut, (has) => (has ? Infinity : 0)),
      this.#firstTheta,
    );
    return { cost, columnLower, columnUpper, ...this.#toRows(this.#rows, first) };
  }

  #toRows(rows: readonly Row[], before?: LinearProgram): Pick<LinearProgram, 'matrix' | 'rowLower' | 'rowUpper'> {
    const [triplets, start] = [new Triplets(), before?.matrix.rows ?? 0];
    if (before) triplets.addBlock(before.matrix, 0, 0);
    for (const [i, { entries }] of rows.entries())
      for (const [column, value] of entries) if (value !== 0) triplets.add(start + i, column, value);
    return {
      matrix: triplets.toMatrix(start + rows.length, this.#columns),
      rowLower: concatenate(
        before?.rowLower ?? [],
        rows.map(({ lower }) => lower),
      ),
      rowUpper: concatenate(
        before?.rowUpper ?? [],
        rows.map(() => Infinity),
      ),
    };
  }
}
