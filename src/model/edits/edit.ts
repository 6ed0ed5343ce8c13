import { InputError } from '../../base/errors.js';
import { INFINITE } from '../limits.js';
import type { Values } from '../problem.js';
import { quote, suggestion } from '../validation/nearest.js';

/** New ends for a column or a row. One that is left out stays, and `Infinity` or `-Infinity` removes it. */
export interface Ends {
  readonly lower?: number;
  readonly upper?: number;
}

/** New numbers, by the names of their columns and rows. */
export interface Numbers {
  readonly costs?: Values;
  /** For an equation, or a row with one limit. */
  readonly rhs?: Values;
  readonly bounds?: Readonly<Record<string, Ends>>;
}

/** A first-stage row. One that exists keeps what is left out, and `coefficients` replace all of its own. */
export interface RowEdit extends Ends {
  readonly coefficients?: Values;
}

/** A scenario. One that exists keeps what is left out. */
export interface ScenarioEdit extends Numbers {
  /** A scenario whose numbers it takes first. A new one otherwise begins with the model's base data. */
  readonly like?: string;
  /** By row, and then by a column of either stage. */
  readonly coefficients?: Readonly<Record<string, Values>>;
  /** The builder's parameters, which give the numbers that depend on them. */
  readonly parameters?: Values;
}

/** Changes to a problem, by name. */
export interface ProblemEdit extends Numbers {
  /** The builder's parameters that were declared with a value. Each number that holds one is worked out anew. */
  readonly parameters?: Values;
  /** First-stage rows to add or change, or with `null` to remove. */
  readonly rows?: Readonly<Record<string, RowEdit | null>>;
  /** First-stage columns to hold at a value, or with `null` to let go again. */
  readonly fix?: Readonly<Record<string, number | null>>;
  /** Scenarios to add or change, or with `null` to remove. */
  readonly scenarios?: Readonly<Record<string, ScenarioEdit | null>>;
  /** By scenario. A new one that is not named has an equal share, and all others share the rest as they did. */
  readonly probabilities?: Values;
  /** Where the scenarios are a product of several factors, the one whose outcomes those two fields name. */
  readonly factor?: string;
}

/** The entries of a field of an edit, which must be an object if it is there. */
export function entriesOf<Value>(
  field: Readonly<Record<string, Value>> | undefined,
  subject: string,
): [string, Value][] {
  if (field === undefined) return [];
  const given: unknown = field;
  const plain = typeof given === 'object' && given !== null && !(Symbol.iterator in given);
  if (!plain) throw new InputError(`${subject} must be an object of names and values.`);
  return Object.entries(field);
}

/** Throws unless an object has only these keys. */
export function checkFields(given: object, known: readonly string[], subject: string): void {
  const unknown = entriesOf(given as Record<string, unknown>, subject).find(([key]) => !known.includes(key));
  if (unknown)
    throw new InputError(`${subject} has the unknown key ${quote(unknown[0])}.${suggestion(unknown[0], known)}`);
}

export function finite(value: unknown, subject: string): number {
  if (typeof value === 'number' && Math.abs(value) < INFINITE) return value + 0;
  throw new InputError(`${subject} must be a number below 1e20 in size, not ${String(value)}.`);
}

/** The ends that are given, where 1e20 or more at the open end is none. */
export function endsOf(ends: Ends, subject: string, others: readonly string[] = []): ['lower' | 'upper', number][] {
  checkFields(ends, ['lower', 'upper', ...others], subject);
  return (['lower', 'upper'] as const).flatMap((end) => {
    const [value, outwards] = [ends[end], end === 'lower' ? -1 : 1];
    if (value === undefined) return [];
    const open = typeof value === 'number' && outwards * value >= INFINITE;
    return [[end, open ? outwards * Infinity : finite(value, `The ${end} end of ${subject}`)]];
  });
}

const known = new WeakMap<readonly string[], Map<string, number>>();

/** The place of a name in a list, or -1. */
export function placeOf(names: readonly string[], name: string): number {
  const places = known.get(names) ?? new Map(names.map((one, k) => [one, k]));
  known.set(names, places);
  return places.get(name) ?? -1;
}

export function unknownName(name: string, what: string, names: readonly string[]): InputError {
  return new InputError(`The edit names ${quote(name)}, which is no ${what}.${suggestion(name, names)}`);
}
