import { Deadline, unlessStopped } from '../../base/deadline.js';
import { InputError } from '../../base/errors.js';
import { boundWarnings, listNames } from '../../base/messages.js';
import { emptyProfile } from '../../base/progress/profile.js';
import { byName } from '../../model/plans/values.js';
import type { Values } from '../../model/problem.js';
import { quote, suggestion } from '../../model/validation/nearest.js';
import { checkOptions } from '../../model/validation/rules.js';
import type { Platform } from '../../solve/platform.js';
import { Solvers } from '../../solve/solvers.js';
import { chooseStrategy, groupsOf } from '../methods/strategy.js';
import type { PolicyGraph } from '../model/graph.js';
import { discountOf } from '../model/graph.js';
import { withObservations } from '../model/observation.js';
import { reshapeGraph } from '../model/sample.js';
import { validateGraph } from '../model/validate.js';
import { namedDecision } from '../naming.js';
import type { Answer } from '../nodes/answers.js';
import { INFEASIBLE, OPTIMAL } from '../nodes/answers.js';
import type { NodeData } from '../nodes/layout.js';
import { dataOf, layOut, outcomeName, tabulate } from '../nodes/layout.js';
import type { MultistageOptions } from '../options.js';
import { MULTISTAGE_RULES, settleMultistage } from '../options.js';
import { Approximation } from '../passes/approximation.js';
import type { PolicyData } from './data.js';
import { checkPolicy, loadPolicy } from './data.js';
import { caveatsOf, estimateOf, walk } from './simulation.js';
import type { HistoryStep, PolicyDecision, SimulatedPath, SimulateOptions, SimulationResult } from './types.js';
import { settleSimulation } from './types.js';

/** What does the work of a policy. `relax` must be given if training had it. */
export type PolicyOptions = Pick<MultistageOptions, 'backend' | 'threads' | 'relax'>;

/** A trained policy beside its graph, ready to decide. Calls take their turns. Dispose of it to free its programs. */
export class Policy {
  #turn: Promise<unknown> = Promise.resolve();

  private constructor(
    /** With its own noise, where the approximation may have a sample. */
    private readonly graph: PolicyGraph,
    private readonly data: PolicyData,
    private readonly approximation: Approximation,
    private readonly solvers: Solvers,
  ) {}

  /**
   * Throws an `InputError` if the policy is damaged, or belongs to another graph.
   * @internal
   */
  static async open(
    platform: Platform,
    given: PolicyGraph,
    stored: PolicyData,
    options: PolicyOptions = {},
  ): Promise<Policy> {
    const { backend, threads, relax } = MULTISTAGE_RULES;
    const [data, own] = [checkPolicy(stored), checkOptions(options, { backend, threads, relax })];
    const { size: sample, ...drawing } = data.sample ?? {};
    const settings = settleMultistage({ ...own, ...data.risk, ...drawing, sample, method: 'sddp' });
    validateGraph(given);
    const graph = await reshapeGraph(given, settings);
    const solvers = await Solvers.open(platform, { ...settings, warnings: given.warnings ?? [] });
    const { groups, denseNodes } = chooseStrategy(graph, settings, solvers.backend);
    const approximation = new Approximation(
      layOut(graph),
      {
        backend: solvers.backend,
        threads: solvers.threads,
        risk: data.risk,
        groups: groupsOf(graph, groups),
        denseNodes,
      },
      { deadline: new Deadline(), profile: emptyProfile() },
    );
    try {
      loadPolicy(approximation, data);
    } catch (error) {
      approximation.dispose();
      throw error;
    }
    return new Policy(given, data, approximation, solvers);
  }

