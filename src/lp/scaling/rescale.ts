import type { LinearProgram } from '../../model/linear-program.js';
import { hasIntegers } from '../../model/linear-program.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { dot, maxNorm, multiply } from '../../sparse/matrix.js';
import type { LpSolution } from '../backend.js';
import {
  FAINT_COST,
  FEASIBILITY,
  LARGEST_SCALED_COST,
  SCALED_MAGNITUDE,
  SIDE_HEADROOM,
  WELL_SCALED,
} from '../tolerances.js';
import type { Equilibration } from './equilibration.js';
import { equilibrate, nearestPowerOfTwo } from './equilibration.js';

/** A program that stands in for another, and the way back from its answers. */
export interface Reformulation {
  readonly program: LinearProgram;
  restore(solution: LpSolution): LpSolution;
}

/** One that differs only in its units, so that a point can be taken there as well. */
interface Rescaled extends Reformulation {
  convert(values: Float64Array): Float64Array;
}

/** The objective of a program at a point. */
export function objectiveAt({ cost, quadratic }: LinearProgram, values: Float64Array): number {
  return dot(cost, values) + (quadratic ? dot(values, multiply(quadratic, values)) / 2 : 0);
}

/**
 * Changes the units so that a solver's absolute tolerances mean the same everywhere: the entries come near 1, and the
 * sides and costs of each independent component near `SCALED_MAGNITUDE`. Integer columns keep their units.
 */
export function rescale(original: LinearProgram): Rescaled {
  const units = unitsOf(original);
  const { row, column, rowComponent, columnComponent } = units;
  const weights = objectiveWeights(original, units);
  const costFactor = column.map((factor, j) => factor * weights[columnComponent[j]]);
  const program: LinearProgram = {
    ...scaleLinearPart(original, row, column, costFactor),
    integer: original.integer,
    quadratic: original.quadratic && scaleMatrix(original.quadratic, costFactor, column),
  };
  const restore = (solution: LpSolution): LpSolution => {
    const restoreBound = (bound?: number) => (bound === undefined ? undefined : bound / weights[0]);
    switch (solution.status) {
      case 'optimal': {
        const values = times(solution.values, column);
        const duals = solution.duals.map((dual, i) => (dual * row[i]) / weights[rowComponent[i]]);
        const bound = hasIntegers(original) ? restoreBound(solution.bound) : undefined;
        return { status: 'optimal', objective: objectiveAt(original, values), values, duals, bound };
      }
      case 'infeasible':
        return { status: 'infeasible', dualRay: solution.dualRay && times(solution.dualRay, row) };
      case 'unbounded':
        return { status: 'unbounded', primalRay: solution.primalRay && times(solution.primalRay, column) };
      case 'stopped':
        return {
          status: 'stopped',
          values: solution.values && times(solution.values, column),
          bound: restoreBound(solution.bound),
        };
      case 'failed':
        return solution;
    }
  };
  return { program, restore, convert: (values) => values.map((value, j) => value / column[j]) };
}

/** A form of an integer program with every column negated. A search takes another path through it, at no loss of digits. */
export function mirror(form: Rescaled): Rescaled {
  const { cost, columnLower, columnUpper, matrix } = form.program;
  const negated = (vector: Float64Array): Float64Array => vector.map((value) => 0 - value);
  return {
    program: {
      ...form.program,
      cost: negated(cost),
      columnLower: negated(columnUpper),
      columnUpper: negated(columnLower),
      matrix: { ...matrix, values: negated(matrix.values) },
    },
    convert: (values) => negated(form.convert(values)),
    restore(solution) {
      if (solution.status === 'unbounded') return { status: 'unbounded' };
      const hasPoint = solution.status === 'optimal' || solution.status === 'stopped';
      return form.restore(hasPoint && solution.values ? { ...solution, values: negated(solution.values) } : solution);
    },
  };
}

/** The costs, bounds and rows of a program, with each row times its factor and each column measured in its unit. */
export function scaleLinearPart(
  program: LinearProgram,
  row: Float64Array,
  column: Float64Array,
  costFactor = column,
): LinearProgram {
  return {
    cost: times(program.cost, costFactor),
    columnLower: program.columnLower.map((bound, j) => bound / column[j]),
    columnUpper: program.columnUpper.map((bound, j) => bound / column[j]),
    rowLower: times(program.rowLower, row),
    rowUpper: times(program.rowUpper, row),
    matrix: scaleMatrix(program.matrix, row, column),
  };
}

/** `diagonal(row) * matrix * diagonal(column)`. */
function scaleMatrix(matrix: SparseMatrix, row: Float64Array, column: Float64Array): SparseMatrix {
  const { starts, indices } = matrix;
  const values = matrix.values.slice();
  for (let i = 0; i < matrix.rows; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) values[k] *= row[i] * column[indices[k]];
  }
  return { ...matrix, values };
}

function times(vector: Float64Array, factors: Float64Array): Float64Array {
  return vector.map((value, k) => value * factors[k]);
}

function unitsOf(program: LinearProgram): Equilibration {
  const { matrix, integer } = program;
  let units = equilibrate(matrix);
  // A quadratic cost links the components, and so does the single bound of a search tree.
  if (program.quadratic || hasIntegers(program)) {
    units = {
      ...units,
      rowComponent: new Int32Array(matrix.rows),
      columnComponent: new Int32Array(matrix.columns),
      components: 1,
    };
  }
  if (integer && hasIntegers(program)) return withIntegerUnits(program, integer, units);
  // Multiplying a component's rows by a number and dividing its columns' units by it leaves the entries as they are.
  const growth = sideMagnitudes(program, units).map((size) => nearestPowerOfTwo(SCALED_MAGNITUDE / size));
  const { rowComponent, columnComponent } = units;
  return {
    ...units,
    row: units.row.map((factor, i) => factor * growth[rowComponent[i]]),
    column: units.column.map((factor, j) => factor / growth[columnComponent[j]]),
  };
}

