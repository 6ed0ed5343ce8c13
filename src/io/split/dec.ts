import { InputError } from '../../base/errors.js';
import type { Stage } from '../../model/linear-program.js';
import { quote, suggestion } from '../../model/validation/nearest.js';
import { indicesWhere } from '../../sparse/matrix.js';
import type { Named } from '../../structure/decompose.js';
import { divide, FIRST } from '../../structure/split/components.js';
import { MOST_LINKING_ROWS } from '../../structure/split/linking-rows.js';

/** In place of a block's number: the master, and no place yet. */
const [MASTER, OPEN] = [-1, -2];

/** For each keyword, whether a number follows it, and what the names after that are. */
const SECTIONS: Partial<Record<string, { numbered: boolean; lists?: 'row' | 'column' }>> = {
  INCOMPLETE: { numbered: true },
  PRESOLVED: { numbered: true },
  NBLOCKS: { numbered: true },
  CONSDEFAULTMASTER: { numbered: true },
  BLOCK: { numbered: true, lists: 'row' },
  BLOCKCONS: { numbered: true, lists: 'row' },
  BLOCKCONSS: { numbered: true, lists: 'row' },
  MASTERCONS: { numbered: false, lists: 'row' },
  MASTERCONSS: { numbered: false, lists: 'row' },
  BLOCKVAR: { numbered: true, lists: 'column' },
  BLOCKVARS: { numbered: true, lists: 'column' },
  MASTERVAR: { numbered: false, lists: 'column' },
  MASTERVARS: { numbered: false, lists: 'column' },
  STATICVAR: { numbered: false, lists: 'column' },
  STATICVARS: { numbered: false, lists: 'column' },
  LINKINGVAR: { numbered: false, lists: 'column' },
  LINKINGVARS: { numbered: false, lists: 'column' },
};

/**
 * Reads the decomposition file of GCG and SCIP, which lists the rows of each block. A row that it leaves out is the
 * master's, unless the file says that it is incomplete. The first stage is every column in a master row or in two
 * blocks, and any that the file lists as linking.
 */
export function parseDec(text: string, file: string, program: Stage): Named & { together: Int32Array } {
  const { rowNames, columnNames } = program;
  const names = { row: rowNames, column: columnNames };
  const numbers: Partial<Record<'row' | 'column', Map<string, number>>> = {};
  const first = new Uint8Array(columnNames.length);
  const listed = new Map<number, number>();
  let [keyword, block, awaitsNumber, line, unlisted] = ['', MASTER, false, 0, MASTER];
  let stated: { count: number; line: number } | undefined;
  const blocks = new Set<number>();
  const fail = (cause: string): never => {
    throw new InputError(cause, { file, line });
  };
  const readNumber = (word: string): void => {
    if (!/^\d{1,9}$/.test(word)) fail(`${keyword} takes a whole number, not ${quote(word)}.`);
    if (keyword === 'PRESOLVED' && +word !== 0)
      fail('The file decomposes a presolved model, whose rows are not known. Write one for the original model.');
    if (keyword === (+word === 0 ? 'CONSDEFAULTMASTER' : 'INCOMPLETE')) unlisted = OPEN;
    if (keyword === 'NBLOCKS') stated = { count: +word, line };
    if (SECTIONS[keyword]?.lists) blocks.add((block = +word));
  };
  const readName = (word: string): void => {
    const what = SECTIONS[keyword]?.lists ?? fail(`Expected a keyword such as NBLOCKS or BLOCK, not ${quote(word)}.`);
    const index =
      (numbers[what] ??= new Map(names[what].map((name, k) => [name, k]))).get(word) ??
      fail(`There is no ${what} ${quote(word)} in the model.${suggestion(word, names[what])}`);
    if (what === 'column') first[index] |= Number(block === MASTER);
    else if ((listed.get(index) ?? block) !== block)
      fail(`The row ${quote(word)} is in two blocks. Keep one of its lines.`);
    else listed.set(index, block);
  };
  for (const content of text.split(/\r\n?|\n/)) {
    line++;
    for (const word of content.replace(/\\.*/, '').match(/\S+/g) ?? []) {
      const section = awaitsNumber ? undefined : SECTIONS[word.toUpperCase()];
      if (section) [keyword, block] = [word.toUpperCase(), MASTER];
      else if (awaitsNumber) readNumber(word);
      else readName(word);
      awaitsNumber = section?.numbered ?? false;
    }
  }
  if (blocks.size === 0 && (unlisted === MASTER || (listed.size === 0 && !first.includes(1))))
    fail('The file has no BLOCK with rows. It may be cut short.');
  if (stated && stated.count !== blocks.size && unlisted === MASTER) {
    line = stated.line;
    fail(`NBLOCKS is ${stated.count}, but the file lists ${blocks.size}. It may be cut short.`);
  }

  const together = Int32Array.from(rowNames, (_, row) => listed.get(row) ?? unlisted);
  const listedFirst = first.slice();
  markLinking(program, together, first);
  if (together.includes(OPEN)) {
    placeOpenRows(program, together, first);
    markLinking(program, together, first);
  }
  return { first, together, linked: withLinkingRows(program, together, listedFirst) };
}

