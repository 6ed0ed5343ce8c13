import { InputError } from '../../base/errors.js';
import type { NamedProgram, Stage } from '../../model/linear-program.js';
import type { Problem } from '../../model/problem.js';
import { concatenate, indicesWhere } from '../../sparse/matrix.js';
import { Triplets } from '../../sparse/triplets.js';
import { alignBlocks } from '../../structure/scenarios/alignment.js';
import { assembleBlocks } from '../../structure/scenarios/assemble.js';
import type { Block } from '../../structure/scenarios/block.js';
import { reorder } from '../../structure/scenarios/block.js';
import { readCore } from '../files/program.js';
import { hasAssumedSense, noteAssumedSense } from '../sense.js';
import { uniqueNamer } from '../../base/unique.js';

/** A file that holds one second stage, and its own copies of first-stage columns. */
export interface Subproblem {
  readonly name: string;
  /** It stores no zeros. */
  readonly program: NamedProgram;
  /** For each first-stage column, its copy in the program, or -1. */
  readonly copies: Int32Array;
  /** The rows of the second stage. */
  readonly rows: Int32Array;
}

/** Reads the programs of one model, which must not disagree about the sense. */
export class ProgramReader {
  #stated: { readonly file: string; readonly sense: NamedProgram['sense'] } | undefined;

  constructor(private readonly warnings: string[]) {}

  async read(file: string): Promise<NamedProgram> {
    const { program } = await readCore(file, this.warnings);
    for (const warning of program.warnings ?? []) this.warnings.push(warning);
    if (hasAssumedSense(program)) return program;
    const { sense, file: other } = (this.#stated ??= { file, sense: program.sense });
    if (sense === program.sense) return program;
    throw new InputError(`The file says to ${program.sense}, and ${other} says to ${sense}. Give all one sense.`, {
      file,
    });
  }

  /** A problem with the sense that the files state, if any does. */
  withSense(problem: Omit<Problem, 'sense'>): Problem {
    return noteAssumedSense({ ...problem, sense: this.#stated?.sense ?? 'minimize' }, !this.#stated);
  }
}

/**
 * Joins subproblems to a first stage. Their constants, and the costs of their copies, count as the subproblems' own.
 * With `probabilities` they are scenarios, and otherwise they are added up.
 */
export function joinSubproblems(
  first: Stage,
  subproblems: readonly Subproblem[],
  probabilities?: Float64Array,
): Omit<Problem, 'name' | 'sense'> {
  const costs = subproblems.map(({ program, copies }) => [
    ...Array.from(copies, (copy) => (copy < 0 ? 0 : program.cost[copy])),
    program.constant,
  ]);
  const common = costs[0].map((cost, j) => (probabilities ? cost : costs.reduce((sum, own) => sum + own[j], 0)));
  const differing = [...common.keys()].filter((j) => probabilities && costs.some((own) => own[j] !== common[j]));
  const blocks = subproblems.map((subproblem, s) =>
    blockOf(
      differing.length > 0
        ? withExtraCost(
            subproblem,
            costs[s].map((cost, j) => cost - common[j]),
          )
        : subproblem,
    ),
  );
  if (!alignByName(blocks)) alignBlocks(blocks);
  const names = subproblems.map(({ name }) => name);
  return {
    constant: common[first.cost.length],
    first: { ...first, cost: first.cost.map((cost, j) => cost + common[j]) },
    ...assembleBlocks({ blocks, names, probabilities, width: first.cost.length }),
  };
}

/**
 * Only the second stage can be random, so what a scenario pays for the first stage beyond the common cost is a new free
 * column, which a new row defines. `extra` has that for each first-stage column, and then for the constant.
 */
function withExtraCost(subproblem: Subproblem, extra: readonly number[]): Subproblem {
  const { program, copies } = subproblem;
  const { rows, columns } = program.matrix;
  const [entries, products] = [new Triplets(), new Triplets()];
  entries.addBlock(program.matrix, 0, 0);
  entries.add(rows, columns, 1);
  const linked = [...copies];
  let width = columns + 1;
  for (let j = 0; j < copies.length; j++) {
    if (extra[j] === 0) continue;
    if (linked[j] < 0) linked[j] = width++;
    entries.add(rows, linked[j], -extra[j]);
  }
  if (program.quadratic) products.addBlock(program.quadratic, 0, 0);
  const name = uniqueNamer([...program.rowNames, ...program.columnNames])('first_stage.extra_cost');
  const side = extra.slice(-1);
  const extended: NamedProgram = {
    ...program,
    columnNames: [...program.columnNames, name],
    rowNames: [...program.rowNames, name],
    cost: concatenate(program.cost, [1]),
    columnLower: concatenate(program.columnLower, [-Infinity]),
    columnUpper: concatenate(program.columnUpper, [Infinity]),
    rowLower: concatenate(program.rowLower, side),
    rowUpper: concatenate(program.rowUpper, side),
    matrix: entries.toMatrix(rows + 1, width),
    integer: program.integer && new Uint8Array([...program.integer, 0]),
    quadratic: program.quadratic && products.toMatrix(columns + 1, columns + 1),
  };
  return {
    ...subproblem,
    program: extended,
    copies: new Int32Array(linked),
    rows: new Int32Array([...subproblem.rows, rows]),
  };
}

function blockOf({ program, copies, rows }: Subproblem): Block {
  const places = new Int32Array(program.matrix.columns);
  copies.forEach((copy, j) => copy >= 0 && (places[copy] = ~j));
  const columns = indicesWhere(places.length, (column) => places[column] >= 0);
  columns.forEach((column, j) => (places[column] = j));
  return { host: { program, places }, rows: rows.slice(), columns };
}

/** Matches up rows and columns by their names, if every block has the same ones. Returns whether that was so. */
function alignByName(blocks: readonly Block[]): boolean {
  const [rows, columns] = (['rows', 'columns'] as const).map((key) => {
    const namesOf = ({ host }: Block): readonly string[] => host.program[key === 'rows' ? 'rowNames' : 'columnNames'];
    const wanted = new Map(Array.from(blocks[0][key], (index, place) => [namesOf(blocks[0])[index], place]));
    return blocks.map((block) => {
      const [own, names] = [block[key], namesOf(block)];
      if (own.length !== wanted.size) return undefined;
      const order = new Int32Array(own.length);
      for (const index of own) {
        const place = wanted.get(names[index]);
        if (place === undefined) return undefined;
        order[place] = index;
      }
      return order;
    });
  });
  if (rows.includes(undefined) || columns.includes(undefined)) return false;
  blocks.forEach((block, k) => {
    reorder(block, { rows: rows[k] ?? block.rows, columns: columns[k] ?? block.columns });
  });
  return true;
}
