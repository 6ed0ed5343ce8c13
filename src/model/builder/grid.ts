import { refuse } from '../../base/errors.js';
import { quote, suggestion } from '../validation/nearest.js';
import { isList } from './checks.js';
import { show } from './expression.js';

/** A larger family does not fit in memory, and is likely a list of keys that was taken for a list of counts. */
const MAX_MEMBERS = 50_000_000;

/** A member of an index set: a word or a number, an object with a `name`, or a list of those, such as an arc. */
export type Key = string | number | { readonly name: string | number } | readonly Key[];

/** The keys of one index, or a count, which stands for the numbers from 0 up to it. */
export type IndexSet = number | readonly Key[];

/** A key from each of some sets. */
export type KeysOf<Sets extends readonly IndexSet[]> = {
  -readonly [K in keyof Sets]: Sets[K] extends readonly (infer Member)[] ? Member : number;
};

/** How a key stands in a name, if it is one. */
function labelOf(key: unknown): string | undefined {
  if (typeof key === 'string' || (typeof key === 'number' && Number.isFinite(key))) return String(key);
  if (!isList(key)) return typeof key === 'object' && key !== null && 'name' in key ? labelOf(key.name) : undefined;
  const labels = key.map(labelOf);
  return labels.includes(undefined) ? undefined : labels.join(',');
}

/** One index of a family. */
class Axis {
  readonly keys: readonly unknown[];
  readonly labels: readonly string[];
  /** By each key, and by its label, so that an equal pair or an object's name will do. A count needs none. */
  readonly #positions: Map<unknown, number> | undefined;

  constructor(set: unknown, subject: string) {
    if (typeof set === 'number' && Number.isInteger(set) && set >= 0 && set <= MAX_MEMBERS) {
      this.keys = Array.from({ length: set }, (_, k) => k);
      this.labels = this.keys.map(String);
      return;
    }
    if (!isList(set)) {
      refuse(`${subject} must be a list of keys or a count, not ${show(set)}. For one set of keys, write [keys].`);
    }
    const positions = (this.#positions = new Map<unknown, number>());
    this.keys = [...set];
    this.labels = this.keys.map((key, position) => {
      const label =
        labelOf(key) ??
        refuse(`${subject} holds ${show(key)}. A key is text, a number, an object with a name, or a list of those.`);
      if (positions.has(label)) refuse(`${subject} holds ${quote(label)} twice.`);
      positions.set(label, position).set(key, position);
      return label;
    });
  }

  /** The position of a key, or -1. */
  find(key: unknown): number {
    if (typeof key === 'number' && this.keys[key] === key) return key;
    return this.#positions?.get(key) ?? this.#positions?.get(labelOf(key)) ?? -1;
  }

  describeMiss(key: unknown): string {
    const label = labelOf(key);
    if (this.#positions)
      return label === undefined ? `${show(key)}.` : `${quote(label)}.${suggestion(label, this.labels)}`;
    return `${show(key)}. It runs from 0 to ${this.keys.length - 1}.`;
  }
}

/** The members of a family: every choice of a key from each set, with the last turning fastest. One is named `flow[a,3]`. */
export class Grid {
  readonly shape: readonly number[];
  readonly size: number;
  readonly #axes: readonly Axis[];

  constructor(
    readonly name: string,
    sets: unknown,
  ) {
    if (!isList(sets) || sets.length === 0)
      refuse(`The second argument of ${name} must list its index sets, as in [plants, 24], not ${show(sets)}.`);
    this.#axes = sets.map((set, k) => new Axis(set, `Index set ${k + 1} of ${name}`));
    this.shape = this.#axes.map(({ keys }) => keys.length);
    this.size = this.shape.reduce((size, length) => size * length);
    if (this.size > MAX_MEMBERS)
      refuse(
        `${name} would have ${this.shape.join(' by ')} members, and the limit is ${MAX_MEMBERS}. For one set of numbers, write [numbers].`,
      );
    this.#checkNames();
  }

  /** Two members can share a name only where the commas of one index can pass for those of another. */
  #checkNames(): void {
    if (this.#axes.filter(({ labels }) => labels.some((label) => label.includes(','))).length < 2) return;
    const names = new Set<string>();
    this.forEach((_, name) => {
      if (names.has(name)) refuse(`Two members would be named ${quote(name)}. Take the commas out of the keys.`);
      names.add(name);
    });
  }

  positionOf(keys: readonly unknown[]): number {
    const axes = this.#axes;
    if (keys.length !== axes.length)
      refuse(`${this.name} takes a key for each of its index sets: ${axes.length}, not ${keys.length}.`);
    let position = 0;
    for (let k = 0; k < axes.length; k++) {
      const found = axes[k].find(keys[k]);
      if (found < 0) refuse(`Index set ${k + 1} of ${this.name} has no key ${axes[k].describeMiss(keys[k])}`);
      position = position * this.shape[k] + found;
    }
    return position;
  }

  /** Visits the members in order. The list of keys is one array, which is overwritten. */
  forEach(visit: (keys: readonly unknown[], name: string, position: number) => void): void {
    const last = this.#axes.length - 1;
    const parts = this.#axes.map(({ labels }, k) => labels.map((label) => label + (k === last ? ']' : ',')));
    const keys: unknown[] = this.#axes.map(() => undefined);
    let position = 0;
    const descend = (k: number, prefix: string): void => {
      for (let m = 0; m < this.shape[k]; m++) {
        keys[k] = this.#axes[k].keys[m];
        if (k < last) descend(k + 1, prefix + parts[k][m]);
        else visit(keys, prefix + parts[k][m], position++);
      }
    };
    descend(0, `${this.name}[`);
  }
}
