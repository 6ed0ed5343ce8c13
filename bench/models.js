// Generated models, so that the benchmarks need no corpus.
import { Model, sum } from '../dist/index.js';

/**
 * Depots stock up before the demand is known, then ship to the markets or pay for what they cannot. Each market's demand
 * takes one of `levels` values independently; with `scenarios`, that many rows of demands are listed instead.
 */
export function depots({ depots: depotCount, markets: marketCount, levels, scenarios }) {
  let state = 12345;
  const between = (low, high) => low + ((state = (state * 48271) % 2147483647) % (high - low + 1));
  const list = (length, make) => Array.from({ length }, (_, k) => make(k));

  const model = new Model('depots');
  const stock = list(depotCount, (d) => model.first.variable(`stock${d}`));
  const shipped = list(depotCount, (d) => list(marketCount, (m) => model.second.variable(`ship${d}_${m}`)));
  const short = list(marketCount, (m) => model.second.variable(`short${m}`));
  const lawOf = () => ({
    kind: 'discrete',
    values: list(levels, () => between(20, 100)),
    probabilities: list(levels, () => 1 / levels),
  });
  const demand = list(marketCount, (m) => model.parameter(`demand${m}`));
  if (levels) for (const wanted of demand) model.distribution(wanted, lawOf());
  stock.forEach((held, d) => model.second.constraint(`depot${d}`, sum(shipped[d]), '<=', held));
  demand.forEach((wanted, m) =>
    model.second.constraint(`market${m}`, sum([...shipped.map((row) => row[m]), short[m]]), '>=', wanted),
  );
  const priced = (variables, low, high) => variables.map((variable) => variable.times(between(low, high)));
  model.minimize(sum([...priced(stock, 8, 12), ...priced(shipped.flat(), 1, 20), ...priced(short, 40, 60)]));
  if (scenarios)
    model.scenarios(
      list(scenarios, () => Object.fromEntries(list(marketCount, (m) => [`demand${m}`, between(20, 100)]))),
    );
  return model.build();
}
