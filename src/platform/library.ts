// What the entries for Node and for browsers export alike. Nothing here may import from Node.
import { readParameterTable } from '../io/csv/parameters.js';
import { ModelBuilder } from '../model/builder/builder.js';
import { InputError } from '../base/errors.js';
import { checkOptions, NAMES } from '../model/validation/rules.js';

export type { AnalyzeOptions, AnalyzeResult } from '../analysis/analyze.js';
export type { Estimate } from '../analysis/estimate.js';
export type { EvaluateOptions, EvaluateResult, ScenarioOutcome } from '../analysis/evaluate.js';
export type { FrontierOptions } from '../analysis/frontier/frontier.js';
export type { FrontierPoint, FrontierResult } from '../analysis/frontier/result.js';
export type { SaaOptions, SaaResult } from '../analysis/saa.js';
export type { SecondStageOptions, SecondStageResult } from '../analysis/second-stage.js';
export type { SecondStagesOptions } from '../analysis/second-stages.js';
export type { AnalysisProgress, AnalysisStatus } from '../analysis/study.js';
export { problemFromJson } from '../io/json/read.js';
export { problemToJson } from '../io/json/write.js';
export type {
  BackendName,
  Basis,
  LpBackend,
  LpCapabilities,
  LpLimits,
  LpSolution,
  LpSolver,
  LpStructure,
} from '../lp/backend.js';
export { glpkBackend } from '../lp/backends/glpk/adapter.js';
export { BackendError } from '../lp/backends/load.js';
export { oneShotSolver } from '../lp/backends/one-shot.js';
export type { LazyRow, LazyRows, SolveOptions } from '../solve/options.js';
export type { Edit, ResolveOptions, Solver, SolverOptions } from '../solve/persistent/solver.js';
export type { Profile } from '../base/progress/profile.js';
export type {
  Iteration,
  LinkingOutcome,
  OptimalResult,
  Reduction,
  SolveProgress,
  SolveResult,
  Status,
} from '../solve/result/result.js';
export { isOptimal } from '../solve/result/result.js';
export type { ArrayInput, MatrixInput, VectorInput } from '../model/builder/arrays.js';
export type { BinaryRecourseAnswer, BinaryRecourseFunction } from '../model/builder/binary-recourse.js';
export type { Relation } from '../model/builder/checks.js';
export type { Expression, Operand, Parameter, Variable } from '../model/builder/expression.js';
export { sum } from '../model/builder/expression.js';
export type { ConstraintFamily, Family } from '../model/builder/family.js';
export type { IndexSet } from '../model/builder/grid.js';
export type { Constraints } from '../model/builder/linking.js';
export type { MatrixForm } from '../model/builder/matrices.js';
export { problemFromMatrices } from '../model/builder/matrices.js';
export type { ConstraintInput, StageBuilder, VariableOptions } from '../model/builder/stage.js';
export type { ScenarioColumns, ScenarioRow } from '../model/builder/tables.js';
export type { ModelUnits } from '../model/builder/units.js';
export type { ErrorCode } from '../base/errors.js';
export { InputError } from '../base/errors.js';
export type { LinearProgram, Sense, Stage } from '../model/linear-program.js';
export type {
  Distribution,
  Factor,
  Linking,
  Problem,
  RecourseAnswer,
  RecourseFunction,
  Sample,
  Sampling,
  Target,
  Values,
} from '../model/problem.js';
export { RecourseError } from '../recourse/local/function-oracle.js';
export type { SparseMatrix } from '../sparse/matrix.js';

/**
 * Builds a problem from named variables, constraints and uncertain parameters. A mistake throws an `InputError` from
 * the call that makes it.
 *
 * @example
 * const model = new Model('newsvendor');
 * const demand = model.parameter('demand');
 * const order = model.first.variable('order');
 * const sales = model.second.variable('sales', { upper: demand });
 * model.second.constraint('stock', sales, '<=', order);
 * model.maximize(sales.times(5).minus(order.times(2)));
 * model.scenarios([{ demand: 40 }, { demand: 70 }, { demand: 100 }]);
 * const result = await solve(await model.build());
 */
export class Model extends ModelBuilder {
  /**
   * `scenarios`, from the text of a CSV file whose headers name parameters. `file` names it in errors. `ignoreColumns` are
   * headers to pass over; one with `*` for any characters takes only those that name nothing.
   */
  scenariosFromCsv(
    text: string,
    file = 'the table',
    options: { readonly ignoreColumns?: readonly string[] } = {},
  ): void {
    if (typeof text !== 'string') throw new InputError('scenariosFromCsv takes text. Read the file as "utf8".');
    if (/^[^\r\n]*\.csv$/i.test(text))
      throw new InputError(`scenariosFromCsv takes the text of ${text}, not its path.`);
    const { ignoreColumns } = checkOptions(options, { ignoreColumns: NAMES });
    this.addTable((names, warnings) => readParameterTable({ text, file, ignoreColumns }, names, warnings));
  }
}
