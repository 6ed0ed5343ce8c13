import { isYieldDue, throwIfReached } from '../../base/deadline.js';
import type { AddonNodeSweep, LendingModel, NodeModel, SweepsNodes } from '../../lp/backends/native/node-types.js';
import type { Cut } from '../../lshaped/master/cut-pool.js';
import type { Progress } from '../../base/progress/progress.js';
import { sizeOf } from '../../model/linear-program.js';
import { maxNorm } from '../../sparse/matrix.js';
import { CANCELLED_SLOPE } from '../tolerances.js';
import type { Answer } from './answers.js';
import { Answers, INFEASIBLE, OPTIMAL } from './answers.js';
import type { Layout, NodeTable, Template } from './layout.js';
import { Lending } from './lending.js';
import type { LpNodeSolver } from './lp-solver.js';
import type { Job, NodeSolver } from './solver.js';
import { EVERY } from './solver.js';

/**
 * The addon keeps a dense inverse, which has a line for each row and each binding cut. Beyond this many rows, sparse factors win.
 * Cuts are dense in any factors, so a node may have as many states again.
 */
export const MOST_DENSE_LINES = 500;
/** The event loop waits for a call. One whose solves have this many rows, columns and entries takes some milliseconds. */
const WORK_PER_CALL = 2e6;

/** Whether a node is small enough for the addon's own method. */
export function isDense({ program, outgoing }: Pick<Template, 'program' | 'outgoing'>): boolean {
  return Math.max(program.matrix.rows, outgoing.length) <= MOST_DENSE_LINES;
}

/**
 * Solves many small nodes in one call of the addon, on its threads. Large nodes, and whatever the addon has no checked answer
 * to, go to the solver that works through the LP interface.
 */
export class NativeNodeSolver implements NodeSolver {
  readonly #sweep: AddonNodeSweep;
  /** The addon's number for each node, or -1. */
  readonly #numbers: Int32Array;
  /** The states of each future, or -1 for one that no node of the addon has. */
  readonly #states: Int32Array;
  /** What the next call brings. */
  readonly #edits = new Queue(Int32Array);
  readonly #jobs = new Queue(Int32Array);
  readonly #terms = new Queue(Float64Array);
  #pivots = 0;
  #lending: Lending | undefined;

  constructor(
    private readonly layout: Layout,
    thetas: Int32Array,
    backend: SweepsNodes,
    threads: number,
    private readonly general: LpNodeSolver,
    private readonly progress: Pick<Progress, 'deadline' | 'profile'>,
  ) {
    const dense = layout.nodes.filter(({ template }) => isDense(template));
    let count = 0;
    this.#numbers = Int32Array.from(layout.nodes, ({ template }) => (isDense(template) ? count++ : -1));
    this.#states = new Int32Array(thetas.length).fill(-1);
    for (const { future, template } of dense) if (future >= 0) this.#states[future] = template.outgoing.length;
    const futureStates = this.#states.map((states) => Math.max(0, states));
    this.#sweep = new backend.NodeSweep({ ...flatten(dense), futureStates, futureThetas: thetas, threads });
  }

