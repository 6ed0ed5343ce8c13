import type { Stage } from './linear-program.js';
import type { Units } from './problem.js';

/** `flow` for `flow[a,b]`. A name with no keys is its own family. */
export function familyName(name: string): string {
  return name.replace(/(?<=.)\[.*/s, '');
}

/** The unit of a column or a row: its own, or else its family's. */
export function unitOf(units: Units['columns'], name: string): string | undefined {
  const key = [name, familyName(name)].find((one) => units && Object.hasOwn(units, one));
  return key === undefined ? undefined : units?.[key];
}

/** The unit of a rate: so much of the objective for each of something else. */
export function unitOfRate(objective: string | undefined, each: string | undefined): string | undefined {
  return objective && each && `${objective}/${each}`;
}

/** All that can have a unit among the columns or the rows: their names, and their families'. */
export function unitBearers(stages: readonly Stage[], kind: 'columns' | 'rows'): Set<string> {
  const names = stages.flatMap((stage) => (kind === 'columns' ? stage.columnNames : stage.rowNames));
  return new Set([...names, ...names.map(familyName)]);
}
