// Everything that a user's program or script can depend on by name. Adding to a list here is a new promise, and taking
// from one breaks an old one.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { secondStage, solve } from '../../src/index.js';
import { stockist } from '../support/analysis.js';
import { FARMER, ROOT, runCli } from '../support/cli.js';
import { fixturePath } from '../support/fixtures.js';
import { fieldsOf } from './fields.js';

const words = (text) => text.split(/\s+/).filter(Boolean).sort();

const LIBRARY = {
  values: `
    Model sum problemFromMatrices problemFromJson problemToJson
    solve isOptimal openSolver secondStage secondStages evaluate analyze saa frontier
    highsBackend glpkBackend oneShotSolver
    InputError BackendError RecourseError`,
  types: `
    StageBuilder VariableOptions Variable Parameter Expression Operand Relation ScenarioRow Distribution
    Family ConstraintFamily ConstraintInput Constraints IndexSet ScenarioColumns ArrayInput ModelUnits
    RecourseFunction RecourseAnswer BinaryRecourseFunction BinaryRecourseAnswer MatrixForm MatrixInput VectorInput
    Problem Stage Linking Factor Target Sense Sample Sampling Values SparseMatrix
    LazyRow LazyRows OptimalResult ErrorCode
    Solver SolverOptions ResolveOptions Edit
    SolveOptions SolveProgress SolveResult LinkingOutcome Reduction Status Iteration Profile SecondStageOptions SecondStagesOptions SecondStageResult
    EvaluateOptions EvaluateResult ScenarioOutcome AnalyzeOptions AnalyzeResult SaaOptions SaaResult Estimate
    FrontierOptions FrontierPoint FrontierResult AnalysisProgress AnalysisStatus
    BackendName LpBackend LpCapabilities LpSolver LpStructure LpLimits LpSolution LinearProgram Basis`,
};

const MULTISTAGE = {
  values: 'buildGraph sum graphFromJson graphToJson solve openPolicy InputError',
  types: `
    GraphShape MarkovChain TreeNode StageModel State StateOptions PolicyGraph PolicyNode Subproblem Future
    MultistageOptions MultistageResult MultistageStatus MultistageIteration NodeSolution NodeDecision PathEstimate ConflictingRows
    Policy PolicyData PolicyOptions PolicyDecision SimulateOptions SimulationResult SimulatedPath HistoryStep`,
};

const ENTRIES = {
  index: {
    values: `${LIBRARY.values} readModel writeModel`,
    types: `${LIBRARY.types} ReadOptions WriteOptions WriteResult`,
  },
  browser: LIBRARY,
  multistage: {
    values: `${MULTISTAGE.values} readGraph writeGraph`,
    types: `${MULTISTAGE.types} ReadGraphOptions WriteGraphOptions`,
  },
  'multistage-browser': MULTISTAGE,
  cluster: { values: 'startWorker', types: 'WorkerOptions ClusterWorker' },
  conformance: { values: 'checkBackend', types: 'ConformanceResult' },
};

const SHAPING = 'relax sample seed sampling';
const SWEEPING = `${SHAPING} backend threads redis timeLimit`;
const SOLVING = `${SWEEPING} method cuts feasibilityCuts stabilization gap`;
const SOLVE = `${SOLVING} maxIterations cvar cvarWeight checkpoint duals reduce`;
const SAA = `${SOLVING} replications evaluation`;
const FRONTIER = `${SOLVING} maxIterations cvar cvarWeight points vary from to`;
const READING = 'maximize scenarios ignoreColumns split probabilities';

