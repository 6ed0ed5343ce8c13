import type { Stage } from '../../model/linear-program.js';
import type { Units } from '../../model/problem.js';
import { unitBearers } from '../../model/units.js';
import { suggestion } from '../../model/validation/nearest.js';
import type { JsonNode } from './node.js';

/** Reads the units of the objective, and of columns and rows by their names or their families'. */
export function readUnits(node: JsonNode, stages: readonly Stage[]): Units {
  const fields = node.fields('objective', 'columns', 'rows');
  const readUnit = (unit: JsonNode): string => unit.string() || unit.fail('is empty. Give a unit, or leave it out.');
  const [columns, rows] = (['columns', 'rows'] as const).map((kind) => {
    const bearers = unitBearers(stages, kind);
    const pairs = Array.from(fields[kind].given?.entries() ?? [], ([name, unit]) => {
      if (!bearers.has(name))
        unit.fail(`names none of the ${kind}, and no family of them.${suggestion(name, bearers)}`);
      return [name, readUnit(unit)] as const;
    });
    return Object.fromEntries(pairs);
  });
  return { objective: fields.objective.given && readUnit(fields.objective), columns, rows };
}

/** Units without those of what the stages lack, such as rows that an edit has removed since. */
export function unitsToJson(units: Units | undefined, stages: readonly Stage[]): Units | undefined {
  if (!units) return undefined;
  const [columns, rows] = (['columns', 'rows'] as const).map((kind) => {
    const bearers = unitBearers(stages, kind);
    return Object.fromEntries(Object.entries(units[kind] ?? {}).filter(([name]) => bearers.has(name)));
  });
  return { objective: units.objective, columns, rows };
}
