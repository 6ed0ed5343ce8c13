// Makes a problem of a program and its split.
import type { NamedProgram } from '../model/linear-program.js';
import { appendLinkingRows } from '../model/linking/append.js';
import type { Problem } from '../model/problem.js';
import { restrict } from '../model/templates/padding.js';
import { ownShapes } from '../model/templates/shapes.js';
import { emptyMatrix, indicesWhere } from '../sparse/matrix.js';
import { alignBlocks } from './scenarios/alignment.js';
import { assembleBlocks } from './scenarios/assemble.js';
import type { Block } from './scenarios/block.js';
import { SAME_COST } from './scenarios/weights.js';
import type { Division } from './split/components.js';
import { FIRST, listByBlock } from './split/components.js';
import type { Split } from './split/split.js';
import { NO_ROWS } from './split/split.js';

/** The problem whose scenarios are the blocks, added up. Each stage and block keeps the program's order. `earlier` is as in `Host`. */
export function problemOf(program: NamedProgram, split: Split, names?: readonly string[], earlier = false): Problem {
  if (split.division.count === 0) return wholeProblem(program);
  const { heading, blocks } = blocksOf(program, split.division, split.linkingRows, earlier);
  const width = heading.first.cost.length;
  const problem = { ...heading, ...assembleBlocks({ blocks, names, width }) };
  return withLinkingRows(problem, program, split);
}

/** The problem that is all first stage. */
export function wholeProblem(program: NamedProgram): Problem {
  const { name, sense, constant, warnings, ...first } = program;
  const second = restrict(program, { rows: NO_ROWS, columns: NO_ROWS });
  const technology = emptyMatrix(0, first.cost.length);
  return { name, sense, constant, warnings, first, second, technology, factors: [], additive: true };
}

/** The first stage of a divided program, with what belongs to neither stage, and its aligned blocks. */
export function blocksOf(
  program: NamedProgram,
  division: Division,
  linkingRows: Int32Array = NO_ROWS,
  earlier = false,
) {
  const { name, sense, constant, warnings } = program;
  const rows = indicesWhere(division.rows.length, (i) => division.rows[i] === FIRST && !linkingRows.includes(i));
  const columns = indicesWhere(division.columns.length, (j) => division.columns[j] === FIRST);
  const heading = { name, sense, constant, warnings, first: restrict(program, { rows, columns }) };
  const host = { program, places: new Int32Array(program.cost.length), earlier };
  columns.forEach((column, j) => (host.places[column] = ~j));
  const blockRows = listByBlock(division.rows, division.count);
  const blocks = listByBlock(division.columns, division.count).map((own, block): Block => {
    for (let j = 0; j < own.length; j++) host.places[own[j]] = j;
    return { host, rows: blockRows[block], columns: own };
  });
  if (!division.ordered) alignBlocks(blocks);
  return { heading, blocks };
}

/** The problem of a split's blocks, with its linking rows added. */
export function withLinkingRows(problem: Problem, program: NamedProgram, { division, linkingRows }: Split): Problem {
  if (linkingRows.length === 0) return problem;
  const { matrix, rowNames, rowLower, rowUpper } = program;
  const [shapeOf, places] = [ownShapes(problem), new Int32Array(matrix.columns)];
  indicesWhere(matrix.columns, (j) => division.columns[j] === FIRST).forEach((column, j) => (places[column] = j));
  listByBlock(division.columns, division.count).forEach((own, block) => {
    shapeOf(block).columns.forEach((place, k) => (places[own[k]] = place));
  });
  const rows = Array.from(linkingRows, (row) => {
    const start = matrix.starts[row];
    const entries = Array.from(matrix.indices.subarray(start, matrix.starts[row + 1]), (column, k) => {
      return { scenario: division.columns[column], column: places[column], value: matrix.values[start + k] };
    });
    return { name: rowNames[row], lower: rowLower[row], upper: rowUpper[row], entries };
  });
  return appendLinkingRows(problem, rows, SAME_COST);
}
