import { FEASIBILITY, heightAt } from '../../lshaped/master/cut-pool.js';
import type { Stage } from '../../model/linear-program.js';
import { byColumn, byName, findViolation } from '../../model/plans/values.js';
import type { Problem, RecourseAnswer, Values } from '../../model/problem.js';
import { atPoint } from '../../recourse/local/scenario-program.js';
import type { ScenarioAnswer } from '../../recourse/local/serial-oracle.js';
import { SerialOracle } from '../../recourse/local/serial-oracle.js';
import type { SweepRequest } from '../../recourse/oracle.js';
import type { Platform } from '../../solve/platform.js';
import { solve } from '../../solve/solve.js';
import { absoluteDot, dot, pick } from '../../sparse/matrix.js';
import { problemOfProgram } from '../model/one-stage.js';
import { dataOf } from '../nodes/layout.js';
import { NodeFailure } from '../nodes/solver.js';
import type { Approximation, Point } from '../passes/approximation.js';
import type { Culprit } from '../passes/conflict.js';
import { traceConflict } from '../passes/conflict.js';
import { TreePass } from '../passes/tree-pass.js';
import type { Visit } from '../passes/visits.js';
import { CLOSED_SHARE } from '../tolerances.js';
import { Handover } from './handover.js';
import { decisionsBelow } from './nested.js';
import type { Ending, Run } from './run.js';

/** The shares of the gap that the search tree may leave, and the later stages at each of its points. */
const [SEARCH_SHARE, RECOURSE_SHARE] = [0.5, 0.01];
/** The relaxation is solved to this gap, only to learn whether it has an optimum. */
const RELAXED_GAP = 1e-3;
/** Bounds on a subtree this near, as a share of its terms, are as near as its solves can bring them. */
const ROUNDING = 1e-9;

/** Ends the search from within one of its evaluations, so that the equivalent can take over. */
class TrialEnded extends Error {}

/**
 * Solves a graph whose sole first node has integer columns. To the search tree of two stages, all the later ones are a
 * convex recourse function, which passes through the tree evaluate. Their cuts hold at every point, and so are kept.
 */
export class IntegerFirstStage {
  readonly #pass: TreePass;
  readonly #first: Stage;
  /** The probability of the edge to the first node, which is less than 1 only where it discounts everything. */
  readonly #weight: number;
  /** Set if the relaxation is unbounded. Then so is the graph, unless it is infeasible. */
  #seeksFeasibility = false;
  #handover: Handover | undefined;
  /** The search does not wait for those who hear of its iterations, so its next evaluation does. */
  #reported = Promise.resolve();

