import { clamp } from '../lp/certificates.js';
import { InputError } from '../model/errors.js';
import { hasIntegers } from '../model/linear-program.js';
import type { Problem } from '../model/problem.js';
import { countScenarios } from '../model/scenarios.js';
import { byColumn, findViolation } from '../model/values.js';
import { evenGroups } from '../recourse/oracle.js';
import { Bounds } from './bounds.js';
import { Checkpointer, resume } from './checkpointing.js';
import type { Workshop } from './decomposition.js';
import { Decomposition } from './decomposition.js';
import type { Ending } from './ending.js';
import type { Engine } from './engine.js';
import { countGroups } from './grouping.js';
import type { Referee } from './loop.js';
import { runLoop, verdict } from './loop.js';
import type { Settings } from './options.js';
import type { Run } from './run.js';
import type { Snapshot } from './snapshot.js';
import { unstabilized } from './stabilizer.js';
import type { Start } from './start.js';
import { findStart } from './start.js';
import { VIOLATION } from './tolerances.js';
import { TrustRegion } from './trust-region.js';

/** The master solves for which a slack cut stays in the master. The textbook method keeps every cut. */
const PATIENCE = 3;
/** The relaxation at the root of a tree is solved to this gap at the closest. The tree closes the rest. */
const ROOT_GAP = 1e-4;
/** The seconds that a search which was cut short may still spend on a bound. */
const LAST_BOUND_SECONDS = 0.05;

/** Solves a minimisation by decomposition: puts the parts together, runs them, and takes them apart. */
export async function solveByDecomposition(
  problem: Problem,
  settings: Settings,
  engine: Engine,
  run: Run,
): Promise<Ending> {
  const file = settings.checkpoint ? await engine.platform.openCheckpoint(settings.checkpoint, problem) : undefined;
  const stabilized = settings.stabilization !== 'none';
  const integer = hasIntegers(problem.first) || hasIntegers(problem.second);
  const { deadline, profile } = run;
  const { feasibilityCuts } = settings;
  const patience = stabilized ? PATIENCE : Infinity;
  const workshop: Workshop = { backend: engine.backend, deadline, profile, feasibilityCuts, patience };
  const given = givenStart(problem, settings, engine);
  const spec = {
    problem,
    groupStarts: evenGroups(countScenarios(problem), groupsFor(problem, settings, engine, file?.saved)),
  };
  const decomposition = new Decomposition(
    spec,
    await engine.openOracle(spec, 'point', { limits: deadline.limits }),
    workshop,
  );
  try {
    if (file?.saved) resume(file.saved, run, decomposition);
    let start: Start = { x: given, radius: file?.saved?.radius, bound: -Infinity };
    if (stabilized && !given && run.iterations === 0 && !run.limit())
      start = await findStart(problem, engine, workshop);
    run.bounds.raise(start.bound);

    // The points of an integer problem's relaxation are no solutions, so it has bounds of its own.
    const bounds = integer ? new Bounds(Math.max(settings.gap, ROOT_GAP)) : run.bounds;
    const stabilizer = stabilized
      ? new TrustRegion(decomposition, bounds, start.x, start.radius)
      : unstabilized(decomposition, start.x);
    const checkpointer = file && new Checkpointer(file, run, decomposition, stabilizer);
    const referee: Referee = {
      limit: () => run.limit(),
      async completed() {
        run.bounds.raise(bounds.lower);
        run.completed();
        await checkpointer?.saveIfDue();
      },
    };
    const loop = (): Promise<Ending> => runLoop(decomposition, stabilizer, bounds, referee);
    const ending = await finish(
      await (integer ? searchTree({ decomposition, engine, run, referee }, loop, given) : loop()),
      decomposition,
      run,
    );
    await checkpointer?.save();
    return ending;
  } finally {
    await decomposition.dispose();
  }
}

/** Solves the relaxation at the root for its cuts, and then branches. */
async function searchTree(
  { decomposition, engine, run, referee }: { decomposition: Decomposition; engine: Engine; run: Run; referee: Referee },
  solveRoot: () => Promise<Ending>,
  start: Float64Array | undefined,
): Promise<Ending> {
  const { BranchAndCut } = await import('./integer/branch-and-cut.js');
  const exact = hasIntegers(decomposition.problem.second)
    ? await engine.openOracle(decomposition.spec, 'integer')
    : undefined;
  try {
    const tree = new BranchAndCut(decomposition, run, referee, exact);
    // A resumed search has the root's cuts, and may have others that hold only at whole numbers.
    const resumed = run.iterations > 0;
    const tried = start && (await tree.tryPoint(start));
    if (tried) return tried;
    const root = resumed ? undefined : await solveRoot();
    if (root && root.status !== 'optimal' && root.status !== 'unbounded' && root.status !== 'stalled') return root;
    return await tree.search();
  } finally {
    await exact?.dispose();
  }
}

/** A checkpoint's cuts belong to its own groups. */
function groupsFor(problem: Problem, { cuts }: Settings, { backend }: Engine, saved: Snapshot | undefined): number {
  const groups = countGroups(problem, cuts, backend);
  if (!saved || cuts === 'auto' || saved.groups === groups) return saved?.groups ?? groups;
  throw new InputError(
    `The checkpoint has cuts for ${saved.groups} groups, not ${groups}. Resume with --cuts ${saved.groups} or auto.`,
  );
}

function givenStart({ first }: Problem, { start }: Settings, engine: Engine): Float64Array | undefined {
  if (!start) return undefined;
  const x = byColumn(first, start, 'The option start');
  const violation = findViolation(first, x, VIOLATION);
  if (!violation) return clamp(x, first.columnLower, first.columnUpper);
  engine.warnings.add(`The starting point was not used: ${violation}.`);
  return undefined;
}

/** A stabilized search seldom looks outside its box. When it is cut short, the cuts may hold a far better bound. */
async function finish(ending: Ending, decomposition: Decomposition, { bounds }: Run): Promise<Ending> {
  if (ending.status !== 'stopped' && ending.status !== 'iteration-limit') return ending;
  decomposition.master.setBox();
  const solution = await decomposition.solveMaster({ timeLimit: LAST_BOUND_SECONDS, signal: undefined });
  if (solution.status === 'optimal') bounds.raise(solution.bound);
  return verdict(bounds) ?? ending;
}
