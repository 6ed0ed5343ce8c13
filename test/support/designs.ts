import { dice, list } from './random-problem.js';

/**
 * A random network design in plain form. Arcs are opened once, in whole modules, or closed by a column that is 1; some have
 * a continuous capacity instead. Capacities may be big-Ms, may overflow at a price, links may be stated,
 * flows may ramp, and unmet demand may be forbidden.
 */
export function designModel(seed) {
  const d = dice(seed);
  const [nodes, goods] = [d.between(3, 4), d.between(1, 3)];
  const arcs = list(d.between(4, 8), (a) => {
    const from = a < nodes ? a : d.between(0, nodes - 1);
    const kind = d.pick(['open', 'open', 'open', 'modules', 'closed', 'size']);
    const capacity = kind === 'size' ? 1 : d.pick([4, 9, 15, 1e4]);
    return { from, to: (from + (a < nodes ? 1 : d.between(1, nodes - 1))) % nodes, kind, capacity };
  });
  const x = arcs.map(({ kind }) => ({
    cost: kind === 'size' ? d.between(1, 4) : (kind === 'closed' ? -1 : 1) * d.between(2, 30),
    upper: { modules: 3, size: 20 }[kind] ?? 1,
    integer: kind !== 'size',
  }));
  // Now and then an arc earns money, and a cycle through it may pay.
  const y = list(goods * arcs.length, () => ({
    cost: d.chance(0.03) ? -4 : d.between(0, 4),
    upper: d.chance(0.1) ? 12 : Infinity,
  }));
  const unmet = d.chance(0.6);
  if (unmet) y.push(...list(goods, () => ({ cost: 25 })));
  const overflow = d.chance(0.3) ? y.push({ cost: 9 }) - 1 : -1;
  const rows = [];
  const addRow = (sides, ys, xs = []) =>
    rows.push({ ...sides, x: x.map((_, j) => new Map(xs).get(j) ?? 0), y: y.map((_, j) => new Map(ys).get(j) ?? 0) }) -
    1;

  const demands = list(goods, (g) => {
    const source = d.between(0, nodes - 1);
    const sink = (source + d.between(1, nodes - 1)) % nodes;
    const balance = (node, sides) => {
      const flows = arcs.map(({ from, to }, a) => [g * arcs.length + a, Number(to === node) - Number(from === node)]);
      return addRow(sides, unmet && node === sink ? [...flows, [goods * arcs.length + g, 1]] : flows);
    };
    for (let node = 0; node < nodes; node++)
      if (node !== source && node !== sink) balance(node, { lower: 0, upper: 0 });
    return { kind: 'rhs', row: balance(sink, { lower: 3, upper: d.pick([3, Infinity]) }) };
  });
  const capacities = arcs.flatMap(({ kind, capacity }, a) => {
    const sign = d.pick([1, 1, -1]);
    const limit = (flows, size) => {
      const side = kind === 'closed' ? sign * size : 0;
      return addRow(sign > 0 ? { upper: side } : { lower: side }, flows, [
        [a, (kind === 'closed' ? sign : -sign) * size],
      ]);
    };
    if (kind === 'open' && d.chance(0.2)) limit([[a, sign]], d.pick([5, 50]));
    const row = limit(
      [
        ...list(goods, (g) => [g * arcs.length + a, sign * d.pick([1, 1, 2])]),
        [d.chance(0.5) ? overflow : -1, -2 * sign],
      ],
      capacity,
    );
    return kind === 'open' && d.chance(0.15) ? [{ kind: 'technology', row, column: a, size: -sign * capacity }] : [];
  });

  const random = d.shuffled([...demands, ...capacities]);
  const split = d.chance(0.3) ? 1 : random.length;
  const factors = [random.slice(0, split), random.slice(split)]
    .filter((part) => part.length > 0)
    .map((part) => ({
      targets: part.map(({ kind, row, column = -1 }) => ({ kind, row, column })),
      outcomes: list(d.between(1, 4), () => ({
        weight: d.between(1, 3),
        values: part.map(({ size }) => (size ? (size * d.between(0, 4)) / 4 : d.between(0, 14) / 2)),
      })),
    }));
  const firstRows = d.chance(0.4)
    ? [{ upper: d.between(2, 7), x: x.map(({ integer }) => (integer ? d.between(0, 2) : 0)) }]
    : [];
  for (let ramps = d.pick([0, 0, 3]); ramps > 0; ramps--) {
    const [sign, rise] = [d.pick([1, -1]), d.between(1, 5)];
    const flows = [sign, -sign].map((entry) => [d.between(0, y.length - 1), entry]);
    addRow(sign > 0 ? { upper: rise } : { lower: -rise }, flows);
  }
  return { x, y, firstRows, rows, factors };
}
