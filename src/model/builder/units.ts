import { refuse } from '../../base/errors.js';
import type { Problem, Units } from '../problem.js';
import { unitBearers } from '../units.js';
import { quote, suggestion } from '../validation/nearest.js';
import { checkKeys, checkObject } from './checks.js';
import { show } from './expression.js';

/** What a model's numbers count, such as `€` or `MWh`. The report prints them. Nothing is converted or checked by them. */
export interface ModelUnits {
  readonly objective?: string;
  /** By the name of a variable, or of a family. */
  readonly variables?: Readonly<Record<string, string>>;
  /** By the name of a constraint, or of a family. A dual is in the objective's unit for each of these. */
  readonly constraints?: Readonly<Record<string, string>>;
}

/** Adds units to those given before. */
export function withUnits(before: Units | undefined, given: ModelUnits): Units {
  checkKeys(given, ['objective', 'variables', 'constraints'], 'The argument of units');
  const { objective = before?.objective, variables = {}, constraints = {} } = given;
  checkObject(variables, 'The units of the variables');
  checkObject(constraints, 'The units of the constraints');
  const all = [...Object.entries(variables), ...Object.entries(constraints)];
  for (const [name, unit] of objective === undefined ? all : [...all, ['the objective', objective]])
    if (typeof unit !== 'string' || unit === '')
      refuse(`The unit of ${name} must be a text, such as "t", not ${show(unit)}.`);
  return { objective, columns: { ...before?.columns, ...variables }, rows: { ...before?.rows, ...constraints } };
}

/** Throws if a unit is given to something that the model does not have. */
export function checkUnits({ first, second }: Pick<Problem, 'first' | 'second'>, units: Units): void {
  for (const kind of ['columns', 'rows'] as const) {
    const bearers = unitBearers([first, second], kind);
    const stray = Object.keys(units[kind] ?? {}).find((name) => !bearers.has(name));
    const noun = kind === 'columns' ? 'variable' : 'constraint';
    if (stray !== undefined)
      refuse(`${quote(stray)} has a unit, but is no ${noun} and no family of them.${suggestion(stray, bearers)}`);
  }
}
