import { clamp } from '../lp/certificates.js';
import { InputError } from '../model/errors.js';
import type { Problem } from '../model/problem.js';
import { countScenarios } from '../model/scenarios.js';
import { byColumn, findViolation } from '../model/values.js';
import { evenGroups } from '../recourse/oracle.js';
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

/** The master solves for which a slack cut stays in the master of a stabilized search. */
const PATIENCE = Number(process.env.PAT ?? 3);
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
  const workshop: Workshop = {
    backend: engine.backend,
    deadline: run.deadline,
    profile: run.profile,
    feasibilityCuts: settings.feasibilityCuts,
    patience: stabilized ? PATIENCE : Infinity,
  };
  const given = givenStart(problem, settings, engine);
  const spec = { problem, groupStarts: evenGroups(countScenarios(problem), groupsFor(problem, settings, file?.saved)) };
  const decomposition = new Decomposition(spec, await engine.openOracle(spec, 'point'), workshop);
  try {
    if (file?.saved) resume(file.saved, run, decomposition);
    let start: Start = { x: given, radius: file?.saved?.radius, bound: -Infinity };
    if (stabilized && !given && !run.iterations) start = await findStart(problem, engine, workshop);
    run.bounds.raise(start.bound);

    const { bounds } = run;
    const stabilizer = stabilized
      ? new TrustRegion(decomposition, bounds, start.x, start.radius)
      : unstabilized(decomposition, start.x);
    const checkpointer = file && new Checkpointer(file, run, decomposition, stabilizer);
    const referee: Referee = {
      limit: () => run.limit(),
      async completed() {
        run.completed();
        await checkpointer?.saveIfDue();
      },
    };
    const ending = await finish(await runLoop(decomposition, stabilizer, bounds, referee), decomposition, run);
    await checkpointer?.save();
    return ending;
  } finally {
    await decomposition.dispose();
  }
}

/** A checkpoint's cuts belong to its own groups. */
function groupsFor(problem: Problem, { cuts }: Settings, saved: Snapshot | undefined): number {
  const groups = countGroups(problem, cuts);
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
