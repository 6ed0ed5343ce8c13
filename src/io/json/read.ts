import { InputError } from '../../model/errors.js';
import type { Stage } from '../../model/linear-program.js';
import type { Problem, Sample } from '../../model/problem.js';
import { validateProblem } from '../../model/validation/validate.js';
import type { SparseMatrix } from '../../sparse/matrix.js';
import { Triplets } from '../../sparse/triplets.js';
import { noteAssumedSense } from '../sense.js';
import { trimMarks } from '../files/text.js';
import { FORMAT, VERSION } from './layout.js';
import { JsonNames, JsonNode } from './node.js';
import { readFactor } from './read-factors.js';

/** Parses a JSON model. Bad input is an `InputError` that names `file` and the line. */
export function problemFromJson(text: string, file = 'the JSON model'): Problem {
  const root = JsonNode.parse(trimMarks(text), file);
  root.field('format').oneOf([FORMAT]);
  const version = root.field('version');
  if (version.number() !== VERSION)
    version.fail(`is ${version.number()}, and this release reads version ${VERSION}. Update lshaped.`);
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
  );
  const first = readStage(fields.first, 'first');
  const second = readStage(fields.second, 'second');
  const scope = { first: first.columns, second: second.columns, rows: second.rows, warnings: [] };
  const problem: Problem = {
    name: fields.name.given?.string() ?? '',
    sense: fields.sense.given?.oneOf(['minimize', 'maximize'] as const) ?? 'minimize',
    constant: fields.constant.given?.number() ?? 0,
    first: first.stage,
    second: second.stage,
    technology: readCoefficients(second.technology, first.columns),
    factors: fields.factors.given?.items().map((factor, position) => readFactor(factor, position, scope)) ?? [],
    sample: fields.sample.given && readSample(fields.sample),
    warnings: scope.warnings,
  };
  try {
    validateProblem(problem);
  } catch (error) {
    // All that is left to go wrong lies between targets: one that is set twice, or that does not suit its row.
    throw error instanceof InputError ? new InputError(error.message, fields.factors.place()) : error;
  }
  return noteAssumedSense(problem, !fields.sense.given);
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
