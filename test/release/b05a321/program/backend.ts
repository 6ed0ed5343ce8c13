// A backend with exactly the members that b05a321 asked for. It keeps its own data, and solves by a dense simplex method.
import type { LinearProgram, LpBackend, LpCapabilities, LpLimits, LpSolution, LpSolver, SparseMatrix } from 'lshaped';

const SMALL = 1e-9;

interface Row {
  readonly entries: number[];
  lower: number;
  upper: number;
}

const rowsOf = (matrix: SparseMatrix, lower: Float64Array, upper: Float64Array): Row[] =>
  Array.from(lower, (_, i) => {
    const entries = new Array<number>(matrix.columns).fill(0);
    for (let k = matrix.starts[i]; k < matrix.starts[i + 1]; k++) entries[matrix.indices[k]] = matrix.values[k];
    return { entries, lower: lower[i], upper: upper[i] };
  });

/**
 * Solves the dual in standard form: a weight from 0 up for each finite side, such that the weighted rows add up to the
 * cost. The multipliers of those equations are the primal values. Bounds are among `rows`.
 */
function solveDual(cost: number[], rows: Row[]): 'infeasible' | 'no dual' | { values: number[]; duals: number[] } {
  const sides = rows
    .flatMap(({ lower, upper }, row) => [
      { row, sign: 1, gain: lower },
      { row, sign: -1, gain: -upper },
    ])
    .filter(({ gain }) => Number.isFinite(gain));
  const signs = cost.map((value) => (value < 0 ? -1 : 1));
  const table = cost.map((value, j) => [
    ...sides.map(({ row, sign }) => signs[j] * sign * rows[row].entries[j]),
    ...cost.map((_, other) => Number(other === j)),
    Math.abs(value),
  ]);
  const last = sides.length + cost.length;
  const basis = cost.map((_, j) => sides.length + j);
  const exchange = (j: number, entering: number): void => {
    const line = table[j].map((entry) => entry / table[j][entering]);
    table.forEach((old, i) => (table[i] = i === j ? line : old.map((entry, k) => entry - old[entering] * line[k])));
    basis[j] = entering;
  };
  type Gain = (column: number) => number;
  const price = (gain: Gain, k: number): number =>
    table.reduce((total, line, j) => total + gain(basis[j]) * line[k], 0);
  const climb = (gain: Gain): boolean => {
    for (;;) {
      const entering = sides.findIndex((_, k) => gain(k) - price(gain, k) > SMALL * (1 + Math.abs(gain(k))));
      if (entering < 0) return true;
      const step = (j: number): number => table[j][last] / table[j][entering];
      const blocking = [...table.keys()].filter((j) => table[j][entering] > SMALL);
      if (blocking.length === 0) return false;
      exchange(blocking.sort((a, b) => step(a) - step(b) || basis[a] - basis[b])[0], entering);
    }
  };

  const phase1: Gain = (k) => (k < sides.length ? 0 : -1);
  climb(phase1);
  if (price(phase1, last) < -SMALL) return 'no dual';
  for (const j of table.keys()) {
    const entering = sides.findIndex((_, k) => Math.abs(table[j][k]) > SMALL);
    if (basis[j] >= sides.length && entering >= 0) exchange(j, entering);
  }
  const phase2: Gain = (k) => (k < sides.length ? sides[k].gain : 0);
  if (!climb(phase2)) return 'infeasible';
  const duals = rows.map(() => 0);
  basis.forEach((k, j) => k < sides.length && (duals[sides[k].row] += sides[k].sign * table[j][last]));
  return { values: signs.map((sign, j) => sign * price(phase2, sides.length + j)), duals };
}

export class DenseSolver implements LpSolver {
  private readonly cost: number[];
  private readonly bounds: Row[];
  private rows: Row[];
  private disposed = false;

  constructor({ cost, columnLower, columnUpper, matrix, rowLower, rowUpper }: LinearProgram) {
    this.cost = [...cost];
    this.rows = rowsOf(matrix, rowLower, rowUpper);
    this.bounds = this.cost.map((_, j) => ({
      entries: this.cost.map((_, other) => Number(other === j)),
      lower: columnLower[j],
      upper: columnUpper[j],
    }));
  }

  private get live(): this {
    if (this.disposed) throw new Error('The program has been disposed of.');
    return this;
  }

  setColumnBounds(columns: Int32Array, lower: Float64Array, upper: Float64Array): void {
    columns.forEach((j, k) => Object.assign(this.live.bounds[j], { lower: lower[k], upper: upper[k] }));
  }

  setRowBounds(rows: Int32Array, lower: Float64Array, upper: Float64Array): void {
    rows.forEach((i, k) => Object.assign(this.live.rows[i], { lower: lower[k], upper: upper[k] }));
  }

  setCosts(columns: Int32Array, costs: Float64Array): void {
    columns.forEach((j, k) => (this.live.cost[j] = costs[k]));
  }

  setCoefficients(rows: Int32Array, columns: Int32Array, values: Float64Array): void {
    rows.forEach((i, k) => (this.live.rows[i].entries[columns[k]] = values[k]));
  }

  addRows(matrix: SparseMatrix, lower: Float64Array, upper: Float64Array): void {
    this.live.rows.push(...rowsOf(matrix, lower, upper));
  }

  deleteRows(rows: Int32Array): void {
    this.rows = this.live.rows.filter((_, i) => !rows.includes(i));
  }

  solve({ signal, timeLimit = Infinity }: LpLimits = {}): LpSolution {
    const { cost, rows, bounds } = this.live;
    if (signal?.aborted || timeLimit <= 0) return { status: 'stopped' };
    const all = [...rows, ...bounds];
    const answer = solveDual(cost, all);
    if (typeof answer === 'string') {
      const level = cost.map(() => 0);
      return solveDual(level, all) === 'infeasible' ? { status: 'infeasible' } : { status: 'unbounded' };
    }
    return {
      status: 'optimal',
      objective: answer.values.reduce((total, value, j) => total + value * cost[j], 0),
      values: Float64Array.from(answer.values),
      duals: Float64Array.from(answer.duals.slice(0, rows.length)),
    };
  }

  dispose(): void {
    this.disposed = true;
  }
}

const capabilities: LpCapabilities = { rays: false, basis: false, integer: false, quadratic: false };

export const dense: LpBackend = { name: 'dense', capabilities, create: (program) => new DenseSolver(program) };
