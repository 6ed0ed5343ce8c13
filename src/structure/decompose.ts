// From a plain program to a problem: presolve, split, put back what hid nothing, and make scenarios of the blocks.
import type { NamedProgram } from '../model/linear-program.js';
import { isCopy } from '../model/presolved.js';
import type { Problem } from '../model/problem.js';
import { scenarioList } from '../model/templates/shapes.js';
import { pickMarks, placesOf } from '../sparse/matrix.js';
import type { Aim, Presolving } from './presolve/presolve.js';
import { findDefinitions, narrow, presolvedOf, withoutDefinitions } from './presolve/presolve.js';
import { problemOf, wholeProblem } from './problem.js';
import type { Division } from './split/components.js';
import { FIRST } from './split/components.js';
import { findEarlierFirstStage } from './split/earlier.js';
import type { Finding } from './split/find.js';
import { findFirstStage, findScenarios, findSplit } from './split/find.js';
import { joinCycles, joinIdleColumns } from './split/joining.js';
import { splitAtGiven } from './split/linking-rows.js';
import { splitOrderedTree } from './split/ordered-tree.js';
import type { Split } from './split/split.js';
import { NO_ROWS, splitAt } from './split/split.js';

/** If the presolve leaves less than this share of the rows and no split, it may have taken the blocks themselves. */
const MOSTLY_LEFT = 0.75;

/** A first stage that the user has named, as a mark for each column. */
export interface Named {
  readonly first: Uint8Array;
  /** For each row, the number of its block in a `.dec` file, or -1. */
  readonly together?: Int32Array;
  /** The smaller first stage that is left if some of that file's master rows are linking rows. */
  readonly linked?: { readonly first: Uint8Array; readonly linkingRows: Int32Array };
}

/** A presolved program, and its split. */
interface Settled {
  readonly presolving: Presolving;
  readonly split: Split;
}

/** The problem of a program with no stored zeros, at the split that a search finds. With none, it is all first stage. */
export function decomposeAsFound(stated: NamedProgram): Finding & { problem: Problem } {
  const tree = splitOrderedTree(stated);
  if (tree) {
    const problem = problemOf(stated, { ...tree, division: joinIdleColumns(tree.division) });
    return { candidates: [tree], chosen: tree, problem };
  }
  const { settled, ...finding } = searchPresolved(stated, false);
  if (!settled) return { ...finding, problem: wholeProblem(stated) };
  const split = { ...settled.split, division: joinCycles(joinIdleColumns(settled.split.division)) };
  return { ...finding, problem: withWayBack(problemOf(settled.presolving.program, split), { ...settled, split }) };
}

/** Searches a program without its copies and sums, and puts back those that hid nothing. `scenarios` is as in `Aim`. */
export function searchPresolved(
  stated: NamedProgram,
  scenarios: boolean,
  definitions = findDefinitions(stated, new Uint8Array(stated.cost.length)),
): Finding & { settled?: Settled } {
  const all = withoutDefinitions(stated, definitions);
  const finding = (scenarios ? findScenarios : findSplit)(all.program);
  if (!finding.chosen)
    return all.rows.length < MOSTLY_LEFT * stated.matrix.rows ? searchPresolved(stated, scenarios, []) : finding;
  const settled = settle(all, finding.chosen, { scenarios });
  // The row of a sum that is put back may hold together what fell apart without it.
  return countSums(settled.presolving) < countSums(all)
    ? searchPresolved(stated, scenarios, settled.presolving.definitions)
    : { ...finding, settled };
}

function countSums({ definitions }: Presolving): number {
  return definitions.filter((definition) => !isCopy(definition)).length;
}

/** The problem of a program with no stored zeros, at the first stage that is named. */
export function decomposeAsNamed(stated: NamedProgram, named: Named): Problem {
  const { presolving, split: given, together } = presolveAsNamed(stated, named, false);
  const split = { ...given, division: joinIdleColumns(given.division) };
  const problem = problemOf(presolving.program, split, together && blockNames(split.division, together));
  return withWayBack(problem, { presolving, split }, (named.linked ?? named).first);
}

