import type { SparseMatrix } from '../../sparse/matrix.js';
import { emptyMatrix } from '../../sparse/matrix.js';
import type { EquivalentPlace } from '../templates/padding.js';
import { findFootprints, Restriction } from '../templates/padding.js';
import { InputError } from '../../base/errors.js';
import type { LinearProgram } from '../linear-program.js';
import { hasIntegers, sizeOf } from '../linear-program.js';
import { withRowsAcross } from '../linking/equivalent.js';
import type { Problem } from '../problem.js';
import type { Deadline } from '../../base/deadline.js';
import type { Allocate } from '../../base/shared-memory.js';
import { sharable, unshared } from '../../base/shared-memory.js';
import { countScenarios, ScenarioCursor } from '../scenarios.js';

/** Each takes up to 25 bytes here, and several times that in a backend. */
const MAX_ENTRIES = 100_000_000;
const ADVICE = 'Use --method lshaped, or fewer scenarios with --sample N.';

/**
 * The deterministic equivalent: the first stage's columns and rows, then those of each scenario in turn.
 * Scenarios that differ in shape leave out their padding, so `placesInEquivalent` says where a scenario's are.
 * Linking rows come last, and leave a free row in each scenario. Its costs keep the problem's sense, and leave out its constant.
 */
export function deterministicEquivalent(problem: Problem): LinearProgram {
  const builder = new EquivalentBuilder(problem, unshared);
  builder.addScenarios(0, builder.scenarios);
  return withRowsAcross(problem, builder.program, placesInEquivalent, unshared);
}

/** About how many rows, columns and entries it has. A recourse function has no equivalent. */
export function sizeOfEquivalent(problem: Problem): number {
  const { first, second, technology, recourse } = problem;
  if (recourse) return Infinity;
  const { rows, columns } = second.matrix;
  const shares = findFootprints(problem)?.distinct.map(
    (shape) => (shape.scenarios.length * (shape.rows.length + shape.columns.length)) / (rows + columns),
  );
  const copies = shares?.reduce((sum, share) => sum + share, 0) ?? countScenarios(problem);
  return sizeOf(first) + copies * (sizeOf(second) + technology.values.length);
}

/** How many rows it has, with each linking row counted in every scenario. */
export function rowsOfEquivalent(problem: Problem): number {
  const { first, second } = problem;
  const shapes = findFootprints(problem)?.distinct;
  const own = shapes?.reduce((sum, { scenarios, rows }) => sum + scenarios.length * rows.length, 0);
  return first.matrix.rows + (own ?? countScenarios(problem) * second.matrix.rows);
}

/** The equivalent, built in slices and in memory that a thread can share. Throws `Stopped` at the deadline. */
export async function buildEquivalent(problem: Problem, deadline: Deadline): Promise<LinearProgram> {
  const builder = new EquivalentBuilder(problem, sharable);
  await deadline.inSlices(builder.scenarios, (from, to) => {
    builder.addScenarios(from, to);
  });
  return withRowsAcross(problem, builder.program, placesInEquivalent, sharable);
}

/** Returns the function that gives a scenario's place in the deterministic equivalent. */
export function placesInEquivalent(problem: Problem): (scenario: number) => EquivalentPlace {
  const { first, second } = problem;
  const footprints = findFootprints(problem);
  if (!footprints) {
    const [rows, columns] = [second.rowLower, second.cost].map((vector) => Int32Array.from(vector.keys()));
    return (scenario) => ({
      rows,
      columns,
      firstRow: first.matrix.rows + scenario * rows.length,
      firstColumn: first.matrix.columns + scenario * columns.length,
    });
  }
  let [firstRow, firstColumn] = [first.matrix.rows, first.matrix.columns];
  const places = Array.from(footprints.of, (shape) => {
    const { rows, columns } = footprints.distinct[shape];
    const place = { rows, columns, firstRow, firstColumn };
    firstRow += rows.length;
    firstColumn += columns.length;
    return place;
  });
  return (scenario) => places[scenario];
}

/** The second stage at the cursor, as some number of scenarios have it. */
interface View {
  readonly at: Pick<ScenarioCursor, 'second' | 'technology'>;
  readonly count: number;
}

/** Every scenario of a shape stores the same entries, so all sizes are known beforehand and each number is written once. */
class EquivalentBuilder {
  readonly program: LinearProgram;
  readonly scenarios: number;
  readonly #cursor: ScenarioCursor;
  readonly #views: readonly View[];
  readonly #viewOf: Int32Array | undefined;
  #rows = 0;
  #columns = 0;

