import type { SparseMatrix } from '../sparse/matrix.js';

/**
 * Minimise `cost'x + x'Hx / 2` subject to `rowLower <= matrix x <= rowUpper` and `columnLower <= x <= columnUpper`.
 * A missing limit or bound is `Infinity` or `-Infinity`.
 */
export interface LinearProgram {
  readonly cost: Float64Array;
  readonly columnLower: Float64Array;
  readonly columnUpper: Float64Array;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  readonly matrix: SparseMatrix;
  /** 1 for each integer column. Absent when all are continuous. */
  readonly integer?: Uint8Array;
  /** The symmetric matrix H, with both triangles stored. Absent when the cost is linear. */
  readonly quadratic?: SparseMatrix;
}

/** The columns and rows of one stage, with their names. Its costs are in the sense of the problem that holds it. */
export interface Stage extends LinearProgram {
  readonly columnNames: readonly string[];
  readonly rowNames: readonly string[];
  /**
   * A lone file's columns that were merged into these, each `scale` times its `original`. A plan may name them too.
   * @internal
   */
  readonly copies?: readonly { readonly name: string; readonly original: number; readonly scale: number }[];
}

/** The direction of the objective. */
export type Sense = 'minimize' | 'maximize';

/** A one-stage problem, as an MPS file holds it. */
export interface NamedProgram extends Stage {
  readonly name: string;
  readonly sense: Sense;
  /** Added to the objective. */
  readonly constant: number;
  /** What its reader accepted but the user should hear of. */
  readonly warnings?: readonly string[];
}

/** The number of rows, columns and entries. */
export function sizeOf({ matrix: { rows, columns, starts }, quadratic }: LinearProgram): number {
  return rows + columns + starts[rows] + (quadratic?.values.length ?? 0);
}

/** Whether any column is integer. */
export function hasIntegers(program: LinearProgram): boolean {
  return program.integer?.includes(1) ?? false;
}

/**
 * The same program, with the bounds of its integer columns moved inwards to whole numbers. Branching needs that: GLPK
 * refuses a fractional bound, and HiGHS may call a worse point optimal.
 */
export function withWholeBounds<Program extends Pick<LinearProgram, 'integer' | 'columnLower' | 'columnUpper'>>(
  program: Program,
): Program {
  const { integer, columnLower, columnUpper } = program;
  if (!integer) return program;
  return {
    ...program,
    columnLower: columnLower.map((bound, j) => (integer[j] ? Math.ceil(bound) + 0 : bound)),
    columnUpper: columnUpper.map((bound, j) => (integer[j] ? Math.floor(bound) : bound)),
  };
}

/** Terms of integer columns count in full up to this size, and beyond it by this share. */
const [ORDINARY_TERMS, SHARE_OF_HUGE_TERMS] = [1e5, 1e-5];

/**
 * What a row's terms in integer columns add to the size that its tolerance is a share of. Whole numbers are exact, so huge
 * terms excuse only their rounding. Counted in full, they would let `y + 1e11 z <= 1e11` pass at z = 1 and y = 80.
 */
export function sizeOfWholeTerms(terms: number): number {
  return Math.min(terms, Math.max(ORDINARY_TERMS, SHARE_OF_HUGE_TERMS * terms));
}

/** The least cost within the columns' bounds alone. A convex quadratic cost only adds to it. */
export function boundWithoutRows({ cost, columnLower, columnUpper }: LinearProgram): number {
  let sum = 0;
  for (let j = 0; j < cost.length; j++)
    if (cost[j] !== 0) sum += cost[j] * (cost[j] > 0 ? columnLower : columnUpper)[j];
  return sum;
}

export function countIntegers({ integer }: Pick<LinearProgram, 'integer'>): number {
  return integer?.reduce((sum, flag) => sum + flag, 0) ?? 0;
}
