import { refuse } from '../../base/errors.js';
import { quote, suggestion } from '../validation/nearest.js';
import { show } from './expression.js';

/** How the two sides of a constraint compare. `==` is the same as `=`. */
export type Relation = '<=' | '>=' | '=' | '==';

export function checkObject(value: unknown, subject: string): asserts value is object {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    refuse(`${subject} must be an object, not ${show(value)}.`);
  }
}

/** Throws unless `value` is an object that has none but the known keys. */
export function checkKeys(value: unknown, known: readonly string[] | ReadonlySet<string>, subject: string): void {
  checkObject(value, subject);
  const keys = known instanceof Set ? (known as ReadonlySet<string>) : new Set(known);
  const unknown = Object.keys(value).find((key) => !keys.has(key));
  if (unknown !== undefined) refuse(`${subject} has the unknown key ${quote(unknown)}.${suggestion(unknown, keys)}`);
}

export function checkName(name: unknown, what: string): void {
  if (typeof name !== 'string' || name === '')
    refuse(`A ${what} needs a name as its first argument, not ${show(name)}.`);
}

export function checkRelation(relation: unknown, subject: string): void {
  if (relation === '<=' || relation === '>=' || relation === '=' || relation === '==') return;
  refuse(`The relation of ${subject} must be "<=", ">=", "=" or "==", not ${show(relation)}.`);
}

/** The value, if it is a finite number. */
export function finite(value: unknown, subject: () => string): number {
  if (typeof value === 'number' && Number.isFinite(value)) return value;
  return refuse(`${subject()} must be a finite number, not ${show(value)}.`);
}

/** `Array.isArray`, without the loss of the elements' type. */
export function isList(value: unknown): value is readonly unknown[] {
  return Array.isArray(value);
}
