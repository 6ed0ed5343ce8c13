import type { Origin, Weighed } from '../../io/origin.js';
import { originOf } from '../../io/origin.js';
import { InputError } from '../../base/errors.js';
import { listNames, shorten } from '../../base/messages.js';
import { expectationRows } from '../../model/linking/rows.js';
import type { Problem, Target } from '../../model/problem.js';
import { MAX_SCENARIOS } from '../../model/scenarios.js';
import type { FactorSummary, Part, ProblemSummary, SizeRange, StageSummary } from '../../model/summary.js';
import { summarizeProblem } from '../../model/summary.js';
import { settle } from '../../solve/options.js';
import type { Platform } from '../../solve/platform.js';
import { prepare } from '../../solve/prepare.js';
import { strategyOf } from '../../solve/prepared.js';
import { printJson, printWarnings } from '../output.js';
import { stdout } from '../streams.js';
import { formatStrategy } from '../wording.js';

/** The text lists this many factors or shapes. `--json` lists all. */
const FACTORS_SHOWN = 8;

const RANDOM_NOUNS: Record<Target['kind'], string> = {
  rhs: 'right-hand side',
  rowLower: 'lower limit',
  rowUpper: 'upper limit',
  cost: 'cost',
  columnLower: 'lower bound',
  columnUpper: 'upper bound',
  technology: 'technology coefficient',
  recourse: 'recourse coefficient',
};

const PART_LABELS: Record<Part, string> = {
  costs: 'Costs',
  coefficients: 'Coefficients',
  bounds: 'Bounds',
  sides: 'Row limits',
};

const ORIGINS: Record<Origin['by'], string> = {
  named: 'as named by --split',
  integers: 'found: the integer columns',
  linking: 'found: the columns that link the blocks',
  'integers-and-linking': 'found: the integer columns, and those that link the blocks',
  root: 'found: the columns at the root of a tree of blocks',
  whole: 'none found, so the model is solved whole',
};

/** How the first stage of a lone file was had, and its columns. */
interface Split extends Pick<Origin, 'by' | 'candidates'> {
  readonly columns: readonly string[];
  /** The names of the rows across the blocks, if there are any. */
  readonly linkingRows?: readonly string[];
  /** How many columns the presolve took out, if any. */
  readonly presolve?: { readonly copies: number; readonly sums: number };
}

