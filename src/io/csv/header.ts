/** The names that the columns of a table may have, and what each stands for. */
export interface Vocabulary<Key> {
  /** Every meaning of a header. More than one makes it ambiguous. */
  find(header: string): readonly Key[];
  /** The headers that an unknown one may be a misspelling of. */
  candidates(header: string): readonly string[];
  /** How to write a header, for the end of a message. */
  readonly advice?: string;
}

/** A name without its letter case and spacing. */
export function foldName(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_-]+/g, '');
}

/** Finds the positions of a header in `names`: by its exact spelling, or failing that without case and spacing. */
export function vocabularyOf(names: readonly string[]): Vocabulary<number> {
  const positionsBy = (spell: (name: string) => string): Map<string, number[]> => {
    const positions = new Map<string, number[]>();
    names.forEach((name, position) => {
      const key = spell(name);
      if (!positions.get(key)?.push(position)) positions.set(key, [position]);
    });
    return positions;
  };
  const exact = positionsBy((name) => name);
  let folded: Map<string, number[]> | undefined;
  const find = (header: string): number[] =>
    exact.get(header) ?? (folded ??= positionsBy(foldName)).get(foldName(header)) ?? [];
  return { candidates: () => names, find };
}

/** What a column that holds no random quantity is for. */
export type Role = 'probability' | 'weight' | 'label';

/** The headers of such columns, folded. A name of the model comes before them. */
export const ROLES = new Map<string, Role>([
  ...['probability', 'probabilities', 'prob', 'p'].map((word) => [word, 'probability'] as const),
  ...['weight', 'weights'].map((word) => [word, 'weight'] as const),
  ...['scenario', 'scenarioname', 'scenarioid', 'name', 'label', 'id', 'date', 'year', 'month', 'week', 'day'].map(
    (word) => [word, 'label'] as const,
  ),
]);

/** In a shorter word, every letter tells it from others. */
const SHORTEST_MISSPELT = 4;

/**
 * The candidate of which a header is a mere misspelling. A name that is only near, as x_0 is to r_0, max_load to min_load or
 * demand_1 to demand_7, means something else, and a user who took that hint would solve another model.
 */
export function findMisspelt(header: string, candidates: readonly string[]): string | undefined {
  const wordsOf = (name: string): string[] =>
    (name.match(/\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})|\p{L}+|\d+/gu) ?? []).map((word) => word.toLowerCase());
  const words = wordsOf(header);
  const near = [...new Set(candidates)].filter((candidate) => {
    const own = wordsOf(candidate);
    return (
      words.length > 0 &&
      own.length === words.length &&
      own.every((word, k) => word === words[k] || isSlip(word, words[k]))
    );
  });
  return near.length === 1 ? near[0] : undefined;
}

/** Whether two words differ by one letter that is missing, by two that are swapped, or by a wrong one within. */
function isSlip(a: string, b: string): boolean {
  const length = Math.max(a.length, b.length);
  if (length < SHORTEST_MISSPELT || /\d/.test(a + b)) return false;
  let k = 0;
  while (a[k] === b[k]) k++;
  if (a.slice(k + 1) === b.slice(k) || a.slice(k) === b.slice(k + 1)) return true;
  if (a[k] === b[k + 1] && a[k + 1] === b[k] && a.slice(k + 2) === b.slice(k + 2)) return true;
  return k > 0 && k < length - 1 && a.slice(k + 1) === b.slice(k + 1);
}