/** The fields of a type of options or of an argument, or the methods of a class. */
const MEMBERS = {
  SolveOptions: `${SOLVE} start lazyRows signal onProgress`,
  SecondStageOptions: `${SHAPING} backend timeLimit signal`,
  SecondStagesOptions: `${SHAPING} backend timeLimit signal duals gap cvar cvarWeight`,
  EvaluateOptions: `${SWEEPING} cvar signal onProgress onOutcome`,
  AnalyzeOptions: `${SOLVING} signal onProgress`,
  SaaOptions: `${SAA} signal onProgress`,
  FrontierOptions: `${FRONTIER} signal onProgress`,
  FrontierPoint: 'value weight mean tail status reason objective bound gap firstStage mayBeDominated',
  ReadOptions: `${READING} relax`,
  WriteOptions: 'signal',
  WorkerOptions: 'redis threads onMessage',
  VariableOptions: 'lower upper type',
  SolveProgress: 'iteration objective bound gap seconds firstStage cuts nodes',
  AnalysisProgress: 'step done total seconds',
  ScenarioOutcome: 'scenario name probability status objective',
  WriteResult: 'files warnings',
  Model: `first second parameter parameters minimize maximize recourse binaryRecourse units build
    scenarios scenariosFromCsv distribution correlatedNormals simulate expectation shortfall cvar chance`,
  StageBuilder: 'variable variables constraint constraints range',
  GraphShape: 'name stages discount cycle markov tree',
  StageModel: `state states variable variables constraint constraints range minimize maximize units
    parameter parameters scenarios distribution correlatedNormals simulate`,
  MultistageOptions: `${SHAPING} backend threads timeLimit method gap maxIterations cvar cvarWeight
    paths stopAtBound policy redis solution signal onProgress`,
  Policy: 'decide simulate dispose',
  SimulateOptions: 'paths seed histories timeLimit signal onPath',
  Family: 'name at sum read',
  Problem: 'name sense constant first second technology factors linking recourse additive sample warnings',
};

/** Each flag is the name of its option, with hyphens. */
const FLAGS = {
  solve: `${READING} ${SOLVE} paths stopAtBound policy start solution json profile report`,
  lp: 'maximize relax backend threads timeLimit json',
  inspect: `${READING} ${SHAPING} json`,
  convert: `${READING} ${SHAPING}`,
  evaluate: `${READING} ${SWEEPING} cvar firstStage outcomes json`,
  analyze: `${READING} ${SOLVING} json`,
  saa: `${READING} ${SAA} json`,
  frontier: `${READING} ${FRONTIER} json report`,
  simulate: `${READING} policy paths seed backend threads timeLimit relax solution report json`,
  decide: `${READING} policy stage node state observation backend relax json`,
  worker: 'redis threads',
};

const under = (parent, fields) =>
  words(fields)
    .map((field) => `${parent}.${field}`)
    .join(' ');
/** Techniques come and go, so only the form of a strategy's choices is promised. */
const promisedIn = (output) =>
  [...new Set(fieldsOf(output).map((field) => field.replace(/strategy\.\w+/, 'strategy.*')))].sort();

const HEADING = 'format version sense warnings';
const ANALYSIS = `${HEADING} status backend seconds firstStage`;
const SAMPLE = under('sample', 'size seed sampling');
const STAGE = 'rows columns nonzeros integers quadraticNonzeros';

/** The flags that bring out every field of a command's JSON, and those fields. A list has those of its items. */
const OUTPUTS = {
  solve: [
    [FARMER, '--sample', '3', '--cvar', '0.5', '--duals'],
    `${HEADING} status method backend objective bound gap firstStage iterations scenarios ${SAMPLE}
    duals reducedCosts ${under('objectiveByStage', 'first second')}
    ${under('risk', 'cvar cvarWeight mean tail')}
    ${under('history', 'iteration objective bound gap seconds')}
    ${under('profile.seconds', 'reading start master sweeps cuts duals total')}
    ${under('profile.master', 'solves pivots')}
    ${under('profile.sweeps', 'count solves pivots factorizations reusedBases')}
    ${under('profile.cuts', 'optimality feasibility filtered retired restored')} profile.nodes
    ${under('profile.strategy.*', 'value reason')}`,
  ],
  lp: [[`${FARMER}.cor`], `${HEADING} status backend seconds objective bound values duals pivots`],
  inspect: [
    [FARMER, '--sample', '3'],
    `${HEADING} name technologyNonzeros scenarios log10Scenarios random ${SAMPLE}
    ${under('first', STAGE)} ${under('second', STAGE)}
    ${under('factors', 'name kind targets outcomes')}
    ${under('ranges', 'costs coefficients bounds sides')} ${under('strategy.*', 'value reason')}`,
  ],
  evaluate: [
    [FARMER, '--first-stage', fixturePath('result-1.json'), '--sample', '3', '--cvar', '0.5'],
    `${ANALYSIS} objective mean standardDeviation cvar tail scenarios ${SAMPLE}
    ${under('quantiles', 'level value')}
    ${under('infeasible', 'probability scenarios example')}`,
  ],
  analyze: [
    [FARMER, '--sample', '3'],
    `${ANALYSIS} objective evpi vss scenarios ${SAMPLE}
    ${under('waitAndSee', 'status objective')}
    ${under('meanValue', 'status objective firstStage mean')}
    ${under('meanValue.infeasible', 'probability scenarios example')}`,
  ],
  saa: [
    [FARMER, '--sample', '3', '--replications', '2'],
    `${ANALYSIS} replications evaluation ${SAMPLE}
    ${under('lower', 'mean halfWidth')} ${under('upper', 'mean halfWidth')} ${under('gap', 'mean low high')}
    ${under('infeasible', 'probability scenarios')}`,
  ],
  frontier: [
    [FARMER, '--sample', '3', '--cvar', '0.5', '--vary', 'rhs:land', '--from', '400', '--to', '500', '--points', '2'],
    `${HEADING} status backend seconds cvar scenarios ${SAMPLE} ${under('vary', 'kind name')}
    ${under('points', 'value weight mean tail status objective bound gap firstStage')}`,
  ],
};