/** `lshaped inspect`: prints a model's sizes, its scenario count, what is random, and the ranges of its numbers. */
export async function inspect(problem: Problem, platform: Platform, flags: { json?: boolean }): Promise<void> {
  const summary = summarizeProblem(problem);
  printWarnings(summary.warnings);
  const origin = originOf(problem);
  const copies = problem.first.copies?.length ?? 0;
  const presolve = problem.presolved && { copies, sums: problem.presolved.definitions.length - copies };
  const columns = problem.first.columnNames;
  const linkingRows = origin && problem.linking && expectationRows(problem).map((row) => problem.second.rowNames[row]);
  const split = origin && { by: origin.by, columns, linkingRows, candidates: origin.candidates, presolve };
  // A model that no solve would take, as one that must be sampled first, still has a summary.
  const strategy = await prepare(problem, settle())
    .then((prepared) => strategyOf(prepared, settle(), platform))
    .catch((error: unknown) => {
      if (error instanceof InputError) return undefined;
      throw error;
    });
  if (flags.json) printJson({ ...summary, split, strategy });
  else stdout.write(`${describe(summary, split)}\n${formatStrategy(strategy)}`);
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

function describe(summary: ProblemSummary, split?: Split): string {
  const { name, sense, first, ranges } = summary;
  const lines = [
    ['Model', `${shorten(name) || 'unnamed'} (${sense})`],
    ...(split ? describeSplit(split) : []),
    ['First stage', describeStage(first)],
    ...(summary.shapes ? describeShapes(summary, summary.shapes) : describeTemplate(summary)),
    ...describeRanges(ranges),
  ];
  return formatLines(lines);
}

export function describeRanges(ranges: ProblemSummary['ranges']): string[][] {
  return Object.entries(PART_LABELS).map(([part, label]) => [label, describeRange(ranges[part as Part])]);
}

export function describeRandom(random: ProblemSummary['random']): string {
  const counts = Object.entries(random).map(([kind, count]) => counted(count, RANDOM_NOUNS[kind as Target['kind']]));
  return counts.join(', ') || 'nothing';
}

/** Labels and texts in two columns. */
export function formatLines(lines: readonly (readonly string[])[]): string {
  return lines.map(([label, text]) => label.padEnd(14) + text).join('\n');
}

function describeSplit({ by, columns, linkingRows, candidates = [], presolve }: Split): string[][] {
  const lines = [by === 'whole' && candidates.length > 0 ? 'none pays, so the model is solved whole' : ORIGINS[by]];
  if (by !== 'whole') lines.push(listNames(columns) || 'none: the blocks have no column in common');
  if (by !== 'named')
    lines.push("To choose the first stage, give --split 'NAME*,NAME', a file of names, or a .dec file.");
  const contested = candidates.some(({ taken }) => !taken);
  const presolved = [
    presolve?.copies && `${counted(presolve.copies, 'column')} merged with the first stage that equations tie them to`,
    presolve?.sums && `${counted(presolve.sums, 'column')} replaced by the sums that define them`,
  ].filter((line) => typeof line === 'string');
  return [
    ...labelled('Presolve', presolved),
    ...labelled('Split', lines),
    ...labelled('Linking rows', linkingRows ? [listNames(linkingRows)] : []),
    ...labelled('Weighed', contested ? candidates.map(describeCandidate) : []),
  ];
}

function describeCandidate({ blocks, linkingColumns, linkingRows, work, taken }: Weighed): string {
  const links = counted(linkingColumns, 'column') + (linkingRows > 0 ? ` and ${counted(linkingRows, 'row')}` : '');
  const estimate = `about ${Number(work.toPrecision(2))} times the work of the whole`;
  return `${counted(blocks, 'block')} under ${links}: ${estimate}${taken ? ' (taken)' : ''}`;
}

/** The first few of some lines, beside one label. */
export function labelled(label: string, lines: readonly string[]): string[][] {
  const hidden = lines.length - FACTORS_SHOWN - 1;
  const shown = hidden > 0 ? [...lines.slice(0, FACTORS_SHOWN + 1), `and ${hidden} more`] : lines;
  return shown.map((line, k) => [k === 0 ? label : '', line]);
}

function describeCount(summary: ProblemSummary): string[] {
  return summary.additive
    ? ['Blocks', `${summary.factors.at(0)?.outcomes ?? 0}, added up with no probabilities`]
    : ['Scenarios', describeScenarios(summary)];
}

function describeShapes(summary: ProblemSummary, shapes: NonNullable<ProblemSummary['shapes']>): string[][] {
  const lines = shapes.map(
    ({ scenarios, rows, columns }) => `${scenarios} with ${counted(rows, 'row')}, ${counted(columns, 'column')}`,
  );
  return [describeCount(summary), ...labelled('Shapes', [String(shapes.length), ...lines])];
}

function describeTemplate(summary: ProblemSummary): string[][] {
  const { second, factors, additive } = summary;
  if (additive && factors.length === 0) return [];
  return [
    ['Second stage', describeStage(second)],
    ['Technology', counted(summary.technologyNonzeros, 'nonzero')],
    describeCount(summary),
    [additive ? 'Differing' : 'Random', describeRandom(summary.random)],
    ...(additive ? [] : labelled('Factors', [String(factors.length), ...factors.map(describeFactor)])),
  ];
}

function describeStage({ rows, columns, nonzeros, integers, quadraticNonzeros }: StageSummary): string {
  const integer = integers > 0 ? ` (${integers} integer)` : '';
  const quadratic = quadraticNonzeros > 0 ? `, ${counted(quadraticNonzeros, 'quadratic nonzero')}` : '';
  return `${counted(rows, 'row')}, ${counted(columns, 'column')}${integer}, ${counted(nonzeros, 'nonzero')}${quadratic}`;
}

function describeScenarios({ scenarios, log10Scenarios, sample }: ProblemSummary): string {
  if (log10Scenarios === null) return 'a continuum: draw some with --sample N';
  if (scenarios !== null && scenarios <= MAX_SCENARIOS) {
    return `${scenarios}${sample ? `, a ${sample.sampling} sample with seed ${sample.seed}` : ''}`;
  }
  const power = Math.floor(log10Scenarios);
  return `about ${(10 ** (log10Scenarios - power)).toFixed(1)}e${power}, too many to list: draw some with --sample N`;
}

function describeFactor({ name, kind, targets, outcomes, distributions }: FactorSummary): string {
  const law = outcomes === undefined ? (distributions ? listNames(distributions) : kind) : counted(outcomes, 'outcome');
  return `${shorten(name)}: ${law}${targets === 1 ? '' : ` for ${targets} numbers`}`;
}

function describeRange(range: SizeRange): string {
  return range ? `${range.map((size) => Number(size.toPrecision(3))).join(' to ')} in size` : 'none but 0 and infinity';
}
