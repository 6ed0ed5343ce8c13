import { refuse } from '../../../base/errors.js';
import { ModelBuilder } from '../../../model/builder/builder.js';
import { checkKeys, checkName, finite } from '../../../model/builder/checks.js';
import type { Operand, Variable } from '../../../model/builder/expression.js';
import type { Family } from '../../../model/builder/family.js';
import type { IndexSet, KeysOf } from '../../../model/builder/grid.js';
import { Grid } from '../../../model/builder/grid.js';
import type { StageBuilder, VariableOptions } from '../../../model/builder/stage.js';
import type { ModelUnits } from '../../../model/builder/units.js';
import type { Sense } from '../../../model/linear-program.js';
import type { Problem } from '../../../model/problem.js';
import { SubproblemDraft } from '../draft.js';
import type { Subproblem } from '../graph.js';

/** The values that a state may leave with, and the one that it enters the first stage with. */
export interface StateOptions extends VariableOptions {
  /** Only the first stage needs it, and the others pass it over. */
  readonly initial?: number;
}

/** What a stage takes over from the one before, and what it leaves to the next. */
export interface State<Member = Variable> {
  /** Known when the stage begins. */
  readonly in: Member;
  /** Decided in the stage. Results give its value under the state's name. */
  readonly out: Member;
}

type Noise = 'scenarios' | 'distribution' | 'correlatedNormals' | 'simulate';

/**
 * Declares one stage: its variables and constraints as `model.second` does, and its parameters and their values as a `Model`
 * does. The parameters are seen before the stage decides, and are independent of those of other stages.
 */
export interface StageModel extends StageBuilder, Pick<ModelBuilder, 'parameter' | 'parameters' | Noise> {
  /** Adds a state. It takes over the state of the same name from the stage before. */
  state(name: string, options?: StateOptions): State;
  /** Adds a state for each choice of a key from each set. The options may depend on the keys. */
  states<const Sets extends readonly IndexSet[]>(
    name: string,
    sets: Sets,
    options?: StateOptions | ((...keys: KeysOf<Sets>) => StateOptions),
  ): State<Family<KeysOf<Sets>, Variable>>;
  /** Sets the stage's own cost, which must be linear. */
  minimize(cost: Operand): void;
  /** Sets the stage's own profit, which must be linear. */
  maximize(profit: Operand): void;
  /** Says what the objective, the variables and the states count, for the report. */
  units(units: Omit<ModelUnits, 'constraints'>): void;
}

/** A stage as it was declared. Its problem's first stage is the incoming state. */
export interface DeclaredStage {
  readonly problem: Problem;
  /** Undefined where it has no objective. */
  readonly sense: Sense | undefined;
  /** The initial value of each state, in their order. */
  readonly states: ReadonlyMap<string, number | undefined>;
}

const STATE_KEYS = ['initial', 'lower', 'upper', 'type'];

/** Runs `declare` on a new stage. Under a tree, `given` are the values of its parameters at each of the tree's nodes there. */
export async function declareStage(
  declare: (stage: StageModel) => unknown,
  given?: Parameters<ModelBuilder['scenarios']>[0],
): Promise<DeclaredStage> {
  const model = new ModelBuilder();
  const { first, second } = model;
  const states = new Map<string, number | undefined>();
  let sense: Sense | undefined;
  const split = (name: string, options: StateOptions): [number | undefined, VariableOptions] => {
    checkKeys(options, STATE_KEYS, `The options of the state ${name}`);
    const { initial, ...domain } = options;
    return [initial === undefined ? undefined : finite(initial, () => `The initial value of ${name}`), domain];
  };
  const noise = <Method extends Noise>(method: Method): ModelBuilder[Method] =>
    (given
      ? () => refuse(`Under a tree, parameters take their values from its nodes, and not from ${method}.`)
      : model[method].bind(model)) as ModelBuilder[Method];
  const goal = (direction: Sense) => (objective: Operand) => {
    model[direction](objective);
    sense = direction;
  };
  const stage: StageModel = {
    state(name, options = {}) {
      checkName(name, 'state');
      const [initial, domain] = split(name, options);
      const out = second.variable(name, domain);
      states.set(name, initial);
      return { in: first.variable(`incoming ${name}`, { lower: -Infinity }), out };
    },
    states(name, sets, options = {}) {
      const initials: (number | undefined)[] = [];
      const out = second.variables(name, sets, (...keys) => {
        const [initial, domain] = split(name, typeof options === 'function' ? options(...keys) : options);
        initials.push(initial);
        return domain;
      });
      new Grid(name, sets).forEach((_, member, position) => states.set(member, initials[position]));
      return { in: first.variables(`incoming ${name}`, sets, { lower: -Infinity }), out };
    },
    variable: second.variable.bind(second),
    variables: second.variables.bind(second),
    constraint: second.constraint.bind(second),
    constraints: second.constraints.bind(second),
    range: second.range.bind(second),
    parameter: model.parameter.bind(model),
    parameters: model.parameters.bind(model),
    scenarios: noise('scenarios'),
    distribution: noise('distribution'),
    correlatedNormals: noise('correlatedNormals'),
    simulate: noise('simulate'),
    minimize: goal('minimize'),
    maximize: goal('maximize'),
    units(units) {
      checkKeys(units, ['objective', 'variables'], "The argument of a stage's units");
      model.units(units);
    },
  };
  await declare(stage);
  if (Array.isArray(given) && given.length > 0) model.scenarios(given);
  if (sense === undefined) model.minimize(0);
  const problem = await model.build();
  if (problem.first.quadratic ?? problem.second.quadratic)
    refuse('The objective is quadratic, which needs a model of two stages.');
  return { problem, sense, states };
}

/** The subproblem of a stage whose states leave in the order of `leaving`. Costs on states and constants go to columns of their own. */
export function subproblemOf(name: string, { problem, states }: DeclaredStage, leaving: Iterable<string>): Subproblem {
  const { constant, first, second, technology, units } = problem;
  const draft = new SubproblemDraft(name, [...states.keys()]);
  const columns = new Map<string, number>();
  second.columnNames.forEach((column, j) => {
    columns.set(column, draft.addColumn(column, second.cost[j], second.columnLower[j], second.columnUpper[j]));
    if (second.integer?.[j]) draft.integer.add(j);
  });
  second.rowNames.forEach((row, i) => draft.addRow(row, second.rowLower[i], second.rowUpper[i]));
  draft.matrix.addBlock(second.matrix, 0, 0);
  draft.technology.addBlock(technology, 0, 0);
  first.cost.forEach((cost, state) => {
    if (cost !== 0) draft.cost[draft.copyOf(state)] = cost;
  });
  if (constant !== 0) draft.cost[draft.one()] = constant;
  const outgoing = Array.from(leaving, (state) => columns.get(state) ?? -1);
  return { ...draft.finish(outgoing), ...(units && { units }) };
}
