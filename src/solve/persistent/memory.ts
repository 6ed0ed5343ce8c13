import { LShapedMethod } from '../../lshaped/method.js';
import type { MethodOptions } from '../../lshaped/options.js';
import type { Succession } from '../../lshaped/succession.js';
import type { EditedProblem } from '../../model/edits/apply.js';
import type { Stage } from '../../model/linear-program.js';
import { hasIntegers, withWholeBounds } from '../../model/linear-program.js';
import type { Problem } from '../../model/problem.js';
import { concatenate, dot } from '../../sparse/matrix.js';
import type { Memory } from '../methods/decomposed.js';
import { openDecomposed } from '../methods/decomposed.js';
import type { Conclusion, Objective, Task } from '../methods/task.js';
import { startIn } from '../methods/task.js';
import { nearestPlan } from '../nearest-plan.js';
import { Cvar } from '../risk/cvar.js';
import type { Risk } from '../risk/problems.js';
import { successionOf } from './succession.js';

/** What is still the same after a change that leaves the second stage alone. */
const UNCHANGED: Succession = { optimalityCuts: true, feasibilityCuts: true };

/** An open method, and the problem that its cuts are for. */
interface Learnt {
  readonly method: LShapedMethod;
  readonly edited: EditedProblem;
  readonly risk: Risk | undefined;
  /** The first stage within whose bounds its cuts hold. */
  readonly domain: Stage;
  /** The last plan that it proved optimal, and what that costs beyond the first stage. */
  optimum?: { readonly x: Float64Array; readonly recourse: number };
}

/** Keeps the L-shaped method open from one solve to the next, and carries into each what still holds. */
export class MethodMemory implements Memory {
  /** The problem and the risk of the solve that is to come. */
  next: { edited: EditedProblem; risk: Risk | undefined };
  /** The last plan of any method. */
  plan: Float64Array | undefined;
  #learnt: Learnt | undefined;
  #cvar: Cvar | undefined;

  constructor(edited: EditedProblem, risk: Risk | undefined) {
    this.next = { edited, risk };
  }

  tail(problem: Problem, risk: Risk): Objective {
    this.#cvar?.revise(problem, risk);
    return (this.#cvar ??= new Cvar(problem, risk, true));
  }

  readonly open: Memory['open'] = async (task, decomposed, chosen) => {
    const { solvers, progress } = task;
    const { problem, wrap } = decomposed;
    const nearest = async (): Promise<Float64Array | undefined> =>
      this.plan && nearestPlan(withWholeBounds(task.problem.first), this.plan, solvers, progress.deadline);
    // Linking rows, and a tail that a file states in rows, give cuts that rest on more than the second stage.
    // Nor are the nested method's cuts kept.
    if (chosen.nested || (task.objective && task.objective !== this.#cvar))
      return openDecomposed(task, decomposed, chosen);
    const { backend } = solvers;
    const options = {
      ...chosen,
      backend,
      openOracle: wrap?.(solvers.openOracle, backend) ?? solvers.openOracle,
      lasting: true,
    };
    const learnt = await this.#bringUpToDate(task, problem, options);
    return {
      solve: async (given): Promise<Conclusion> => {
        const x = startIn(problem, { ...task, start: given ?? (await nearest()) });
        progress.bounds.incumbent = startIn(problem, { ...task, start: progress.bounds.incumbent });
        const ending = await learnt.method.solve(progress, ...knownPlan(learnt, task, x));
        const { incumbent, upper } = progress.bounds;
        const recourse = incumbent && upper - problem.constant - dot(problem.first.cost, incumbent);
        learnt.optimum =
          ending.status === 'optimal' && !task.objective && incumbent !== given && incumbent && recourse !== undefined
            ? { x: incumbent, recourse }
            : undefined;
        // A cut that rounding has spoilt would spoil every later solve.
        if (ending.status === 'stalled') await this.forget();
        return { ending, method: 'lshaped', backend: backend.name };
      },
      dispose: () => Promise.resolve(),
    };
  };

  /** Frees the cuts, the bases and the threads. */
  async forget(): Promise<void> {
    const learnt = this.#learnt;
    this.#learnt = undefined;
    await learnt?.method.dispose();
  }

  async #bringUpToDate({ progress }: Task, problem: Problem, options: MethodOptions): Promise<Learnt> {
    const { edited, risk } = this.next;
    const [old, domain] = [this.#learnt, freed(problem.first, edited)];
    const succession = old && successionOf(old.edited, edited);
    // A threshold comes and goes with the risk. Rounded cuts and links rest on the bounds of an integer first stage.
    const sameForm =
      old?.domain.cost.length === domain.cost.length && (old.risk === undefined) === (risk === undefined);
    const holds = sameForm && (!hasIntegers(domain) || isWithin(domain, old.domain));
    const sameRisk = old?.risk?.cvar === risk?.cvar && old?.risk?.cvarWeight === risk?.cvarWeight;
    if (holds && !succession) {
      old.method.revise(problem.first);
      if (!sameRisk) await old.method.replaceOptimalityCuts(progress);
      return (this.#learnt = { ...old, edited, risk, optimum: sameRisk ? old.optimum : undefined });
    }
    const { optimalityCuts, feasibilityCuts, ...rest } = succession ?? UNCHANGED;
    // With one group and no threshold, a cut on the tail holds only for the very probabilities that it was made for.
    const regroups = !rest.factors || options.techniques.groups > 1;
    const kept = {
      ...rest,
      optimalityCuts: holds && sameRisk && regroups && optimalityCuts,
      feasibilityCuts: holds && feasibilityCuts,
    };
    const method = await LShapedMethod.open(
      { ...problem, first: domain },
      options,
      progress,
      old && { method: old.method, succession: kept },
    );
    await this.forget();
    method.revise(problem.first);
    return (this.#learnt = { method, edited, risk, domain });
  }
}

/** A first stage with the bounds that it has when no column is fixed. */
function freed(first: Stage, { free }: EditedProblem): Stage {
  const own = free.first.cost.length;
  const [columnLower, columnUpper] = (['columnLower', 'columnUpper'] as const).map((key) =>
    concatenate(free.first[key], first[key].subarray(own)),
  );
  return withWholeBounds({ ...first, columnLower, columnUpper });
}

function isWithin(inner: Stage, outer: Stage): boolean {
  return inner.columnLower.every(
    (lower, j) => lower >= outer.columnLower[j] && inner.columnUpper[j] <= outer.columnUpper[j],
  );
}

/** The plan to begin with, and its recourse if that is known: then it need not be swept. */
function knownPlan(
  { optimum }: Learnt,
  { problem }: Task,
  x: Float64Array | undefined,
): [Float64Array | undefined, number?] {
  return optimum && x && problem.first.cost.every((_, j) => x[j] === optimum.x[j])
    ? [optimum.x, optimum.recourse]
    : [x];
}
