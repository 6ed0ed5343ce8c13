import type { Sense } from '../linear-program.js';
import type { Distribution, Problem, RecourseFunction, Values } from '../problem.js';
import { quote } from '../validation/nearest.js';
import type { MatrixInput, VectorInput } from './arrays.js';
import { checkKeys, checkName, isList, refuse } from './checks.js';
import { compile } from './compile.js';
import type { Atom, Operand, Term } from './expression.js';
import { describeTerm, Parameter, show } from './expression.js';
import type { ScenarioRow, Source } from './sources.js';
import { correlatedNormals, simulation, sourceOfLaw, tableOfRows } from './sources.js';
import type { StageBuilder } from './stage.js';
import { Scope, StageDraft } from './stage.js';

/** All of `Model` but the reading of CSV, which lies in a later layer. */
export class ModelBuilder {
  /** What is decided before the parameters are known. */
  readonly first: StageBuilder;
  /** What is decided in each scenario, once they are. Its constraints may hold variables of both stages. */
  readonly second: StageBuilder;
  readonly #name: string;
  readonly #scope = new Scope();
  readonly #stages = { first: new StageDraft(this.#scope, 'first'), second: new StageDraft(this.#scope, 'second') };
  readonly #parameters: Atom[] = [];
  readonly #sources: Source[] = [];
  readonly #valued = new Set<Atom>();
  readonly #warnings: string[] = [];
  #goal: { readonly sense: Sense; readonly objective: readonly Term[] } | undefined;
  #recourse: RecourseFunction | undefined;

  constructor(name = 'model') {
    checkName(name, 'model');
    this.#name = name;
    this.first = this.#stages.first;
    this.second = this.#stages.second;
  }

  /** Adds an uncertain number, for use in the objective and in the second stage's constraints and bounds. */
  parameter(name: string): Parameter {
    checkName(name, 'parameter');
    if (name === 'probability' || name === 'name') {
      refuse(`A parameter cannot be named ${quote(name)}, which is a key of every scenario.`);
    }
    const atom = this.#scope.declare('parameter', name, this.#parameters.length);
    this.#parameters.push(atom);
    return new Parameter(atom);
  }

  /** Sets the objective: a cost over both stages, whose expectation is to be least. */
  minimize(cost: Operand): void {
    this.#setGoal('minimize', cost);
  }

  /** Sets the objective: a profit over both stages, whose expectation is to be greatest. */
  maximize(profit: Operand): void {
    this.#setGoal('maximize', profit);
  }

  /**
   * Gives joint values to the parameters that the rows name. Without a `probability` the rows are equally likely.
   * Parameters that get their values from different calls are independent.
   */
  scenarios(rows: readonly ScenarioRow[]): void {
    this.addSource((parameters, warnings) => tableOfRows(rows, parameters, warnings));
  }

  /** Gives a parameter a law of its own. Unless it is `discrete`, solving needs the option `sample`. */
  distribution(parameter: Parameter, law: Distribution): void {
    this.addSource((_, warnings) => sourceOfLaw(this.#atomsOf([parameter])[0], law, warnings));
  }

  /** Gives parameters a joint normal law, whose covariance may be singular. Solving needs the option `sample`. */
  correlatedNormals(
    parameters: readonly Parameter[],
    law: { readonly mean: VectorInput; readonly covariance: MatrixInput },
  ): void {
    checkKeys(law, ['mean', 'covariance'], 'The law of correlated normals');
    this.addSource(() => correlatedNormals(this.#atomsOf(parameters), law.mean, law.covariance));
  }

  /**
   * Draws parameters by a function, which returns their values by name. `random` gives seeded uniform numbers in
   * (0, 1). Solving needs the option `sample`.
   */
  simulate(parameters: readonly Parameter[], draw: (random: () => number) => Values): void {
    this.addSource(() => simulation(this.#atomsOf(parameters), draw));
  }

  /** Puts a function in place of the second stage. Its value is added to the objective. */
  recourse(recourse: RecourseFunction): void {
    if (typeof recourse !== 'function') refuse(`The recourse must be a function, not ${show(recourse)}.`);
    if (this.#recourse) refuse('The model already has a recourse function.');
    this.#recourse = recourse;
  }

  /** The problem as it now stands, for `solve`. Later changes to the model do not reach it. */
  async build(): Promise<Problem> {
    if (!this.#goal) refuse('The model has no objective. Call minimize or maximize.');
    return compile({
      name: this.#name,
      ...this.#goal,
      ...this.#stages,
      parameters: this.#parameters,
      sources: this.#sources,
      recourse: this.#recourse,
      warnings: this.#warnings,
    });
  }

  /** Adds the source that `make` returns. If that throws, the model stays as it was. */
  protected addSource(make: (parameters: readonly Atom[], warnings: string[]) => Source): void {
    const warnings: string[] = [];
    const source = make(this.#parameters, warnings);
    const seen = new Set<Atom>();
    for (const atom of source.parameters) {
      if (this.#valued.has(atom) || seen.has(atom)) refuse(`The parameter ${atom.name} is given values twice.`);
      seen.add(atom);
    }
    for (const atom of seen) this.#valued.add(atom);
    this.#sources.push(source);
    this.#warnings.push(...warnings);
  }

  #atomsOf(parameters: unknown): Atom[] {
    if (!isList(parameters) || parameters.length === 0) refuse('The first argument must list at least one parameter.');
    return parameters.map((parameter) => {
      if (!(parameter instanceof Parameter)) refuse(`${show(parameter)} is not what model.parameter() returned.`);
      return this.#scope.termsOf(parameter, 'The first argument')[0].parameters[0];
    });
  }

  #setGoal(sense: Sense, operand: Operand): void {
    if (this.#goal) refuse('The model already has an objective. Add up its parts with sum().');
    const objective = this.#scope.termsOf(operand, 'The objective');
    for (const term of objective) {
      const { variables, parameters } = term;
      if (variables.length < 2 || (parameters.length === 0 && variables[0].kind === variables[1].kind)) continue;
      refuse(
        `The objective holds ${describeTerm(term)}, but a quadratic term takes variables of one stage and no parameter. ` +
          'Set a second-stage variable equal to the expression, and square that.',
      );
    }
    this.#goal = { sense, objective };
  }
}