/**
 * Gives the integer columns the unit 1, moves the others by as much on average, and fits the rows to the result. A column
 * that would be thin gets its range as its unit.
 */
function withIntegerUnits(program: LinearProgram, integer: Uint8Array, units: Equilibration): Equilibration {
  const { matrix, columnLower, columnUpper } = program;
  const shift = geometricMean(units.column.filter((_, j) => integer[j]));
  const column = units.column.map((factor, j) => {
    if (integer[j]) return 1;
    const [unit, lower, upper] = [factor / shift, columnLower[j], columnUpper[j]];
    return isThin(lower / unit, upper / unit) ? nearestPowerOfTwo(upper - lower) : unit;
  });
  const { starts, values } = scaleMatrix(matrix, new Float64Array(matrix.rows).fill(1), column);
  const row = units.row.map((_, i) => 1 / geometricMean(values.subarray(starts[i], starts[i + 1])));
  return { ...units, row, column };
}

/** Of the magnitudes that are not zero, to the nearest power of two. */
function geometricMean(values: Float64Array): number {
  const exponents = values.filter((value) => value !== 0).map((value) => Math.log2(Math.abs(value)));
  return 2 ** Math.round(exponents.reduce((sum, exponent) => sum + exponent, 0) / Math.max(1, exponents.length));
}

/**
 * How large each component's solution is likely to be. The sides and bounds that exclude the origin tell most, since the
 * others may be huge stand-ins for infinity. Where none does, the median of the others has to do.
 */
export function sideMagnitudes(program: LinearProgram, units: Equilibration): Float64Array {
  const forced = new Float64Array(units.components);
  const sizes = Array.from(forced, (): number[] => []);
  const note = (component: number, lower: number, upper: number): void => {
    forced[component] = Math.max(forced[component], lower, -upper);
    if (lower !== 0 && lower > -Infinity) sizes[component].push(Math.abs(lower));
    if (upper !== 0 && upper < Infinity) sizes[component].push(Math.abs(upper));
  };
  units.row.forEach((factor, i) => {
    note(units.rowComponent[i], program.rowLower[i] * factor, program.rowUpper[i] * factor);
  });
  units.column.forEach((factor, j) => {
    note(units.columnComponent[j], program.columnLower[j] / factor, program.columnUpper[j] / factor);
  });
  return forced.map((largest, component) => {
    if (sizes[component].length === 0) return SCALED_MAGNITUDE;
    const median = Float64Array.from(sizes[component]).sort()[(sizes[component].length - 1) >> 1];
    return largest > 0 ? Math.max(largest, median / SIDE_HEADROOM) : median;
  });
}

/** The factor of each component's costs. Components are separate programs, so each may have its own. */
function objectiveWeights(program: LinearProgram, units: Equilibration): Float64Array {
  // No duals vouch for a search tree, so there a huge penalty must not push the ordinary costs under the tolerances.
  const spread = hasIntegers(program) ? costSpread(times(program.cost, units.column)) : 1;
  const largest = Math.max(SCALED_MAGNITUDE, Math.min(spread, LARGEST_SCALED_COST));
  return costMagnitudes(program, units).map((size) => (size > 0 ? 2 ** Math.ceil(Math.log2(largest / size)) : 1));
}

/** The largest cost over the lower quartile of those that are not zero. */
export function costSpread(cost: Float64Array): number {
  const sizes = cost
    .filter((value) => value !== 0)
    .map(Math.abs)
    .sort();
  return sizes.length > 0 ? sizes[sizes.length - 1] / sizes[sizes.length >> 2] : 1;
}

/** Whether an entry, a side or the largest cost is so far from 1 that a solver's absolute tolerances may mislead it. */
export function isBadlyScaled({ cost, matrix, rowLower, rowUpper }: LinearProgram): boolean {
  const isExtreme = (value: number): boolean =>
    value !== 0 && Number.isFinite(value) && Math.max(Math.abs(value), 1 / Math.abs(value)) > WELL_SCALED;
  return isExtreme(maxNorm(cost)) || [matrix.values, rowLower, rowUpper].some((values) => values.some(isExtreme));
}

/** Whether a range is more than rounding, yet so short that a MIP solver may fix its column whatever the cost. */
export function isThin(lower: number, upper: number): boolean {
  return upper - lower < 1 / WELL_SCALED && upper - lower > FEASIBILITY * Math.abs(lower);
}

/** Whether an objective and the ordinary costs behind it are so small that a search tree may have pruned by its tolerance. */
export function isFaint({ cost }: LinearProgram, objective: number): boolean {
  const ordinary = Math.abs(objective) < 1 ? maxNorm(cost) / costSpread(cost) : Infinity;
  return ordinary > 0 && ordinary < FAINT_COST;
}

/** The largest cost of each component, in the given units. */
export function costMagnitudes(
  program: LinearProgram,
  { column, columnComponent, components }: Equilibration,
): Float64Array {
  const largest = new Float64Array(components);
  program.cost.forEach((cost, j) => {
    largest[columnComponent[j]] = Math.max(largest[columnComponent[j]], Math.abs(cost * column[j]));
  });
  return largest;
}
