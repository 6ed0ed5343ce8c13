import { scenarioList } from '../../model/templates/shapes.js';
import { PARAMETERS, parametersOf } from '../../model/sampling/distributions.js';
import { compareFormulas } from '../../model/known.js';
import type { Stage } from '../../model/linear-program.js';
import { formulasOf } from '../../model/parameters.js';
import type { Distribution, Factor, Problem } from '../../model/problem.js';
import { TARGET_SHAPES, validateStorable } from '../../model/validation/validate.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { checkForecast, forecastBytes, withinLimit } from '../files/size.js';
import { formulaToJson } from './formulas.js';
import { unreduced } from '../origin.js';
import { FORMAT, FULL_VERSION, LATEST_VERSION, PLAIN_VERSION } from './layout.js';
import { linkingToJson } from './linking.js';
import { unitsToJson } from './units.js';

const SUBJECT = 'the model as JSON';

/** A problem as a JSON model, which `problemFromJson` reads back to the last bit. */
export function problemToJson(problem: Problem): string {
  return [...withinLimit(jsonPieces(unreduced(problem)), SUBJECT)].join('');
}

/** The text of `problemToJson` in pieces, with a line for each column, row, target and outcome. */
export function jsonPieces(problem: Problem): Generator<string> {
  validateStorable(problem);
  checkForecast(
    problem.factors.reduce((bytes, factor) => bytes + forecastFactor(factor), 0),
    SUBJECT,
  );
  return documentPieces(problem);
}

/** About how many bytes a factor's outcomes take, which is nearly all of a large model. */
function forecastFactor(factor: Factor): number {
  if (factor.kind !== 'discrete') return 0;
  const { probabilities, outcomeNames, outcomes } = factor;
  const frame = (k: number): string =>
    `,\n        ${JSON.stringify({ name: outcomeNames?.[k], probability: probabilities[k], values: [] })}`;
  const { values } = outcomes;
  return forecastBytes(probabilities.length, frame) + forecastBytes(values.length, (k) => `${values[k]},`);
}

function* documentPieces(problem: Problem): Generator<string> {
  const { name, sense, constant, sample, factors, known, linking = [] } = problem;
  const [additive, shapes] = [problem.additive ? true : undefined, scenarioList(problem)?.shapes];
  const formulas = formulasOf(problem);
  const units = unitsToJson(problem.units, [problem.first, problem.second]);
  const version =
    linking.length > 0 || known || units
      ? LATEST_VERSION
      : (additive ?? shapes ?? formulas)
        ? FULL_VERSION
        : PLAIN_VERSION;
  const heading = { format: FORMAT, version, name, sense, constant, units, additive, sample };
  yield '{\n';
  for (const [key, value] of Object.entries(heading))
    if (value !== undefined) yield `  "${key}": ${JSON.stringify(value)},\n`;
  yield* stagePieces(problem, 'first');
  yield* stagePieces(problem, 'second');
  if (linking.length > 0) yield* listPieces('  ', 'linking', linking.length, (k) => linkingToJson(problem, linking[k]));
  if (known) {
    const parameters = Object.entries(known.values).map(([name, value]) => ({ name, value }));
    // A number that an edit has set since is written as it is, with no formula.
    const numbers = compareFormulas(problem, known).agreeing;
    yield '  "known": {\n';
    yield* listPieces('    ', 'parameters', parameters.length, (k) => parameters[k]);
    yield* listPieces('    ', 'numbers', numbers.length, (k) => numbers[k], true);
    yield '  },\n';
  }
  if (shapes) {
    yield* listPieces('  ', 'shapes', shapes.length, (k) => {
      const { columns, columnNames, rows, rowNames } = shapes[k];
      return { columns: [...columns], columnNames, rows: [...rows], rowNames };
    });
  }
  if (formulas) {
    yield* listPieces('  ', 'parameters', formulas.names.length, (k) => formulas.names[k]);
    yield* listPieces('  ', 'formulas', formulas.targets.length, (k) => formulaToJson(formulas, k));
  }
  yield '  "factors": [';
  for (const [position, factor] of factors.entries()) {
    yield position === 0 ? '\n' : ',\n';
    yield* factorPieces(problem, factor);
  }
  yield '\n  ]\n}\n';
}

