import { quote } from '../../model/validation/nearest.js';
import { matches } from '../wildcards.js';
import { isNumeric } from './decimals.js';
import type { Role, Vocabulary } from './header.js';
import { findMisspelt, foldName, ROLES } from './header.js';

/** The first cell of a row that is no data. */
export const REMARK = /^(sep=.?$|# )/;
/** The label of a row that is no scenario. */
export const SUMMARY = /^(grand |sub)?(totals?|sum|mean)\b:?$/i;

/** What each column of a table is for. Any other is passed over. */
export interface Layout<Key> {
  readonly quantities: { readonly key: Key; readonly column: number }[];
  readonly labels: number[];
  chance?: { readonly role: Role; readonly column: number };
  /** Those with no header or an unknown one. Whether they can be passed over depends on what they hold. */
  readonly unsettled: number[];
}

/** The columns that hold anything, and those that hold a number. */
export class Contents {
  readonly text = new Set<number>();
  readonly numbers = new Set<number>();

  note(column: number, cell: string): void {
    if (cell === '' || this.numbers.has(column)) return;
    this.text.add(column);
    if (isNumeric(cell)) this.numbers.add(column);
  }
}

/** Reads a header. `ignored` are columns to pass over: a name, or a pattern with `*` that takes only unknown ones. */
export function layoutOf<Key>(
  headers: readonly string[],
  vocabulary: Vocabulary<Key>,
  ignored: readonly string[],
  fail: (cause: string) => never,
): Layout<Key> {
  const layout: Layout<Key> = { quantities: [], labels: [], unsettled: [] };
  const [seen, named] = [new Map<Key, string>(), new Set(ignored)];
  const patterns = ignored.filter((pattern) => pattern.includes('*')).map((pattern) => foldName(pattern).split('*'));
  const folded = new Set(ignored.map(foldName));
  headers.forEach((header, column) => {
    if (header !== '' && named.has(header)) return;
    const keys = header === '' ? [] : vocabulary.find(header);
    if (keys.length > 1) {
      const cause = `The header ${quote(header)} is ambiguous: it fits ${keys.length} names. Spell it exactly.`;
      fail(`${cause} ${vocabulary.advice ?? ''}`.trim());
    }
    if (keys.length === 1) {
      const earlier = seen.get(keys[0]);
      if (earlier !== undefined) fail(`${quote(earlier)} and ${quote(header)} name the same quantity. Keep one.`);
      seen.set(keys[0], header);
      layout.quantities.push({ key: keys[0], column });
      return;
    }
    const word = foldName(header);
    const role = ROLES.get(word);
    // Data frames write their row labels first, under no header.
    if (role === 'label' || (header === '' && column === 0)) layout.labels.push(column);
    if (role === undefined) {
      if (!folded.has(word) && !patterns.some((pieces) => matches(word, pieces))) layout.unsettled.push(column);
    } else if (role !== 'label') {
      if (layout.chance) fail('There are two columns of probabilities or weights. Keep one.');
      layout.chance = { role, column };
    }
  });
  return layout;
}

/** Why a column of numbers cannot stand under this header, and how to mend it. */
export function describeUnknown(header: string, vocabulary: Vocabulary<unknown>): string {
  const cause = `The header ${quote(header)} names nothing in the model.`;
  if (isNumeric(header)) return `${cause} Add a header row.`;
  if (/\[[^\]]*$/.test(header)) return `${cause} Put a header that holds a comma in quotation marks.`;
  const meant = findMisspelt(header, [...vocabulary.candidates(header), 'probability', 'weight', 'scenario']);
  const parts = [
    cause,
    meant && `Did you mean ${quote(meant)}?`,
    vocabulary.advice,
    'To pass over the column, name it in --ignore-columns (option ignoreColumns).',
  ];
  return parts.filter(Boolean).join(' ');
}
