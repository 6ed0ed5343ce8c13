// mpi-sppy's folder: for each scenario, its whole model as NAME.lp or NAME.mps, and NAME_nonants.json.
import { basename, join, resolve } from 'node:path';
import { InputError } from '../../base/errors.js';
import { listNames } from '../../base/messages.js';
import type { Problem } from '../../model/problem.js';
import { rescaleProbabilities } from '../../model/validation/probabilities.js';
import { indicesWhere } from '../../sparse/matrix.js';
import { readText } from '../files/files.js';
import { JsonNode } from '../json/node.js';
import { asStated, checkProducts } from '../../structure/split/stages.js';
import type { ScenarioFile } from './nonants.js';
import { disagree, findCopies, firstStageOf, usedColumns } from './nonants.js';
import type { Subproblem } from './subproblems.js';
import { joinSubproblems, ProgramReader } from './subproblems.js';

const SUFFIX = /_nonants\.json$/;
/** What Pyomo calls a model that was given no name. */
const UNNAMED = 'unknown';
/** The preferred one first. */
const EXTENSIONS = ['.lp', '.lp.gz', '.mps', '.mps.gz'];

/** What NAME_nonants.json says, and the files. */
interface Description {
  readonly name: string;
  readonly stem: string;
  readonly probability: number;
  readonly firstStage: readonly string[];
  readonly json: string;
  readonly file: string;
}

interface Scenario extends ScenarioFile {
  /** The rows that have only first-stage columns, each by a text that holds its name and all its numbers. */
  readonly ownRows: ReadonlyMap<string, number>;
}

/** Whether a folder with these files is mpi-sppy's. */
export function isScenarioFolder(files: readonly string[]): boolean {
  return files.some((file) => SUFFIX.test(file));
}

/** Reads a folder that holds `files`. Its scenarios come in the order of their files' names, numbers by their value. */
export async function readScenarioFolder(
  folder: string,
  files: readonly string[],
  warnings: string[],
): Promise<Problem> {
  const present = new Set(files);
  const stems = files.filter((file) => SUFFIX.test(file)).map((file) => file.replace(SUFFIX, ''));
  const padded = (stem: string): string => stem.replace(/\d+/g, (digits) => digits.padStart(20, '0'));
  const reader = new ProgramReader(warnings);
  const descriptions: Description[] = [];
  for (const stem of stems.sort((a, b) => (padded(a) < padded(b) ? -1 : 1)))
    descriptions.push(await describe(folder, stem, present));
  const listed = descriptions[0].firstStage;
  const read: ScenarioFile[] = [];
  const named = withOwnNames(descriptions);
  for (const description of named) {
    checkSameNames(description, named[0]);
    const scenario = { ...description, program: asStated(await reader.read(description.file)) };
    read.push({ ...scenario, copies: findCopies(scenario, listed) });
  }
  const used = usedColumns(read, listed, warnings);
  const scenarios = read.map((one) => scenarioOf({ ...one, copies: Int32Array.from(used, (j) => one.copies[j]) }));
  const lone = files.filter(
    (file) => /\.(lp|mps)(\.gz)?$/.test(file) && !present.has(file.replace(/\.(lp|mps)(\.gz)?$/, '_nonants.json')),
  );
  if (lone.length > 0) warnings.push(`${folder}: A model file with no _nonants.json is ignored: ${listNames(lone)}.`);
  const chances = descriptions.map(({ probability }) => probability);
  const probabilities = rescaleProbabilities(chances, 'the scenarios', warnings, { file: folder });

  // A row that differs between scenarios binds the first stage in each of them, and so stays in the second.
  const common = [...scenarios[0].ownRows.keys()].filter((key) => scenarios.every(({ ownRows }) => ownRows.has(key)));
  const commonRows = ({ ownRows }: Scenario): Set<number> => new Set(common.map((key) => ownRows.get(key) ?? -1));
  const subproblems = scenarios.map((scenario): Subproblem => {
    const taken = commonRows(scenario);
    return { ...scenario, rows: indicesWhere(scenario.program.rowNames.length, (row) => !taken.has(row)) };
  });
  const first = firstStageOf(
    scenarios,
    used.map((j) => listed[j]),
    Int32Array.from(commonRows(scenarios[0])),
  );
  return reader.withSense({ name: basename(resolve(folder)), ...joinSubproblems(first, subproblems, probabilities) });
}

async function describe(folder: string, stem: string, present: ReadonlySet<string>): Promise<Description> {
  const json = join(folder, `${stem}_nonants.json`);
  const root = JsonNode.parse(await readText(json), json);
  const [data, tree] = [root.field('scenarioData'), root.field('treeData')];
  // Earlier releases of mpi-sppy list the nodes in treeData itself.
  const nodes = tree.field('nodes').given ?? tree;
  const stated = data.field('name').given?.string() ?? UNNAMED;
  const name = stated === UNNAMED || stated === '' ? stem : stated;
  const later = nodes.entries().find(([key]) => key.startsWith('ROOT_') || (key !== 'ROOT' && nodes !== tree));
  later?.[1].fail(
    `puts scenario ${name} in more than two stages. A folder is read with two only. For more, write the model as SMPS.`,
  );
  const chance = data.field('scenProb');
  if (chance.number() < 0) chance.fail('is negative. It must lie between 0 and 1.');
  const list = nodes.field('ROOT').field('nonAnts');
  const firstStage = [...new Set(list.items().map((item) => item.string()))];
  const extension = EXTENSIONS.find((ending) => present.has(stem + ending));
  if (!extension)
    throw new InputError(`Scenario ${name} has no model file, ${stem}.lp or ${stem}.mps.`, { file: json });
  return { name, stem, probability: chance.number(), firstStage, json, file: join(folder, stem + extension) };
}

/** The JSON has the name of the Pyomo model, which all scenarios may share. They then go by their files. */
function withOwnNames(descriptions: readonly Description[]): readonly Description[] {
  const distinct = new Set(descriptions.map(({ name }) => name)).size === descriptions.length;
  return distinct ? descriptions : descriptions.map((description) => ({ ...description, name: description.stem }));
}

function checkSameNames(scenario: Description, reference: Description): void {
  for (const [one, other] of [
    [scenario, reference],
    [reference, scenario],
  ]) {
    const listed = new Set(other.firstStage);
    const extra = one.firstStage.find((name) => !listed.has(name));
    if (extra !== undefined)
      disagree(scenario, reference, `only ${one.name} has ${extra} in its nonAnts`, scenario.json);
  }
}

function scenarioOf(scenario: ScenarioFile): Scenario {
  const { program, copies, file } = scenario;
  const { columnNames, rowNames, rowLower, rowUpper, matrix } = program;
  const places = new Int32Array(columnNames.length).fill(-1);
  copies.forEach((copy, j) => copy >= 0 && (places[copy] = j));
  checkProducts(program, (column) => places[column] >= 0, file);
  const ownRows = new Map<string, number>();
  rowNames.forEach((name, row) => {
    const columns = matrix.indices.subarray(matrix.starts[row], matrix.starts[row + 1]);
    if (columns.length === 0 || columns.some((column) => places[column] < 0)) return;
    const terms = Array.from(columns, (column, k) => `${places[column]} ${matrix.values[matrix.starts[row] + k]}`);
    ownRows.set([name, rowLower[row], rowUpper[row], ...terms.sort()].join('\n'), row);
  });
  return { ...scenario, ownRows };
}
