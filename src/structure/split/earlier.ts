// The search of earlier releases: no presolve, no linking rows, and integer columns in the first stage. Their checkpoints
// and plans fit only the split that it finds, so what it finds must never change.
import type { LinearProgram } from '../../model/linear-program.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { indicesWhere, transpose } from '../../sparse/matrix.js';
import { findByClusters } from './clusters.js';
import { divide, FIRST } from './components.js';
import type { Linking } from './linking.js';
import { findLinking } from './linking.js';
import { BlockSizes } from './sizes.js';
import { closeUnderProducts, countMarks } from './split.js';

/** The largest share of all columns that may be linking ones, where blocks repeat; and for each unit of entropy elsewhere. */
const [MOST_LINKING, LINKING_PER_ENTROPY] = [1 / 3, 0.1];
/** The search by clusters is left out for a program with more entries. */
const MOST_CLUSTERED = 1_000_000;

/** A mark for each first-stage column of a program with no stored zeros, or undefined if it is solved whole. */
export function findEarlierFirstStage(program: LinearProgram): Uint8Array | undefined {
  const byColumn = transpose(program.matrix);
  const none = new Uint8Array(program.cost.length);
  const { integer = none } = program;
  const integers = countMarks(integer);
  const linked = integers === 1 ? undefined : withLinking(program, byColumn, none);
  if (integers === 0 || (linked && hasIntegerRecourse(program, integer, linked))) return linked;
  const first = withLinking(program, byColumn, integer) ?? closeUnderProducts(program, integer.slice());
  return divide(program, first).rows.every((block) => block === FIRST) ? undefined : first;
}

/** Under a binary first stage, integer columns can stay in their blocks. They do if they are many, and most blocks have some. */
function hasIntegerRecourse(program: LinearProgram, integer: Uint8Array, first: Uint8Array): boolean {
  const isBinary = (j: number): boolean =>
    integer[j] === 1 && program.columnLower[j] > -1 && program.columnUpper[j] < 2;
  const linking = countMarks(first);
  if (linking === 0 || 2 * linking >= countMarks(integer) || first.some((mark, j) => mark && !isBinary(j)))
    return false;
  const { columns } = divide(program, first);
  const mixed = new Set(columns.filter((block, j) => block !== FIRST && integer[j]));
  return 2 * columns.filter((block) => mixed.has(block)).length > columns.length - linking;
}

/** The `given` first-stage columns with linking ones added, if a few of those leave several blocks. */
function withLinking(program: LinearProgram, byColumn: SparseMatrix, given: Uint8Array): Uint8Array | undefined {
  const free = indicesWhere(given.length, (j) => !given[j]);
  const accept = (linking: Linking | undefined): Uint8Array | undefined => {
    if (!linking || linking.columns.length > MOST_LINKING * free.length) return undefined;
    const first = given.slice();
    for (const column of linking.columns) first[column] = 1;
    const division = divide(program, closeUnderProducts(program, first));
    const sizes = new BlockSizes(division);
    const few = Math.max(LINKING_PER_ENTROPY * linking.entropy * free.length, Math.exp(linking.entropy));
    if (division.count < 2 || (linking.columns.length > few && !sizes.repeat)) return undefined;
    const odd = sizes.odd(countMarks(first));
    return first.map((mark, j) => mark | Number(odd.has(division.columns[j])));
  };
  return accept(findLinking(byColumn, free)) ?? accept(findByClusters(byColumn, free, MOST_CLUSTERED));
}
