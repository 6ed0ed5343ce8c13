import { uniqueNamer } from '../../base/unique.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { concatenate } from '../../sparse/matrix.js';
import { Triplets } from '../../sparse/triplets.js';
import type { Stage } from '../linear-program.js';
import type { DiscreteFactor, Problem, Target } from '../problem.js';
import { ScenarioSpace } from '../scenarios.js';

/** A column to add. It is continuous and costs nothing unless it says otherwise. */
export interface NewColumn {
  readonly name: string;
  readonly lower: number;
  readonly upper: number;
  readonly cost?: number;
  readonly integer?: boolean;
}

/** A row to add. */
export interface NewRow {
  readonly name: string;
  readonly lower: number;
  readonly upper: number;
}

/** The bounds of a free column, or the sides of a free row. */
export const FREE = { lower: -Infinity, upper: Infinity } as const;

/** One stage with more columns and rows after its own. A name that is taken gets a number. */
class StageExtension {
  readonly #columns: NewColumn[] = [];
  readonly #rows: NewRow[] = [];
  readonly #sides = new Map<number, readonly [number, number]>();
  /** The entries to add to the stage's matrix. */
  readonly entries = new Triplets();

  constructor(private readonly stage: Stage) {}

  addColumn(column: NewColumn): number {
    return this.stage.matrix.columns + this.#columns.push(column) - 1;
  }

  addRow(row: NewRow): number {
    return this.stage.matrix.rows + this.#rows.push(row) - 1;
  }

  setSides(row: number, lower: number, upper: number): void {
    this.#sides.set(row, [lower, upper]);
  }

