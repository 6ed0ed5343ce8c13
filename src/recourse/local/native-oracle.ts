import type { LpLimits } from '../../lp/backend.js';
import type { AddonSweep, NativeBackend, SweepModel } from '../../lp/backends/native/types.js';
import { cancellable, TARGET_KINDS } from '../../lp/backends/native/types.js';
import { Deadline } from '../../model/deadline.js';
import type { Problem } from '../../model/problem.js';
import { baseValue } from '../../model/problem.js';
import { ScenarioSpace, withTargetEntries } from '../../model/scenarios.js';
import type { Evaluation, OracleSpec, RecourseOracle, SweepRequest } from '../oracle.js';
import { addPart, groupOf, worsen } from '../oracle.js';
import { createLpOracle } from './lp-oracle.js';

/** The most memory that scenarios' own bases take. Scenarios beyond it start from a neighbour's. */
const BASIS_BYTES = 512 * 2 ** 20;

/** A problem's second stage as the addon takes it. */
export function sweepModel(problem: Problem, groupStarts: Int32Array, threads: number): SweepModel {
  const { second, technology, factors } = problem;
  return {
    program: { ...second, matrix: withTargetEntries(second.matrix, factors, 'recourse') },
    technology: withTargetEntries(technology, factors, 'technology'),
    factors: new ScenarioSpace(problem).factors.map(({ targets, probabilities, outcomes }) => ({
      kinds: Int32Array.from(targets, ({ kind }) => TARGET_KINDS.indexOf(kind)),
      rows: Int32Array.from(targets, ({ row }) => row),
      columns: Int32Array.from(targets, ({ column }) => column),
      baseValues: Float64Array.from(targets, (target) => baseValue(problem, target)),
      probabilities,
      outcomes,
    })),
    groupStarts,
    threads,
    basisBytes: BASIS_BYTES,
  };
}

/**
 * Serves a whole sweep in one call to the addon. The rare requests along a direction, and any scenario that the sweep
 * fails on, go to single checked programs, which have more ways to recover.
 */
export class NativeOracle implements RecourseOracle {
  readonly #spec: OracleSpec;
  readonly #backend: NativeBackend;
  readonly #sweep: AddonSweep;
  #singly: RecourseOracle | undefined;

  constructor(spec: OracleSpec, backend: NativeBackend, threads: number) {
    this.#spec = spec;
    this.#backend = backend;
    this.#sweep = new backend.Sweep(sweepModel(spec.problem, spec.groupStarts, threads));
  }

  async evaluate(request: SweepRequest, limits?: LpLimits): Promise<Evaluation> {
    if (request.kind !== 'point') return this.#evaluateSingly(request, limits);
    const deadline = new Deadline(limits);
    const { x, from, to, feasibilityCuts } = request;
    const running = this.#sweep.run({
      ...request,
      allFeasibilityCuts: feasibilityCuts === 'all',
      seconds: deadline.limits.timeLimit,
    });
    const swept = await cancellable(running, this.#sweep, limits?.signal);

    const firstGroup = groupOf(this.#spec.groupStarts, from);
    const endGroup = groupOf(this.#spec.groupStarts, to - 1) + 1;
    const evaluation: Evaluation = {
      status: swept.stopped ? 'stopped' : swept.feasibilityCuts.length > 0 ? 'infeasible' : 'feasible',
      firstGroup,
      intercepts: swept.intercepts.subarray(firstGroup, endGroup),
      slopes: swept.slopes.subarray(firstGroup * x.length, endGroup * x.length),
      feasibilityCuts: swept.feasibilityCuts,
      costs: request.costs ? swept.costs : undefined,
      counters: swept.counters,
    };
    if (swept.unbounded >= 0) worsen(evaluation, 'unbounded', swept.unbounded);
    for (const scenario of swept.failed) {
      if (evaluation.status === 'stopped' || (evaluation.status === 'infeasible' && feasibilityCuts === 'first')) break;
      const part = await this.#evaluateSingly({ ...request, from: scenario, to: scenario + 1 }, deadline.limits);
      addPart(evaluation, request, part, scenario);
    }
    return evaluation;
  }

  async dispose(): Promise<void> {
    this.#sweep.dispose();
    await this.#singly?.dispose();
  }

  #evaluateSingly(request: SweepRequest, limits?: LpLimits): Promise<Evaluation> {
    this.#singly ??= createLpOracle(this.#spec, this.#backend);
    return this.#singly.evaluate(request, limits);
  }
}
