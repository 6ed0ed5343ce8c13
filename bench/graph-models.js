// Generated models with many stages. Each takes the number of `states` and of `stages`, and the `branches` at every node. With
// `dependent`, each node of the tree has noise of its own. Otherwise the stages are independent, and share their cuts.
import { buildGraph, sum } from '../dist/multistage.js';

/** The same numbers from 0 to 1 on every run. */
function numbers(seed) {
  return () => (seed = (seed * 48271) % 2147483647) / 2147483647;
}

const range = (length) => [...Array(length).keys()];

/** Builds a graph whose noise is one shock, from 0 to 1, for each state. A part of it is common to all. */
function withShocks({ states, stages, branches, dependent }, declare) {
  const random = numbers(12345);
  const draw = (common = random()) => ({ shock: range(states).map(() => (common + random()) / 2) });
  const grow = (stage) => ({
    values: draw(),
    children: stage + 1 < stages ? range(branches).map(() => grow(stage + 1)) : [],
  });
  const shape = dependent ? { tree: grow(0) } : { stages };
  return buildGraph(shape, (stage, period) => {
    const shock = stage.parameters('shock', [range(states)]);
    if (!dependent) stage.scenarios(range(period === 0 ? 1 : branches).map(() => draw()));
    declare(stage, period, range(states), shock);
  });
}

/** Reservoirs in rivers of four, beside thermal plants. */
export const rivers = (size) =>
  withShocks(size, (stage, period, keys, shock) => {
    const water = stage.states('water', [keys], { initial: 30, upper: 80 });
    const [turbined, spilt] = [stage.variables('turbined', [keys], { upper: 40 }), stage.variables('spilt', [keys])];
    const fuel = stage.variables('fuel', [range(6)], { upper: 4 * keys.length });
    const short = stage.variable('short');
    for (const k of keys) {
      const upstream = k % 4 > 0 ? turbined.at(k - 1).plus(spilt.at(k - 1)) : 0;
      const arriving = water.in.at(k).plus(shock.at(k).times(18)).plus(upstream);
      stage.constraint(`balance${k}`, water.out.at(k).plus(turbined.at(k)).plus(spilt.at(k)), '=', arriving);
    }
    const power = sum(keys.map((k) => turbined.at(k).times(0.6 + ((k * 7) % 10) / 12)));
    stage.constraint('demand', power.plus(fuel.sum()).plus(short), '>=', keys.length * (44 + 8 * Math.sin(period)));
    stage.minimize(sum(range(6).map((k) => fuel.at(k).times(2 + k * k))).plus(short.times(90)));
  });

/** Products that share machines, and are made a period before they are sold. */
export const factory = (size) =>
  withShocks(size, (stage, period, keys, shock) => {
    const stock = stage.states('stock', [keys], { initial: 12, upper: 60 });
    const [made, sold] = ['made', 'sold'].map((name) => stage.variables(name, [keys]));
    const machines = range(Math.ceil(keys.length / 3));
    const overtime = stage.variables('overtime', [machines]);
    for (const k of keys) {
      stage.constraint(`balance${k}`, stock.out.at(k), '=', stock.in.at(k).plus(made.at(k)).minus(sold.at(k)));
      stage.constraint(`held${k}`, sold.at(k), '<=', stock.in.at(k));
      stage.constraint(`wanted${k}`, sold.at(k), '<=', shock.at(k).times(24 + 6 * Math.sin(k + period)));
    }
    for (const m of machines) {
      const users = keys.filter((k) => k % machines.length === m || (k * 5 + 1) % machines.length === m);
      const hours = sum(users.map((k) => made.at(k).times(1 + ((k + m) % 4) / 4)));
      stage.constraint(`hours${m}`, hours, '<=', overtime.at(m).plus(14 * users.length));
    }
    const margins = keys.map((k) =>
      sold
        .at(k)
        .times(9 + (k % 5))
        .minus(made.at(k).times(3))
        .minus(stock.out.at(k).times(0.4)),
    );
    stage.maximize(sum(margins).minus(overtime.sum().times(2)));
  });

/** Assets with random returns, traded at a cost against a target that rises. */
export const fund = (size) =>
  withShocks(size, (stage, period, keys, shock) => {
    const held = stage.states('held', [keys], { initial: 100 / keys.length });
    const [bought, sold] = ['bought', 'sold'].map((name) => stage.variables(name, [keys]));
    const lacking = stage.variable('lacking');
    for (const k of keys) {
      const risk = 0.05 + (0.6 * k) / keys.length;
      const grown = held.in.at(k).times(
        shock
          .at(k)
          .times(risk)
          .plus(1.01 - 0.45 * risk),
      );
      stage.constraint(`balance${k}`, held.out.at(k), '=', grown.plus(bought.at(k)).minus(sold.at(k)));
    }
    stage.constraint('cash', bought.sum().times(1.005), '=', sold.sum().times(0.995));
    stage.constraint('target', held.out.sum().plus(lacking), '>=', 100 * 1.02 ** period);
    stage.maximize(
      held.out
        .sum()
        .times(period + 1 === size.stages ? 1 : 0)
        .minus(lacking.times(2)),
    );
  });
