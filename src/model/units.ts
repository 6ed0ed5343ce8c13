import type { Problem, Units } from './problem.js';

/** `flow` for `flow[a,b]`. A name with no keys is its own family. */
export function familyName(name: string): string {
  return name.replace(/(?<=.)\[.*/s, '');
}

/** The unit of a column or a row: its own, or else its family's. */
export function unitOf(units: Units['columns'], name: string): string | undefined {
  const key = [name, familyName(name)].find((one) => units && Object.hasOwn(units, one));
  return key === undefined ? undefined : units?.[key];
}

/** All that can have a unit among the columns or the rows: their names, and their families'. */
export function unitBearers(
  { first, second }: Pick<Problem, 'first' | 'second'>,
  kind: 'columns' | 'rows',
): Set<string> {
  const names = [first, second].flatMap((stage) => (kind === 'columns' ? stage.columnNames : stage.rowNames));
  return new Set([...names, ...names.map(familyName)]);
}
