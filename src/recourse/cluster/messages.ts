// What crosses the wire, and how it is checked on arrival. Each reader throws an `Error` that names the fault.
import type { BackendName } from '../../lp/backend.js';
import { BACKEND_NAMES } from '../../lp/backend.js';
import { withoutShapes } from '../../model/templates/shapes.js';
import type { Problem } from '../../model/problem.js';
import { ScenarioSpace } from '../../model/scenarios.js';
import { validateProblem } from '../../model/validation/validate.js';
import type { SweepDuals } from '../duals.js';
import { fromTable, toTable } from '../duals.js';
import type { Evaluation, FeasibilityCut, OracleSpec, SweepRequest } from '../oracle.js';
import type { SweepCounters } from '../../base/progress/profile.js';
import { groupOf } from '../oracle.js';
import { zeroCounters } from '../../base/progress/profile.js';
import type { Fields } from '../../base/packing.js';
import {
  arrayOf,
  ascends,
  contentHash,
  demand,
  fieldsOf,
  finite,
  finiteArray,
  indexArray,
  pack,
  unpack,
  wholeIn,
  wordOf,
} from '../../base/packing.js';
import { MOST_RANGES } from './ranges.js';

/** All that a worker needs in order to make an oracle. */
export interface Model extends OracleSpec {
  readonly backend: BackendName;
}

/** The data of a job: solve one range of a sweep. A sweep has as many jobs as ranges. */
export interface Task {
  readonly solve: string;
  readonly sweep: number;
  /** The content hash of the model. */
  readonly model: string;
  /** Range `r` holds the scenarios from `starts[r]` up to `starts[r + 1]`. */
  readonly starts: readonly number[];
  /** Which of the sweep's jobs this is. */
  readonly position: number;
}

/** A worker that was stopped does not answer. */
const ANSWER_STATUSES = ['infeasible', 'failed', 'unknown', 'unbounded', 'feasible'] as const;

export function packModel({ problem, groupStarts, backend }: Model): Buffer {
  const { sense, constant, first, second, technology, factors, prices } = withoutShapes(problem);
  return pack({
    backend,
    groupStarts,
    problem: { name: '', sense, constant, first, second, technology, factors, prices },
  });
}

/** A model of two stages, or a policy graph. */
export function unpackModel(bytes: Buffer, hash: string): Fields {
  demand(contentHash(bytes) === hash, 'the model does not match its hash');
  return unpack(bytes);
}

export function readModel(fields: Fields): Model {
  const problem = fields.problem as Problem;
  validateProblem(problem);
  demand(problem.sense === 'minimize', 'the model is not a minimisation');
  const { count } = new ScenarioSpace(problem);
  const groupStarts = indexArray(fields.groupStarts, undefined, [0, count], 'the start of a group');
  demand(groupStarts[0] === 0 && groupStarts.at(-1) === count && ascends(groupStarts), 'the groups are no partition');
  return { problem, groupStarts, backend: wordOf(fields.backend, BACKEND_NAMES, 'the backend') };
}

export function readTask(data: unknown): Task {
  const { solve, sweep, model, starts, position } = fieldsOf(data, 'the job');
  demand(typeof solve === 'string' && /^[0-9a-f]{16}$/.test(solve), 'the job names no solve');
  demand(typeof model === 'string' && /^[0-9a-f]{64}$/.test(model), 'the job names no model');
  demand(Array.isArray(starts) && starts.length <= MOST_RANGES + 1, 'the job lists no ranges');
  let last = -1;
  return {
    solve,
    model,
    sweep: wholeIn(sweep, 1, Number.MAX_SAFE_INTEGER, 'the number of the sweep'),
    starts: starts.map((start) => (last = wholeIn(start, last + 1, Number.MAX_SAFE_INTEGER, 'the start of a range'))),
    position: wholeIn(position, 0, starts.length - 2, 'the position of the job'),
  };
}

/** The request for one range of a sweep. */
export function readRequest(
  bytes: Buffer,
  { problem, groupStarts }: OracleSpec,
  from: number,
  to: number,
): SweepRequest {
  const fields = unpack(bytes);
  const tolerance = finite(fields.tolerance, 'the tolerance');
  demand(tolerance >= 0 && typeof fields.costs === 'boolean', 'the request is malformed');
  return {
    kind: wordOf(fields.kind, ['point', 'direction', 'integer'], 'the kind of request'),
    x: finiteArray(fields.x, problem.first.cost.length, 'x'),
    from,
    to: wholeIn(to, from + 1, groupStarts[groupStarts.length - 1], 'the end of the range'),
    feasibilityCuts: wordOf(fields.feasibilityCuts, ['first', 'all'], 'the choice of feasibility cuts'),
    costs: fields.costs,
    duals: fields.duals === true,
    tolerance,
  };
}

