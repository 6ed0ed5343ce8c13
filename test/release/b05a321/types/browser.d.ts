export {
    BackendError, InputError, Model, RecourseError, analyze, evaluate, glpkBackend, highsBackend, oneShotSolver,
    problemFromJson, problemFromMatrices, problemToJson, saa, secondStage, solve, sum
} from './all.js';
export type {
    AnalysisProgress, AnalysisStatus, AnalyzeOptions, AnalyzeResult, BackendName, Basis, Distribution, Estimate,
    EvaluateOptions, EvaluateResult, Expression, Factor, Iteration, LinearProgram, LpBackend, LpCapabilities,
    LpLimits, LpSolution, LpSolver, MatrixForm, MatrixInput, Operand, Parameter, Problem, Profile, RecourseAnswer,
    RecourseFunction, Relation, SaaOptions, SaaResult, Sample, Sampling, ScenarioOutcome, ScenarioRow,
    SecondStageOptions, SecondStageResult, Sense, SolveOptions, SolveProgress, SolveResult, SparseMatrix, Stage,
    StageBuilder, Status, Target, Values, Variable, VariableOptions, VectorInput
} from './all.js';
