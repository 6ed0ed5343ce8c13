// A scenario tree whose rows come parents first shows itself in one pass, even where its nodes fall apart or its states skip
// stages. Such a file needs neither the presolve nor the search.
import { findNesting } from '../../model/derived/nesting.js';
import type { LinearProgram } from '../../model/linear-program.js';
import { hasIntegers } from '../../model/linear-program.js';
import type { Candidate } from './find.js';
import { LARGEST_SHARE } from './linking.js';
import { measure, splitAt } from './split.js';

/** With fewer branchings it may be a model of two stages, in which a plan for each hour stands between capacities and scenarios. */
const LEAST_DEPTH = 3;
/** A tree that branches so often has at least eight leaves, and no node should outweigh one of eight. */
const LARGEST_NODE = 1 / 8;
/** The fewest rows and entries of a node. */
const LEAST_NODE = 8;

/** The split at the root of a linear program that is such a tree. Its blocks keep the order of their rows. */
export function splitOrderedTree(program: LinearProgram): Candidate | undefined {
  if (program.quadratic || hasIntegers(program)) return undefined;
  const { depth, largestShare, rows, columns } = findNesting(program.matrix, LEAST_NODE);
  if (depth < LEAST_DEPTH || largestShare > LARGEST_NODE || !rows.includes(0)) return undefined;
  const first = new Uint8Array(columns.length);
  for (const column of program.matrix.indices) if (columns[column] === 0) first[column] = 1;
  const split = splitAt(program, first);
  const measures = measure(program, split);
  if (measures.largestShare > LARGEST_SHARE) return undefined;
  return { ...split, division: { ...split.division, ordered: true }, ...measures, by: 'root' };
}
