import { Deadline, Stopped } from '../base/deadline.js';
import { InputError } from '../base/errors.js';
import { emptyProfile } from '../base/progress/profile.js';
import { Progress } from '../base/progress/progress.js';
import type { NamedProgram } from '../model/linear-program.js';
import { hasIntegers } from '../model/linear-program.js';
import type { Platform } from '../solve/platform.js';
import { Solvers } from '../solve/solvers.js';
import { NestedMethod } from './methods/nested.js';
import type { Ending } from './methods/run.js';
import { Run } from './methods/run.js';
import type { OpenCluster } from './methods/sddp.js';
import type { MultistageChoices } from './methods/strategy.js';
import { chooseStrategy, groupsOf, soleFirstNode } from './methods/strategy.js';
import { train } from './methods/training.js';
import type { PolicyGraph } from './model/graph.js';
import { reshapeGraph } from './model/sample.js';
import { validateGraph } from './model/validate.js';
import { layOut } from './nodes/layout.js';
import { NodeFailure } from './nodes/solver.js';
import type { MultistageOptions } from './options.js';
import { settleMultistage } from './options.js';
import { Approximation } from './passes/approximation.js';
import type { PolicyFile } from './policy/data.js';
import type { Conclusion } from './reporter.js';
import { Reporter } from './reporter.js';
import type { MultistageResult } from './result.js';

const DEFAULT_GAP = 1e-6;
/** The rows, columns and entries of a tree whose solution, by name, takes about a gigabyte. */
const LARGEST_EXPLAINED = 2e7;

/** What an entry point or a test adds to a solve. */
export interface Surroundings {
  /** Throws an `InputError` for a file that cannot be written, or that holds anything but a policy. */
  readonly openPolicyFile?: (path: string) => Promise<PolicyFile>;
  /** Writes a program that could not be solved to a file, and returns its path. */
  readonly saveFailure?: (program: NamedProgram) => Promise<string>;
  readonly openCluster?: OpenCluster;
  /** Asks for what a report is drawn from: the `policy` under `sddp`, and otherwise the `solution` of a tree that is small enough. */
  readonly explains?: boolean;
  /** Is given the solve's progress before any work, for a caller that passes its bounds on. */
  readonly follow?: (progress: Progress) => void;
  readonly forced?: Partial<MultistageChoices>;
}

/** Solves a policy graph for its mean or, under the option `cvar`, for its nested blend of mean and tail. */
export async function solveGraph(
  platform: Platform,
  given: PolicyGraph,
  options?: MultistageOptions,
  { openPolicyFile, saveFailure, openCluster, explains, follow, forced }: Surroundings = {},
): Promise<MultistageResult> {
  const began = performance.now();
  const settings = settleMultistage(options);
  const { gap = DEFAULT_GAP, maxIterations, policy } = settings;
  const progress = new Progress({ gap, maxIterations, deadline: new Deadline(settings) }, emptyProfile());
  follow?.(progress);
  validateGraph(given);
  const graph = await reshapeGraph(given, settings);
  const solvers = await Solvers.open(platform, { ...settings, warnings: given.warnings ?? [] });
  const strategy = chooseStrategy(graph, settings, solvers.backend, forced);
  const kept =
    strategy.method === 'sddp'
      ? { policy: policy === undefined || policy === false ? true : policy }
      : strategy.tree.entries <= LARGEST_EXPLAINED && { solution: true };
  const run = new Run(graph, { ...settings, ...(explains && kept) }, strategy, solvers, progress);
  if (typeof policy === 'string' && !openPolicyFile)
    throw new InputError('The option policy can name a file only in Node. Pass true, or a policy to go on from.');
  const file = typeof policy === 'string' ? await openPolicyFile?.(policy) : undefined;
  const reporter = new Reporter(run, began);

  /** Turns what cuts a method short into its ending. */
  const attempt = async (method: () => Promise<Ending>): Promise<Ending> => {
    try {
      return await method();
    } catch (error) {
      if (error instanceof Stopped) return run.verdict() ?? { status: 'stopped' };
      if (!(error instanceof NodeFailure)) throw error;
      const path = error.program && (await saveFailure?.(error.program).catch(() => undefined));
      return { status: 'stalled', reason: error.message + (path ? ` It is in ${path}, for lshaped lp.` : '') };
    }
  };

  const { method, handover } = run.strategy;
  let conclusion: Conclusion = { method, backend: solvers.backend.name, ending: { status: 'stopped' } };
  if (method !== 'extensive') {
    const approximation = openApproximation(run);
    try {
      conclusion =
        method === 'sddp'
          ? { ...conclusion, ...(await train(run, approximation, { file, openCluster }, attempt)) }
          : { ...conclusion, ending: await attempt(() => solveNested(run, approximation)) };
    } finally {
      approximation.dispose();
    }
  }
  const { status } = conclusion.ending;
  if (
    method === 'extensive' ||
    (handover && (status === 'stopped' || status === 'stalled') && !progress.deadline.reached)
  ) {
    const { solveAsEquivalent } = await import('./methods/extensive.js');
    const integer = graph.subproblems.some(({ program }) => hasIntegers(program));
    const backend = await solvers.backendFor(integer ? 'integer' : undefined);
    conclusion = {
      method: 'extensive',
      backend: backend.name,
      ending: await attempt(() => solveAsEquivalent(run, backend)),
    };
  }
  return reporter.result(conclusion);
}

function openApproximation({ graph, settings: { risk }, strategy, solvers, progress }: Run): Approximation {
  const { backend, threads } = solvers;
  const groups = groupsOf(graph, strategy.groups);
  return new Approximation(
    layOut(graph),
    { backend, threads, risk, groups, denseNodes: strategy.denseNodes },
    progress,
  );
}

async function solveNested(run: Run, approximation: Approximation): Promise<Ending> {
  const { nodes, subproblems } = run.graph;
  const first = soleFirstNode(run.graph);
  if (first === undefined || !hasIntegers(subproblems[nodes[first].subproblem].program))
    return new NestedMethod(run, approximation).solve();
  const { IntegerFirstStage } = await import('./methods/integer.js');
  return new IntegerFirstStage(run, approximation, first).solve();
}
