// Antares-Xpansion's folder: a master, subproblems with their own copies of its candidates, and structure.txt.
import { basename, resolve } from 'node:path';
import { InputError } from '../../base/errors.js';
import type { NamedProgram, Stage } from '../../model/linear-program.js';
import type { Problem } from '../../model/problem.js';
import { quote, suggestion } from '../../model/validation/nearest.js';
import { probabilityFault } from '../../model/validation/probabilities.js';
import { indicesWhere } from '../../sparse/matrix.js';
import { withoutZeros } from '../../structure/split/components.js';
import type { Listed } from './antares-layout.js';
import { readLayout } from './antares-layout.js';
import type { Subproblem } from './subproblems.js';
import { joinSubproblems, ProgramReader } from './subproblems.js';

/** Whether a folder with these files is Antares-Xpansion's. */
export function isXpansionFolder(files: readonly string[]): boolean {
  return files.includes('structure.txt') || files.includes('options.json');
}

/** Reads a folder. Weights that sum to 1 are probabilities. Under any others, the subproblems are merely added up. */
export async function readXpansionFolder(folder: string, warnings: string[]): Promise<Problem> {
  const layout = await readLayout(folder, warnings);
  const reader = new ProgramReader(warnings);
  const master = await reader.read(layout.master.file);
  checkLinks(layout.master, master);
  const { columnNames, rowNames, cost, columnLower, columnUpper, rowLower, rowUpper, matrix, quadratic } = master;
  const integer = master.integer ?? new Uint8Array(cost.length);
  const first = {
    columnNames,
    rowNames,
    cost,
    columnLower,
    columnUpper,
    rowLower,
    rowUpper,
    matrix,
    quadratic,
    integer,
  };
  const probabilities = probabilityFault(layout.weights) === undefined ? new Float64Array(layout.weights) : undefined;
  const subproblems: Subproblem[] = [];
  for (const [k, listed] of layout.subproblems.entries()) {
    const read = await reader.read(listed.file);
    const program = withoutZeros(probabilities ? read : weighted(read, layout.weights[k]));
    checkLinks(listed, program);
    const copies = findCopies(listed, layout.master, cost.length);
    restrictCandidates(first, program, copies, listed.file, warnings);
    subproblems.push({ name: listed.name, program, copies, rows: indicesWhere(program.rowNames.length, () => true) });
  }
  const joined = joinSubproblems(
    { ...first, integer: integer.includes(1) ? integer : undefined },
    subproblems,
    probabilities,
  );
  return reader.withSense({ ...joined, name: basename(resolve(folder)), constant: master.constant + joined.constant });
}

function weighted(program: NamedProgram, weight: number): NamedProgram {
  const { cost, constant, quadratic } = program;
  const scale = (value: number): number => weight * value;
  return {
    ...program,
    cost: cost.map(scale),
    constant: scale(constant),
    quadratic: quadratic && { ...quadratic, values: quadratic.values.map(scale) },
  };
}

function checkLinks({ name, links }: Listed, { columnNames }: Stage): void {
  const taken = new Map<number, string>();
  for (const [candidate, { column, place }] of links) {
    const subject = `The candidate ${quote(candidate)} is column ${column} of ${name}`;
    if (column >= columnNames.length)
      throw new InputError(`${subject}, which has only ${columnNames.length}. Count them from 0.`, place);
    const other = taken.get(column);
    if (other !== undefined) throw new InputError(`${subject}, and so is ${quote(other)}. Check the numbers.`, place);
    taken.set(column, candidate);
  }
}

function findCopies({ links }: Listed, master: Listed, width: number): Int32Array {
  const copies = new Int32Array(width).fill(-1);
  for (const [candidate, { column, place }] of links) {
    const original = master.links.get(candidate);
    if (!original) {
      const nearest = suggestion(candidate, master.links.keys());
      throw new InputError(`The candidate ${quote(candidate)} has no line for the master.${nearest}`, place);
    }
    copies[original.column] = column;
  }
  return copies;
}

/** A copy is an ordinary column of its subproblem, so its bounds and its integer mark hold for the candidate. */
function restrictCandidates(first: Stage, program: Stage, copies: Int32Array, file: string, warnings: string[]): void {
  copies.forEach((copy, j) => {
    if (copy < 0) return;
    const name = first.columnNames[j];
    if (program.quadratic?.starts[copy] !== program.quadratic?.starts[copy + 1])
      throw new InputError(
        `The candidate ${name} has a quadratic cost in a subproblem. Move it to the master, times the subproblem's weight.`,
        {
          file,
        },
      );
    const [lower, upper] = [program.columnLower[copy], program.columnUpper[copy]];
    if (lower > first.columnLower[j] || upper < first.columnUpper[j])
      warnings.push(`${file}: The bounds on ${name} are tighter than the master's, and hold for the whole model.`);
    first.columnLower[j] = Math.max(first.columnLower[j], lower);
    first.columnUpper[j] = Math.min(first.columnUpper[j], upper);
    if (first.integer && program.integer?.[copy]) first.integer[j] = 1;
  });
}
