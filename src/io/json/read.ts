import { InputError } from '../../base/errors.js';
import type { Stage } from '../../model/linear-program.js';
import type { Factor, Problem, Sample, Shape } from '../../model/problem.js';
import { checkLinking } from '../../model/validation/linking.js';
import { validateProblem } from '../../model/validation/validate.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { Triplets } from '../../sparse/triplets.js';
import { noteAssumedSense } from '../sense.js';
import { trimMarks } from '../files/text.js';
import { readFormulas } from './formulas.js';
import { followingKnown, readKnown } from './known.js';
import { FORMAT, FULL_VERSION, LATEST_VERSION, PLAIN_VERSION } from './layout.js';
import { readLinking } from './linking.js';
import { JsonNames, JsonNode } from './node.js';
import { readFactor } from './read-factors.js';
import { readUnits } from './units.js';

/** Parses a JSON model. Bad input is an `InputError` that names `file` and the line. */
export function problemFromJson(text: string, file = 'the JSON model'): Problem {
  const root = JsonNode.parse(trimMarks(text), file);
  root.field('format').oneOf([FORMAT]);
  const version = root.field('version');
  if (![PLAIN_VERSION, FULL_VERSION, LATEST_VERSION].includes(version.number()))
    version.fail(
      `is ${version.number()}, and this release reads versions ${PLAIN_VERSION} to ${LATEST_VERSION}. Update lshaped.`,
    );
  const fields = root.fields(
    '$schema',
    'format',
    'version',
    'name',
    'sense',
    'constant',
    'first',
    'second',
    'factors',
    'sample',
    'additive',
    'shapes',
    'parameters',
    'formulas',
    'linking',
    'known',
    'units',
  );
  const named = fields.parameters.given ?? fields.formulas.given;
  if (version.number() === PLAIN_VERSION)
    (fields.additive.given ?? fields.shapes.given ?? named)?.fail(`needs version ${FULL_VERSION}.`);
  if (version.number() < LATEST_VERSION)
    (fields.linking.given ?? fields.known.given ?? fields.units.given)?.fail(`needs version ${LATEST_VERSION}.`);
  const first = readStage(fields.first, 'first');
  const second = readStage(fields.second, 'second');
  const scope = { first: first.columns, second: second.columns, rows: second.rows, warnings: [] };
  const factors = fields.factors.given?.items().map((factor, position) => readFactor(factor, position, scope)) ?? [];
  const problem: Problem = {
    name: fields.name.given?.string() ?? '',
    sense: fields.sense.given?.oneOf(['minimize', 'maximize'] as const) ?? 'minimize',
    constant: fields.constant.given?.number() ?? 0,
    first: first.stage,
    second: second.stage,
    technology: readCoefficients(second.technology, first.columns),
    factors: fields.shapes.given ? withShapes(factors, fields.shapes, second.stage) : factors,
    ...(fields.additive.given?.boolean() && { additive: true }),
    ...(named && { formulas: readFormulas(fields.parameters, fields.formulas, factors) }),
    ...(fields.linking.given && { linking: fields.linking.items().map((link) => readLinking(link, second.rows)) }),
    ...(fields.known.given && { known: readKnown(fields.known, { first, second }) }),
    ...(fields.units.given && { units: readUnits(fields.units, [first.stage, second.stage]) }),
    sample: fields.sample.given && readSample(fields.sample),
    warnings: scope.warnings,
  };
  // All that is left to go wrong lies between targets, or between rows: one that is set twice, or that does not suit its use.
  checkAt(fields.factors, validateProblem, { ...problem, linking: undefined });
  checkAt(fields.linking, checkLinking, problem);
  return noteAssumedSense(checkAt(fields.known, followingKnown, problem), !fields.sense.given);
}

function checkAt<Result>(node: JsonNode, check: (problem: Problem) => Result, problem: Problem): Result {
  try {
    return check(problem);
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message, node.place()) : error;
  }
}