describe('the entries', () => {
  const fileOf = (entry) => join(ROOT, 'src', `${entry}.ts`);
  const program = ts.createProgram(Object.keys(ENTRIES).map(fileOf), { module: ts.ModuleKind.NodeNext, types: [] });
  const checker = program.getTypeChecker();
  const exportsOf = (entry) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(fileOf(entry)))).map((one) => ({
      name: one.name,
      symbol: one.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(one) : one,
    }));

  test('are those that the package names', () => {
    const { exports } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
    expect(Object.keys(exports).sort()).toEqual(
      words('. ./browser ./multistage ./multistage/browser ./cluster ./conformance ./schema/* ./package.json'),
    );
  });

  test.each(Object.entries(ENTRIES))('%s has these exports, each with a comment', async (entry, { values, types }) => {
    const declared = exportsOf(entry);
    expect(Object.keys(await import(fileOf(entry))).sort()).toEqual(words(values));
    expect(declared.map(({ name }) => name).sort()).toEqual(words(`${values} ${types}`));
    const bare = declared.filter(({ symbol }) => symbol.getDocumentationComment(checker).length === 0);
    expect(bare.map(({ name }) => name)).toEqual([]);
  });

  test.each(Object.entries(MEMBERS))('%s has these members', (type, members) => {
    const { symbol } = ['index', 'cluster', 'multistage'].flatMap(exportsOf).find(({ name }) => name === type);
    const isHidden = ({ name, valueDeclaration }) =>
      /^(#|__@)/.test(name) ||
      (valueDeclaration && ts.getJSDocTags(valueDeclaration).some(({ tagName }) => tagName.text === 'internal')) ||
      (valueDeclaration &&
        ts.getCombinedModifierFlags(valueDeclaration) & ts.ModifierFlags.NonPublicAccessibilityModifier);
    const shown = checker
      .getDeclaredTypeOfSymbol(symbol)
      .getProperties()
      .filter((member) => !isHidden(member));
    expect(shown.map(({ name }) => name).sort()).toEqual(words(members));
  });
});

describe('the command', () => {
  test('has these commands', async () => {
    const commands = (await runCli('--help')).stdout.match(/(?<=^ {2})[a-z]+/gm);
    expect(commands).toEqual([...Object.keys(FLAGS), 'help']);
  });

  test.each(Object.entries(FLAGS))('%s has these flags', async (command, options) => {
    const hyphenated = words(options).map((name) => `--${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`);
    const flags = (await runCli(command, '--help')).stdout.match(/(?<=^ {2})--[a-z-]+/gm);
    expect(flags.sort()).toEqual(hyphenated.sort());
  });

  test.each(Object.entries(OUTPUTS))('%s --json has these fields', async (command, [args, fields]) => {
    expect(promisedIn(JSON.parse((await runCli(command, ...args, '--json')).stdout))).toEqual(words(fields));
  });
});

test('an infeasible result has a reason and its rows', async () => {
  const problem = stockist([2, 12], { rush: 1 });
  const result = await solve({ ...problem, first: { ...problem.first, columnUpper: Float64Array.of(5) } });
  expect(fieldsOf(result).filter((field) => /^(reason|infeasibility)/.test(field))).toEqual(
    words(`reason infeasibility.firstStageRows ${under('infeasibility.scenarios', 'scenario name rows')}`),
  );
});

test('a second stage has these fields', async () => {
  expect(fieldsOf(await secondStage(stockist([2]), { order: 1 }, 0))).toEqual(
    words('status scenario name probability recourse values duals reducedCosts warnings'),
  );
});
