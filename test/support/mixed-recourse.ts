import { dice, list } from './random-problem.js';

/**
 * Plants whose capacity is continuous and may have a fixed cost, and whole lots that they send to meet demands. Its relaxation
 * is weak, so a solve has to branch on capacities. Without `shortage` columns the recourse is incomplete.
 */
export function lotsModel(seed, sizes = {}) {
  const d = dice(seed);
  const { plants = d.between(1, 3), markets = d.between(1, 3), scenarios = d.between(2, 5) } = sizes;
  const { shortage = d.chance(0.7), fixedCosts = d.chance(0.5), fullLots = d.chance(0.4) } = sizes;
  const [lot, most] = [d.between(5, 13), 40 * markets];
  const x = list(plants, () => ({
    cost: d.between(10, 40) / 10,
    upper: fixedCosts || d.chance(0.5) ? most : Infinity,
  }));
  if (fixedCosts) x.push(...list(plants, () => ({ cost: d.between(5, 40), upper: 1, integer: true })));
  const firstRows = list(fixedCosts ? plants : 0, (p) => ({
    upper: 0,
    x: x.map((_, j) => (j === p ? 1 : j === plants + p ? -most : 0)),
  }));
  // Each route has its lots, and then the amount in them. The shortages come last.
  const routes = plants * markets;
  const y = list(2 * routes, (j) =>
    j % 2 ? { cost: d.between(1, 20) / 10 } : { cost: d.between(4, 25), integer: true },
  );
  y.push(...list(shortage ? markets : 0, () => ({ cost: d.between(8, 20) })));
  const over = (entries) => y.map((_, j) => entries[j] ?? 0);
  const none = x.map(() => 0);
  const amounts = (count, route) => Object.fromEntries(list(count, (k) => [2 * route(k) + 1, 1]));
  const rows = [
    ...list(markets, (m) => ({
      lower: 0,
      x: none,
      y: over({ ...amounts(plants, (p) => p * markets + m), [2 * routes + m]: 1 }),
    })),
    ...list(plants, (p) => ({ upper: 0, x: none.with(p, -1), y: over(amounts(markets, (m) => p * markets + m)) })),
    ...list(routes, (r) => ({
      ...(fullLots && { lower: 0 }),
      upper: 0,
      x: none,
      y: over({ [2 * r]: -lot, [2 * r + 1]: 1 }),
    })),
  ];
  const outcomes = list(scenarios, () => ({
    weight: d.between(1, 4),
    values: list(markets, () => d.between(0, 3000) / 100),
  }));
  return { x, y, firstRows, rows, factors: [{ targets: list(markets, (row) => ({ kind: 'rhs', row })), outcomes }] };
}
