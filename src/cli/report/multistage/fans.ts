import { Distribution } from '../../../analysis/distribution.js';
import type { Units, Values } from '../../../model/problem.js';
import { unitOf, unitOfRate } from '../../../model/units.js';
import type { PolicyGraph } from '../../../multistage/model/graph.js';

/** The quantiles that a fan is drawn from. */
export const LEVELS = [0.05, 0.25, 0.5, 0.75, 0.95] as const;
/** Further states are left out, and so are the later steps of the few paths that go far round a cycle. */
const [MOST_STATES, MOST_STEPS] = [12, 600];

/** The spread of a number over the stages. A stage that no path gives it at is `null`. */
export interface Fan {
  readonly title: string;
  readonly unit?: string;
  readonly stages: readonly ({ readonly mean: number; readonly quantiles: readonly number[] } | null)[];
}

/** A decision on some path. */
export interface Step {
  readonly node: string;
  /** The node's own part of the objective. */
  readonly objective: number;
  readonly values: Values;
  /** By the names of the states that enter. */
  readonly marginalValues?: Values;
}

/** The values that one number took at each stage, with their probabilities. */
class Series {
  readonly #stages: { values: number[]; weights: number[] }[] = [];

  add(stage: number, value: number | undefined, weight: number): void {
    if (value === undefined) return;
    const own = (this.#stages[stage] ??= { values: [], weights: [] });
    own.values.push(value);
    own.weights.push(weight);
  }

  toFan(title: string, unit?: string): Fan {
    const stages = Array.from(this.#stages, (own: { values: number[]; weights: number[] } | undefined) => {
      const law = own && new Distribution(new Float64Array(own.values), new Float64Array(own.weights));
      return law?.values.length ? { mean: law.mean, quantiles: LEVELS.map((level) => law.quantile(level)) } : null;
    });
    return { title, unit, stages };
  }
}

/** The units of all the subproblems together. Where they differ, the earliest holds. */
export function unitsOfGraph({ subproblems }: PolicyGraph): Units {
  const all = subproblems.flatMap(({ units }) => units ?? []);
  const columns = all.flatMap((units) => Object.entries(units.columns ?? {})).reverse();
  return { objective: all.find(({ objective }) => objective)?.objective, columns: Object.fromEntries(columns) };
}

/** Collects the costs, states and marginal values of many decisions. */
export class Fans {
  /** How many states are left out. */
  readonly hidden: number;
  readonly #subproblems: ReadonlyMap<string, number>;
  /** For each state, its title and what each subproblem calls it as it leaves and as it enters. */
  readonly #states: {
    title: string;
    unit?: string;
    leaving: (string | undefined)[];
    entering: (string | undefined)[];
    levels: Series;
    rates: Series;
  }[];
  readonly #costs = new Series();
  readonly #money: string | undefined;

  constructor(graph: PolicyGraph) {
    const [{ nodes, subproblems }, units] = [graph, unitsOfGraph(graph)];
    this.#money = units.objective;
    this.#subproblems = new Map(nodes.map(({ name, subproblem }) => [name, subproblem]));
    const entering = subproblems.map(({ incoming }) => incoming);
    const leaving = subproblems.map(({ outgoing, program }) =>
      Array.from(outgoing, (column) => program.columnNames[column]),
    );
    // In SMPS each stage has its own name for a state, which is then known by its place.
    const widest = leaving.reduce((most, names) => (names.length > most.length ? names : most));
    const byName = leaving.filter((names) => names.includes(widest[0])).length > 1 || leaving.length === 1;
    const pick = (lists: readonly (readonly string[])[], k: number): (string | undefined)[] =>
      lists.map((names) =>
        byName && names.includes(widest[k]) ? widest[k] : names.length === widest.length ? names[k] : undefined,
      );
    this.hidden = Math.max(0, widest.length - MOST_STATES);
    this.#states = widest.slice(0, MOST_STATES).map((_, k) => {
      const own = { leaving: pick(leaving, k), entering: pick(entering, k) };
      const unit = own.leaving.map((name) => name && unitOf(units.columns, name)).find(Boolean);
      return { title: titleOf(own.leaving, k), unit, ...own, levels: new Series(), rates: new Series() };
    });
  }

  /** `stage` is the place of the decision along its path. */
  add(stage: number, { node, objective, values, marginalValues }: Step, probability: number): void {
    if (stage >= MOST_STEPS) return;
    const subproblem = this.#subproblems.get(node) ?? 0;
    this.#costs.add(stage, objective, probability);
    for (const { leaving, entering, levels, rates } of this.#states) {
      levels.add(stage, values[leaving[subproblem] ?? ''], probability);
      rates.add(stage, marginalValues?.[entering[subproblem] ?? ''], probability);
    }
  }

  finish(): { costs: Fan; states: Fan[]; marginalValues: Fan[] } {
    const drawn = (fans: Fan[]): Fan[] => fans.filter(({ stages }) => stages.length > 0);
    return {
      costs: this.#costs.toFan('each stage', this.#money),
      states: drawn(this.#states.map(({ title, unit, levels }) => levels.toFan(title, unit))),
      marginalValues: drawn(
        this.#states.map(({ title, unit, rates }) => rates.toFan(title, unitOfRate(this.#money, unit))),
      ),
    };
  }
}

/** The name that the stages share, or the start that their names do. */
function titleOf(all: readonly (string | undefined)[], place: number): string {
  const names = all.filter((name) => name !== undefined);
  let start = names[0];
  for (const name of names) while (!name.startsWith(start)) start = start.slice(0, -1);
  if (names.every((name) => name === start)) return start;
  return start.length > 1 ? `${start}…` : `state ${place + 1}`;
}