  constructor(
    private readonly run: Run,
    private readonly approximation: Approximation,
    private readonly node: number,
  ) {
    const { graph } = run;
    const { program, technology } = dataOf(approximation.layout.nodes[node], 0);
    this.#pass = new TreePass(approximation, run.settings.solution ?? false);
    this.#first = {
      ...graph.subproblems[graph.nodes[node].subproblem].program,
      ...atPoint(program, technology, graph.initial),
    };
    this.#weight = graph.futures[graph.root].probabilities[0];
  }

  async solve(): Promise<Ending> {
    const { strategy } = this.run;
    if (strategy.handover) this.#handover = new Handover(strategy.tree, strategy.denseNodes);
    try {
      return await this.#search();
    } catch (error) {
      if (error instanceof TrialEnded) return this.run.verdict() ?? { status: 'stopped' };
      throw error;
    }
  }

  async #search(): Promise<Ending> {
    const { run, approximation } = this;
    const { bounds, deadline } = run.progress;
    const relaxed = await this.#close(approximation.root, RELAXED_GAP);
    const infeasible = await run.raise(approximation, relaxed.lower);
    if (infeasible) return infeasible;
    this.#seeksFeasibility = relaxed.upper === -Infinity;

    const { backend, maxIterations } = run.settings;
    const options = {
      method: 'lshaped',
      backend,
      gap: SEARCH_SHARE * bounds.gap,
      maxIterations,
      ...deadline.limits,
    } as const;
    const onProgress = ({ bound }: { bound: number | null }): void => {
      const heard = run.progress.completeIteration(this.#seeksFeasibility ? undefined : (bound ?? undefined));
      this.#reported = Promise.all([this.#reported, heard]).then(() => undefined);
      this.#reported.catch(() => undefined);
    };
    const result = await solve(this.#platform(), this.#problem(), { ...options, onProgress });
    await this.#reported;
    for (const warning of result.warnings) run.solvers.warnings.add(warning);
    if (result.status === 'infeasible')
      return { status: 'infeasible', culprits: await this.#culprits(), integral: true };
    if (this.#seeksFeasibility && result.firstStage)
      return { status: 'unbounded', reason: approximation.recession.reason ?? '' };
    if (!this.#seeksFeasibility) bounds.raise(result.bound ?? -Infinity);
    if (result.firstStage && !bounds.met) await this.#recourse(byColumn(this.#first, result.firstStage, 'The plan'));
    return (
      run.verdict() ?? { status: 'stalled', reason: result.reason ?? 'Rounding keeps the bounds of the search apart.' }
    );
  }

  /** The relaxation is feasible. So the first stage's rows and the feasibility cuts after it leave no whole point. */
  async #culprits(): Promise<Culprit[]> {
    const { approximation, node } = this;
    const { future } = approximation.layout.nodes[node];
    const later = future < 0 ? [] : await traceConflict(approximation, future, approximation.futures[future].lists[0]);
    const rows = [...this.#first.rowLower.keys()];
    return rows.length > 0 ? [...later, { node, outcome: 0, rows }] : later;
  }

  get #money(): number {
    return this.#seeksFeasibility ? 0 : this.#weight * Math.abs(this.approximation.layout.unit);
  }

  /** The search takes a recourse function to mean that the data say nothing of the recourse. */
  #problem(): Problem {
    const cost = this.#first.cost.map((entry) => this.#money * entry + 0);
    const program = { ...this.#first, cost, name: this.run.graph.name, constant: this.run.objectiveOf(0, 1) };
    const recourse = async (values: Values): Promise<RecourseAnswer> => {
      const { height, slope, infeasible } = await this.#recourse(byColumn(program, values, 'The point'));
      const subgradient = byName(program.columnNames, slope);
      return infeasible ? { violation: height, subgradient } : { value: height, subgradient };
    };
    return { ...problemOfProgram({ ...program, sense: 'minimize' }), recourse };
  }

  /** The usual oracle of a function deepens its feasibility cuts, which would cut off states that must meet an equation. */
  #platform(): Platform {
    const answer = async (_: number, { kind, x }: SweepRequest): Promise<ScenarioAnswer> => {
      if (kind === 'direction') return { status: 'unknown' };
      const { height, slope, infeasible } = await this.#recourse(x);
      const cut = { intercept: height - dot(slope, x), slope };
      return infeasible
        ? { status: 'infeasible', ...cut, rows: new Int32Array(0) }
        : { status: 'feasible', ...cut, cost: height };
    };
    const createOracle: Platform['createOracle'] = (spec) =>
      Promise.resolve(new SerialOracle(spec, { answer, dispose: () => undefined }));
    return { ...this.run.solvers.platform, createOracle };
  }

  /** The cuts of the first node's future, once they are exact at a point. A whole point is also offered as a policy. */
  async #recourse(x: Float64Array): Promise<{ height: number; slope: Float64Array; infeasible: boolean }> {
    const { run, approximation } = this;
    await this.#reported;
    const { future, template } = approximation.layout.nodes[this.node];
    const { cost } = this.#first;
    const state = pick(x, template.outgoing);
    const later =
      future < 0 ? undefined : await this.#close({ future, state }, RECOURSE_SHARE * run.progress.bounds.gap);
    const infeasible = later?.lower === Infinity;

    if (!infeasible && !this.#seeksFeasibility && !findViolation(this.#first, x, ROUNDING)) {
      const values = x.map((value, j) => (this.#first.integer?.[j] ? Math.round(value) : value));
      const root = { decisions: [{ cost: dot(cost, x), values }], next: [later] };
      const [upper, size] = [dot(cost, x) + (later?.upper ?? 0), absoluteDot(cost, x) + (later?.size ?? 0)];
      const plan = { unit: approximation.layout.unit, first: values, decisions: decisionsBelow.bind(undefined, root) };
      run.offer(plan, this.#weight * upper, this.#weight * size);
    }

    const [costToGo, weight] = [later && approximation.futures[future], infeasible ? 1 : this.#money];
    const slope = new Float64Array(x.length);
    let height = 0;
    for (const group of infeasible ? [FEASIBILITY] : Array(costToGo?.groups ?? 0).keys()) {
      const cut = costToGo?.highest(group, state);
      height += cut ? weight * heightAt(cut, state) : 0;
      cut?.columns.forEach((column, k) => (slope[template.outgoing[column]] += weight * cut.slope[k]));
    }
    return { height, slope, infeasible };
  }

  /** Makes passes from a point until its bounds are within a relative gap, or it is shown to have no finite value. */
  async #close(point: Point, gap: number): Promise<Visit> {
    const { approximation } = this;
    for (let closed = 0; ;) {
      if (this.#handover?.isSearchSpent(this.run.progress)) {
        if (await this.run.solvers.quietlyFor('integer')) throw new TrialEnded();
        this.#handover = undefined;
      }
      const known = approximation.changes;
      const visit = await this.#pass.run(point, closed);
      if (visit.lower === Infinity || visit.upper === -Infinity) return visit;
      if (visit.upper < Infinity) {
        const allowed = Math.max(gap * Math.abs(visit.upper), ROUNDING * visit.size);
        if (visit.upper - visit.lower <= allowed || approximation.changes === known) return visit;
        closed = CLOSED_SHARE * allowed;
      } else if (approximation.changes === known && !approximation.general.widenRows()) {
        throw new NodeFailure('A whole pass found no new cut, though its policy is infeasible.');
      }
    }
  }
}