  async solve(jobs: readonly Job[], detailed: boolean): Promise<Answers[]> {
    const { deadline } = this.progress;
    const all: Answers[] = [];
    while (all.length < jobs.length) {
      if (isYieldDue()) await deadline.yieldToEventLoop();
      throwIfReached(deadline);
      const from = all.length;
      if (this.#numbers[jobs[from].node] < 0) all.push(...(await this.general.solve([jobs[from]], detailed)));
      else if (this.#run(jobs, detailed, all)) await this.#complete(jobs, all, from);
    }
    return all;
  }

  addCut(future: number, cut: Cut): void {
    this.general.addCut(future, cut);
    const states = this.#states[future];
    if (states < 0) return;
    this.#edit(future, cut.group, -1);
    const at = this.#terms.extend(states + 1);
    const terms = this.#terms.array.fill(0, at, at + states);
    for (let k = 0; k < cut.columns.length; k++) terms[at + cut.columns[k]] = cut.slope[k];
    terms[at + states] = cut.intercept;
  }

  dropCut(future: number, group: number, place: number): void {
    this.general.dropCut(future, group, place);
    if (this.#states[future] >= 0) this.#edit(future, group, place);
  }

  /** Every node must be dense. */
  openLending(model: LendingModel): Lending {
    const update = (): void => void this.#run([], false, []);
    return (this.#lending = new Lending(this.layout, this.#sweep, model, update, this.progress));
  }

  dispose(): void {
    this.#sweep.dispose();
    this.general.dispose();
  }

  #edit(future: number, group: number, place: number): void {
    const at = this.#edits.extend(3);
    const { array } = this.#edits;
    array[at] = future;
    array[at + 1] = group + 1;
    array[at + 2] = place;
  }

  /**
   * Answers the next jobs that fit in one call. Returns whether any has no optimum. One false feasibility cut would make the
   * whole graph infeasible, so those are solved again, unless their cuts follow from one that has been.
   */
  #run(jobs: readonly Job[], detailed: boolean, all: Answers[]): boolean {
    const { nodes } = this.layout;
    const countOf = ({ node, outcome }: Job): number => (outcome === EVERY ? nodes[node].probabilities.length : 1);
    let end = all.length;
    for (let work = 0; end < jobs.length && work < WORK_PER_CALL && this.#numbers[jobs[end].node] >= 0; end++) {
      const { node, outcome, state } = jobs[end];
      const [at, first] = [this.#jobs.extend(2), this.#terms.extend(state.length)];
      this.#jobs.array[at] = this.#numbers[node];
      this.#jobs.array[at + 1] = outcome;
      this.#terms.array.set(state, first);
      work += countOf(jobs[end]) * sizeOf(nodes[node].template.program);
    }
    const data = this.#sweep.run(this.#edits.take(), this.#jobs.take(), this.#terms.take(), detailed);
    const { sweeps } = this.progress.profile;
    const pivots = this.#sweep.pivots();
    sweeps.pivots += pivots - this.#pivots;
    this.#pivots = pivots;

    let unsolved = false;
    for (let first = 0; all.length < end;) {
      const job = jobs[all.length];
      const answers = new Answers(nodes[job.node], countOf(job), detailed, data, first);
      for (let k = 0; k < answers.count; k++) unsolved ||= answers.status(k) !== OPTIMAL;
      first += answers.count * answers.width;
      sweeps.solves += answers.count;
      all.push(answers);
    }
    return unsolved;
  }

  async #complete(jobs: readonly Job[], all: Answers[], from: number): Promise<void> {
    let confirmed: { readonly node: number; readonly answer: Answer } | undefined;
    for (let index = from; index < all.length; index++) {
      const [job, answers] = [jobs[index], all[index]];
      for (let k = 0; k < answers.count; k++) {
        if (answers.status(k) === OPTIMAL) continue;
        if (confirmed?.node === job.node && implies(confirmed.answer, answers.get(k))) continue;
        const { future } = answers.table;
        const drafts = future < 0 || answers.status(k) === INFEASIBLE ? undefined : this.#lending?.drafts(future);
        const answer = await this.general.answer(job.outcome === EVERY ? { ...job, outcome: k } : job, { drafts });
        answers.set(k, answer);
        if (answer.status === INFEASIBLE) confirmed = { node: job.node, answer };
      }
    }
  }
}

/** Whether an answer is infeasible by a cut that is parallel to a known one, and no tighter. */
function implies(known: Answer, { status, slope, intercept }: Answer): boolean {
  const [knownSize, size] = [maxNorm(known.slope), maxNorm(slope)];
  const most = known.intercept / knownSize;
  return (
    status === INFEASIBLE &&
    size > 0 &&
    intercept / size <= most + CANCELLED_SLOPE * Math.abs(most) &&
    slope.every((entry, j) => Math.abs(entry / size - known.slope[j] / knownSize) <= CANCELLED_SLOPE)
  );
}

/** Numbers that wait for the next call, in an array that is used again. */
class Queue<Vector extends Int32Array | Float64Array> {
  array: Vector;
  #length = 0;

  constructor(private readonly Kind: new (length: number) => Vector) {
    this.array = new Kind(64);
  }

  /** Makes room for more, and returns where they begin. */
  extend(count: number): number {
    if (this.#length + count > this.array.length) {
      const larger = new this.Kind(2 * (this.#length + count));
      larger.set(this.array);
      this.array = larger;
    }
    return (this.#length += count) - count;
  }

  /** A view of them all, valid until the next are added. */
  take(): Vector {
    const taken = this.array.subarray(0, this.#length) as Vector;
    this.#length = 0;
    return taken;
  }
}

function flatten(nodes: readonly NodeTable[]): Omit<NodeModel, 'futureStates' | 'futureThetas' | 'threads'> {
  const numbers = new Map<Template, number>();
  const [places, values] = [new Queue(Int32Array), new Queue(Float64Array)];
  for (const node of nodes) {
    if (!numbers.has(node.template)) numbers.set(node.template, numbers.size);
    const [firstPlace, firstValue] = [places.extend(node.places.length), values.extend(node.values.length)];
    places.array.set(node.places, firstPlace);
    values.array.set(node.values, firstValue);
  }
  return {
    programs: [...numbers.keys()],
    nodePrograms: Int32Array.from(nodes, ({ template }) => numbers.get(template) ?? 0),
    nodeFutures: Int32Array.from(nodes, ({ future }) => future),
    nodeOutcomes: Int32Array.from(nodes, ({ probabilities }) => probabilities.length),
    nodeWidths: Int32Array.from(nodes, (node) => node.places.length),
    places: places.take(),
    values: values.take(),
  };
}
