import { refuse } from '../../base/errors.js';
import { quote, suggestion } from '../validation/nearest.js';
import { checkKeys, checkName, finite, isList } from './checks.js';
import type { Atom } from './expression.js';
import { Parameter, show } from './expression.js';
import { Family } from './family.js';
import { Grid } from './grid.js';
import type { Scope } from './scope.js';

/** One parameter, or a family of them: those whose numbers run from `start`, in an array of this shape. */
export interface ParameterGroup {
  readonly name: string;
  readonly start: number;
  readonly size: number;
  readonly shape: readonly number[];
}

/** The options of a parameter. */
export interface KnownValue<Value> {
  /** Makes it known before the first stage, with this value. */
  readonly value?: Value;
}

/** The parameters that a model has declared. */
export class ParameterList {
  readonly names: string[] = [];
  /** As they were declared. */
  readonly groups = new Map<string, ParameterGroup>();
  /** Those that were given a value. They are in neither list. */
  readonly known = new Map<string, number>();
  readonly #knownFamilies = new Set<string>();
  readonly #scope: Scope;
  readonly #families = new Map<unknown, ParameterGroup>();
  /** The number of each parameter. It is filled only as far as a family's members are asked for by name. */
  readonly #numbers = new Map<string, number>();

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  add(name: string, options: KnownValue<number> = {}): Parameter {
    checkParameterName(name, 'parameter');
    checkKeys(options, ['value'], `The second argument of the parameter ${name}`);
    const value = options.value === undefined ? undefined : finite(options.value, () => `The value of ${name}`);
    this.#scope.atoms.take(name);
    if (value !== undefined) return this.#addKnown(name, value);
    this.groups.set(name, single(name, this.names.length));
    return new Parameter(this.atomAt(this.names.push(name) - 1));
  }

  addFamily<Keys extends readonly unknown[]>(
    name: string,
    sets: unknown,
    options: KnownValue<number | ((...keys: Keys) => number)> = {},
  ): Family<Keys, Parameter> {
    checkParameterName(name, 'family of parameters');
    const grid = new Grid(name, sets);
    checkKeys(options, ['value'], `The third argument of the parameters ${name}`);
    const { value } = options;
    const values: [string, number][] = [];
    if (value !== undefined) {
      grid.forEach((keys, member) => {
        const own = typeof value === 'function' ? value(...(keys as Keys)) : value;
        values.push([member, finite(own, () => `The value of ${member}`)]);
      });
    }
    this.#scope.atoms.take(name, true);
    if (value !== undefined) {
      this.#knownFamilies.add(name);
      const members = values.map((pair) => this.#addKnown(...pair));
      return new Family(grid, (position) => members[position]);
    }
    const group = { name, start: this.names.length, size: grid.size, shape: grid.shape };
    grid.forEach((_, member) => this.names.push(member));
    const family = new Family<Keys, Parameter>(grid, (position) => new Parameter(this.atomAt(group.start + position)));
    this.groups.set(name, group);
    this.#families.set(family, group);
    return family;
  }

  #addKnown(name: string, value: number): Parameter {
    this.known.set(name, value + 0);
    return new Parameter({ owner: this.#scope, kind: 'parameter', index: -1, name, known: true });
  }

  /** Throws if a name is that of a known parameter, or of a family of them. */
  #refuseKnown(name: string): void {
    if (this.known.has(name) || this.#knownFamilies.has(name))
      refuse(`The parameter ${name} was declared with a known value, so it cannot be uncertain too.`);
  }

  atomAt(index: number): Atom {
    return { owner: this.#scope, kind: 'parameter', index, name: this.names[index] };
  }

  /** The parameter, family or member that a key of some data names. `others` are the keys that may stand beside them. */
  find(key: string, subject: string, others: readonly string[]): ParameterGroup {
    const group = this.groups.get(key);
    if (group) return group;
    for (let k = this.#numbers.size; k < this.names.length; k++) this.#numbers.set(this.names[k], k);
    const number = this.#numbers.get(key);
    if (number !== undefined) return single(key, number);
    this.#refuseKnown(key);
    const known = [...(key.includes('[') ? this.names : this.groups.keys()), ...others];
    return refuse(`${subject} has the unknown key ${quote(key)}.${suggestion(key, known)}`);
  }

  /** The names of some parameters, with one for all those of a family. */
  titlesOf(numbers: readonly number[]): string[] {
    if (numbers.length === 1) return [this.names[numbers[0]]];
    const titles = new Set<string>();
    let group: ParameterGroup | undefined;
    for (const number of numbers) {
      if (group && number >= group.start && number < group.start + group.size) continue;
      const name = this.names[number];
      group = this.groups.get(name) ?? this.groups.get(name.slice(0, name.indexOf('[')));
      titles.add(group?.name ?? name);
    }
    return [...titles];
  }

  /** The groups of a family, or of a list of parameters and families. */
  groupsOf(given: unknown): ParameterGroup[] {
    const list = given instanceof Family ? [given] : given;
    if (!isList(list) || list.length === 0) refuse('The first argument must list at least one parameter.');
    return list.map((one) => {
      if (one instanceof Parameter || one instanceof Family) this.#refuseKnown(one.name);
      if (!(one instanceof Parameter))
        return this.#families.get(one) ?? refuse(`${show(one)} is not what model.parameter() returned.`);
      const [{ name, index }] = this.#scope.termsOf(one, () => 'The first argument')[0].parameters;
      return single(name, index);
    });
  }
}

function single(name: string, start: number): ParameterGroup {
  return { name, start, size: 1, shape: [] };
}

function checkParameterName(name: string, what: string): void {
  checkName(name, what);
  if (name === 'probability' || name === 'name') {
    refuse(`A parameter cannot be named ${quote(name)}, which is a key of every scenario.`);
  }
}

/** The numbers of the groups' parameters, in order. */
export function numbersOf(groups: readonly ParameterGroup[]): number[] {
  const numbers: number[] = [];
  for (const { start, size } of groups) for (let k = 0; k < size; k++) numbers.push(start + k);
  return numbers;
}

/** Some names for a message, or for a factor. */
export function listParameters(names: readonly string[]): string {
  return names.length > 3 ? `${names.slice(0, 3).join(', ')} and ${names.length - 3} more` : names.join(', ');
}
