import { InputError } from '../../model/errors.js';
import { INFINITE } from '../../model/limits.js';
import type { Core } from '../mps/core.js';
import { OBJECTIVE } from '../mps/draft.js';
import type { Quantity, Randomness } from '../smps/randomness.js';
import { allowsInfinity, describeQuantity } from '../smps/randomness.js';
import type { Vocabulary } from './table.js';
import { readTable, vocabularyOf } from './table.js';

/** A quantity before the line of its header is known. */
type Named = Omit<Quantity, 'line'>;

const ADVICE =
  'A header is RHS:ROW or ROW for a right-hand side, COST:COLUMN or COLUMN for a cost, COLUMN:ROW for a coefficient, ' +
  'or UP:COLUMN, LO:COLUMN or FX:COLUMN for a bound.';

/** The headers that name the numbers of a core. */
function coreVocabulary({ program: { rowNames, columnNames }, objectiveName }: Core): Vocabulary<Named> {
  const rows = vocabularyOf(objectiveName === undefined ? rowNames : [...rowNames, objectiveName]);
  const columns = vocabularyOf(columnNames);
  // One object for each quantity, so that two headers for it are seen to be the same.
  const known = new Map<string, Named>();
  const named = (kind: Quantity['kind'], position: number, column: number): Named => {
    const row = position === rowNames.length ? OBJECTIVE : position;
    const key = `${kind} ${row} ${column}`;
    const quantity = known.get(key) ?? { kind, row, column };
    known.set(key, quantity);
    return quantity;
  };
  const sides = (name: string): Named[] => rows.find(name).map((row) => named('RHS', row, -1));
  const costs = (name: string): Named[] => columns.find(name).map((column) => named('coefficient', OBJECTIVE, column));
  const pair = (left: string, right: string): Named[] => {
    const word = left.toUpperCase();
    return [
      ...columns.find(left).flatMap((column) => rows.find(right).map((row) => named('coefficient', row, column))),
      ...(word === 'RHS' ? sides(right) : word === 'COST' ? costs(right) : []),
      ...(word === 'UP' || word === 'LO' || word === 'FX'
        ? columns.find(right).map((column) => named(word, -1, column))
        : []),
    ];
  };
  const find = (header: string): Named[] => {
    const exact = [
      ...sides(header).filter(({ row }) => rowNames[row] === header),
      ...costs(header).filter(({ column }) => columnNames[column] === header),
    ];
    if (exact.length > 0) return exact;
    // Names may hold colons of their own, but not many.
    const pairs = [...header.matchAll(/:/g)]
      .slice(0, 8)
      .flatMap(({ index }) => pair(header.slice(0, index).trim(), header.slice(index + 1).trim()));
    return [...sides(header), ...costs(header), ...pairs];
  };
  const suggest = (header: string): string[] => {
    const [left, right] = header.split(':').map((part) => part.trim()) as [string, string?];
    if (right === undefined) return [...rowNames, ...columnNames];
    const leads = ['RHS', 'COST', 'UP', 'LO', 'FX'];
    if (columns.find(left).length > 0 || left.toUpperCase() === 'RHS') return rowNames.map((row) => `${left}:${row}`);
    if (leads.includes(left.toUpperCase())) return columnNames.map((column) => `${left}:${column}`);
    return [...leads, ...columnNames].map((lead) => `${lead}:${right}`);
  };
  return { find, candidates: suggest, advice: ADVICE };
}

/** Parses a CSV table of scenarios whose headers name numbers of `core`. */
export function parseScenarios(text: string, file: string, core: Core): Randomness {
  const { columns, probabilities, names, headerLine, lines, warnings } = readTable(text, coreVocabulary(core), file);
  const quantities = columns.map(({ key }) => ({ ...key, line: headerLine }));
  const [rows, width] = [probabilities.length, columns.length];
  const values = new Float64Array(rows * width);
  quantities.forEach((quantity, index) => {
    columns[index].values.forEach((cell, row) => {
      const value = quantity.kind !== 'coefficient' && Math.abs(cell) >= INFINITE ? cell * Infinity : cell;
      if (!Number.isFinite(value) && !allowsInfinity(core, quantity, value)) {
        const cause = `This makes ${describeQuantity(core, quantity)} ${value}. Give a number below 1e20 in size.`;
        throw new InputError(cause, { file, line: lines[row] });
      }
      values[row * width + index] = value;
    });
  });
  const starts = new Int32Array(rows + 1).map((_, row) => row * width);
  const indices = new Int32Array(values.length).map((_, k) => k % width);
  const outcomes = { rows, columns: width, starts, indices, values };
  return {
    file,
    warnings,
    groups: [{ name: 'the scenarios', quantities, probabilities, outcomes, outcomeNames: names }],
  };
}
