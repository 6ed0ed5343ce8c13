import { refuse } from '../../base/errors.js';
import { quote } from '../validation/nearest.js';
import type { Atom, Term } from './expression.js';
import { Expression } from './expression.js';

/** The names of one kind. A family's members are not listed: it takes every name that begins with its own and a bracket. */
class Names {
  readonly #taken = new Set<string>();
  readonly #families = new Set<string>();
  /** For what stands before a bracket in a single name, that name. */
  readonly #stems = new Map<string, string>();

  constructor(private readonly noun: string) {}

  check(name: string, family = false): void {
    const stem = stemOf(name);
    const taken = this.#taken.has(name) ? name : family ? this.#stems.get(name) : undefined;
    if (taken !== undefined) refuse(`The model already has a ${this.noun} named ${quote(taken)}.`);
    if (family && stem !== undefined) refuse(`The name of the family ${quote(name)} may not hold "[".`);
    if (stem !== undefined && this.#families.has(stem))
      refuse(`${quote(name)} would pass for a member of the family ${quote(stem)}. Give it another name.`);
  }

  take(name: string, family = false): void {
    this.check(name, family);
    this.#taken.add(name);
    if (family) this.#families.add(name);
    const stem = stemOf(name);
    if (stem !== undefined) this.#stems.set(stem, name);
  }
}

function stemOf(name: string): string | undefined {
  const bracket = name.indexOf('[');
  return bracket < 0 ? undefined : name.slice(0, bracket);
}

/** What one model has given out. */
export class Scope {
  readonly atoms = new Names('variable or parameter');
  readonly rows = new Names('constraint');

  /** The terms of an operand, all of whose variables and parameters must be this model's. */
  termsOf(operand: unknown, subject: () => string): readonly Term[] {
    const terms = Expression.termsOf(operand, subject);
    for (let k = 0; k < terms.length; k++) {
      const foreign = this.#findForeign(terms[k].variables) ?? this.#findForeign(terms[k].parameters);
      if (foreign) refuse(`${subject()} holds ${foreign.name}, which belongs to another model.`);
    }
    return terms;
  }

  #findForeign(atoms: readonly Atom[]): Atom | undefined {
    for (let k = 0; k < atoms.length; k++) if (atoms[k].owner !== this) return atoms[k];
    return undefined;
  }
}
