import { refuse } from '../../base/errors.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { Triplets } from '../../sparse/triplets.js';
import { withParameters } from '../known.js';
import type { Sense, Stage } from '../linear-program.js';
import type { Formulas } from '../parameters.js';
import { CARRIER, loadOutcome, valueOf } from '../parameters.js';
import type { Known, Linking, Problem, RecourseFunction, Units } from '../problem.js';
import { writeTarget } from '../scenarios.js';
import { familyName } from '../units.js';
import { validateProblem } from '../validation/validate.js';
import type { Atom } from './expression.js';
import { describeTerm, negated, Term } from './expression.js';
import { factorsOf } from './factors.js';
import type { ParameterList } from './parameters.js';
import type { Source } from './sources.js';
import type { StageStore } from './store.js';
import { byColumnWithParameter, hasParameter, isRandom } from './store.js';
import { checkUnits } from './units.js';

/** Everything that a model has declared. */
export interface Draft {
  readonly name: string;
  readonly sense: Sense;
  readonly objective: readonly Term[];
  readonly first: StageStore;
  readonly second: StageStore;
  readonly parameters: ParameterList;
  readonly sources: readonly Source[];
  readonly linking: readonly Linking[];
  readonly recourse?: RecourseFunction;
  readonly recourseBound?: number;
  readonly units?: Units;
  readonly warnings: readonly string[];
}

/** The problem that a draft describes. It reads the draft before its first pause, and shares no array with it. */
export async function compile(draft: Draft): Promise<Problem> {
  const { name, sense, sources, recourse, recourseBound, units } = draft;
  const { formulas, known, ...data } = dataOf(draft);
  if (units) checkUnits(data, units);
  const linking = structuredClone(draft.linking);
  const warnings = draft.warnings.concat(checkUse(draft, formulas), idleAmong(known));
  // Every scenario replaces the base values, so these only have to be finite.
  const nominal = new Float64Array(formulas.names.length).fill(1);
  for (const source of sources) if (source.kind === 'table') loadOutcome(source, 0, nominal);
  for (const [k, target] of formulas.targets.entries()) writeTarget(data, target, valueOf(formulas, k, nominal));

  const { factors, ordered } = await factorsOf(sources, formulas);
  const standIn = {
    name,
    sense,
    ...data,
    factors,
    warnings,
    ...(linking.length > 0 && { linking }),
    ...(recourse ? { recourse } : formulas.targets.length > 0 && { formulas: ordered }),
    ...(recourseBound !== undefined && { recourseBound }),
    ...(Object.keys(known.values).length > 0 && { known }),
    ...(units && { units }),
  };
  const problem = withParameters(standIn, known.values);
  validateProblem(problem, { distinct: true });
  return problem;
}

type Data = Pick<Problem, 'constant' | 'first' | 'second' | 'technology'>;

/** What the stages gain on the way is taken back, since the model may be changed and built again. */
function dataOf(draft: Draft): Data & { formulas: Formulas; known: Known } {
  const undos = [draft.first.mark(), draft.second.mark()];
  try {
    const objective = draft.recourse ? addParameterRows(draft) : addCarrier(draft);
    const [first, second] = [stageOf(draft.first, 'first', objective), stageOf(draft.second, 'second', objective)];
    return {
      constant: objective.reduce((sum, term) => sum + (term.variables.length === 0 ? term.coefficient : 0), 0),
      first,
      second,
      technology: draft.second.entries.first.toMatrix(second.rowNames.length, first.columnNames.length),
      formulas: draft.second.formulas.toFormulas([...draft.parameters.names]),
      known: knownOf(draft),
    };
  } finally {
    for (const undo of undos) undo();
  }
}

function knownOf(draft: Draft): Known {
  const numbers = (['first', 'second'] as const).flatMap((stage) =>
    draft[stage].known.map((number) => {
      const isOwn = stage === 'first' && number.kind === 'technology';
      return { stage, ...number, kind: isOwn ? ('coefficient' as const) : number.kind };
    }),
  );
  return { values: Object.fromEntries(draft.parameters.known), numbers };
}

/** A warning for each known parameter, or whole family, that is idle. */
function idleAmong({ values, numbers }: Known): string[] {
  const idle = new Set(Object.keys(values).map(familyName));
  for (const { formula } of numbers)
    for (const [, ...names] of formula) for (const name of names) idle.delete(familyName(name));
  return [...idle].map((name) => `The parameter ${name} is used nowhere.`);
}

