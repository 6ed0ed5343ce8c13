import { Model, sum } from '../../src/index.js';

/** Orders cost 2 and sell at 5. The caller gives `demand` its values. */
export function newsvendor() {
  const model = new Model('newsvendor');
  const demand = model.parameter('demand');
  const order = model.first.variable('order');
  const sales = model.second.variable('sales');
  model.second.constraint('stock', sales, '<=', order);
  model.second.constraint('market', sales, '<=', demand);
  model.maximize(sales.times(5).minus(order.times(2)));
  return { model, demand, order, sales };
}

/** Plants that must serve every market. Equal shipping costs make its duals degenerate, and it needs feasibility cuts. */
export function network(size, scenarios, type = 'continuous') {
  const model = new Model('network');
  const places = Array.from({ length: size }, (_, k) => k);
  const capacities = places.map((i) => model.first.variable(`capacity ${i}`));
  const flows = places.map((i) => places.map((j) => model.second.variable(`flow ${i} ${j}`, { type })));
  for (const k of places) {
    model.second.constraint(`plant ${k}`, sum(flows[k]), '<=', capacities[k]);
    model.second.constraint(`market ${k}`, sum(flows.map((row) => row[k])), '>=', model.parameter(`demand ${k}`));
  }
  const shipping = places.flatMap((i) => places.map((j) => flows[i][j].times(Math.min(3, Math.abs(i - j)) / 3)));
  model.minimize(sum(shipping, capacities));
  const demand = (s, k) => 5 + ((s * s * 31 + s * k * 17 + k * 7) % 101) / 10;
  model.scenarios(
    Array.from({ length: scenarios }, (_, s) => Object.fromEntries(places.map((k) => [`demand ${k}`, demand(s, k)]))),
  );
  return model.build();
}