/** The optimality cuts of an infeasible range are of no use, and stay behind, unless its costs were asked for. */
export function packAnswer(evaluation: Evaluation, request: SweepRequest): Buffer {
  const idle = evaluation.status === 'infeasible' && !evaluation.costs;
  const duals = !idle && evaluation.duals ? toTable(evaluation.duals, request) : undefined;
  return pack({ ...evaluation, duals, ...(idle && { intercepts: undefined, slopes: undefined }) });
}

/** A worker's answer to the request for one range. It throws for a worker's report that it has none. */
export function readAnswer(bytes: Buffer, { problem, groupStarts }: OracleSpec, request: SweepRequest): Evaluation {
  const fields = unpack(bytes);
  if (typeof fields.failure === 'string') throw new Error(printable(fields.failure));
  const { x, from, to } = request;
  const status = wordOf(fields.status, ANSWER_STATUSES, 'the status');
  const firstGroup = groupOf(groupStarts, from);
  demand(fields.firstGroup === firstGroup, 'the cuts are those of other groups');
  const groups = status === 'infeasible' && !request.costs ? 0 : groupOf(groupStarts, to - 1) + 1 - firstGroup;
  const scenarioOf = (value: unknown): number => wholeIn(value, from, to - 1, 'a scenario');

  demand(Array.isArray(fields.feasibilityCuts), 'the feasibility cuts are no list');
  const feasibilityCuts = fields.feasibilityCuts.map((value): FeasibilityCut => {
    const cut = fieldsOf(value, 'a feasibility cut');
    const rows = indexArray(cut.rows, undefined, [0, problem.second.rowLower.length - 1], 'a row');
    return {
      scenario: scenarioOf(cut.scenario),
      intercept: finite(cut.intercept, 'an intercept'),
      slope: finiteArray(cut.slope, x.length, 'a slope'),
      rows,
      weights: cut.weights === undefined ? undefined : finiteArray(cut.weights, rows.length, 'a dual ray'),
    };
  });
  demand(feasibilityCuts.length > 0 === (status === 'infeasible'), 'the status and the feasibility cuts disagree');
  const costs = request.costs ? arrayOf(fields.costs, 'Float64Array', to - from, 'the list of costs') : undefined;
  const mayHaveFailed = status === 'failed' || (status === 'infeasible' && to - from > 1);
  demand(mayHaveFailed || !costs?.includes(NaN), 'a cost is not a number');
  const named = fields.scenario !== undefined || status === 'failed' || status === 'unbounded';
  return {
    status,
    firstGroup,
    intercepts: groups > 0 ? finiteArray(fields.intercepts, groups, 'an intercept') : new Float64Array(0),
    slopes: groups > 0 ? finiteArray(fields.slopes, groups * x.length, 'a slope') : new Float64Array(0),
    feasibilityCuts,
    scenario: named ? scenarioOf(fields.scenario) : undefined,
    reason: typeof fields.reason === 'string' ? printable(fields.reason) : undefined,
    costs,
    duals: fields.duals === undefined ? undefined : [readDuals(fields.duals, problem.second.rowLower.length, request)],
    counters: readCounters(fields.counters),
  };
}

function readDuals(value: unknown, rows: number, { from, to }: SweepRequest): SweepDuals {
  const fields = fieldsOf(value, 'the table of duals');
  const indices = indexArray(fields.indices, undefined, [0, rows - 1], 'a row');
  const starts = indexArray(fields.starts, undefined, [0, indices.length], 'the start of a line of duals');
  const lineOf = indexArray(fields.lineOf, to - from, [-1, starts.length - 2], 'a line of duals');
  return fromTable({ from, lineOf, starts, indices, values: finiteArray(fields.values, indices.length, 'a dual') });
}

function readCounters(value: unknown): SweepCounters {
  const [fields, counters] = [fieldsOf(value, 'the count of work'), zeroCounters()];
  for (const name of Object.keys(counters) as (keyof SweepCounters)[]) {
    counters[name] = wholeIn(fields[name], 0, Number.MAX_SAFE_INTEGER, `the number of ${name}`);
  }
  return counters;
}

/** Words from another machine, made fit for a terminal and for the middle of a sentence. */
export function printable(text: string): string {
  return text
    .slice(0, 500)
    .replace(/\p{Cc}+/gu, ' ')
    .replace(/\.$/, '');
}
