import type { Deadline } from '../../base/deadline.js';
import { InputError } from '../../base/errors.js';
import { WIDEST_ROW_TOLERANCE } from '../../lshaped/tolerances.js';
import { Extension, FREE } from '../../model/derived/extension.js';
import type { Allotment } from '../../model/linking/allotment.js';
import type { Lowered } from '../../model/linking/lower.js';
import { expectationRows } from '../../model/linking/rows.js';
import { ScenarioSpace } from '../../model/scenarios.js';
import type { PriceMemory } from '../../recourse/linking/search.js';
import { PriceSearch } from '../../recourse/linking/search.js';
import { evenGroups, ROW_TOLERANCE, sweepRequest } from '../../recourse/oracle.js';
import { concatenate, multiply } from '../../sparse/matrix.js';
import { firstStageCost, MAX_CUT_VALUES } from '../evaluation/outcomes.js';
import { Halt } from '../halt.js';
import type { Solvers } from '../solvers.js';

/** What the search for an allotment goes by. */
export interface Sharing {
  readonly solvers: Solvers;
  readonly deadline: Deadline;
  readonly accuracy: number;
  /** The number of the user's first-stage columns. Any others in a linking row only relax it, and are no part of its value. */
  readonly ownColumns: number;
  /** The prices to begin with. */
  readonly prices?: Float64Array;
}

/**
 * The allotment of a least second stage at `x`, with no integer columns. At the best prices a scenario may have many optima,
 * and most choices among them miss the rows. So each takes its own part in the mixture that meets them. Throws `Halt`.
 */
export async function findShares(
  lowered: Lowered,
  x: Float64Array,
  { solvers, deadline, accuracy, ownColumns, prices }: Sharing,
): Promise<Allotment> {
  const space = new ScenarioSpace(lowered.problem);
  const most = Math.floor(MAX_CUT_VALUES / (x.length + 2 * lowered.columns.length));
  if (space.count > most)
    throw new InputError(
      `Constraints across the scenarios can be shared out among at most ${most}. Draw some with --sample N (option sample).`,
    );
  // A linking row with no sides has no price, and only shows the values of its column.
  const extension = new Extension(lowered.problem);
  const rows = expectationRows(lowered.problem);
  const places = lowered.columns.map((column, link) => {
    if (column === undefined) return link;
    const row = extension.second.addRow({ name: lowered.problem.second.columnNames[column], ...FREE });
    extension.second.entries.add(row, column, 1);
    return rows.push(row) - 1;
  });
  const problem = { ...extension.build(), linking: rows.map((row) => ({ kind: 'expectation' as const, row })) };
  const spec = { problem, groupStarts: evenGroups(space.count, space.count) };
  const memory: PriceMemory = { prices: prices && concatenate(prices, new Float64Array(rows.length - prices.length)) };
  const search = new PriceSearch(
    spec,
    (own) => solvers.openOracle(own, 'point', { local: true }),
    solvers.backend,
    memory,
  );
  try {
    // An optimal plan often lies on the edge of feasibility, and may miss it by as much as a solve allows.
    for (const tolerance of [ROW_TOLERANCE, WIDEST_ROW_TOLERANCE]) {
      const request = sweepRequest(spec, x, { tolerance });
      const fixedCost = firstStageCost(problem, x);
      const finding = await search.find({ request, limits: deadline.limits, fixedCost, accuracy, cutoff: Infinity });
      if (deadline.reached) throw new Halt(deadline.reached);
      if (finding.status !== 'priced' || !finding.mixture) continue;
      const { trials, mixture } = finding;
      const shareOf = (place: number, scenario: number): number =>
        trials.reduce((sum, { parts }, t) => sum + mixture.weights[t] * parts[scenario * rows.length + place], 0);
      const relaxed = multiply(problem.technology, x.slice().fill(0, 0, ownColumns));
      return places.map((place) =>
        new Float64Array(space.count).map((_, s) => shareOf(place, s) / space.probability(s) - relaxed[rows[place]]),
      );
    }
    throw new Halt(
      'stalled',
      'Rounding leaves the plan with no second stage that meets the constraints across the scenarios.',
    );
  } finally {
    await search.dispose();
  }
}
