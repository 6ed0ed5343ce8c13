import { boundWithoutRows, hasIntegers } from '../../model/linear-program.js';
import type { Decomposition } from '../decomposition.js';
import type { MethodOptions } from '../options.js';
import type { Bounds } from '../progress/bounds.js';
import { hasDearSweeps, isWide } from '../subproblems.js';
import { InOut } from './in-out.js';
import { LevelMethod } from './level.js';
import type { Stabilizer } from './stabilizer.js';
import { unstabilized } from './stabilizer.js';
import type { Start } from './start.js';
import { TrustRegion } from './trust-region.js';

/**
 * The level method takes the fewest sweeps. The trust region takes less time for each point, and ends on a vertex. In-out
 * separation gives the deepest cuts, which is what the root of a tree is solved for. In hundreds of columns, where a box proves no bound, it still raises one.
 */
export function openStabilizer(
  decomposition: Decomposition,
  bounds: Bounds,
  start: Start,
  { stabilization, blended }: MethodOptions,
): Stabilizer {
  if (stabilization === 'none') return unstabilized(decomposition, start.x);
  if (stabilization === 'auto' && (hasIntegers(decomposition.problem.first) || isWide(decomposition.problem)))
    return new InOut(decomposition, bounds, start.x);
  const level = stabilization === 'auto' ? hasDearSweeps(decomposition.problem) : stabilization === 'level';
  if (level && !blended) addFloors(decomposition);
  return level
    ? new LevelMethod(decomposition, bounds, start)
    : new TrustRegion(decomposition, bounds, start.x, start.radius);
}

/** The duals 0 prove that a scenario costs at least its cheapest columns. That floor spares the level method's master its first rays. */
function addFloors({ thetas, master, problem }: Decomposition): void {
  const fixed = problem.factors.every(({ targets }) => targets.every(({ row }) => row >= 0));
  if (!fixed || problem.recourse || !master.pool.isEmpty) return;
  const [columns, slope] = [new Int32Array(0), new Float64Array(0)];
  const floors = new Map(
    [...new Set(thetas.map((theta) => theta.problem))].map((part) => [part, boundWithoutRows(part.second)]),
  );
  thetas.forEach(({ problem: part, weight }, group) => {
    const intercept = weight * (floors.get(part) ?? NaN);
    if (Number.isFinite(intercept)) master.addCut({ group, intercept, columns, slope }, problem.first.cost);
  });
}