  constructor(problem: Problem, allocate: Allocate) {
    if (problem.recourse)
      throw new InputError('A recourse function has no deterministic equivalent. Use --method lshaped.');
    this.#cursor = new ScenarioCursor(problem);
    this.scenarios = this.#cursor.space.count;
    const footprints = findFootprints(problem);
    this.#viewOf = footprints?.of;
    this.#views = footprints?.distinct.map((footprint) => ({
      at: new Restriction(this.#cursor, footprint),
      count: footprint.scenarios.length,
    })) ?? [{ at: this.#cursor, count: this.scenarios }];
    this.program = emptyEquivalent(problem, this.#views, allocate);
    this.#add(problem.first, emptyMatrix(problem.first.matrix.rows, 0), 1);
  }

  /** They must come in order. */
  addScenarios(from: number, to: number): void {
    const cursor = this.#cursor;
    for (let scenario = from; scenario < to; scenario++) {
      cursor.moveTo(scenario);
      const { second, technology } = this.#views[this.#viewOf?.[scenario] ?? 0].at;
      this.#add(second, technology, cursor.space.probability(scenario));
    }
  }

  #add(stage: LinearProgram, technology: SparseMatrix, weight: number): void {
    const { cost, columnLower, columnUpper, rowLower, rowUpper, matrix, integer, quadratic } = this.program;
    const [row, column] = [this.#rows, this.#columns];
    for (let j = 0; j < stage.cost.length; j++) {
      cost[column + j] = weight * stage.cost[j];
      columnLower[column + j] = stage.columnLower[j];
      columnUpper[column + j] = stage.columnUpper[j];
      if (!quadratic) continue;
      const start = quadratic.starts[column + j];
      quadratic.starts[column + j + 1] = stage.quadratic
        ? copyRow(stage.quadratic, j, quadratic, start, column, weight)
        : start;
    }
    if (stage.integer) integer?.set(stage.integer, column);
    for (let i = 0; i < stage.rowLower.length; i++) {
      rowLower[row + i] = stage.rowLower[i];
      rowUpper[row + i] = stage.rowUpper[i];
      const middle = copyRow(technology, i, matrix, matrix.starts[row + i], 0, 1);
      matrix.starts[row + i + 1] = copyRow(stage.matrix, i, matrix, middle, column, 1);
    }
    this.#rows += stage.rowLower.length;
    this.#columns += stage.cost.length;
  }
}

function emptyEquivalent({ first, second }: Problem, views: readonly View[], allocate: Allocate): LinearProgram {
  const total = (sizeOf: (at: View['at']) => number): number =>
    views.reduce((sum, { at, count }) => sum + count * sizeOf(at), 0);
  const stored = (matrix?: SparseMatrix): number => matrix?.starts[matrix.rows] ?? 0;
  const columns = first.cost.length + total((at) => at.second.cost.length);
  const rows = first.rowLower.length + total((at) => at.second.rowLower.length);
  const entries = stored(first.matrix) + total((at) => stored(at.second.matrix) + stored(at.technology));
  const curved = stored(first.quadratic) + total((at) => stored(at.second.quadratic));
  const size = rows + columns + entries + curved;
  const subject = `The deterministic equivalent would have ${size} rows, columns and entries`;
  if (size > MAX_ENTRIES) throw new InputError(`${subject}, and the limit is ${MAX_ENTRIES}. ${ADVICE}`);
  const matrixOf = (height: number, count: number): SparseMatrix => ({
    rows: height,
    columns,
    starts: allocate(Int32Array, height + 1),
    indices: allocate(Int32Array, count),
    values: allocate(Float64Array, count),
  });
  try {
    return {
      cost: allocate(Float64Array, columns),
      columnLower: allocate(Float64Array, columns),
      columnUpper: allocate(Float64Array, columns),
      rowLower: allocate(Float64Array, rows),
      rowUpper: allocate(Float64Array, rows),
      matrix: matrixOf(rows, entries),
      integer: hasIntegers(first) || hasIntegers(second) ? allocate(Uint8Array, columns) : undefined,
      quadratic: (first.quadratic ?? second.quadratic) && matrixOf(columns, curved),
    };
  } catch (error) {
    throw error instanceof RangeError ? new InputError(`${subject}, which do not fit in memory. ${ADVICE}`) : error;
  }
}

/** Writes a row, shifted by some columns and scaled, from `position` on. Returns where it ends. */
function copyRow(
  source: SparseMatrix,
  row: number,
  target: SparseMatrix,
  position: number,
  shift: number,
  scale: number,
): number {
  for (let k = source.starts[row]; k < source.starts[row + 1]; k++) {
    target.indices[position] = shift + source.indices[k];
    target.values[position++] = scale * source.values[k];
  }
  return position;
}
