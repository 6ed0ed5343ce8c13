import { refuse } from '../../base/errors.js';
import type { Linking } from '../problem.js';
import { rowsOf } from '../linking/rows.js';
import { checkNumber } from '../validation/linking.js';
import { quote, suggestion } from '../validation/nearest.js';
import { checkName, isList } from './checks.js';
import { show } from './expression.js';
import { ConstraintFamily } from './family.js';
import type { StageStore } from './store.js';

/** Constraints of the second stage: one by its name, or a family by its name or itself. */
export type Constraints = string | Pick<ConstraintFamily<never>, 'name' | 'read'>;

/** The constraints across the scenarios that a model has declared. A call that throws leaves them as they were. */
export class LinkingList {
  readonly links: Linking[] = [];
  readonly #taken = new Set<number>();

  constructor(private readonly stages: Readonly<Record<'first' | 'second', { readonly store: StageStore }>>) {}

  /** Adds what `make` returns for each of the constraints. */
  addEach(constraints: Constraints, make: (row: number) => Linking): void {
    const rows = this.#find(constraints);
    const links = rows.map(make);
    const { rowNames, rowLower, rowUpper } = this.stages.second.store;
    for (const [k, row] of rows.entries()) {
      checkNumber(links[k], rowNames[row]);
      if (links[k].kind === 'cvar' && Number.isFinite(rowLower[row]) === Number.isFinite(rowUpper[row]))
        refuse(`${rowNames[row]} is to limit a CVaR, so it must be written with "<=" or ">=".`);
    }
    this.#take(links);
  }

  addChance(name: string, constraints: Constraints | readonly Constraints[], probability: number): void {
    checkName(name, 'chance constraint');
    if (this.links.some((link) => link.kind === 'chance' && link.name === name))
      refuse(`The model already has a chance constraint named ${quote(name)}.`);
    const rows = (isList(constraints) ? constraints : [constraints]).flatMap((own) => this.#find(own));
    if (rows.length === 0) refuse(`The chance constraint ${name} needs at least one constraint.`);
    const link: Linking = { kind: 'chance', name, rows, probability };
    checkNumber(link, name);
    this.#take([link]);
  }

  #take(links: readonly Linking[]): void {
    const rows = links.flatMap(rowsOf);
    const seen = new Set<number>();
    const twice = rows.find((row) => this.#taken.has(row) || seen.size === seen.add(row).size);
    if (twice !== undefined)
      refuse(
        `${this.stages.second.store.rowNames[twice]} already holds across the scenarios. Declare a copy for the other use.`,
      );
    for (const row of rows) this.#taken.add(row);
    for (const link of links) this.links.push(link);
  }

  #find(constraints: Constraints): number[] {
    const isFamily = constraints instanceof ConstraintFamily;
    const name: unknown = isFamily ? constraints.name : constraints;
    if (typeof name !== 'string')
      refuse(`Give the name of a constraint, or a family of constraints, not ${show(name)}.`);
    const isMeant = (own: string): boolean => own === name || own.startsWith(`${name}[`);
    const [first, second] = [this.stages.first.store, this.stages.second.store];
    const rows = [...second.rowNames.keys()].filter((row) => isMeant(second.rowNames[row]));
    if (rows.length > 0) return rows;
    if (first.rowNames.some(isMeant))
      refuse(`${name} belongs to the first stage, which is the same in every scenario. Declare it in model.second.`);
    return refuse(`model.second has no constraint named ${quote(name)}.${suggestion(name, second.rowNames)}`);
  }
}