function withShapes(factors: readonly Factor[], node: JsonNode, { matrix }: Stage): Factor[] {
  const factor = factors.at(0);
  if (factors.length > 1 || factor?.kind !== 'discrete') return node.fail('needs a model with one discrete factor.');
  const shapes = node.items(factor.probabilities.length).map((item): Shape => {
    const fields = item.fields('columns', 'columnNames', 'rows', 'rowNames');
    const placesIn = (list: JsonNode, count: number): Int32Array =>
      Int32Array.from(list.items(), (place) => place.integer(0, count - 1));
    const [columns, rows] = [placesIn(fields.columns, matrix.columns), placesIn(fields.rows, matrix.rows)];
    const columnNames = new JsonNames(fields.columnNames.items(columns.length), 'column').names;
    return { columns, columnNames, rows, rowNames: new JsonNames(fields.rowNames.items(rows.length), 'row').names };
  });
  return [{ ...factor, shapes }];
}

function readSample(node: JsonNode): Sample {
  const { size, seed, sampling } = node.fields('size', 'seed', 'sampling');
  return { size: size.integer(1), seed: seed.integer(), sampling: sampling.oneOf(['monte-carlo', 'latin-hypercube']) };
}

function readStage(
  node: JsonNode,
  which: 'first' | 'second',
): { stage: Stage; columns: JsonNames; rows: JsonNames; technology: JsonNode[] } {
  const fields = node.fields('columns', 'rows', 'quadratic');
  const columns = fields.columns.items().map((column) => column.fields('name', 'cost', 'lower', 'upper', 'integer'));
  const rows =
    fields.rows.given?.items().map((row) => row.fields('name', 'lower', 'upper', 'coefficients', 'technology')) ?? [];
  const technology = rows.map((row) => row.technology);
  if (which === 'first')
    technology.find((entry) => entry.given)?.fail('belongs in a second-stage row. Use coefficients.');
  const columnNames = new JsonNames(
    columns.map(({ name }) => name),
    `${which}-stage column`,
  );
  const rowNames = new JsonNames(
    rows.map(({ name }) => name),
    `${which}-stage row`,
  );
  const integer = Uint8Array.from(columns, (column) => Number(column.integer.given?.boolean() ?? false));
  const stage: Stage = {
    columnNames: columnNames.names,
    rowNames: rowNames.names,
    cost: Float64Array.from(columns, ({ cost }) => cost.given?.number() ?? 0),
    columnLower: Float64Array.from(columns, ({ lower }) => lower.given?.number(-Infinity) ?? 0),
    columnUpper: Float64Array.from(columns, ({ upper }) => upper.given?.number(Infinity) ?? Infinity),
    rowLower: Float64Array.from(rows, ({ lower }) => lower.given?.number(-Infinity) ?? -Infinity),
    rowUpper: Float64Array.from(rows, ({ upper }) => upper.given?.number(Infinity) ?? Infinity),
    matrix: readCoefficients(
      rows.map(({ coefficients }) => coefficients),
      columnNames,
    ),
    integer: integer.includes(1) ? integer : undefined,
    quadratic: readQuadratic(fields.quadratic.given?.items() ?? [], columnNames),
  };
  return { stage, columns: columnNames, rows: rowNames, technology };
}

function readCoefficients(rows: readonly JsonNode[], columns: JsonNames): SparseMatrix {
  const entries = new Triplets();
  rows.forEach((node, row) => {
    for (const [name, value] of node.given?.entries() ?? [])
      entries.add(row, columns.find(value, name), value.number());
  });
  return entries.toMatrix(rows.length, columns.names.length);
}

function readQuadratic(terms: readonly JsonNode[], columns: JsonNames): SparseMatrix | undefined {
  if (terms.length === 0) return undefined;
  const size = columns.names.length;
  const entries = new Triplets();
  const seen = new Set<number>();
  for (const term of terms) {
    const [left, right, value] = term.items(3);
    const [i, j] = [columns.find(left), columns.find(right)];
    const pair = Math.min(i, j) * size + Math.max(i, j);
    if (seen.has(pair)) term.fail('repeats a pair of columns. List each pair once, in either order.');
    seen.add(pair);
    entries.add(i, j, value.number());
    if (i !== j) entries.add(j, i, value.number());
  }
  return entries.toMatrix(size, size);
}