/** Presolves a program around a named first stage, and finds its linking rows unless its blocks are `scenarios`. */
export function presolveAsNamed(
  stated: NamedProgram,
  named: Named,
  scenarios: boolean,
): Settled & Pick<Named, 'together'> {
  const { first, linkingRows } = (scenarios ? undefined : named.linked) ?? { first: named.first, linkingRows: NO_ROWS };
  const all = withoutDefinitions(stated, findDefinitions(stated, first));
  const given =
    !scenarios && !named.together
      ? splitAtGiven(all.program, pickMarks(first, all.columns) ?? first)
      : splitOf(all, first, linkingRows, named.together);
  const settled = settle(all, given, { named: first, scenarios }, named.together);
  return {
    ...settled,
    together: named.together && settled.presolving.rows.map((row) => named.together?.[row] ?? FIRST),
  };
}

/** The problem with no presolve and no linking rows, which any file can hold. */
export function decomposePlainly(stated: NamedProgram, named?: Named): Problem {
  const split = named ? splitAt(stated, named.first, NO_ROWS, named.together) : findFirstStage(stated).chosen;
  if (!split) return wholeProblem(stated);
  const division = joinIdleColumns(split.division);
  return problemOf(stated, { ...split, division }, named?.together && blockNames(division, named.together));
}

/** The problem that earlier releases made of a program. */
export function decomposeAsEarlier(stated: NamedProgram, named?: Named): Problem {
  const first = named?.first ?? findEarlierFirstStage(stated);
  if (!first) return wholeProblem(stated);
  const split = splitAt(stated, first, NO_ROWS, named?.together);
  const joined = joinIdleColumns(split.division);
  const division = named ? joined : joinCycles(joined);
  return problemOf(stated, { ...split, division }, named?.together && blockNames(division, named.together), true);
}

/** The split of a presolved program, from the first stage and the rows of the stated one. */
function splitOf(presolving: Presolving, first: Uint8Array, linkingRows: Int32Array, together?: Int32Array): Split {
  const { stated, program, rows, columns } = presolving;
  const places = placesOf(rows, new Int32Array(stated.matrix.rows).fill(-1));
  return splitAt(
    program,
    pickMarks(first, columns) ?? first,
    linkingRows.map((row) => places[row]).filter((row) => row >= 0),
    together && rows.map((row) => together[row]),
  );
}

/** The same split, with only the definitions taken out that it needs. */
function settle(all: Presolving, split: Split, aim: Aim, together?: Int32Array): Settled {
  if (all.definitions.length === 0) return { presolving: all, split };
  const { needed, first } = narrow(all, split, aim);
  if (needed.length === all.definitions.length) return { presolving: all, split };
  const presolving = withoutDefinitions(all.stated, needed);
  const linkingRows = split.linkingRows.map((row) => all.rows[row]);
  return { presolving, split: splitOf(presolving, first, linkingRows, together) };
}

/** Adds to the problem of a presolved program what its solution needs to be the stated one's. */
export function withWayBack(problem: Problem, { presolving, split }: Settled, given?: Uint8Array): Problem {
  const { stated, definitions } = presolving;
  const named = given ?? new Uint8Array(stated.cost.length);
  if (definitions.length === 0) return problem;
  const { rows, columns } = problem.first.matrix;
  const presolved = {
    ...presolvedOf(presolving, split, named),
    sizes: [rows, columns, split.division.count || 1],
    ...(!problem.additive && { probabilities: scenarioList(problem)?.probabilities }),
  };
  const places = placesOf(
    presolving.columns.filter((_, j) => split.division.columns[j] === FIRST),
    new Int32Array(named.length),
  );
  const copies = definitions.filter(isCopy).map(({ column, original, scale }) => {
    return { name: stated.columnNames[column], original: places[original], scale };
  });
  return { ...problem, first: { ...problem.first, ...(copies.length > 0 && { copies }) }, presolved };
}

/** Blocks keep the numbers that a `.dec` file gives them. */
function blockNames({ count, rows }: Division, together: Int32Array): string[] {
  const names = new Array<string>(count).fill('1');
  rows.forEach((block, row) => block !== FIRST && (names[block] = String(together[row])));
  return names;
}
