import type { Cut } from '../../lshaped/master/cut-pool.js';
import { heightAt, magnitudeAt } from '../../lshaped/master/cut-pool.js';
import { OPTIMAL } from '../nodes/answers.js';
import type { Approximation, Point } from '../passes/approximation.js';
import type { Head, Sampler } from '../passes/sampler.js';
import { BINDING } from '../tolerances.js';

/**
 * Follows the policy along some paths, and makes an ordinary cut of the draft that is highest at each state on the way. The
 * drafts are too many to share, and most are soon passed. These are the ones that the policy rests on.
 */
export async function promoteDrafts(approximation: Approximation, sampler: Sampler, paths: number): Promise<void> {
  const drafts = new Map<number, Cut[]>();
  let heads = new Array<Head>(paths).fill({ ...approximation.root, weight: 1 });
  for (let level = 0; heads.length > 0; level++) {
    const draws = heads.map((head) => sampler.draw(head)).filter((draw) => draw !== undefined);
    heads = (await approximation.solve(draws)).flatMap((answer, k) => {
      const { future } = answer.table;
      return future >= 0 && answer.status(0) === OPTIMAL
        ? { future, state: answer.outgoing(0), weight: draws[k].weight }
        : [];
    });
    for (const head of heads) {
      const own = drafts.get(head.future) ?? approximation.drafts(head.future);
      drafts.set(head.future, own);
      promote(approximation, head, own, level === 0);
    }
  }
}

/** With `tied`, it takes every draft that binds. The first decision is a result of its own, and it takes them all to fix it. */
function promote(approximation: Approximation, point: Point, drafts: readonly Cut[], tied: boolean): void {
  const { future, state } = point;
  let highest = approximation.futures[future].highest(0, state);
  let level = highest ? heightAt(highest, state) : -Infinity;
  let cuts: Cut[] = [];
  for (const draft of drafts) {
    const height = heightAt(draft, state);
    if (height > level) [highest, level, cuts] = [draft, height, [draft]];
  }
  const least = level - BINDING * (highest ? magnitudeAt(highest, state) : 0);
  if (tied) cuts = drafts.filter((draft) => heightAt(draft, state) >= least);
  if (!approximation.learn(future, { value: NaN, magnitude: 0, cuts }, state)) approximation.onFinding?.(point);
}
