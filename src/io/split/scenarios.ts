// `--probabilities`: a lone file whose blocks are scenarios.
import { InputError } from '../../base/errors.js';
import { listNames } from '../../base/messages.js';
import type { NamedProgram } from '../../model/linear-program.js';
import { isCopy } from '../../model/presolved.js';
import type { Problem } from '../../model/problem.js';
import type { Named } from '../../structure/decompose.js';
import { presolveAsNamed, searchPresolved, withWayBack } from '../../structure/decompose.js';
import { blocksOf, withLinkingRows } from '../../structure/problem.js';
import { assembleBlocks } from '../../structure/scenarios/assemble.js';
import type { Block } from '../../structure/scenarios/block.js';
import { divideCosts, impliedProbabilities, inProportion } from '../../structure/scenarios/probabilities.js';
import type { Division } from '../../structure/split/components.js';
import { FIRST } from '../../structure/split/components.js';
import { joinCycles, joinIdleColumns } from '../../structure/split/joining.js';
import { asStated, checkProducts } from '../../structure/split/stages.js';
import type { ProbabilityTable } from '../csv/probabilities.js';
import { parseProbabilities } from '../csv/probabilities.js';
import { readText } from '../files/files.js';
import { splitAtGiven } from '../../structure/split/linking-rows.js';
import type { Split as Blocks } from '../../structure/split/split.js';
import { noteOrigin } from '../origin.js';
import { listedOwners, ownersByName, splitByOwners } from './membership.js';
import type { Split } from './named.js';
import { readSplit } from './named.js';

const FLAG = '--probabilities (option probabilities)';

/** Makes a problem of the program in a lone file, with the `probabilities` in a table, or `auto` for those its costs imply. */
export async function splitIntoScenarios(
  read: NamedProgram,
  { split, probabilities: source }: { readonly split?: Split; readonly probabilities: string },
  file: string,
  warnings: string[],
): Promise<Problem> {
  const stated = asStated(read);
  const table = source === 'auto' ? undefined : parseProbabilities(await readText(source, warnings), source, warnings);
  const owned = table?.columns && listedOwners(stated, table);
  const named = split === undefined ? owned && unlisted(owned) : await readSplit(split, stated, file, warnings);
  if (named) checkProducts(stated, (column) => named.first[column] === 1, file);
  const { by, ...settled } = named
    ? { ...presolveAsNamed(stated, named, true), by: 'named' as const }
    : search(stated, file, warnings);
  const { program, columns } = settled.presolving;
  if (settled.split.division.count === 0)
    throw new InputError(`${FLAG} needs a second stage, and --split leaves none.`, { file });
  const owners = owned ? columns.map((column) => owned[column]) : ownersByName(program, settled.split, table?.names);
  const linked =
    table && owners ? splitByOwners(program, settled.split, owners, table) : byBlocks(program, settled.split, table);

  const { heading, blocks } = blocksOf(program, linked.division, linked.linkingRows);
  if (table && !owners) doubtOrder(blocks, table, warnings);
  const probabilities = table?.probabilities ?? fromCosts(blocks, file, warnings);
  divideCosts(blocks, probabilities, source === 'auto' ? file : source);
  const width = heading.first.cost.length;
  const problem = { ...heading, ...assembleBlocks({ blocks, names: table?.names, probabilities, width }) };
  const whole = withWayBack(withLinkingRows(problem, program, linked), { ...settled, split: linked }, named?.first);
  doubtCopies(whole, probabilities, file, warnings);
  return noteOrigin(whole, { by });
}

/** Merged copies have one cost. That is each scenario's own only if theirs were in proportion to the probabilities. */
function doubtCopies(
  { presolved, first }: Problem,
  probabilities: Float64Array,
  file: string,
  warnings: string[],
): void {
  if (!presolved) return;
  const { program, definitions, homes } = presolved;
  const odd = definitions.filter(isCopy).find(({ column, scale }, k) => {
    const [block, original] = [homes.columns[column], first.copies?.[k].original ?? 0];
    const cost = program.cost[column] * scale;
    return block !== FIRST && cost !== 0 && !inProportion(cost / first.cost[original], probabilities[block]);
  });
  if (odd)
    warnings.push(
      `${file}: The cost of ${program.columnNames[odd.column]} differs from that of its other copies. Every scenario is charged their mean, which changes the risk but not the expected cost.`,
    );
}

/** The columns that no scenario lists. */
function unlisted(owners: Int32Array): Named {
  return { first: Uint8Array.from(owners, (owner) => Number(owner === FIRST)) };
}

function search(stated: NamedProgram, file: string, warnings: string[]) {
  const { chosen, settled } = searchPresolved(stated, true);
  if (!chosen || !settled)
    throw new InputError(`No scenarios were found for ${FLAG}. Name the first stage with --split.`, { file });
  // Any split gives the file's optimum, but only the true one gives its risk and the value of information.
  if (chosen.by.startsWith('integers'))
    warnings.push(`${file}: Every integer column is taken as first-stage. If some are not, give --split.`);
  return { ...settled, by: chosen.by };
}

/** Where no names tell the scenarios, the blocks do. If they hang together, that may be by rows across them. */
function byBlocks(program: NamedProgram, given: Blocks, table?: ProbabilityTable): Blocks {
  const hangs = given.division.count === 1 && table?.lines.length !== 1;
  const split = hangs ? splitAtGiven(program, given.first) : given;
  return { ...split, division: inOrder(split.division, table) };
}

/** Each block is a scenario, or each cycle of blocks. A table then lists them in the file's order. */
function inOrder(connected: Division, table?: ProbabilityTable): Division {
  const single = joinIdleColumns(connected);
  if (!table) return joinCycles(single);
  const fitting = [single, joinCycles(single)].find(({ count }) => count === table.lines.length);
  if (fitting) return fitting;
  throw new InputError(
    `The number of scenarios is ${table.lines.length}, and that of the model's blocks is ${single.count}. ` +
      (single.count < table.lines.length
        ? 'A first-stage column that --split leaves out joins blocks. So does a row across them, unless the table tells which columns each scenario has.'
        : "Use the names that the scenarios have in the model, or list each one's columns under the header columns."),
    { file: table.file },
  );
}

/** Writers sort their rows, so the file's order is often not the user's. */
function doubtOrder(blocks: readonly Block[], table: ProbabilityTable, warnings: string[]): void {
  const implied = impliedProbabilities(blocks);
  const finding = `${table.file}: The lines were given to the blocks in order`;
  if (implied?.agreement !== 1) {
    if (table.names) warnings.push(`${finding}, since the names of the columns do not tell their scenarios.`);
  } else if (implied.probabilities.some((probability, k) => !inProportion(probability, table.probabilities[k]))) {
    const shown = Array.from(implied.probabilities, (probability) => String(Number(probability.toPrecision(4))));
    warnings.push(`${finding}, but the costs suggest the probabilities ${listNames(shown)}.`);
  }
}

function fromCosts(blocks: readonly Block[], file: string, warnings: string[]): Float64Array {
  if (blocks.length === 1)
    throw new InputError(
      `The second stage is a single block, so ${FLAG} finds no scenarios by itself. If a row joins them, give a table with their names.`,
      { file },
    );
  const implied = impliedProbabilities(blocks);
  if (!implied || implied.agreement <= 1 / 2)
    throw new InputError(`The blocks' costs are not in proportion, so ${FLAG} needs a table.`, { file });
  if (implied.agreement < 1)
    warnings.push(`${file}: Some costs differ between the blocks, so the probabilities are the ratios of the others.`);
  return implied.probabilities;
}
