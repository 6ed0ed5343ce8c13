import { refuse } from '../../base/errors.js';
import type { Sense } from '../linear-program.js';
import type { ParameterTable } from '../parameters.js';
import type { Distribution, Problem, RecourseFunction, Units } from '../problem.js';
import type { MatrixInput, VectorInput } from './arrays.js';
import type { BinaryRecourseFunction } from './binary-recourse.js';
import { withIntegerCuts } from './binary-recourse.js';
import { checkKeys, checkName, finite } from './checks.js';
import { compile } from './compile.js';
import type { Atom, Operand, Parameter, Term } from './expression.js';
import { describeTerm, show } from './expression.js';
import type { Family } from './family.js';
import type { IndexSet, KeysOf } from './grid.js';
import type { Constraints } from './linking.js';
import { LinkingList } from './linking.js';
import type { KnownValue, ParameterGroup } from './parameters.js';
import { numbersOf, ParameterList } from './parameters.js';
import { Scope } from './scope.js';
import type { Draw, Source } from './sources.js';
import { correlatedNormals, simulation, sourceOfLaw } from './sources.js';
import type { StageBuilder } from './stage.js';
import { StageDraft } from './stage.js';
import { byColumnWithParameter, holdsKnown, refuseMixed } from './store.js';
import type { ScenarioColumns, ScenarioRow } from './tables.js';
import { tableOf } from './tables.js';
import type { ModelUnits } from './units.js';
import { withUnits } from './units.js';

/** A family of parameters, whatever its keys. */
type ParameterFamily = Pick<Family<never, Parameter>, 'name' | 'at'>;

/** All of `Model` but the reading of CSV, which lies in a later layer. */
export class ModelBuilder {
  /** What is decided before the parameters are known. */
  readonly first: StageBuilder;
  /** What is decided in each scenario, once they are. Its constraints may hold variables of both stages. */
  readonly second: StageBuilder;
  readonly #name: string;
  readonly #scope = new Scope();
  readonly #stages = { first: new StageDraft(this.#scope, 'first'), second: new StageDraft(this.#scope, 'second') };
  readonly #linking = new LinkingList(this.#stages);
  readonly #parameters = new ParameterList(this.#scope);
  readonly #sources: Source[] = [];
  readonly #valued: boolean[] = [];
  readonly #warnings: string[] = [];
  #goal: { readonly sense: Sense; readonly objective: readonly Term[] } | undefined;
  #units: Units | undefined;
  #recourse: ((sense: Sense) => Pick<Problem, 'recourse' | 'recourseBound'>) | undefined;

  constructor(name = 'model') {
    checkName(name, 'model');
    this.#name = name;
    this.first = this.#stages.first;
    this.second = this.#stages.second;
  }

  /**
   * Adds an uncertain number, for use in the objective and in the second stage's constraints and bounds. With a `value` it is
   * known instead, as a budget is: it may stand in the first stage too, and a solver's `edit` can change it.
   */
  parameter(name: string, options?: KnownValue<number>): Parameter {
    return this.#parameters.add(name, options);
  }

  /** Adds a parameter for each choice of a key from each set. A known `value` may depend on the keys. */
  parameters<const Sets extends readonly IndexSet[]>(
    name: string,
    sets: Sets,
    options?: KnownValue<number | ((...keys: KeysOf<Sets>) => number)>,
  ): Family<KeysOf<Sets>, Parameter> {
    return this.#parameters.addFamily(name, sets, options);
  }

  /** Sets the objective: a cost over both stages, whose expectation is to be least. */
  minimize(cost: Operand): void {
    this.#setGoal('minimize', cost);
  }

  /** Sets the objective: a profit over both stages, whose expectation is to be greatest. */
  maximize(profit: Operand): void {
    this.#setGoal('maximize', profit);
  }

  /** Says what the objective, variables and constraints count, for the report. A later call adds to an earlier one. */
  units(units: ModelUnits): void {
    this.#units = withUnits(this.#units, units);
  }

