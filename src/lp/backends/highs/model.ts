import type { Highs, IndexSelection, Model, SparseMatrix as HighsMatrix } from 'highs';
import type { LinearProgram } from '../../../model/linear-program.js';
import { hasIntegers, withWholeBounds } from '../../../model/linear-program.js';
import type { SparseMatrix } from '../../../sparse/matrix.js';
import { pick } from '../../../sparse/matrix.js';
import { BACKEND_TOLERANCE } from '../../tolerances.js';

/** By default entries up to 1e-9 are dropped. This is the least limit allowed. */
export const TOLERANCES = {
  primal_feasibility_tolerance: BACKEND_TOLERANCE,
  dual_feasibility_tolerance: BACKEND_TOLERANCE,
  mip_feasibility_tolerance: BACKEND_TOLERANCE,
  small_matrix_value: 1e-12,
};

/** HiGHS's defaults, for which its search is tuned. */
export const COARSE_TOLERANCES: typeof TOLERANCES = {
  primal_feasibility_tolerance: 1e-7,
  dual_feasibility_tolerance: 1e-7,
  mip_feasibility_tolerance: 1e-6,
  small_matrix_value: 1e-9,
};

const OPTIONS = {
  ...TOLERANCES,
  output_flag: false,
  mip_abs_gap: 0,
  // By default entries from 1e15 are refused. Sides, bounds and costs from 1e20 still count as infinite; where that matters,
  // a rescaled copy is solved.
  large_matrix_value: Number.MAX_VALUE,
  // The default adds 1e-7 to the diagonal, which moves a dual by 0.1 beside a value of 1e6.
  qp_regularization_value: 0,
};

/** In an integer program with fewer columns than this, such as a scenario's, HiGHS's heuristics cost more than they save. */
const SMALL_PROGRAM = 1000;
const WITHOUT_HEURISTICS = {
  mip_heuristic_run_feasibility_jump: false,
  mip_heuristic_run_rins: false,
  mip_heuristic_run_rens: false,
  mip_heuristic_run_root_reduced_cost: false,
  mip_detect_symmetry: false,
};

/** Passes a program to a new HiGHS model, which the caller must dispose. */
export function createModel(highs: Highs, program: LinearProgram): Model {
  const { matrix, integer, quadratic, columnLower, columnUpper } = withWholeBounds(program);
  const model = highs.createModel();
  try {
    // Presolve discards the basis and the rays, so only a search tree gets it.
    model.options.set({ ...OPTIONS, presolve: hasIntegers(program) ? 'on' : 'off' });
    if (hasIntegers(program) && matrix.columns < SMALL_PROGRAM) model.options.set(WITHOUT_HEURISTICS);
    model.passModel({
      numCols: matrix.columns,
      numRows: matrix.rows,
      colCost: program.cost,
      colLower: columnLower,
      colUpper: columnUpper,
      rowLower: program.rowLower,
      rowUpper: program.rowUpper,
      matrix: toHighsMatrix(matrix),
      ...(integer && hasIntegers(program) && { integrality: Int32Array.from(integer) }),
    });
    if (quadratic) model.passHessian({ ...toHighsMatrix(quadratic), format: 'square', dimension: quadratic.rows });
    return model;
  } catch (error) {
    model.dispose();
    throw error;
  }
}

/** The same arrays under the names that HiGHS uses. */
export function toHighsMatrix({ rows, columns, starts, indices, values }: SparseMatrix): HighsMatrix {
  return {
    format: 'csr',
    numRows: rows,
    numCols: columns,
    starts,
    indices: indices.subarray(0, starts[rows]),
    values: values.subarray(0, starts[rows]),
  };
}

/** HiGHS wants a set of indices to ascend strictly. This sorts them with their data; the last of a repeat wins. */
export function ascending(indices: Int32Array, ...data: Float64Array[]): [IndexSelection, ...Float64Array[]] {
  let sorted = true;
  for (let k = 1; sorted && k < indices.length; k++) sorted = indices[k - 1] < indices[k];
  if (sorted) return [{ kind: 'set', indices }, ...data];
  const order = indices
    .map((_, k) => k)
    .sort((a, b) => indices[a] - indices[b] || a - b)
    .filter((k, place, all) => place + 1 === all.length || indices[all[place + 1]] !== indices[k]);
  const selection = { kind: 'set', indices: order.map((k) => indices[k]) } as const;
  return [selection, ...data.map((vector) => pick(vector, order))];
}
