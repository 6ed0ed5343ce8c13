// The three sentences that open a report, for a reader who knows the business and not the method.
import { shorten } from '../../base/messages.js';
import type { Sense } from '../../model/linear-program.js';
import type { Units, Values } from '../../model/problem.js';
import { unitOf } from '../../model/units.js';
import type { MultistageStatus } from '../../multistage/result.js';
import { LEAST_GAP } from './frame.js';
import type { Markup } from './html.js';
import { markup } from './html.js';
import { brief, percent, spoken, withoutSpecks, withUnit } from './parts.js';

/** A sentence names at most so many decisions. */
const MOST_NAMED = 5;
const AND = new Intl.ListFormat('en-GB');

/** One column of a plan. */
export interface Decision {
  readonly name: string;
  readonly value: number;
  readonly unit?: string;
  /** Whether it is a yes or a no. */
  readonly binary?: boolean;
  /** Where not all can be named, those with the most are. */
  readonly importance: number;
}

export function opening(what: string, cost: string, sureness: string): Markup {
  const lines = { 'What to do': what, 'What it comes to': cost, 'How sure that is': sureness };
  const rows = Object.entries(lines).map(([label, sentence]) => markup`<h2>${label}</h2><p>${sentence}</p>`);
  return markup`<section class="opening">${rows}</section>`;
}

export function sayPlan(decisions: readonly Decision[]): string {
  if (decisions.length === 0) return 'Nothing has to be decided in advance.';
  const taken = decisions.filter(({ value }) => value !== 0);
  if (taken.length === 0) return 'Commit to nothing now: every decision of the first stage is 0.';
  const chief = new Set([...taken].sort((a, b) => b.importance - a.importance).slice(0, MOST_NAMED));
  const named = taken.filter((decision) => chief.has(decision));
  const chosen = named.filter(({ binary }) => binary).map(({ name }) => shorten(name));
  const set = named
    .filter(({ binary }) => !binary)
    .map(({ name, value, unit }) => `${shorten(name)} to ${withUnit(brief(value), unit)}`);
  const [unnamed, idle] = [taken.length - named.length, decisions.length - taken.length];
  const parts = [
    chosen.length > 0 && `choose ${AND.format(chosen)}`,
    set.length > 0 && `set ${AND.format(set)}`,
    unnamed === 0 && idle > 0 && `leave the other${idle > 1 ? ` ${brief(idle)}` : ''} at 0`,
  ];
  const clauses = parts.filter((part) => part !== false);
  const text = [clauses.slice(0, -1).join(', '), clauses.at(-1)].filter(Boolean).join(', and ');
  return `${text[0].toUpperCase()}${text.slice(1)}${unnamed > 0 ? `; the plan below has ${brief(unnamed)} more` : ''}.`;
}

/** The same for a plan of which only the values are known. */
export function sayValues(plan: Values, units: Units): string {
  const values = withoutSpecks(Object.values(plan));
  return sayPlan(
    Object.keys(plan).map((name, k) => ({
      name,
      value: values[k],
      unit: unitOf(units.columns, name),
      importance: Math.abs(values[k]),
    })),
  );
}

/** Some names as a sentence lists them. */
export function sayNames(names: readonly string[]): string {
  const rest = names.length - MOST_NAMED;
  return AND.format([
    ...names.slice(0, MOST_NAMED).map((name) => shorten(name)),
    ...(rest > 0 ? [`${brief(rest)} more`] : []),
  ]);
}

/** Words for the objective. A cost below 0 is spoken of as earnings, and a profit below 0 as a cost. */
export class Money {
  readonly verb: 'costs' | 'earns';
  readonly #sign: number;

  /** `typical` is the value that decides which of the two it is. */
  constructor(
    sense: Sense,
    typical: number,
    private readonly unit?: string,
  ) {
    this.#sign = typical < 0 ? -1 : 1;
    this.verb = (sense === 'minimize') === this.#sign > 0 ? 'costs' : 'earns';
  }

  /** A value of the objective, as what is paid or earned. */
  say(value: number): string {
    return withUnit(spoken(this.#sign * value), this.unit);
  }

  between(one: number, other: number): string {
    const [least, greatest] = [one, other].sort((a, b) => this.#sign * (a - b));
    return `between ${this.say(least)} and ${this.say(greatest)}`;
  }

  difference(one: number, other: number): string {
    return withUnit(spoken(Math.abs(one - other)), this.unit);
  }
}

const ENDINGS: Partial<Record<MultistageStatus, string>> = {
  'time-limit': 'The search ran out of time',
  'iteration-limit': 'The search ran out of iterations',
  aborted: 'The search was interrupted',
  stalled: 'The search could get no further',
  converged: 'The search met its rule for stopping',
};

interface Bounds {
  readonly status: MultistageStatus;
  readonly objective: number | null;
  readonly bound: number | null;
  readonly gap: number | null;
}

/** What is proved of an answer, without a full stop. `kind` is `plan` or `policy`, and `scope` says where the proof holds. */
export function sayProof({ status, objective, bound, gap }: Bounds, money: Money, kind: string, scope: string): string {
  const ending = ENDINGS[status];
  if (objective === null || bound === null || gap === null)
    return `${ending ?? 'The search ended'} before it could prove how far this is from the best ${kind}`;
  const margin = `by more than ${money.difference(objective, bound)} (${percent(gap)})`;
  if (ending) return `${ending}, so a better ${kind} may exist, but none is better ${margin} ${scope}`;
  return `It is proved that no ${kind} is better ${gap < LEAST_GAP ? '' : `${margin} `}${scope}`;
}

/** The three sentences where a solve has nothing to recommend. */
export function openingWithout(status: MultistageStatus, kind: string): Markup {
  if (status === 'infeasible')
    return opening(
      `Loosen the model: no ${kind} meets all its constraints in every scenario.`,
      `Without a ${kind} there is nothing to price.`,
      `It is proved that no such ${kind} exists.`,
    );
  if (status === 'unbounded')
    return opening(
      'Look for a missing limit or a wrong sign in the model.',
      `As it stands, the model lets a ${kind} gain without end.`,
      `It is proved that no ${kind} is the best.`,
    );
  return opening(
    `Solve again${status === 'stalled' ? ', with other options' : ', and for longer'}: no ${kind} was found yet.`,
    `Without a ${kind} there is nothing to price.`,
    `${ENDINGS[status] ?? 'The search ended'}, so it is not known whether a ${kind} exists.`,
  );
}
