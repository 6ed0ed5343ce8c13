export {
    BackendError, InputError, Model, RecourseError, analyze, evaluate, glpkBackend, highsBackend, oneShotSolver,
    problemFromJson, problemFromMatrices, problemToJson, readModel, saa, secondStage, solve, sum, writeModel
} from './all.js';
export type {
    AnalysisProgress, AnalysisStatus, AnalyzeOptions, AnalyzeResult, BackendName, Basis, Distribution, Estimate,
    EvaluateOptions, EvaluateResult, Expression, Factor, Iteration, LinearProgram, LpBackend, LpCapabilities,
    LpLimits, LpSolution, LpSolver, MatrixForm, MatrixInput, Operand, Parameter, Problem, Profile, ReadOptions,
    RecourseAnswer, RecourseFunction, Relation, SaaOptions, SaaResult, Sample, Sampling, ScenarioOutcome,
    ScenarioRow, SecondStageOptions, SecondStageResult, Sense, SolveOptions, SolveProgress, SolveResult,
    SparseMatrix, Stage, StageBuilder, Status, Target, Values, Variable, VariableOptions, VectorInput, WriteOptions,
    WriteResult
} from './all.js';
