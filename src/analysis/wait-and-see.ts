import { signOf } from '../model/derived/transform.js';
import type { Stage } from '../model/linear-program.js';
import { hasIntegers } from '../model/linear-program.js';
import type { Problem, Target } from '../model/problem.js';
import { ScenarioCursor } from '../model/scenarios.js';
import { Halt } from '../solve/halt.js';
import type { SparseMatrix } from '../sparse/matrix.js';
import { concatenate, emptyMatrix } from '../sparse/matrix.js';
import { Triplets } from '../sparse/triplets.js';
import type { Study } from './study.js';

const STEP = 'wait-and-see scenarios';

/**
 * Whether a backend can solve the first stage and a scenario as one program. A function is no program, and none solves
 * integer columns together with a quadratic cost.
 */
export function stagesJoin({ first, second, recourse }: Problem): boolean {
  return !recourse && !(second.quadratic && hasIntegers(first));
}

/**
 * The mean of the scenarios' own optima, in the sense of a prepared and feasible problem. It is `null` if one of them is
 * unbounded, which can happen even though the problem is not.
 */
export async function waitAndSee(study: Study, problem: Problem): Promise<number | null> {
  if (!stagesJoin(problem)) return solveEachScenario(study, problem);
  const outcomes = await study.sweep(withForesight(problem), new Float64Array(0), STEP);
  const { example } = outcomes.infeasible;
  if (example !== null) throw new Halt('stalled', `Scenario ${example} is infeasible alone, but not with the others.`);
  return outcomes.unbounded ? null : signOf(problem.sense) * outcomes.expectedCost + 0;
}

/** The problem with its first stage moved to the end of its second, so that every scenario chooses its own x. */
function withForesight(problem: Problem): Problem {
  const { first, second, technology, factors } = problem;
  const { rows, columns } = second.matrix;
  const width = columns + first.cost.length;
  const joined = (key: 'cost' | `${'column' | 'row'}${'Lower' | 'Upper'}`): Float64Array =>
    concatenate(second[key], first[key]);
  const diagonal = (a: SparseMatrix | undefined, b: SparseMatrix | undefined, row: number): Triplets => {
    const entries = new Triplets();
    if (a) entries.addBlock(a, 0, 0);
    if (b) entries.addBlock(b, row, columns);
    return entries;
  };
  const entries = diagonal(second.matrix, first.matrix, rows);
  entries.addBlock(technology, 0, columns);
  const integer = new Uint8Array(width);
  integer.set(second.integer ?? []);
  integer.set(first.integer ?? [], columns);
  const both: Stage = {
    columnNames: [...second.columnNames, ...first.columnNames],
    rowNames: [...second.rowNames, ...first.rowNames],
    cost: joined('cost'),
    columnLower: joined('columnLower'),
    columnUpper: joined('columnUpper'),
    rowLower: joined('rowLower'),
    rowUpper: joined('rowUpper'),
    matrix: entries.toMatrix(rows + first.matrix.rows, width),
    integer: integer.includes(1) ? integer : undefined,
    quadratic:
      (first.quadratic ?? second.quadratic) &&
      diagonal(second.quadratic, first.quadratic, columns).toMatrix(width, width),
  };
  const moved = (target: Target): Target =>
    target.kind === 'technology' ? { kind: 'recourse', row: target.row, column: columns + target.column } : target;
  const none = new Float64Array(0);
  const sides = { columnLower: none, columnUpper: none, rowLower: none, rowUpper: none };
  return {
    ...problem,
    first: { columnNames: [], rowNames: [], cost: none, ...sides, matrix: emptyMatrix(0, 0) },
    second: both,
    technology: emptyMatrix(both.matrix.rows, 0),
    factors: factors.map((factor) => ({ ...factor, targets: factor.targets.map(moved) })),
  };
}

/** Each scenario is a decomposition of its own, too small to send to a cluster. */
async function solveEachScenario(study: Study, problem: Problem): Promise<number | null> {
  const cursor = new ScenarioCursor(problem);
  const { space, second, technology } = cursor;
  let mean = 0;
  for (let scenario = 0; scenario < space.count; scenario++) {
    const probability = space.probability(scenario);
    if (probability === 0) continue;
    cursor.moveTo(scenario);
    const alone = { ...problem, second, technology, factors: [] };
    const subject = `scenario ${space.label(scenario)} alone`;
    const { status, objective } = await study.solve(alone, subject, { redis: undefined });
    if (status === 'unbounded') return null;
    if (objective === null) throw new Halt('stalled', `No plan was found for ${subject}.`);
    mean += probability * objective;
    study.report(STEP, scenario + 1, space.count);
  }
  return mean;
}