/**
 * A master row that has more of the blocks' own columns than it has blocks would bring them all into the first stage. If
 * such rows are few, they are linking rows instead. `first` has the columns that the file lists as linking.
 */
function withLinkingRows(program: Stage, together: Int32Array, first: Uint8Array): Named['linked'] {
  const { starts, indices } = program.matrix;
  const homes = markLinking(
    program,
    together.map((home) => (home === MASTER ? OPEN : home)),
    first,
  );
  const columnsOf = (row: number): Int32Array => indices.subarray(starts[row], starts[row + 1]);
  const linkingRows = indicesWhere(together.length, (row) => {
    if (together[row] !== MASTER) return false;
    const own = columnsOf(row).filter((column) => !first[column] && homes[column] !== MASTER);
    const blocks = new Set(own.map((column) => homes[column])).size;
    return blocks > 1 && own.length > blocks;
  });
  if (linkingRows.length === 0 || linkingRows.length > MOST_LINKING_ROWS) return undefined;
  together.forEach((home, row) => {
    if (home !== MASTER) return;
    const links = linkingRows.includes(row);
    for (const column of columnsOf(row)) if (!links || homes[column] === MASTER) first[column] = 1;
  });
  return { first, linkingRows };
}

/** Adds to `first` the columns that are in a master row or in two blocks, and returns a block of each column. */
function markLinking({ matrix }: Stage, together: Int32Array, first: Uint8Array): Int32Array {
  const homes = new Int32Array(first.length).fill(MASTER);
  together.forEach((home, row) => {
    if (home === OPEN) return;
    for (const column of matrix.indices.subarray(matrix.starts[row], matrix.starts[row + 1])) {
      if (home === MASTER || (homes[column] !== MASTER && homes[column] !== home)) first[column] = 1;
      homes[column] = home;
    }
  });
  return homes;
}

/**
 * Open rows join the block that their second-stage columns lead to. Those that lead to none make new blocks, and those
 * that would join two are the master's.
 */
function placeOpenRows(program: Stage, together: Int32Array, first: Uint8Array): void {
  const { rows, count } = divide(program, first, together);
  const homes = new Int32Array(count).fill(OPEN);
  let last = 0;
  together.forEach((home, row) => {
    last = Math.max(last, home);
    const part = rows[row];
    if (home >= 0 && part !== FIRST) homes[part] = homes[part] === OPEN || homes[part] === home ? home : MASTER;
  });
  const numbers = homes.map((home) => (home === OPEN ? ++last : home));
  rows.forEach((part, row) => {
    if (together[row] === OPEN) together[row] = part === FIRST ? MASTER : numbers[part];
  });
}
