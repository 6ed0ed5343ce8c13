import { Stopped, throwIfReached } from '../../base/deadline.js';
import { uniqueNamer } from '../../base/unique.js';
import type { LpBackend } from '../../lp/backend.js';
import { dualObjective } from '../../lp/verification/certificates.js';
import type { Cut } from '../../lshaped/master/cut-pool.js';
import type { Progress } from '../../base/progress/progress.js';
import { WIDEST_ROW_TOLERANCE } from '../../lshaped/tolerances.js';
import type { LinearProgram, NamedProgram } from '../../model/linear-program.js';
import { alongDirection, atPoint } from '../../recourse/local/scenario-program.js';
import { ROW_TOLERANCE } from '../../recourse/oracle.js';
import { absoluteDot, dot, maxNorm, multiplyTransposed, pick } from '../../sparse/matrix.js';
import { CANCELLED_SLOPE } from '../tolerances.js';
import type { Answer } from './answers.js';
import { Answers, INFEASIBLE, OPTIMAL, UNBOUNDED } from './answers.js';
import type { Layout, NodeData } from './layout.js';
import { dataOf, describeNode } from './layout.js';
import type { Solved } from './node-lp.js';
import { NodeLp } from './node-lp.js';
import type { Job, NodeSolver } from './solver.js';
import { EVERY, NodeFailure } from './solver.js';

/** The nodes whose programs are kept at one time. A backend may hold some hundred kilobytes for each. */
const MOST_PROGRAMS = 1024;
/** The shares of an ordinary cost by which the thetas of a node that fails are raised, in turn. */
const RAISED_SHARES = [1e-4, 1];

/** What only this solver can be asked. */
export interface Manner {
  /** The state is a direction, and the value is the rate at which the node's grows far along it. The cut holds anywhere. */
  readonly receding?: boolean;
  /** Only a feasible point is sought, as the value is known to have no floor. */
  readonly costless?: boolean;
  /** Takes the place of the outcome's numbers. */
  readonly data?: NodeData;
  /** More cuts of the first theta, for this solve alone. */
  readonly drafts?: readonly Cut[];
}

/** An answer with its proof of infeasibility, if it is infeasible: the node's own rows, and the cuts. */
export interface FullAnswer extends Answer {
  readonly rows: number[];
  readonly cuts: Cut[];
}

/** Solves nodes on any backend, through one checked program at a time. */
export class LpNodeSolver implements NodeSolver {
  readonly #lists: Cut[][][];
  readonly #dropped = new WeakSet<Cut>();
  readonly #programs = new Map<number, NodeLp>();
  #tolerance = ROW_TOLERANCE;

  constructor(
    private readonly layout: Layout,
    thetas: Int32Array,
    private readonly backend: LpBackend,
    private readonly progress: Pick<Progress, 'deadline' | 'profile'>,
  ) {
    this.#lists = Array.from(thetas, (count) => Array.from({ length: count + 1 }, (): Cut[] => []));
  }

  async solve(jobs: readonly Job[], detailed: boolean): Promise<Answers[]> {
    const all: Answers[] = [];
    for (const job of jobs) {
      const table = this.layout.nodes[job.node];
      const answers = new Answers(table, job.outcome === EVERY ? table.probabilities.length : 1, detailed);
      for (let k = 0; k < answers.count; k++)
        answers.set(k, await this.answer(job.outcome === EVERY ? { ...job, outcome: k } : job));
      all.push(answers);
    }
    return all;
  }

