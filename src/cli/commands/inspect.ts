import { listNames, shorten } from '../../model/messages.js';
import type { Problem, Target } from '../../model/problem.js';
import { MAX_SCENARIOS } from '../../model/scenarios.js';
import type { FactorSummary, Part, ProblemSummary, SizeRange, StageSummary } from '../../model/summary.js';
import { summarizeProblem } from '../../model/summary.js';
import { printJson, printWarnings } from '../output.js';

/** The text lists this many factors. `--json` lists all. */
const FACTORS_SHOWN = 8;

const RANDOM_NOUNS: Record<Target['kind'], string> = {
  rhs: 'right-hand side',
  rowLower: 'lower side',
  rowUpper: 'upper side',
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
  sides: 'Row sides',
};

/** `lshaped inspect`: prints a model's sizes, its scenario count, what is random, and the ranges of its numbers. */
export function inspect(problem: Problem, flags: { json?: boolean }): void {
  const summary = summarizeProblem(problem);
  printWarnings(summary.warnings);
  if (flags.json) printJson(summary);
  else process.stdout.write(`${describe(summary)}\n`);
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

function describe(summary: ProblemSummary): string {
  const { name, sense, first, second, factors, ranges } = summary;
  const random = Object.entries(summary.random).map(([kind, count]) =>
    counted(count, RANDOM_NOUNS[kind as Target['kind']]),
  );
  const hidden = factors.length - FACTORS_SHOWN;
  const lines = [
    ['Model', `${shorten(name) || 'unnamed'} (${sense})`],
    ['First stage', describeStage(first)],
    ['Second stage', describeStage(second)],
    ['Technology', counted(summary.technologyNonzeros, 'nonzero')],
    ['Scenarios', describeScenarios(summary)],
    ['Random', random.join(', ') || 'nothing'],
    ['Factors', String(factors.length)],
    ...factors.slice(0, FACTORS_SHOWN).map((factor) => ['', describeFactor(factor)]),
    ...(hidden > 0 ? [['', `and ${hidden} more`]] : []),
    ...Object.entries(PART_LABELS).map(([part, label]) => [label, describeRange(ranges[part as Part])]),
  ];
  return lines.map(([label, text]) => label.padEnd(14) + text).join('\n');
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
