import { demand, fieldsOf, finiteArray, indexArray } from '../../base/packing.js';
import { FEASIBILITY } from '../../lshaped/master/cut-pool.js';
import { indicesWhere } from '../../sparse/matrix.js';
import type { Backup } from '../cuts/backup.js';
import type { Layout } from '../nodes/layout.js';
import type { Approximation, Point } from '../passes/approximation.js';

/** The `group` of a finding that has no cut, and only tells that its state was visited. */
const NO_CUT = -2;
/** A finding's future and group, and the node and outcome that a feasibility cut came from, or -1. */
const LABELS = 4;

/** Visited states and the cuts made at them. Each has its labels, and in `numbers` its state and then any intercept and slope. */
export interface Findings {
  readonly labels: Int32Array;
  readonly numbers: Float64Array;
}

type FoundCut = Backup['cuts'][number];

/** Gathers findings. */
export class Notebook {
  #labels: number[] = [];
  #numbers: number[] = [];

  get isEmpty(): boolean {
    return this.#labels.length === 0;
  }

  readonly note = ({ future, state }: Point, cut?: FoundCut): void => {
    const numbers = this.#numbers;
    this.#labels.push(future, cut?.group ?? NO_CUT, cut?.from?.node ?? -1, cut?.from?.outcome ?? -1);
    for (const value of state) numbers.push(value);
    if (!cut) return;
    const slope = numbers.push(cut.intercept);
    while (numbers.length < slope + state.length) numbers.push(0);
    cut.columns.forEach((column, k) => (numbers[slope + column] = cut.slope[k]));
  };

  /** Those since the last call. */
  take(): Findings {
    const findings = { labels: new Int32Array(this.#labels), numbers: new Float64Array(this.#numbers) };
    [this.#labels, this.#numbers] = [[], []];
    return findings;
  }
}

/** All the cuts that an approximation has. */
export function allCutsOf({ futures }: Approximation): Findings {
  const notebook = new Notebook();
  for (const { future, states, lists } of futures) {
    const point = { future, state: new Float64Array(states) };
    for (const list of lists) for (const cut of list) notebook.note(point, cut);
  }
  return notebook.take();
}

export function hasCuts({ labels }: Findings): boolean {
  return labels.some((label, k) => k % LABELS === 1 && label !== NO_CUT);
}

/** Gives an approximation the cuts that another has found, and tells `visit` of each state. */
export function adopt(
  approximation: Approximation,
  { labels, numbers }: Findings,
  visit?: (point: Point) => void,
): void {
  for (let k = 0, at = 0; k < labels.length; k += LABELS) {
    const [future, group, node] = [labels[k], labels[k + 1], labels[k + 2]];
    const { states } = approximation.futures[future];
    const state = numbers.subarray(at, (at += states));
    if (group !== NO_CUT) {
      const intercept = numbers[at++];
      const dense = numbers.subarray(at, (at += states));
      const columns = indicesWhere(dense.length, (column) => dense[column] !== 0);
      const from = node < 0 ? undefined : { node, outcome: labels[k + 3] };
      const cut = { group, intercept, columns, slope: dense.filter((entry) => entry !== 0), from };
      approximation.learn(future, { value: NaN, magnitude: 0, cuts: [cut] }, state);
    }
    if (group !== FEASIBILITY) visit?.({ future, state });
  }
}

/** Throws an `Error` unless findings fit a graph whose futures have one group each. */
export function readFindings(value: unknown, { graph, nodes }: Layout): Findings {
  const fields = fieldsOf(value, 'a list of cuts');
  const labels = indexArray(fields.labels, undefined, [NO_CUT, 2 ** 31], 'the label of a cut');
  demand(labels.length % LABELS === 0, 'the labels of the cuts are cut short');
  let length = 0;
  for (let k = 0; k < labels.length; k += LABELS) {
    const [future, group, node, outcome] = [labels[k], labels[k + 1], labels[k + 2], labels[k + 3]];
    demand(future >= 0 && future < graph.futures.length && group <= 0, 'a cut belongs to no future');
    const branches = graph.futures[future].nodes;
    const isBranch =
      node < 0 || (branches.includes(node) && outcome >= 0 && outcome < nodes[node].probabilities.length);
    demand(isBranch, 'a cut comes from no branch of its future');
    const states = nodes[branches[0]].template.technology.columns;
    length += group === NO_CUT ? states : 2 * states + 1;
  }
  return { labels, numbers: finiteArray(fields.numbers, length, 'a term of a cut') };
}
