import { Mismatch, refuse } from '../../base/errors.js';
import { listNames } from '../../base/messages.js';
import { nameOf, rowsOf } from '../linking/rows.js';
import type { Linking, Problem } from '../problem.js';

/** The number that each kind of constraint takes, and what it may be. */
export const LINKING_NUMBERS = {
  expectation: undefined,
  shortfall: { key: 'limit', expects: 'a finite number from 0 up', accepts: (n: number) => n >= 0 && n < Infinity },
  cvar: { key: 'level', expects: 'from 0 up to, but not, 1', accepts: (n: number) => n >= 0 && n < 1 },
  chance: { key: 'probability', expects: 'above 0 and at most 1', accepts: (n: number) => n > 0 && n <= 1 },
} as const;

/** Throws unless a problem's `linking` keeps the contract of its type. */
export function checkLinking(problem: Problem): void {
  const { linking, second, recourse } = problem;
  if (linking === undefined) return;
  if (!Array.isArray(linking)) refuse('linking must be an array.');
  if (recourse && linking.length > 0) refuse('A recourse function has no rows to hold across the scenarios.');
  const { rowNames } = second;
  const [taken, names] = [new Set<number>(), new Set<string>()];
  (linking as readonly (Linking | null)[]).forEach((link, k) => {
    const kinds = Object.keys(LINKING_NUMBERS);
    if (!link || !kinds.includes(link.kind)) refuse(`The kind of linking[${k}] must be one of ${kinds.join(', ')}.`);
    const rows = rowsOf(link);
    if (!Array.isArray(rows) || rows.length === 0) refuse(`linking[${k}] needs an array of at least one row.`);
    for (const row of rowsOf(link)) {
      if (!Number.isInteger(row) || row < 0 || row >= rowNames.length)
        refuse(`linking[${k}] has row ${row}. It must be from 0 to ${rowNames.length - 1}.`);
      if (taken.has(row)) refuse(`The row ${rowNames[row]} is listed twice among the constraints across scenarios.`);
      taken.add(row);
    }
    const name = nameOf(problem, link);
    if (typeof name !== 'string' || name === '') refuse(`linking[${k}] needs a name.`);
    if (names.has(name)) refuse(`Two constraints across the scenarios are named ${name}.`);
    names.add(name);
    checkNumber(link, name);
    if (link.kind === 'cvar' && !hasOneSide(problem, link.row))
      refuse(`${name} limits a CVaR, so it must have one limit, and the same in every scenario.`);
  });
}

/** Throws unless a constraint's limit, level or probability is one that it can have. */
export function checkNumber(link: Linking, name: string): void {
  const rule = LINKING_NUMBERS[link.kind];
  const value: unknown = rule && Reflect.get(link, rule.key);
  if (rule && !(typeof value === 'number' && rule.accepts(value)))
    refuse(`The ${rule.key} of ${name} must be ${rule.expects}, not ${String(value)}.`);
}

function hasOneSide({ second, factors }: Problem, row: number): boolean {
  if (Number.isFinite(second.rowLower[row]) === Number.isFinite(second.rowUpper[row])) return false;
  const open = Number.isFinite(second.rowLower[row]) ? 'rowUpper' : 'rowLower';
  return factors.every((factor) => {
    const own = factor.targets.map((target) => target.row === row && target.column < 0);
    if (factor.targets.some(({ kind }, t) => own[t] && kind === open)) return false;
    if (factor.kind !== 'discrete' || !own.includes(true)) return true;
    return factor.outcomes.values.every((value, k) => Number.isFinite(value) || !own[factor.outcomes.indices[k]]);
  });
}

/** Throws if `subject`, which cannot honour them, is asked of a problem with constraints across its scenarios. */
export function refuseLinking(problem: Problem, subject: string, advice = '', links = problem.linking ?? []): void {
  if (links.length === 0) return;
  const names = listNames(links.map((link) => `${nameOf(problem, link)} (${link.kind})`));
  throw new Mismatch(`${subject} cannot take these constraints across the scenarios: ${names}. ${advice}`.trimEnd());
}