/** A key whose value is an array, with each element on a line. */
function* listPieces(
  indent: string,
  key: string,
  length: number,
  element: (position: number) => unknown,
  last = false,
): Generator<string> {
  yield `${indent}"${key}": [`;
  for (let k = 0; k < length; k++) yield `${k === 0 ? '' : ','}\n${indent}  ${JSON.stringify(element(k))}`;
  yield `${length === 0 ? '' : `\n${indent}`}]${last ? '' : ','}\n`;
}

/** JSON has no infinity of its own. */
function encode(value: number): number | string {
  return Number.isFinite(value) ? value : String(value);
}

function unlessDefault(value: number, usual: number): number | string | undefined {
  return value === usual ? undefined : encode(value);
}

function entriesOf({ starts, indices, values }: SparseMatrix, row: number): [number, number][] {
  return Array.from(indices.subarray(starts[row], starts[row + 1]), (column, k) => [column, values[starts[row] + k]]);
}

function coefficientsOf(matrix: SparseMatrix, row: number, { columnNames }: Stage): object | undefined {
  const entries = entriesOf(matrix, row);
  return entries.length === 0
    ? undefined
    : Object.fromEntries(entries.map(([column, value]) => [columnNames[column], value]));
}

function* stagePieces(problem: Problem, which: 'first' | 'second'): Generator<string> {
  const stage = problem[which];
  const { columnNames, rowNames, quadratic } = stage;
  const indent = '    ';
  yield `  "${which}": {\n`;
  yield* listPieces(indent, 'columns', columnNames.length, (j) => ({
    name: columnNames[j],
    cost: unlessDefault(stage.cost[j], 0),
    lower: unlessDefault(stage.columnLower[j], 0),
    upper: unlessDefault(stage.columnUpper[j], Infinity),
    integer: stage.integer?.[j] ? true : undefined,
  }));
  if (quadratic) {
    const terms = columnNames.flatMap((name, i) =>
      entriesOf(quadratic, i).flatMap(([j, value]) => (j < i ? [] : [[name, columnNames[j], value]])),
    );
    yield* listPieces(indent, 'quadratic', terms.length, (k) => terms[k]);
  }
  const row = (i: number): object => ({
    name: rowNames[i],
    lower: unlessDefault(stage.rowLower[i], -Infinity),
    upper: unlessDefault(stage.rowUpper[i], Infinity),
    coefficients: coefficientsOf(stage.matrix, i, stage),
    technology: which === 'second' ? coefficientsOf(problem.technology, i, problem.first) : undefined,
  });
  yield* listPieces(indent, 'rows', rowNames.length, row, true);
  yield '  },\n';
}

/** A row of a matrix as `values`, with `indices` unless it is full. */
function sparseRow(matrix: SparseMatrix, row: number): object {
  const [start, end] = [matrix.starts[row], matrix.starts[row + 1]];
  return {
    indices: end - start < matrix.columns ? [...matrix.indices.subarray(start, end)] : undefined,
    values: Array.from(matrix.values.subarray(start, end), encode),
  };
}

function lawOf(law: Distribution): object {
  if (law.kind === 'discrete') return { kind: law.kind, values: law.values, probabilities: law.probabilities };
  return {
    kind: law.kind,
    ...Object.fromEntries(parametersOf(law).map((value, k) => [PARAMETERS[law.kind][k], value])),
  };
}

function* factorPieces(problem: Problem, factor: Factor): Generator<string> {
  const { kind, name, targets } = factor;
  const indent = '      ';
  yield `    {\n${indent}"kind": "${kind}",\n${indent}"name": ${JSON.stringify(name)},\n`;
  yield* listPieces(indent, 'targets', targets.length, (k) => {
    const { kind, row, column } = targets[k];
    const stage = TARGET_SHAPES[kind].column;
    return {
      kind,
      row: row < 0 ? undefined : problem.second.rowNames[row],
      column: stage && problem[stage].columnNames[column],
    };
  });
  if (kind === 'discrete') {
    const { probabilities, outcomes, outcomeNames } = factor;
    const outcome = (k: number): object => ({
      name: outcomeNames?.[k],
      probability: probabilities[k],
      ...sparseRow(outcomes, k),
    });
    yield* listPieces(indent, 'outcomes', probabilities.length, outcome, true);
  } else if (kind === 'continuous') {
    const { distributions, offsets, weights } = factor;
    yield* listPieces(indent, 'distributions', distributions.length, (k) => lawOf(distributions[k]));
    yield* listPieces(indent, 'offsets', offsets.length, (k) => offsets[k]);
    yield* listPieces(indent, 'weights', weights.rows, (k) => sparseRow(weights, k), true);
  }
  yield '    }';
}
