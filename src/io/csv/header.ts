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
  const [exact, folded] = [(name: string) => name, foldName].map((spell) => {
    const positions = new Map<string, number[]>();
    names.forEach((name, position) => {
      const key = spell(name);
      if (!positions.get(key)?.push(position)) positions.set(key, [position]);
    });
    return positions;
  });
  return { candidates: () => names, find: (header) => exact.get(header) ?? folded.get(foldName(header)) ?? [] };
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