  /**
   * Gives joint values to the parameters and families that the data names: as a list of scenarios, or as an array for each
   * name. Without a `probability` or a `weight` the scenarios are equally likely. Parameters that get their values from
   * different calls are independent.
   */
  scenarios(data: readonly ScenarioRow[] | ScenarioColumns): void {
    this.addTable((_, warnings) => tableOf(data, this.#parameters, warnings));
  }

  /**
   * Gives a parameter, or each of a family independently, a law of its own. Unless it is `discrete`, solving needs the
   * option `sample`.
   */
  distribution(parameter: Parameter | ParameterFamily, law: Distribution): void {
    const atoms = this.#atomsOf(this.#parameters.groupsOf([parameter]));
    this.#addSources((warnings) => atoms.map((atom) => sourceOfLaw(atom, law, warnings)));
  }

  /** Gives parameters a joint normal law, whose covariance may be singular. Solving needs the option `sample`. */
  correlatedNormals(
    parameters: ParameterFamily | readonly (Parameter | ParameterFamily)[],
    law: { readonly mean: VectorInput; readonly covariance: MatrixInput },
  ): void {
    checkKeys(law, ['mean', 'covariance'], 'The law of correlated normals');
    const groups = this.#parameters.groupsOf(parameters);
    const titles = groups.map(({ name }) => name);
    this.#addSources(() => [correlatedNormals(this.#atomsOf(groups), titles, law.mean, law.covariance)]);
  }

  /**
   * Draws parameters by a function, which returns their values by name. `random` gives seeded uniform numbers in
   * (0, 1). Solving needs the option `sample`.
   */
  simulate(
    parameters: ParameterFamily | readonly (Parameter | ParameterFamily)[],
    draw: (random: () => number) => Draw,
  ): void {
    this.#addSources(() => [simulation(this.#parameters.groupsOf(parameters), draw)]);
  }

  /** Lets a constraint of the second stage, or each of a family, hold on average in place of in every scenario. */
  expectation(constraints: Constraints): void {
    this.#linking.addEach(constraints, (row) => ({ kind: 'expectation', row }));
  }

  /** Lets a constraint of the second stage, or each of a family, be missed by an expected amount of at most `limit`. */
  shortfall(constraints: Constraints, limit: number): void {
    this.#linking.addEach(constraints, (row) => ({ kind: 'shortfall', row, limit }));
  }

  /**
   * Lets an inequality of the second stage, or each of a family, hold on average over the `1 - level` of scenarios in which
   * it fares worst. So `loss <= 100` at the level 0.95 limits the mean of the worst 5% of losses.
   */
  cvar(constraints: Constraints, level: number): void {
    this.#linking.addEach(constraints, (row) => ({ kind: 'cvar', row, level }));
  }

  /** Lets some constraints of the second stage hold, all together, in scenarios of only this `probability` or more. */
  chance(name: string, constraints: Constraints | readonly Constraints[], probability: number): void {
    this.#linking.addChance(name, constraints, probability);
  }

  /** Puts a function in place of the second stage. Its value is added to the objective. */
  recourse(recourse: RecourseFunction): void {
    this.#checkRecourse(recourse);
    this.#recourse = () => ({ recourse });
  }

  /**
   * The same under a binary first stage, for a function that need not be convex and gives no slopes. No value of it, at any
   * plan and in any scenario, may be below `bound`, or above it in a maximisation.
   */
  binaryRecourse(recourse: BinaryRecourseFunction, options: { readonly bound: number }): void {
    this.#checkRecourse(recourse);
    checkKeys(options, ['bound'], 'The second argument of binaryRecourse, { bound },');
    const bound = finite(options.bound, () => 'The bound of binaryRecourse, which no value may be better than,');
    this.#recourse = (sense) => ({ recourse: withIntegerCuts(recourse, bound, sense), recourseBound: bound });
  }

  #checkRecourse(recourse: unknown): void {
    if (typeof recourse !== 'function') refuse(`The recourse must be a function, not ${show(recourse)}.`);
    if (this.#recourse) refuse('The model already has a recourse function.');
  }

  /** The problem as it now stands, for `solve`. Later changes to the model do not reach it. */
  async build(): Promise<Problem> {
    if (!this.#goal) refuse('The model has no objective. Call minimize or maximize.');
    return compile({
      name: this.#name,
      ...this.#goal,
      first: this.#stages.first.store,
      second: this.#stages.second.store,
      parameters: this.#parameters,
      sources: this.#sources,
      linking: this.#linking.links,
      ...this.#recourse?.(this.#goal.sense),
      units: this.#units,
      warnings: this.#warnings,
    });
  }

  /** Adds the table that `make` returns for the parameters of these names. */
  protected addTable(make: (names: readonly string[], warnings: string[]) => ParameterTable): void {
    this.#addSources((warnings) => {
      const table = make(this.#parameters.names, warnings);
      return [{ ...table, kind: 'table', titles: this.#parameters.titlesOf(table.parameters) }];
    });
  }

  /** Adds the sources that `make` returns. If that throws, the model stays as it was. */
  #addSources(make: (warnings: string[]) => Source[]): void {
    const warnings: string[] = [];
    const sources = make(warnings);
    const indices = sources.flatMap(({ parameters }) => parameters);
    const valued = this.#valued;
    while (valued.length < this.#parameters.names.length) valued.push(false);
    indices.forEach((index, k) => {
      if (valued[index]) {
        for (const earlier of indices.slice(0, k)) valued[earlier] = false;
        refuse(`The parameter ${this.#parameters.names[index]} is given values twice.`);
      }
      valued[index] = true;
    });
    for (const source of sources) this.#sources.push(source);
    for (const warning of warnings) this.#warnings.push(warning);
  }

  #atomsOf(groups: readonly ParameterGroup[]): Atom[] {
    return numbersOf(groups).map((index) => this.#parameters.atomAt(index));
  }

  #setGoal(sense: Sense, operand: Operand): void {
    if (this.#goal) refuse('The model already has an objective. Add up its parts with sum().');
    const objective = this.#scope.termsOf(operand, () => 'The objective');
    for (const term of objective) {
      const { variables, parameters } = term;
      if (variables.length < 2 || (parameters.length === 0 && variables[0].kind === variables[1].kind)) continue;
      refuse(
        `The objective holds ${describeTerm(term)}, but a quadratic term takes variables of one stage and no parameter. ` +
          'Set a second-stage variable equal to the expression, and square that.',
      );
    }
    if (holdsKnown(objective)) checkKnownCosts(objective);
    this.#goal = { sense, objective };
  }
}

/** The uncertain part of a first-stage cost is paid in the second stage, so it is a number apart from the known part. */
function checkKnownCosts(objective: readonly Term[]): void {
  for (const term of objective.filter((one) => holdsKnown([one]))) {
    if (term.variables.length === 0)
      refuse(
        `The objective holds ${describeTerm(term)}, but its constant takes no known parameter. Make it the cost of a variable that is fixed at 1.`,
      );
    refuseMixed([term], `The cost of ${term.variables[0].name}`);
  }
  const late = objective.filter(({ variables }) => variables.length === 1 && variables[0].kind === 'second');
  for (const own of byColumnWithParameter(late)) refuseMixed(own, `The cost of ${own[0].variables[0].name}`);
}
