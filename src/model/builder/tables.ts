import { refuse } from '../../base/errors.js';
import type { ParameterTable } from '../parameters.js';
import { rescaleProbabilities, totalOf } from '../validation/probabilities.js';
import type { ArrayInput } from './arrays.js';
import { copyArray, countSlices } from './arrays.js';
import { checkObject, finite, isList } from './checks.js';
import { show } from './expression.js';
import type { ParameterGroup, ParameterList } from './parameters.js';
import { numbersOf } from './parameters.js';

/**
 * One scenario: a value for each parameter, or an array in its shape for each family, by name. It may also have a `name`,
 * and a `probability` or a `weight`.
 */
export type ScenarioRow = Readonly<Record<string, number | string | ArrayInput | undefined>>;

/** The same by columns: under each name, an array whose first index is the scenario. */
export type ScenarioColumns = Readonly<Record<string, ArrayInput | readonly string[] | undefined>>;

/** What a scenario may have beside its data. */
export const LABELS = ['probability', 'weight', 'name'] as const;

type Labels = Partial<Record<(typeof LABELS)[number], unknown>>;

/** The probabilities and names of listed scenarios. All have a probability, or all a weight, or they are equally likely. */
export function labelsOf(rows: readonly Labels[], warnings: string[]): Pick<ParameterTable, 'probabilities' | 'names'> {
  const [hasProbability, hasWeight, hasName] = LABELS.map((key) => rows.some((row) => row[key] !== undefined));
  if (hasProbability && hasWeight) refuse('The scenarios have both a probability and a weight. Keep one.');
  const key = hasWeight ? 'weight' : 'probability';
  const given = rows.map((row, k) =>
    hasProbability || hasWeight ? finite(row[key], () => `The ${key} of scenario ${k + 1}`) : 1 / rows.length,
  );
  const probabilities = rescaleProbabilities(hasWeight ? sharesOf(given) : given, 'the scenarios', warnings);
  if (!hasName) return { probabilities };
  const names = rows.map(({ name }, k) => {
    if (typeof name === 'string' || typeof name === 'number') return String(name);
    return name === undefined ? String(k + 1) : refuse(`The name of scenario ${k + 1} is ${show(name)}, not text.`);
  });
  return { probabilities, names };
}

function sharesOf(weights: readonly number[]): number[] {
  const bad = weights.findIndex((weight) => weight < 0);
  if (bad >= 0) refuse(`The weight of scenario ${bad + 1} is ${weights[bad]}. It must not be negative.`);
  const total = totalOf(weights);
  if (!(total > 0 && total < Infinity)) refuse(`The weights sum to ${total}. The sum must be positive and finite.`);
  return weights.map((weight) => weight / total);
}

/** Throws unless `rows` is a list of at least one object. */
export function checkRows(rows: unknown): void {
  if (!isList(rows)) refuse(`The scenarios must be a list of objects, not ${show(rows)}.`);
  if (rows.length === 0) refuse('The list of scenarios is empty.');
  for (const [k, row] of rows.entries()) checkObject(row, `Scenario ${k + 1}`);
}

/** The table of some scenarios, which are given by rows or by columns. */
export function tableOf(
  data: readonly ScenarioRow[] | ScenarioColumns,
  declared: ParameterList,
  warnings: string[],
): ParameterTable {
  // A parameter may be named weight, and then comes first.
  const labels = LABELS.filter((label) => !declared.groups.has(label));
  const groups = new Map<string, ParameterGroup>();
  const findGroups = (record: object, subject: string): void => {
    for (const key of Object.keys(record))
      if (!groups.has(key) && !labels.some((label) => label === key))
        groups.set(key, declared.find(key, subject, labels));
  };
  const byColumns = isByColumns(data);
  if (byColumns) findGroups(data, 'The table of scenarios');
  else {
    checkRows(data);
    for (const [k, row] of data.entries()) findGroups(row, `Scenario ${k + 1}`);
  }
  const ordered = [...groups.values()].sort((a, b) => a.start - b.start);
  const parameters = numbersOf(ordered);
  if (parameters.length === 0) refuse('The scenarios name no parameter.');
  const read = byColumns
    ? readColumns(data, ordered, parameters.length, labels)
    : readRows(data, ordered, parameters.length, labels);
  return { parameters, values: read.values, ...labelsOf(read.labels, warnings) };
}

function isByColumns(data: unknown): data is ScenarioColumns {
  return typeof data === 'object' && data !== null && !isList(data);
}

type Reader<Data> = (
  data: Data,
  groups: readonly ParameterGroup[],
  width: number,
  keys: readonly (keyof Labels)[],
) => { values: Float64Array; labels: Labels[] };

const readRows: Reader<readonly ScenarioRow[]> = (rows, groups, width, keys) => {
  const values = new Float64Array(rows.length * width);
  let offset = 0;
  for (const [k, row] of rows.entries()) {
    for (const { name, shape, size } of groups) {
      copyArray(row[name], shape, values, offset, (place) => `${name}${place} in scenario ${k + 1}`);
      offset += size;
    }
  }
  return { values, labels: rows.map((row) => Object.fromEntries(keys.map((key) => [key, row[key]]))) };
};

const readColumns: Reader<ScenarioColumns> = (columns, groups, width, keys) => {
  const filled = groups.filter(({ size }) => size > 0);
  const count = countSlices(columns[filled[0].name], filled[0].size, filled[0].name);
  if (count === 0) refuse('The list of scenarios is empty.');
  const values = new Float64Array(count * width);
  let offset = 0;
  for (const { name, shape, size } of filled) {
    const own = new Float64Array(count * size);
    copyArray(
      columns[name],
      [count, ...shape],
      own,
      0,
      (place) => `${name}${place}, whose first index is the scenario,`,
    );
    for (let k = 0; k < count; k++) for (let m = 0; m < size; m++) values[k * width + offset + m] = own[k * size + m];
    offset += size;
  }
  const labels = Array.from({ length: count }, (): Labels => ({}));
  for (const key of keys.filter((one) => columns[one] !== undefined)) {
    let given: unknown = columns[key];
    if (key !== 'name') copyArray(given, [count], (given = new Float64Array(count)), 0, (place) => key + place);
    else if (!isList(given) || given.length !== count)
      refuse(`name must list a name for each of the ${count} scenarios.`);
    for (const [k, label] of labels.entries()) label[key] = (given as ArrayLike<unknown>)[k];
  }
  return { values, labels };
};