/** Throws if a parameter is used and has no values. Returns a warning for each parameter, or whole family, that is idle. */
function checkUse({ parameters, sources }: Draft, { names, indices }: Formulas): string[] {
  const [used, valued] = [new Uint8Array(names.length), new Uint8Array(names.length)];
  for (const index of indices) used[index] = 1;
  for (const source of sources) for (const index of source.parameters) valued[index] = 1;
  const missing = used.findIndex((isUsed, index) => isUsed > valued[index]);
  if (missing >= 0) refuse(`The parameter ${names[missing]} has no values. Give it scenarios or a distribution.`);
  return [...parameters.groups.values()]
    .filter(({ start, size }) => size > 0 && !used.subarray(start, start + size).includes(1))
    .map(({ name }) => `The parameter ${name} is used nowhere.`);
}

/** Whether a term of the objective is uncertain, and yet the cost of no second-stage variable. */
function needsCarrier(term: Term): boolean {
  return isRandom(term) && term.variables.at(0)?.kind !== 'second';
}

/**
 * Such terms are paid through a free second-stage column that equals their sum. Their mean would not do for CVaR.
 * Returns the objective with that column in their place.
 */
function addCarrier({ objective, second }: Draft): readonly Term[] {
  const carried = objective.filter(needsCarrier);
  if (carried.length === 0) return objective;
  const atom: Atom = { owner: second, kind: 'second', index: second.columnNames.length, name: CARRIER };
  const unit = new Term(1, [atom]);
  const side = carried.filter(({ variables }) => variables.length === 0);
  const terms = carried.filter(({ variables }) => variables.length > 0).map(negated);
  if (second.columnNames.includes(CARRIER) || second.rowNames.includes(CARRIER))
    refuse(`The name "${CARRIER}" is needed for the uncertain costs of the first stage. Use another.`);
  second.addColumn(CARRIER, { lower: -Infinity, upper: Infinity, integer: false });
  second.addRow(CARRIER, [unit, ...terms], side, side);
  return [...objective.filter((term) => !needsCarrier(term)), unit];
}

/** A recourse function reads each parameter from the side of an empty equation. Returns the objective. */
function addParameterRows({ objective, second, parameters }: Draft): readonly Term[] {
  const declared = second.columnNames.at(0) ?? second.rowNames.at(0);
  if (declared) refuse(`A recourse function takes the place of the second stage, which here holds ${declared}.`);
  const uncertain = objective.find(needsCarrier);
  if (uncertain) refuse(`The objective holds ${describeTerm(uncertain)}. Move it into the recourse function.`);
  for (const [index, name] of parameters.names.entries()) {
    const side = [new Term(1, [], [parameters.atomAt(index)])];
    second.addRow(name, [], side, side);
  }
  return objective;
}

function stageOf(store: StageStore, stage: 'first' | 'second', objective: readonly Term[]): Stage {
  const { columnNames, rowNames, integer } = store;
  const quadratic = hessianOf(objective, stage, columnNames.length);
  return {
    columnNames: columnNames.slice(),
    rowNames: rowNames.slice(),
    cost: costsOf(store, stage, objective),
    columnLower: new Float64Array(store.columnLower),
    columnUpper: new Float64Array(store.columnUpper),
    rowLower: new Float64Array(store.rowLower),
    rowUpper: new Float64Array(store.rowUpper),
    matrix: store.entries[stage].toMatrix(rowNames.length, columnNames.length),
    ...(integer.includes(1) && { integer: new Uint8Array(integer) }),
    ...(quadratic && { quadratic }),
  };
}

function costsOf(store: StageStore, stage: 'first' | 'second', objective: readonly Term[]): Float64Array {
  const linear = objective.filter(({ variables }) => variables.length === 1 && variables[0].kind === stage);
  const [cost, random] = [new Float64Array(store.columnNames.length), new Uint8Array(store.columnNames.length)];
  for (const term of linear) {
    cost[term.variables[0].index] += term.coefficient;
    if (hasParameter(term)) random[term.variables[0].index] = 1;
  }
  const ofRandomColumns = linear.filter(({ variables }) => random[variables[0].index]);
  for (const terms of byColumnWithParameter(ofRandomColumns))
    store.place(terms, 'cost', -1, terms[0].variables[0].index);
  return cost;
}

/** The cost is `y'Hy / 2`, so a term adds its coefficient to both triangles, and twice to the diagonal. */
function hessianOf(objective: readonly Term[], stage: Atom['kind'], size: number): SparseMatrix | undefined {
  const entries = new Triplets();
  for (const { coefficient, variables } of objective) {
    if (variables.length !== 2 || variables[0].kind !== stage) continue;
    entries.add(variables[0].index, variables[1].index, coefficient);
    entries.add(variables[1].index, variables[0].index, coefficient);
  }
  const hessian = entries.toMatrix(size, size);
  return hessian.values.some((value) => value !== 0) ? hessian : undefined;
}
