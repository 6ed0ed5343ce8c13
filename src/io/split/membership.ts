// Which scenario of a table each block of a lone file belongs to. A scenario may have many blocks: with no storage, each of
// its hours is one.
import { InputError } from '../../base/errors.js';
import type { Stage } from '../../model/linear-program.js';
import { quote, suggestion } from '../../model/validation/nearest.js';
import { indicesWhere } from '../../sparse/matrix.js';
import type { Division } from '../../structure/split/components.js';
import { countByBlock, FIRST, listByBlock } from '../../structure/split/components.js';
import type { Split } from '../../structure/split/split.js';
import { NO_ROWS, splitAt } from '../../structure/split/split.js';
import type { ProbabilityTable } from '../csv/probabilities.js';
import { columnFinder } from './named.js';

/** For each column of a program, the scenario that lists it in the table, or `FIRST`. */
export function listedOwners({ columnNames }: Stage, { columns = [], lines, file }: ProbabilityTable): Int32Array {
  const owners = new Int32Array(columnNames.length).fill(FIRST);
  const find = columnFinder(columnNames);
  columns.forEach((patterns, scenario) => {
    const fail = (cause: string): never => {
      throw new InputError(cause, { file, line: lines[scenario] });
    };
    if (patterns.length === 0) fail('The scenario lists no columns.');
    for (const pattern of patterns) {
      const found = find(pattern);
      if (found.length === 0)
        fail(`No column matches ${quote(pattern)}.${suggestion(pattern.replaceAll('*', ''), columnNames)}`);
      for (const column of found) {
        if (owners[column] !== FIRST && owners[column] !== scenario)
          fail(`${columnNames[column]} is also in the scenario of line ${lines[owners[column]]}.`);
        owners[column] = scenario;
      }
    }
  });
  return owners;
}

/** For each column, the scenario that its name tells. If some name holds several, its whole block decides. */
export function ownersByName(program: Stage, { division }: Split, names?: readonly string[]): Int32Array | undefined {
  if (!names) return undefined;
  let count = 0;
  const columns = division.columns.map((block) => (block === FIRST ? FIRST : count++));
  return namedOwners(program, { count, rows: NO_ROWS, columns }, names) ?? namedOwners(program, division, names);
}

/** The split with a block for each scenario. A row with columns of several becomes a linking row. */
export function splitByOwners(program: Stage, given: Split, all: Int32Array, table: ProbabilityTable): Split {
  const owners = all.map((owner, column) => (given.first[column] ? FIRST : owner));
  const across = rowsAcrossOwners(program, owners);
  const impossible = table.probabilities.indexOf(0);
  if (across.length > 0 && impossible >= 0) {
    const cause = `The row ${program.rowNames[across[0]]} crosses the scenarios, so none may have the probability 0.`;
    throw new InputError(cause, { file: table.file, line: table.lines[impossible] });
  }
  const split = across.length > 0 ? splitAt(program, given.first, across) : given;
  return { ...split, division: joinByOwners(program, split.division, owners, table) };
}

/** Joins blocks into the scenarios that own any of their columns. Throws unless each block has one, and each scenario some. */
function joinByOwners(program: Stage, division: Division, owners: Int32Array, table: ProbabilityTable): Division {
  const { file, lines } = table;
  const { columnNames } = program;
  const heights = countByBlock(division.rows, division.count);
  const homes = listByBlock(division.columns, division.count).map((columns, block) => {
    const owned = columns.filter((column) => owners[column] !== FIRST);
    const stranger = owned.find((column) => owners[column] !== owners[owned[0]]);
    if (stranger !== undefined) {
      const pair = `${columnNames[owned[0]]} and ${columnNames[stranger]}`;
      const mend = 'Look for a column that belongs to the first stage.';
      throw new InputError(`${pair} are in different scenarios, but in one block. ${mend}`, { file });
    }
    if (owned.length > 0) return owners[owned[0]];
    if (heights[block] === 0) return FIRST;
    throw new InputError(`The block of ${columnNames[columns[0]]} is in no scenario.`, { file });
  });
  const used = new Set(homes);
  const empty = lines.findIndex((_, scenario) => !used.has(scenario));
  if (empty >= 0) throw new InputError('The scenario has only first-stage columns.', { file, line: lines[empty] });
  const homeOf = (block: number): number => (block === FIRST ? FIRST : homes[block]);
  return { count: lines.length, rows: division.rows.map(homeOf), columns: division.columns.map(homeOf) };
}

/** The rows that have columns of two scenarios. */
function rowsAcrossOwners({ matrix: { rows, starts, indices } }: Stage, owners: Int32Array): Int32Array {
  return indicesWhere(rows, (row) => {
    let seen = FIRST;
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      const owner = owners[indices[k]];
      if (seen === FIRST) seen = owner;
      else if (owner !== FIRST && owner !== seen) return true;
    }
    return false;
  });
}

const wordsOf = (name: string): string[] => name.match(/[\p{L}\p{N}]+/gu) ?? [];

/**
 * For each column, the scenario whose name stands in those of all the columns of its block, as `cold` does in
 * `run(pump,cold)`. `very_cold` goes before `cold`. Undefined unless that settles every block with rows and every scenario.
 */
function namedOwners({ columnNames }: Stage, division: Division, names: readonly string[]) {
  const phrases = names.map((name) => ` ${wordsOf(name).join(' ')} `);
  const byFirstWord = new Map<string | undefined, number[]>();
  names.forEach((name, scenario) => {
    const word = wordsOf(name).at(0);
    if (!byFirstWord.get(word)?.push(scenario)) byFirstWord.set(word, [scenario]);
  });
  const heights = countByBlock(division.rows, division.count);
  const homes: number[] = [];
  for (const columns of listByBlock(division.columns, division.count)) {
    let found = [...new Set(wordsOf(columnNames[columns[0]]))].flatMap((word) => byFirstWord.get(word) ?? []);
    for (let j = 0; j < columns.length && found.length > 0; j++) {
      const text = ` ${wordsOf(columnNames[columns[j]]).join(' ')} `;
      found = found.filter((scenario) => text.includes(phrases[scenario]));
    }
    const longest = found.filter((a) => found.every((b) => phrases[a].includes(phrases[b])));
    if (longest.length !== 1 && (found.length > 0 || heights[homes.length] > 0)) return undefined;
    homes.push(longest.at(0) ?? FIRST);
  }
  if (new Set([FIRST, ...homes]).size <= names.length) return undefined;
  return division.columns.map((block) => (block === FIRST ? FIRST : homes[block]));
}
