import type { ScenarioTree } from '../model/tree.js';
import type { Approximation } from '../passes/approximation.js';
import { TreePass } from '../passes/tree-pass.js';
import type { Decision, Visit } from '../passes/visits.js';
import { CLOSED_SHARE } from '../tolerances.js';
import { Handover } from './handover.js';
import type { Ending, Run } from './run.js';

/** The nested L-shaped method: passes through the whole tree, until the best policy's value meets the bound. */
export class NestedMethod {
  readonly #pass: TreePass;

  constructor(
    private readonly run: Run,
    private readonly approximation: Approximation,
  ) {
    this.#pass = new TreePass(approximation, run.settings.solution ?? false);
  }

  async solve(): Promise<Ending> {
    const { strategy, progress } = this.run;
    const handover = strategy.handover ? new Handover(strategy.tree, strategy.denseNodes) : undefined;
    for (;;) {
      const ending = this.run.verdict() ?? (await this.iterate());
      if (ending) return ending;
      if (handover?.isDue(progress)) return this.run.verdict() ?? { status: 'stopped' };
    }
  }

  /** One pass. Returns an ending if there is no optimum, or if nothing more can be learnt. */
  async iterate(): Promise<Ending | undefined> {
    const { run, approximation } = this;
    const { bounds } = run.progress;
    const { unit } = approximation.layout;
    const known = approximation.changes;

    // 1. Go forward through the tree under today's cuts, and come back making new ones.
    const closed = run.plan ? (CLOSED_SHARE * bounds.tolerance) / Math.abs(unit) : 0;
    const root = await this.#pass.run(approximation.root, closed);

    // 2. The decisions on the way forward are a policy, whose value is an upper bound.
    if (root.upper === -Infinity) return { status: 'unbounded', reason: approximation.recession.reason ?? '' };
    const first = root.decisions?.[0].values;
    if (first) run.offer({ unit, first, decisions: (tree) => decisionsBelow(root, tree) }, root.upper, root.size);

    // 3. The first stage under the new cuts gives a lower bound.
    const ending = await run.raise(approximation, root.lower);
    await run.progress.completeIteration();
    if (ending ?? bounds.met) return ending;
    if (approximation.changes > known || approximation.general.widenRows()) return undefined;
    return { status: 'stalled', reason: 'A whole pass found no new cut, so rounding keeps the bounds apart.' };
  }
}

/** The decisions of a pass at each node of the tree. Several nodes may share those of one visit. */
export function decisionsBelow(root: Pick<Visit, 'decisions' | 'next'>, { length, parent }: ScenarioTree): Decision[] {
  const [decisions, next] = [[] as Decision[], [] as (Visit | undefined)[]];
  while (decisions.length < length) {
    const from = parent[decisions.length];
    const visit = from < 0 ? root : next[from];
    if (!visit?.decisions) throw new Error('The pass kept no decisions');
    visit.decisions.forEach((decision, branch) => {
      decisions.push(decision);
      next.push(visit.next.at(branch));
    });
  }
  return decisions;
}
