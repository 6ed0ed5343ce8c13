import { InputError } from '../../base/errors.js';
import { FEASIBILITY } from '../../lshaped/master/cut-pool.js';
import type { Sample } from '../../model/problem.js';
import { SOLVE_RULES } from '../../solve/options.js';
import type { Risk } from '../../solve/risk/problems.js';
import { indicesWhere, spread } from '../../sparse/matrix.js';
import type { Layout } from '../nodes/layout.js';
import type { Approximation } from '../passes/approximation.js';

/** A trained policy, as plain data that JSON can hold. It has a meaning only beside the graph that it was trained on. */
export interface PolicyData {
  readonly format: 'lshaped-policy';
  readonly version: 1;
  /** A digest of that graph's numbers. */
  readonly model: string;
  /** How its noise was sampled, if it was. */
  readonly sample?: Sample;
  readonly risk?: Risk;
  readonly iterations: number;
  /** In the graph's sense, or `null` with none. */
  readonly bound: number | null;
  /**
   * The cuts of each of the graph's futures. A cut is its intercept and then its slope on each state. The future's value is
   * no better than any of its `cuts`, in the graph's sense, and each of its `feasibilityCuts` is at most 0.
   */
  readonly futures: readonly {
    readonly cuts: readonly (readonly number[])[];
    readonly feasibilityCuts: readonly (readonly number[])[];
  }[];
}

/** Where a policy is kept. */
export interface PolicyFile {
  /** What it held when it was opened. */
  readonly saved: PolicyData | undefined;
  /** Replaces it whole. */
  save(policy: PolicyData): Promise<void>;
}

/** The policy that the cuts make. Each future must have one group. */
export function toPolicyData(approximation: Approximation, iterations: number, bound: number | null): PolicyData {
  const { layout, futures, risk } = approximation;
  const { sample } = layout.graph;
  return {
    format: 'lshaped-policy',
    version: 1,
    model: digestOf(layout),
    ...(sample && { sample }),
    ...(risk && { risk }),
    iterations,
    bound,
    futures: futures.map(({ lists, states }, future) => {
      const tables = [lists[0], [...lists[1], ...approximation.drafts(future)]];
      const [feasibilityCuts, cuts] = [1, layout.unit].map((unit, table) =>
        tables[table].map(({ intercept, slope, columns }) =>
          [intercept, ...spread(slope, columns, states)].map((term) => unit * term + 0),
        ),
      );
      return { cuts, feasibilityCuts };
    }),
  };
}

/** Gives an approximation the cuts of a policy. Throws an `InputError` if they belong to another graph or another risk. */
export function loadPolicy(approximation: Approximation, policy: PolicyData): void {
  const { layout, futures, risk } = approximation;
  if (policy.model !== digestOf(layout) || policy.futures.length !== futures.length) {
    const drawn = policy.sample ? ` It had --sample ${policy.sample.size} --seed ${policy.sample.seed}.` : '';
    throw new InputError(`The policy was trained on another model, so its cuts do not hold for this one.${drawn}`);
  }
  const describe = (given?: Risk): string =>
    given ? `--cvar ${given.cvar} --cvar-weight ${given.cvarWeight}` : 'no --cvar';
  if (describe(policy.risk) !== describe(risk))
    throw new InputError(
      `The policy was trained with ${describe(policy.risk)}, and cannot go on with ${describe(risk)}.`,
    );
  policy.futures.forEach(({ cuts, feasibilityCuts }, future) => {
    const costToGo = futures[future];
    const origin = new Float64Array(costToGo.states);
    const add = (group: number, [intercept, ...dense]: readonly number[], unit: number): void => {
      if (dense.length !== costToGo.states) throw damaged(`a cut of future ${future} has the wrong number of slopes`);
      const columns = indicesWhere(dense.length, (state) => dense[state] !== 0);
      const slope = Float64Array.from(columns, (state) => dense[state] / unit);
      costToGo.add({ group, intercept: intercept / unit, columns, slope }, origin);
    };
    for (const cut of feasibilityCuts) add(FEASIBILITY, cut, 1);
    for (const cut of cuts) add(0, cut, layout.unit);
  });
}

function damaged(fault: string): InputError {
  return new InputError(`The policy is damaged: ${fault}.`);
}

type Unchecked<Shape> = Partial<Record<keyof Shape, unknown>> | null | undefined;

/** Throws an `InputError` unless a value has the shape of a policy. */
export function checkPolicy(value: unknown): PolicyData {
  const given = value as Unchecked<PolicyData>;
  if (given?.format !== 'lshaped-policy')
    throw new InputError('This is not a policy: its format is not "lshaped-policy".');
  if (given.version !== 1)
    throw new InputError(`The policy has version ${JSON.stringify(given.version)}, and this release reads version 1.`);
  const [sample, risk] = [given.sample as Unchecked<Sample>, given.risk as Unchecked<Risk>];
  const isCuts = (cuts: unknown): boolean =>
    Array.isArray(cuts) && cuts.every((cut) => Array.isArray(cut) && cut.length > 0 && cut.every(Number.isFinite));
  const isFuture = (future: Unchecked<PolicyData['futures'][number]>): boolean =>
    isCuts(future?.cuts) && isCuts(future?.feasibilityCuts);
  const { sample: size, seed, sampling, cvar, cvarWeight } = SOLVE_RULES;
  const sound = {
    model: typeof given.model === 'string',
    iterations: Number.isSafeInteger(given.iterations) && Number(given.iterations) >= 0,
    bound: given.bound === null || Number.isFinite(given.bound),
    sample:
      sample === undefined ||
      (size.accepts(sample?.size) && seed.accepts(sample?.seed) && sampling.accepts(sample?.sampling)),
    risk: risk === undefined || (cvar.accepts(risk?.cvar) && cvarWeight.accepts(risk?.cvarWeight)),
    futures: Array.isArray(given.futures) && given.futures.every(isFuture),
  };
  for (const [field, isSound] of Object.entries(sound)) if (!isSound) throw damaged(`its field ${field} is malformed`);
  return value as PolicyData;
}

/**
 * A digest of all that cuts depend on, and of no name. It guards against a mix-up, not against forgery, so two multiplicative
 * hashes do, which a browser computes without waiting. The order of these arrays is part of the policy's format.
 */
function digestOf({ graph, nodes, unit }: Layout): string {
  let [low, high] = [1, 2];
  const bits = new DataView(new ArrayBuffer(8));
  const mix = (...arrays: ArrayLike<number>[]): void => {
    for (const array of arrays) {
      for (let k = 0; k <= array.length; k++) {
        bits.setFloat64(0, k < array.length ? array[k] + 0 : array.length);
        low = Math.imul(low ^ (high >>> 13) ^ bits.getInt32(0), 0x9e3779b1);
        high = Math.imul(high ^ (low >>> 15) ^ bits.getInt32(4), 0x85ebca6b);
      }
    }
  };
  mix([unit, graph.constant, graph.root], graph.initial);
  for (const { nodes: children, probabilities } of graph.futures) mix(children, probabilities);
  for (const { numbers, outgoing, program, technology } of new Set(nodes.map(({ template }) => template)))
    mix(numbers, outgoing, program.matrix.starts, program.matrix.indices, technology.starts, technology.indices);
  nodes.forEach(({ future, probabilities, places, values }, node) => {
    mix([future, graph.nodes[node].subproblem], probabilities, places, values);
  });
  return [high, low].map((half) => (half >>> 0).toString(16).padStart(8, '0')).join('');
}