  /**
   * The decision at a stage, counted from 0, or at a node by its name. `state` has a number for each state that enters, and
   * `observation` one for each of the node's random parameters. It need not be one of the outcomes that training saw.
   */
  decide(stage: number | string, state: Values, observation: Values = {}): Promise<PolicyDecision> {
    return this.#inTurn(() => {
      const node = this.#findNode(stage, [...this.graph.nodes.keys()]);
      this.approximation.limit(new Deadline());
      return this.#decide(node, this.#stateAt(node, state), observation);
    });
  }

  /** Runs the policy along sampled paths, or along the given histories. At a limit, the result has the paths so far. */
  simulate(options?: SimulateOptions): Promise<SimulationResult> {
    return this.#inTurn(async () => {
      const { approximation, data } = this;
      const settings = settleSimulation(options);
      const deadline = new Deadline(settings);
      approximation.limit(deadline);
      const objectives: number[] = [];
      const gather = async (): Promise<'done'> => {
        for await (const path of this.#paths(settings)) {
          objectives.push(path.objective ?? NaN);
          await settings.onPath?.(path);
        }
        return 'done';
      };
      const status = (await unlessStopped(gather())) ?? deadline.reached ?? 'time-limit';
      return {
        format: 'lshaped-simulation',
        version: 1,
        status,
        sense: this.graph.sense,
        bound: data.bound,
        estimate: estimateOf(objectives),
        objectives: objectives.map((objective) => (Number.isFinite(objective) ? objective : null)),
        ...(data.sample && { sample: data.sample }),
        ...(data.risk && { risk: data.risk }),
        backend: this.solvers.backend.name,
        warnings: boundWarnings([...this.solvers.warnings, ...caveatsOf(approximation, objectives)]),
      };
    });
  }

  dispose(): void {
    this.approximation.dispose();
  }

  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#turn.then(work);
    this.#turn = result.catch(() => undefined);
    return result;
  }

  async *#paths({
    histories,
    paths,
    seed,
    onPath,
  }: ReturnType<typeof settleSimulation>): AsyncGenerator<SimulatedPath> {
    const { graph, nodes } = this.approximation.layout;
    for (const history of histories ?? []) yield await this.#replay(history);
    for await (const { objective, steps } of walk(
      this.approximation,
      histories ? 0 : paths,
      seed,
      onPath !== undefined,
    )) {
      yield {
        objective: Number.isFinite(objective) ? objective : null,
        steps: steps.map(({ draw: { node, outcome, state, weight }, answer }) => ({
          ...this.#named(node, state, dataOf(nodes[node], outcome), answer),
          outcome: outcomeName(graph, node, outcome),
          weight,
        })),
      };
    }
  }

  async #replay(history: readonly HistoryStep[]): Promise<SimulatedPath> {
    const { nodes, futures, constant } = this.graph;
    const steps: SimulatedPath['steps'] = [];
    let [{ future, state }, weight, objective] = [this.approximation.root, 1, constant];
    for (const step of history) {
      if (future < 0)
        throw new InputError(`A history has ${history.length} steps, but its path ends after ${steps.length}.`);
      const choices = [...futures[future].nodes];
      const node = this.#findNode(step.node ?? nodes[choices[0]].stage, choices);
      const decision = await this.#decide(node, state, step.observation ?? {});
      weight *= discountOf(futures[future]);
      steps.push({ ...decision, outcome: null, weight });
      if (decision.status !== 'optimal') return { objective: null, steps };
      objective += weight * decision.objective;
      future = nodes[node].future;
      state = Float64Array.from(this.#statesAfter(node), (name) => decision.state[name]);
    }
    return { objective, steps };
  }

  async #decide(node: number, state: Float64Array, observation: Values): Promise<PolicyDecision> {
    const { layout, general, recession } = this.approximation;
    const { template, future } = layout.nodes[node];
    const seen = withObservations(this.graph, this.graph.nodes[node], [observation]);
    const data = dataOf(tabulate(this.graph, seen, template, layout.unit), 0);
    if (future >= 0) await recession.bound(future);
    return this.#named(node, state, data, await general.answer({ node, outcome: 0, state }, { data }));
  }

  #named(node: number, state: Float64Array, data: NodeData, answer: Answer): PolicyDecision {
    const { graph, unit } = this.approximation.layout;
    const { name, stage, subproblem } = graph.nodes[node];
    const { status, values, cost, value, slope, outgoing } = answer;
    if (status !== OPTIMAL || !values)
      return { stage, node: name, status: status === INFEASIBLE ? 'infeasible' : 'unbounded' };
    return {
      stage,
      node: name,
      status: 'optimal',
      ...namedDecision(graph, { node, state, data }, { ...answer, values }, unit),
      costToGo: unit * (value - cost) + 0,
      incoming: byName(graph.subproblems[subproblem].incoming, state),
      state: byName(this.#statesAfter(node), outgoing),
      marginalValues: byName(
        graph.subproblems[subproblem].incoming,
        slope.map((rate) => unit * rate),
      ),
    };
  }

  /** The names under which a node's outgoing states enter the next. Where every path ends, those of their columns. */
  #statesAfter(node: number): readonly string[] {
    const { nodes, futures, subproblems } = this.graph;
    const { future, subproblem } = nodes[node];
    if (future >= 0) return subproblems[nodes[futures[future].nodes[0]].subproblem].incoming;
    return Array.from(
      subproblems[subproblem].outgoing,
      (column) => subproblems[subproblem].program.columnNames[column],
    );
  }

  #findNode(stage: number | string, choices: readonly number[]): number {
    const { nodes } = this.graph;
    const found = choices.filter(
      (node) => stage === (typeof stage === 'string' ? nodes[node].name : nodes[node].stage),
    );
    if (found.length === 1) return found[0];
    const names = listNames((found.length > 0 ? found : choices).map((node) => nodes[node].name));
    if (found.length > 0) throw new InputError(`Stage ${stage} has several nodes. Name one of ${names}.`);
    const asked = typeof stage === 'string' ? `node ${quote(stage)}` : `stage ${stage}`;
    throw new InputError(`There is no ${asked} to decide at. Stages count from 0, and the nodes are ${names}.`);
  }

  #stateAt(node: number, state: Values | null | undefined): Float64Array {
    const { name, subproblem } = this.graph.nodes[node];
    const { incoming } = this.graph.subproblems[subproblem];
    const unknown = Object.keys(state ?? {}).find((key) => !incoming.includes(key));
    if (unknown !== undefined)
      throw new InputError(`No state ${quote(unknown)} enters node ${name}.${suggestion(unknown, incoming)}`);
    return Float64Array.from(incoming, (key) => {
      if (state && Number.isFinite(state[key])) return state[key];
      throw new InputError(
        `The state at node ${name} needs a finite number for ${key}. It has ${listNames(incoming)}.`,
      );
    });
  }
}