  build(): Stage {
    const [stage, columns, rows] = [this.stage, this.#columns, this.#rows];
    const { matrix, integer, quadratic } = stage;
    const width = matrix.columns + columns.length;
    const longer = <Item>(own: Float64Array, items: readonly Item[], value: (item: Item) => number): Float64Array =>
      concatenate(own, items.map(value));
    const named = (own: readonly string[], items: readonly { name: string }[]): readonly string[] =>
      items.length > 0 ? [...own, ...items.map(({ name }) => name).map(uniqueNamer(own))] : own;
    const rowLower = longer(stage.rowLower, rows, ({ lower }) => lower);
    const rowUpper = longer(stage.rowUpper, rows, ({ upper }) => upper);
    for (const [row, sides] of this.#sides) [rowLower[row], rowUpper[row]] = sides;
    const marks = new Uint8Array(width);
    marks.set(integer ?? []);
    columns.forEach((column, k) => (marks[matrix.columns + k] = Number(column.integer ?? false)));
    return {
      columnNames: named(stage.columnNames, columns),
      rowNames: named(stage.rowNames, rows),
      cost: longer(stage.cost, columns, ({ cost = 0 }) => cost),
      columnLower: longer(stage.columnLower, columns, ({ lower }) => lower),
      columnUpper: longer(stage.columnUpper, columns, ({ upper }) => upper),
      rowLower,
      rowUpper,
      matrix: enlarge(matrix, rowLower.length, width, this.entries),
      integer: marks.includes(1) ? marks : undefined,
      quadratic: quadratic && enlarge(quadratic, width, width),
    };
  }
}

/** Adds columns, rows and entries to a problem whose factors are discrete. What it had keeps its numbers. */
export class Extension {
  readonly first: StageExtension;
  readonly second: StageExtension;
  /** The entries to add to T. */
  readonly technology = new Triplets();
  /** For each row that gives up its random sides, the row that takes them, or -1. */
  readonly #heirs = new Map<number, number>();
  readonly #targets: Target[] = [];
  readonly #outcomes = new Triplets();

  constructor(private readonly problem: Problem) {
    this.first = new StageExtension(problem.first);
    this.second = new StageExtension(problem.second);
  }

  /** Gives a second-stage row the same sides in every scenario. */
  fixSides(row: number, lower: number, upper: number): void {
    this.second.setSides(row, lower, upper);
    this.#heirs.set(row, -1);
  }

  /** Makes a second-stage row define a new, free column, and moves its sides to a new row in that column alone. */
  nameActivity(row: number): { column: number; row: number } {
    const { rowNames, rowLower, rowUpper } = this.problem.second;
    const name = rowNames[row];
    const column = this.second.addColumn({ name, ...FREE });
    const heir = this.second.addRow({ name, lower: rowLower[row], upper: rowUpper[row] });
    this.second.entries.add(row, column, -1);
    this.second.entries.add(heir, column, 1);
    this.second.setSides(row, 0, 0);
    this.#heirs.set(row, heir);
    return { column, row: heir };
  }

  /** Makes a number random in a problem with one list of scenarios. Returns the function that sets it in one of them. */
  vary(target: Target): (scenario: number, value: number) => void {
    const place = this.problem.factors[0].targets.length + this.#targets.push(target) - 1;
    return (scenario, value) => {
      this.#outcomes.add(scenario, place, value);
    };
  }

  build(): Problem {
    const { problem } = this;
    const [first, second] = [this.first.build(), this.second.build()];
    const technology = enlarge(problem.technology, second.matrix.rows, first.matrix.columns, this.technology);
    const factors = (problem.factors as readonly DiscreteFactor[]).map((factor) => this.#rewrite(factor));
    return { ...problem, first, second, technology, factors };
  }

  #rewrite(factor: DiscreteFactor): DiscreteFactor {
    const all = [...factor.targets, ...this.#targets];
    const outcomes = enlarge(factor.outcomes, factor.outcomes.rows, all.length, this.#outcomes);
    const targets: Target[] = [];
    const places = all.map((target, t) => {
      const row = target.column < 0 && t < factor.targets.length ? this.#heirs.get(target.row) : undefined;
      if (row !== -1) return targets.push(row === undefined ? target : { ...target, row }) - 1;
      // The kinds of their targets decide the order of several factors, and so how the scenarios are numbered.
      if (target.kind !== 'rhs' && this.problem.factors.length > 1) targets.push(target);
      return -1;
    });
    return {
      ...factor,
      targets,
      outcomes: places.includes(-1) ? moveColumns(outcomes, places, targets.length) : outcomes,
    };
  }
}

function enlarge(matrix: SparseMatrix, rows: number, columns: number, added?: Triplets): SparseMatrix {
  if (added?.length) {
    added.addBlock(matrix, 0, 0);
    return added.toMatrix(rows, columns);
  }
  const starts = new Int32Array(rows + 1).fill(matrix.starts[matrix.rows]);
  starts.set(matrix.starts);
  return { ...matrix, rows, columns, starts };
}

/** The matrix with each column at its new place, and without those whose place is -1. */
function moveColumns({ rows, starts, indices, values }: SparseMatrix, places: number[], columns: number): SparseMatrix {
  const entries = new Triplets();
  for (let i = 0; i < rows; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++)
      if (places[indices[k]] >= 0) entries.add(i, places[indices[k]], values[k]);
  }
  return entries.toMatrix(rows, columns);
}

/** The same scenarios, in the same order and under the same names, as the outcomes of one factor. */
export function asList(problem: Problem): Problem {
  if (problem.factors.length === 1) return problem;
  const space = new ScenarioSpace(problem);
  const targets = space.factors.flatMap((factor) => factor.targets);
  const entries = new Triplets();
  let offset = 0;
  space.factors.forEach(({ outcomes: { columns, starts, indices, values } }, f) => {
    for (let scenario = 0; scenario < space.count; scenario++) {
      const outcome = space.outcome(scenario, f);
      for (let k = starts[outcome]; k < starts[outcome + 1]; k++) entries.add(scenario, offset + indices[k], values[k]);
    }
    offset += columns;
  });
  const list: DiscreteFactor = {
    kind: 'discrete',
    name: 'scenarios',
    targets,
    probabilities: space.listProbabilities(),
    outcomes: entries.toMatrix(space.count, targets.length),
    outcomeNames: Array.from({ length: space.count }, (_, scenario) => space.name(scenario)),
  };
  return { ...problem, factors: [list] };
}