  /** Solves a node in one outcome. */
  async answer(job: Job, manner: Manner = {}): Promise<FullAnswer> {
    const data = manner.data ?? dataOf(this.layout.nodes[job.node], job.outcome);
    const exact = await this.#solve(job, data, manner, 0);
    const answer = toAnswer(exact, this.layout, job, data, manner);
    const { state } = job;
    const size = answer ? Math.abs(answer.intercept) + absoluteDot(answer.slope, state) + maxNorm(answer.slope) : 0;
    // The state may miss a feasibility cut narrowly. The duals of the widened rows still give a valid cut.
    const doubtful = !answer || (answer.status === INFEASIBLE && answer.value <= Math.sqrt(this.#tolerance) * size);
    const widened =
      doubtful && !manner.receding
        ? toAnswer(await this.#solve(job, data, manner, this.#tolerance), this.layout, job, data, manner)
        : undefined;
    const best = widened ?? answer ?? (await this.#answerCoarsely(job, data, manner));
    if (best) return best;
    const reason = exact.solution.status === 'failed' ? exact.solution.reason : '';
    throw new NodeFailure(
      `The program of ${describeNode(this.layout, job.node, job.outcome)} could not be solved: ${reason}.`,
      this.#named(job.node, pose(exact.stated, data, state, manner, 0)),
    );
  }

  /** Lets nodes miss their rows by ten times more. Returns false if they already miss by the most that is allowed. */
  widenRows(): boolean {
    if (10 * this.#tolerance > 1.001 * WIDEST_ROW_TOLERANCE) return false;
    this.#tolerance *= 10;
    return true;
  }

  addCut(future: number, cut: Cut): void {
    this.#lists[future][cut.group + 1].push(cut);
  }

  dropCut(future: number, group: number, place: number): void {
    const list = this.#lists[future][group + 1];
    this.#dropped.add(list[place]);
    list[place] = list[list.length - 1];
    list.pop();
  }

  dispose(): void {
    for (const { lp } of this.#programs.values()) lp.dispose();
    this.#programs.clear();
  }

  /**
   * Far from any shortage a cost to go may be a billionth of the node's own prices, and no solver gets eight digits of that.
   * So the last attempt asks only for those of an ordinary cost. Its cut is as valid as any, since weak duality gives it.
   */
  async #answerCoarsely(job: Job, data: NodeData, manner: Manner): Promise<FullAnswer | undefined> {
    const ordinary = maxNorm(data.program.cost) * Math.max(1, maxNorm(job.state));
    for (const share of manner.receding ? [] : RAISED_SHARES) {
      const answer = toAnswer(
        await this.#solve(job, data, manner, 0, share * ordinary),
        this.layout,
        job,
        data,
        manner,
      );
      if (answer) return answer;
    }
    return undefined;
  }

  async #solve({ node, state }: Job, data: NodeData, manner: Manner, slack: number, raised = 0): Promise<Solved> {
    const { deadline, profile } = this.progress;
    const { receding = false, costless = false, drafts = [] } = manner;
    for (const cut of drafts) this.#dropped.add(cut);
    await deadline.yieldToEventLoop();
    throwIfReached(deadline);
    const posing = {
      receding,
      costless,
      drafts,
      raised,
      pose: (stated: LinearProgram) => pose(stated, data, state, manner, slack),
    };
    const solved = await this.#programOf(node).solve(data.program, posing, deadline.limits);
    profile.sweeps.solves++;
    profile.sweeps.pivots += solved.solution.pivots;
    if (solved.solution.status === 'stopped')
      throw new Stopped(deadline.limits.signal?.aborted ? 'aborted' : 'time-limit');
    return solved;
  }

  #programOf(node: number): NodeLp {
    const programs = this.#programs;
    const { template, future } = this.layout.nodes[node];
    const known = programs.get(node);
    if (known) return known;
    if (programs.size === MOST_PROGRAMS) {
      const [[oldest, { lp }]] = programs;
      lp.dispose();
      programs.delete(oldest);
    }
    const program = new NodeLp(this.backend, template, future < 0 ? [[]] : this.#lists[future], this.#dropped);
    programs.set(node, program);
    return program;
  }

  #named(node: number, program: LinearProgram): NamedProgram {
    const { nodes, subproblems } = this.layout.graph;
    const own = subproblems[nodes[node].subproblem].program;
    const extended = (names: readonly string[], length: number, stem: string): string[] => {
      const unique = uniqueNamer(names);
      return Array.from({ length }, (_, k) => names.at(k) ?? unique(`${stem}${k - names.length + 1}`));
    };
    const columnNames = extended(own.columnNames, program.matrix.columns, 'theta');
    const rowNames = extended(own.rowNames, program.matrix.rows, 'cut');
    return { ...program, name: nodes[node].name, sense: 'minimize', constant: 0, columnNames, rowNames };
  }
}

function pose(stated: LinearProgram, { technology }: NodeData, state: Float64Array, manner: Manner, slack: number) {
  return manner.receding ? alongDirection(stated, technology, state) : atPoint(stated, technology, state, slack);
}

/** The cut comes from the stated sides and bounds, so it holds however they were posed. A failure has no answer. */
function toAnswer(
  { solution, stated, cuts }: Solved,
  layout: Layout,
  { node, state }: Job,
  { program, technology }: NodeData,
  { receding, costless }: Manner,
): FullAnswer | undefined {
  if (solution.status === 'failed' || solution.status === 'stopped') return undefined;
  const { outgoing } = layout.nodes[node].template;
  const { rows, columns } = program.matrix;
  const moving = (values: Float64Array) => ({ cost: dot(program.cost, values), outgoing: pick(values, outgoing) });
  const blank = { intercept: 0, slope: new Float64Array(state.length), rows: [], cuts: [] };
  if (solution.status === 'unbounded')
    return { ...blank, ...moving(solution.primalRay), status: UNBOUNDED, value: -Infinity };

  const multipliers = solution.status === 'optimal' ? solution.duals : solution.dualRay;
  const terms = multiplyTransposed(
    { ...technology, values: technology.values.map(Math.abs) },
    multipliers.map(Math.abs),
  );
  const slope = multiplyTransposed(technology, multipliers).map((sum, j) =>
    Math.abs(sum) > CANCELLED_SLOPE * terms[j] ? -sum : 0,
  );
  const crossed = solution.status === 'infeasible' && multipliers.every((weight) => weight === 0);
  const intercept = crossed ? 1 : dualObjective(stated, multipliers, solution.reducedCosts);
  const cut = { intercept, slope, value: dot(slope, state) + (receding && !crossed ? 0 : intercept) };
  if (solution.status === 'optimal') {
    const details = { values: solution.values.subarray(0, columns), duals: multipliers.subarray(0, rows) };
    const answer = { ...blank, ...cut, ...moving(solution.values), ...details, status: OPTIMAL };
    return costless ? { ...answer, value: -Infinity, cost: -Infinity } : answer;
  }
  const proves = (row: number): boolean =>
    crossed ? stated.rowLower[row] > stated.rowUpper[row] : multipliers[row] !== 0;
  return {
    ...cut,
    status: INFEASIBLE,
    cost: 0,
    outgoing: new Float64Array(outgoing.length),
    rows: [...program.rowLower.keys()].filter(proves),
    cuts: cuts.filter((_, k) => proves(rows + k)),
  };
}
